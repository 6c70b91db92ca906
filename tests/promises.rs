//! What a parser promises, on chosen cases. `random` shows that generated parsers do as `cocor run`.

use crate::sandbox::{LEXICAL, Sandbox};

/// `sections` is a grammar from after `COMPILER G` to before `END`. Gives the tokens as `kind:text`.
fn tokens(sections: &str, input: &str) -> String {
    let report = Sandbox::with(&format!("COMPILER G {sections} END G."))
        .feed("cocor run G.atg --tokens --format json", input)
        .json();
    let show = |token: &serde_json::Value| {
        format!("{}:{}", token["terminal"].as_str().unwrap(), token["text"].as_str().unwrap())
    };
    report["tokens"].as_array().unwrap_or_else(|| panic!("{report}")).iter().map(show).collect::<Vec<_>>().join(" ")
}

/// The line and column of each error.
fn errors(productions: &str, input: &str) -> String {
    let report = Sandbox::with(&format!("COMPILER G {LEXICAL} PRODUCTIONS {productions} END G."))
        .feed("cocor run G.atg --format json", input)
        .json();
    assert_eq!(report["file"], "<stdin>", "{report}");
    report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(|error| format!("{}:{}", error["line"], error["column"]))
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn scanning() {
    let digits = "CHARACTERS d = '0'..'9'. l = 'a'..'z'. blank = ' '. TOKENS";
    let check = |rest: &str, input, expected| assert_eq!(tokens(&format!("{digits} {rest}"), input), expected);
    check(r#"n = d {d}. r = d {d} "." d {d}. PRODUCTIONS G = n ".." r."#, "1..2.5", r#"n:1 "..":.. r:2.5"#);
    check(
        r#"n = d {d} | d {d} CONTEXT(".."). r = d {d} "." {d}. PRODUCTIONS G = n ".." r."#,
        "1..2.",
        r#"n:1 "..":.. r:2."#,
    );
    check(
        r#"w = l {l}. key = l {l} CONTEXT({blank} ":"). PRODUCTIONS G = key ":" w."#,
        "ab  : cd ",
        r#"key:ab ":":: w:cd"#,
    );
    check(r#"kw = "if". w = l {l}. PRODUCTIONS G = kw w."#, "if iff i", "kw:if w:iff w:i");
    check(
        r#"w = l {l}. IGNORECASE PRODUCTIONS G = "End" "été" w."#,
        "eND ÉTÉ Ends \u{212a}",
        "\"End\":eND \"été\":ÉTÉ w:Ends invalid text:\u{212a}",
    );
    check(
        r#"w = l. COMMENTS FROM "--" TO '\n' COMMENTS FROM "--[[" TO "]]" PRODUCTIONS G = w "-"."#,
        "a--[[\n]]b--[x\n-c--",
        r#"w:a w:b "-":- w:c"#,
    );
    check(r#"w = l. eol = '\n'. COMMENTS FROM ";" TO '\n' PRODUCTIONS G = w eol w."#, "a;x\nb", "w:a eol:\n w:b");
    check(r#"w = l. IGNORE '\u00a0' PRODUCTIONS G = w "😀"."#, "a\u{a0}😀\0", "w:a \"😀\":😀 invalid text:\0");
}

#[test]
fn parsing() {
    let check =
        |productions, input, expected| assert_eq!(errors(productions, input), expected, "{productions} on {input}");
    check("G = ident.", "a b", "1:3");
    check(r#"G = ident "=" | ident "(" ."#, "a (", "1:3");
    check(r#"G = ( | "a" "b" ) "a"."#, "a", "");
    check(r#"G = { [ ident ] } ";"."#, "a b 1", "1:5");
    check("G = { ident | EOF }.", "a b", "");
    check(r#"G = { "(" Rest ")" }. Rest = { ANY }."#, "(a ? 1 () ()", "");
    check(r#"G = "a" | ANY "b"."#, "a b", "1:3");
    check(r#"G = { ident "=" number SYNC ";" }."#, "a = = = 1;\nb = 2;\nc 3;", "1:5 3:3");
    check(r#"G = "(" ident { WEAK "," ident } ")"."#, "(a b, c, 1, d)", "1:4 1:10");
}

#[test]
fn looking_ahead_stands_in_for_a_resolver() {
    let productions = r#"G = { ( IF (assigns()) Place "=" number | Place "(" ")" ) ";" }. Place = ident { "[" number "]" | "." ident }."#;
    assert_eq!(errors(productions, "a.b[1] = 2; a.b[1](); a = 3;"), "");
    assert_eq!(errors(productions, "a.b[1] ( 2;"), "1:10");
    assert_eq!(errors(r#"G = List "," ";". List = ident { IF (more()) "," ident }."#, "a, b, ;"), "");
    let output = Sandbox::with(&crate::sandbox::grammar(productions)).feed("cocor run G.atg", "a = 1; b();");
    assert_eq!(output.stderr.matches("resolvers cannot be evaluated").count(), 1);
}

#[test]
fn a_resolver_can_turn_a_contextual_keyword_down() {
    for alternatives in
        [r#"IF (a()) "match" ident ":" | ident "=" ident"#, r#"ident "=" ident | IF (a()) "match" ident ":""#]
    {
        let text = format!("COMPILER G {LEXICAL}\nCONTEXT \"match\" PRODUCTIONS G = {{ {alternatives} }}. END G.");
        let sandbox = Sandbox::with(&text);
        let tree = sandbox.feed("cocor run G.atg --tree", "match = x match match :").fine();
        assert_eq!(tree.split_whitespace().collect::<String>(), r#"Gident"match""="ident"x""match"ident"match"":""#);
        assert_eq!(sandbox.run("cocor check G.atg").stderr, "");
    }
}

#[test]
fn a_message_names_one_token_only_if_that_is_needed() {
    let sandbox = Sandbox::with(&crate::sandbox::grammar(
        r#"G = A { ( "+" | "-" | "*" | "/" | "%" | "<" | ">" ) A }. A = "x" | "y" | "nil" | "true" | "false" | "..." | "(" G ")" | "-" A."#,
    ));
    let error = |input: &str| sandbox.feed("cocor run G.atg", input).stderr;
    assert!(error("x +").starts_with("error[syntax]: unexpected end of input\n") && !error("x +").contains("missing"));
    assert!(error("(x + y").starts_with("error[syntax]: expected `)`, found end of input\n"));
}
