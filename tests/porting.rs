//! `cocor fix --to rust`.

use crate::sandbox::{Sandbox, cases};

/// Each case has a grammar, and after a line `----` texts that it accepts.
#[test]
fn a_ported_grammar_loses_nothing_and_compiles() {
    let (sandbox, mut modules, mut calls) = (Sandbox::new(), String::new(), String::new());
    sandbox.become_crate("ported", 2024, "");
    for (index, (title, case)) in cases("porting.txt").into_iter().enumerate() {
        let (old, texts) = case.split_once("----\n").unwrap();
        let ported = sandbox.write("Old.atg", old).run("cocor fix Old.atg --to rust");
        insta::assert_snapshot!(format!("porting {title}"), ported.transcript());
        let new = ported.fine();
        for word in old.split(|c: char| !c.is_alphanumeric()).filter(|word| word.len() > 8) {
            assert!(new.to_lowercase().replace('_', "").contains(&word.to_lowercase()), "{title}: {word}");
        }
        assert_eq!(sandbox.write("G.atg", &new).run("cocor fix G.atg --to rust").fine(), new, "{title}");
        sandbox.run(&format!("cocor G.atg -o src/g{index}")).fine();
        modules += &format!("#[allow(warnings)] mod g{index} {{ pub mod parser; pub mod scanner; }}\n");
        for text in texts.lines() {
            sandbox.feed("cocor run Old.atg", text).fine();
            calls += &format!("g{index}::parser::parse({text:?}).into_result().unwrap();\n");
        }
    }
    sandbox.write("src/main.rs", format!("{modules}fn main() {{ {calls} }}")).run("cargo run --offline --quiet").fine();
}

#[test]
fn a_start_set_comes_from_the_parser_that_coco_made() {
    let sandbox =
        Sandbox::with("COMPILER G int n; TOKENS a = 'a'. PRODUCTIONS G = IF (!StartOf(1)) ('c' | a) | 'c' 'b'. END G.");
    sandbox.run("cocor fix G.atg --to rust").fails(0, "`StartOf(n)` is translated if");
    sandbox.write("Parser.cs", "static readonly bool[,] set = {\n{_T,_x,_x,_x, _x,_x},\n{_x,_x,_T,_T, _x,_x}\n};");
    assert!(
        sandbox.run("cocor fix G.atg --to rust").fine().contains("IF (!matches!(self.la.kind, Kind::C | Kind::B))")
    );
    // That of another grammar has another width.
    sandbox
        .write("Parser.cs", "{T,x,x,x, x}, {x,x,T,T, x}")
        .run("cocor fix G.atg --to rust")
        .fails(0, "translated 0 of 1");
}

#[test]
fn a_grammar_with_errors_is_left_alone() {
    let old = "COMPILER G int n; PRODUCTIONS G = Missing (. n++; .). END G.";
    let sandbox = Sandbox::with(old);
    sandbox.run("cocor fix G.atg --to rust --write").fails(1, "`Missing` is not defined");
    assert_eq!(sandbox.read("G.atg"), old);
}
