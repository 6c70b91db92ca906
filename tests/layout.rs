//! `cocor fmt`.

use crate::sandbox::{Sandbox, grammar, project_file};

const UNTIDY: &str = r#"use std::fmt;   // as it was
COMPILER G $C
  fn  helper( ) { }


CHARACTERS letter='a' .. 'z'. tab = CHR ( 9 ).
TOKENS ident=letter{letter}. own /* the user's */ "literal"
PRAGMAS option="$" letter. (. self.state.on = true; .)
COMMENTS FROM "/*" TO "*/" NESTED IGNORE tab
PRODUCTIONS G<out n:u8>(.let mut count=0;.)=Word{","Word(.count+=1;.)|";"// either

/* or */ [WEAK"!"(. if count > 0 {
                      n = 1;
                  }
.)]}"end". Word^="a"|"bb"|"ccc"|"dddd"|"eeeee"|"ffffff"|"ggggggg"|"hhhhhhhh"|"iiiiiiiii"|"jjjjjjjjjj"|"kkkkkkkkkkk"|.

// Stays apart.
Text = (. print("one
  two"); .) ident.
END G.
"#;

#[test]
fn a_grammar_is_laid_out() {
    insta::assert_snapshot!(Sandbox::new().feed("cocor fmt -", UNTIDY).fine());
}

#[test]
fn the_generated_parser_stays_the_same() {
    let sandbox = Sandbox::with(&project_file("grammars/Parva.atg"));
    let code = || {
        sandbox.run("cocor G.atg").fine();
        let text = sandbox.read("parser.rs");
        let lines = text.lines().map(str::trim).filter(|line| !line.starts_with("// G.atg"));
        lines.map(String::from).collect::<Vec<_>>()
    };
    let before = code();
    sandbox.run("cocor fmt --check G.atg").fails(1, "is not laid out");
    sandbox.run("cocor fmt G.atg").fine();
    sandbox.run("cocor fmt --check G.atg").fine();
    assert_eq!(code(), before);
}

#[test]
fn a_file_that_cannot_be_laid_out_is_left_and_stops_no_other() {
    let sandbox = Sandbox::with(&grammar("G=Undefined.").replace('\n', "\r\n"));
    sandbox.write("Broken.atg", grammar("G = ( 'a' .")).write("Arrows.txt", "S->a");
    let output = sandbox.run("cocor fmt Broken.atg Arrows.txt G.atg");
    output.fails(1, "Broken.atg is left as it is: it has syntax errors");
    output.fails(1, "Arrows.txt is left as it is: only Cocol");
    assert_eq!((sandbox.read("Broken.atg"), sandbox.read("Arrows.txt")), (grammar("G = ( 'a' ."), "S->a".into()));
    assert!(sandbox.read("G.atg").ends_with("\r\n  G = Undefined.\r\nEND G.\r\n"));
    assert_eq!(sandbox.feed("cocor fmt -", sandbox.read("G.atg")).fine(), sandbox.read("G.atg"));
    sandbox.run("cocor fmt Missing.atg").fails(2, "cannot read Missing.atg");
}

#[test]
fn a_long_token_is_broken_before_brackets_and_a_pragma_may_follow_an_action() {
    let (long, inner) = ("x".repeat(70), "y".repeat(20));
    let text =
        format!("COMPILER G TOKENS t='{long}'{{'a'|'{inner}'}}. PRAGMAS p='$'.(. .) p='#'. PRODUCTIONS G=t. END G.");
    let laid_out = Sandbox::new().feed("cocor fmt -", text).fine();
    assert!(
        laid_out.contains(&format!("'\n      {{ 'a' | '{inner}' }}.\n")) && laid_out.contains("\n  p = '#'.\n"),
        "{laid_out}"
    );
}
