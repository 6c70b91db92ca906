//! Tokens that depend on their place, their opener, the layout or a hook. The grammars are mostly those of the manual.

use crate::sandbox::{Sandbox, project_file};

fn recipe(name: &str) -> Sandbox {
    let page = project_file("docs/tokens.md");
    Sandbox::with(page.split_once(&format!("file={name}.atg\n")).unwrap().1.split_once("\n```").unwrap().0)
}

/// The texts of the tokens, with `·` between them, and the messages after `!`. Every engine must agree.
fn cut(sandbox: &Sandbox, input: &str) -> String {
    let run = sandbox.feed("cocor run G.atg --tokens --format json", input).json();
    for engine in ["lr", "general"] {
        let other = sandbox.feed(&format!("cocor run G.atg --engine {engine} --format json"), input).json();
        assert_eq!(other["accepted"], run["accepted"], "{engine}: {input:?}");
    }
    let strings = |list: &str, field: &str| {
        Vec::from_iter(run[list].as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()))
    };
    match strings("diagnostics", "message") {
        errors if errors.is_empty() => strings("tokens", "text").join("·"),
        errors => format!("! {}", errors.join(" ! ")),
    }
}

fn check(sandbox: &Sandbox, cases: &[(&str, &str)]) {
    cases.iter().for_each(|(input, tokens)| assert_eq!(cut(sandbox, input), *tokens, "{input:?}"));
}

#[test]
fn counts_and_what_must_not_follow() {
    let by = |next: &str| format!("! a number cannot be followed by `{next}`");
    let cases = [("1e5 y 123456789", "1e5·y·123456789"), ("12y", &by("y")), ("1e", &by("e")), ("1234567890", &by("0"))];
    check(&recipe("Numbers"), &cases);
    let sandbox = Sandbox::with(
        r#"COMPILER G CHARACTERS wide = UNICODE("XID_Start"). digit = '0'..'9'.
           TOKENS n = digit NOT wide | "7" | "-" digit NOT wide. w = wide. p = "/" digit NOT digit.
             long = FROM "="{2} TO "="{3}.
           CONTEXT p COMMENTS FROM "--" TO '\n' PRODUCTIONS G = { n | w | long | "!" p }. END G."#,
    );
    check(
        &sandbox,
        &[
            ("1 é7é! /1 2 ==a==b===", "1·é·7·é·!·/1·2·==a==b==="),
            ("1語", "! n cannot be followed by `語`"),
            ("-1a", "! n cannot be followed by `a`"),
            ("!/12", "! p cannot be followed by `2`"),
        ],
    );
    for line in sandbox.run("cocor sample G.atg").fine().lines() {
        sandbox.feed("cocor run G.atg", line).fine();
    }
}

#[test]
fn mistakes_in_counts_and_in_not() {
    let cases = [
        ("t = d{3,2}.", "runs backwards"),
        ("t = d{2,}.", "write `x{2} { x }`"),
        ("t = d{,2}.", "write `{0,2}`"),
        ("t = d{1,2,3}.", "one number, or two"),
        ("t = d{0}.", "allows nothing"),
        ("t = d{1001}.", "the limit of 1000"),
        ("t = ( ( d{1000} ){1000} ){1000}.", "the limit of 1000000 pieces"),
        ("t = {2} d.", "a count comes straight after"),
        ("t = d{2}{2}.", "a count comes straight after"),
        ("t = d { 2 }.", "put it in quotes"),
        ("t = d NOT d [ d ].", "`NOT` must come at the end"),
        ("t = d { d NOT d }.", "`NOT` must come at the end"),
        ("t = d NOT 'ab'.", "the characters that must not come next"),
        ("t = d NOT.", "the characters that must not come next"),
        ("t = FROM 'a' TO 'b' NOT d.", "`NOT` cannot come here"),
        ("t = p. PARTS p = d NOT d.", "a part cannot have a `NOT`"),
    ];
    for (tokens, message) in cases {
        let sandbox =
            Sandbox::with(&format!("COMPILER G CHARACTERS d = '01'. TOKENS {tokens} PRODUCTIONS G = t. END G."));
        let said = sandbox.run("cocor check G.atg").transcript();
        assert!(said.contains(message) && said.contains(": 1 error"), "{tokens}: {said}");
    }
}

#[test]
fn closers() {
    check(
        &recipe("Quotes"),
        &[
            ("[[]][==[]=]]]===]]==]", "[[]]·[==[]=]]]===]]==]"),
            ("--[=\n--[=[\n]]]=][[a]]", "[[a]]"),
            (r###"r""br##"a"#"##r#""#"###, r###"r""·br##"a"#"##·r#""#"###),
            ("$a$$ab$a$ $$$$", "$a$$ab$a$·$$$$"),
            ("<<A\nA\n<<AB x\nA\nABC\nx AB\n  AB", "<<A\nA·<<AB x\nA\nABC\nx AB\n  AB"),
            ("r#\"a\"", "! this raw is never closed"),
            ("[[a]] --[==[ ]]", "! this comment is never closed"),
        ],
    );
    let escapes = Sandbox::with(
        r#"COMPILER G CHARACTERS q = "'`". TOKENS s = FROM q TO q ESCAPE "\\". PRODUCTIONS G = { s }. END G."#,
    );
    check(&escapes, &[(r"'`\'\\' `\é`", r"'`\'\\'·`\é`"), (r"'\", "! this s is never closed")]);
}

#[test]
fn regular_expressions_templates_and_generics() {
    check(
        &recipe("Script"),
        &[
            ("let a = b /c/ d; // e", "let·a·=·b·/·c·/·d·;"),
            ("let a = /b/ / /c/g;", "let·a·=·/b/·/·/c/g·;"),
            ("let a = `let $ ${`${b}\n`} // c`;", "let·a·=·`·let ·$· ·${·`·${·b·}·\n·`·}· // c·`·;"),
            ("let a: b<c<d>>= e >> f;", "let·a·:·b·<·c·<·d·>·>·=·e·>>·f·;"),
            ("let a = b > > c;", "! expected `;` or an operator, found `>`"),
            // After each repair the text is cut as it then must be.
            (
                "let a /b c/; let d = `e ${f` g`; let h = /i j/;",
                "! expected `:` or `=`, found `/` ! expected `}` or an operator, found ```",
            ),
        ],
    );
}

#[test]
fn tokens_that_meet_only_on_two_ways_are_each_read_on_their_own() {
    let text = r#"COMPILER G CHARACTERS d = "01". k = "01ab". TOKENS key = k { k }. number = d { d }. CONTEXT key
                  PRODUCTIONS G = LOOKAHEAD "x" key | "x" number. END G."#;
    check(&Sandbox::with(text), &[("x 1a", "x·1a"), ("x 10", "x·10")]);
}

#[test]
fn layout() {
    check(
        &recipe("Outline"),
        &[
            ("", ""),
            ("a\n\tb\n\t\tc # d\n\n# e\nf", "a·\n·\t·b·\n·\t\t·c·\n···f·"),
            ("a (\nb\n    ) \\\n  c\n  d\n  ", "a·(·b·)·c·\n·  ·d·\n·"),
            (
                "a\n\tb\n        c\n",
                "! this indentation mixes tabs and spaces, so its meaning depends on the width of a tab",
            ),
            ("a\n    b\n  c\n  d\ne\n", "! this line's indentation matches no block around it"),
            ("a \\ \nb", "! unexpected character `\\`"),
        ],
    );
    let open_lines = r#"COMPILER G PRAGMAS mark = "$". LAYOUT NEWLINE end. CONTEXT end PRODUCTIONS G = { "x" { "+" "x" } end }. END G."#;
    check(
        &Sandbox::with(open_lines),
        &[("x +\n x\n$\nx", "x·+·x·\n·$·x·"), ("x\n+ x", "! expected `x` or end of input, found `+`")],
    );
}

#[test]
fn lines_that_end_after_some_tokens_or_count_again_in_brackets() {
    let after = r#"COMPILER G LAYOUT NEWLINE end. AFTER "x" ")". PRODUCTIONS G = { E end }. E = "x" | "(" E { "," E } ")". END G."#;
    check(&Sandbox::with(after), &[("(\nx,\nx)\nx", "(·x·,·x·)·\n·x·"), ("(x\n)", "! expected `,` or `)`, found end")]);
    let resumed = r#"COMPILER G LAYOUT NEWLINE end. BRACKETS "(" ")" "${" "}". RESUME "[" "]".
                     PRODUCTIONS G = { [ E ] end }. E = "x" | "(" { E } ")" | "[" G "]" | "${" E "}" | "{" "}". END G."#;
    check(&Sandbox::with(resumed), &[("({}\n[x\n(\n)\n]\n${\nx})", "(·{·}·[·x·\n·(·)·\n·]·${·x·}·)·")]);
}

#[test]
fn nothing_is_skipped_in_a_string_and_a_here_document_can_be_empty() {
    let text = r#"COMPILER G CHARACTERS c = ANY - '"' - '\n'. e = "E". PARTS word = e { e }.
                  TOKENS text = c { c }. here = FROM "<<" word '\n' TO '\n' word. CONTEXT VERBATIM text IGNORE '\n'
                  PRODUCTIONS G = { '"' { text } '"' | here }. END G."#;
    let cases = [
        ("\" a\"\n <<E\nE <<E\nx\nE", "\"· a·\"·<<E\nE·<<E\nx\nE"),
        ("\"a\n\"b\"", "! end of line cannot come in text"),
    ];
    check(&Sandbox::with(text), &cases);
}

#[test]
fn a_hook_is_not_run_and_that_is_said() {
    let sandbox = recipe("Counted");
    sandbox.feed("cocor run G.atg", "1Ha").fails(1, "the Rust that scans string cannot run here");
    assert!(sandbox.run("cocor G.atg --no-actions").stderr.contains("the token string is an error wherever it begins"));
}

#[test]
fn the_new_words_are_free_as_names() {
    let text = r#"COMPILER G CHARACTERS FROM = "f". TO = "t". SCAN = "s". PARTS = "p".
                  TOKENS word = FROM TO SCAN PARTS. PARTS NEWLINE = "n". LAYOUT INDENT
                  PRODUCTIONS G = word NEWLINE [ PARTS LAYOUT INDENT ]. END G."#;
    check(&Sandbox::with(text), &[("ftsp n", "ftsp·n")]);
}

/// Each would take minutes if it were quadratic.
#[test]
fn scanning_stays_linear() {
    let accepts = |grammar: &str, input: String| {
        let sections = r#"COMPILER G CHARACTERS a = "a". semi = ";". PARTS run = a { a }."#;
        Sandbox::with(&format!("{sections} {grammar} END G.")).feed("cocor run G.atg", input).fine();
    };
    let many = "a".repeat(150_000);
    accepts(r#"TOKENS t = run "!". CONTEXT t PRODUCTIONS G = { t | "a" }."#, many.clone());
    accepts(r#"TOKENS t = run. u = a | "b". CONTEXT u PRODUCTIONS G = { u } [ "!" t ]."#, many.clone());
    accepts(
        r#"TOKENS t = FROM run "<" TO run CONTEXT (semi). PRODUCTIONS G = t ";"."#,
        format!("{many}<{many}{many};"),
    );
}

#[test]
fn parts_that_double_are_an_error() {
    let parts: String = (0..40).map(|index| format!("p{} = p{index} p{index}.\n", index + 1)).collect();
    let text = format!("COMPILER G PARTS p0 = \"a\" | \"b\".\n{parts} TOKENS t = p40. PRODUCTIONS G = t. END G.");
    Sandbox::with(&text).run("cocor check G.atg").fails(1, "more than the limit of 1000000 pieces");
}
