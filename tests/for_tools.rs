//! What a compiler, a REPL and an editor need: phrases, openers, goals, names in trees, and recovery on real files.

use crate::sandbox::{Sandbox, cases, grammar, project_file};

const NAMED: &str = r#"COMPILER G
CHARACTERS digit = '0'..'9'.
TOKENS number = digit { digit }.
IGNORE '\n'
PRECEDENCE LEFT "+".
PHRASES E = "an expression". number = "a number".
GOALS E Other
PRODUCTIONS
G = { "show" what : E ";" }.
E? = left:E "+" right:E #Sum | number | "(" E ")".
Other = "a" "b" | "a" last:( "c" | "d" ) #Late.
END G.

RUST
fn   helper ( ) { }
"#;

#[test]
fn every_command_understands_them() {
    let sandbox = Sandbox::with(NAMED);
    let mut shown = sandbox.run("cocor check --brief G.atg").transcript();
    sandbox.write("G.atg", NAMED.replace("what : ", "what:"));
    for (line, input) in [
        ("fmt -", &*sandbox.read("G.atg")),
        ("run G.atg --tree", "show 1 + 2 + 3;"),
        ("run G.atg --goal E --tree --format json", "1 + 2"),
        ("run G.atg", "show (1 + 2;\nshow 3;\nshow ;"),
        ("run G.atg --engine general --goal E", "1 +"),
        ("run G.atg --goal Othre", ""),
        ("sample G.atg --goal Other --cover", ""),
        ("fix G.atg", ""),
        ("fix - --goal T", "E -> E + T | T\nT -> T * x | x\n"),
    ] {
        shown += &format!("$ cocor {line}\n{}", sandbox.feed(&format!("cocor {line}"), input).transcript());
    }
    insta::assert_snapshot!(shown);
    sandbox.write("H.atg", sandbox.read("G.atg").replace("show", "tell"));
    sandbox.run("cocor diff G.atg H.atg --goal E").fine();
    assert_eq!(sandbox.run("cocor diff G.atg H.atg").status, 1);
}

#[test]
fn the_new_words_are_free_as_names() {
    let text = r#"COMPILER GOALS TOKENS PHRASES = "p". PRODUCTIONS GOALS = PHRASES RUST. RUST = "r". END GOALS."#;
    Sandbox::with(text).feed("cocor run G.atg", "p r").fine();
}

#[test]
fn the_functions_of_a_goal_take_no_name_that_is_in_use() {
    let text = |items, goal| format!("COMPILER G {items}\nGOALS {goal}\nPRODUCTIONS G = {goal}. {goal} = 'a'. END G.");
    Sandbox::with(&text("", "With")).run("cocor G.atg").fails(1, "needs a function `parse_with`");
    Sandbox::with(&text("fn parse_a_tokens() {}", "A"))
        .run("cocor G.atg")
        .fails(1, "needs a function `parse_a_tokens`");
}

#[test]
fn a_grammar_chooses_how_it_recovers() {
    let text = grammar(r#"G = { SYNC ident "=" number { "," number } WEAK ";" }."#);
    for (pragma, count) in [("$recover=repair", 2), ("$recover=false", 1)] {
        let sandbox = Sandbox::with(&text.replace("COMPILER G", &format!("COMPILER G {pragma}")));
        let report = sandbox.feed("cocor run G.atg --format json", "a = 1 2, 3, 4; b = 5, 6, 7; c 8;").json();
        assert_eq!(report["diagnostics"].as_array().unwrap().len(), count, "{pragma}");
    }
}

#[test]
fn no_repair_skips_a_valid_line_or_blames_an_opener_for_being_there() {
    let sandbox = Sandbox::with(&grammar(r#"G = { S ";" }. S = "begin" G "end" | "show" ident."#));
    sandbox.feed("cocor run G.atg", "show a\nshow b\nshow c\nshow d;").fails(1, "with 3 errors");
    sandbox.feed("cocor run G.atg", "begin\n  show a;\n  show b;\n").fails(1, "this `begin` is not closed");
    sandbox.feed("cocor run G.atg", "begin\n  begin\n    show a;\n  show b;\nend;").fails(1, "by the indentation");
}

#[test]
fn mistakes_in_real_languages() {
    let (sandbox, mut shown) = (Sandbox::new(), String::new());
    for (title, text) in cases("real_mistakes.txt") {
        let language = title.split(':').next().unwrap();
        sandbox.write("G.atg", project_file(&format!("grammars/languages/{language}.atg")));
        let output = sandbox.feed("cocor run G.atg", text).stderr;
        shown += &format!("==== {title}\n");
        shown.extend(output.split_inclusive('\n').filter(|line| !line.contains("while parsing") && line.trim() != "|"));
    }
    insta::assert_snapshot!(shown);
}

/// Each prefix of a sentence is a sentence or incomplete, wherever it ends.
#[test]
fn a_text_that_stops_short_is_incomplete() {
    let sandbox = Sandbox::new();
    for (language, text, wrong) in [
        ("Lua", "if a~=1e+5 then--[[c]]f'\\x41'[==[s]==]end", "if then --[["),
        ("Toml", "a.b=[1.5,\"\"\"x\ny\"\"\",{c=07:32:00}]", "a = \"b\n"),
        ("Python", "if a!=(1,\n2):\n  b='\''c'\''\\\n.d", "if a:\nb = ("),
    ] {
        sandbox.write("G.atg", project_file(&format!("grammars/languages/{language}.atg")));
        let verdict = |text: &str| {
            let report = sandbox.feed("cocor run G.atg --format json", text).json();
            [&report["accepted"], &report["incomplete"]].map(|flag| flag == true)
        };
        (0..text.len()).for_each(|end| assert_ne!(verdict(&text[..end]), [false; 2], "{language}: {:?}", &text[..end]));
        assert_eq!([verdict(text), verdict(wrong)], [[true, false], [false; 2]], "{language}");
    }
}
