//! Explaining, rewriting, comparing and sampling grammars, in every notation.

use crate::sandbox::{LEXICAL, Sandbox, cases, grammar, project_file};

#[test]
fn conflicts_are_explained() {
    let explain = |(title, text): (String, String)| {
        let sandbox = Sandbox::with(&grammar(text.trim_end()));
        for conflict in sandbox.run("cocor check --format json G.atg").json()["conflicts"].as_array().unwrap() {
            let parse = sandbox
                .feed("cocor run --engine general --format json G.atg", conflict["example"].as_str().unwrap())
                .json();
            assert_eq!(parse["accepted"], true, "{title}");
            assert!(conflict["verdict"] != "ambiguous" || parse["ambiguous"] == true, "{title}");
        }
        format!("==== {title}\n{}", sandbox.run("cocor check G.atg").transcript())
    };
    insta::assert_snapshot!(cases("conflicts.txt").into_iter().map(explain).collect::<String>());
}

#[test]
fn an_example_is_a_text_that_the_scanner_takes() {
    let example = |text: &str| {
        Sandbox::with(text).run("cocor check --format json G.atg").json()["conflicts"][0]["example"].clone()
    };
    assert_eq!(example(&grammar(r#"G = ident "a" | ident "b" "aa"."#)), "c b aa");
    assert_eq!(example("COMPILER G TOKENS name PRODUCTIONS G = name | name name. END G."), "name name");
    assert_eq!(example(&grammar(r#"G = "x" [ EOF ]."#)), "x");
    let lines = "COMPILER G TOKENS eol = CHR(13). PRODUCTIONS G = 'x' eol | 'x' eol 'y' eol. END G.";
    assert_eq!(example(lines), "x \n y \n");
}

#[test]
fn brief_skips_the_searches() {
    let sandbox = Sandbox::with(&project_file("grammars/teaching/Call.atg"));
    let conflict = &sandbox.run("cocor check --brief --format json G.atg").json()["conflicts"][0];
    assert!(conflict["verdict"] == "unknown" && conflict["k"].is_null() && conflict["example"].is_null(), "{conflict}");
}

#[test]
fn grammars_are_rewritten() {
    let rewrite = |(title, text): (String, String)| {
        let mut output = Sandbox::with(&grammar(text.trim_end())).run("cocor fix G.atg");
        output.stdout =
            output.stdout.replace(&format!("COMPILER G\n{LEXICAL}\nPRODUCTIONS\n"), "").replace("END G.\n", "");
        format!("==== {title}\n{}", output.transcript())
    };
    insta::assert_snapshot!(cases("rewrites.txt").into_iter().map(rewrite).collect::<String>());
}

#[test]
fn no_rewrite_brings_tokens_to_a_decision_that_cannot_tell_them_apart() {
    let text = r#"COMPILER G CHARACTERS l = 'a'..'z'. TOKENS name = l { l }. key = l { l }. CONTEXT key
PRODUCTIONS
  G = "(" A name | "[" B.
  A = "1" key | "1".
  B = "2" "+" | "2" "-".
END G."#;
    let fixed = Sandbox::with(text).run("cocor fix G.atg").fine();
    assert!(fixed.contains(r#"A = "1" key | "1"."#) && fixed.contains(r#"B = "2" ( "+" | "-" )."#), "{fixed}");
}

#[test]
fn no_rewrite_changes_where_white_space_is_skipped() {
    let text = r#"COMPILER G TOKENS raw = "r" { "r" }. CONTEXT VERBATIM raw
PRODUCTIONS
  G = A | B | C.
  A = "a" raw | "a" "(".
  B = "b" raw "+" | "b" raw "-".
  C = C raw | "c".
END G."#;
    let fixed = Sandbox::with(text).run("cocor fix G.atg").fine();
    for production in [r#"A = "a" raw | "a" "("."#, r#"B = "b" raw ( "+" | "-" )."#, r#"C = "c" { raw }."#] {
        assert!(fixed.contains(production), "{fixed}");
    }
}

#[test]
fn a_sample_needs_no_space_that_only_another_derivation_skips() {
    // Where `raw` can come, a space is not skipped. So the second alternative has "aa", but not "a a".
    let text = r#"COMPILER G TOKENS raw = "r" { "r" }. CONTEXT VERBATIM raw
PRODUCTIONS G = "a" "(" | "a" [ raw ] "a". END G."#;
    let sandbox = Sandbox::with(text);
    let samples = sandbox.run("cocor sample --count 20 G.atg");
    let is_sentence = |sample: &str| sandbox.feed("cocor run --engine general G.atg", sample).status == 0;
    assert!(!is_sentence("a a") && samples.stdout.lines().count() > 1);
    assert!(samples.stdout.lines().all(is_sentence), "{}{}", samples.stdout, samples.stderr);
}

#[test]
fn a_rewritten_file_keeps_its_encoding_and_line_ends() {
    let text = |body: &str| format!("/* größe */\nCOMPILER G PRODUCTIONS\n  G = {body}.\nEND G.\n");
    let ways: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| text.replace('\n', "\r").chars().map(|c| c as u8).collect(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for save in ways {
        let sandbox = Sandbox::new();
        assert_eq!(sandbox.write("G.atg", save(&text("G 'a' | 'b'"))).run("cocor fix --write G.atg").fine(), "");
        assert_eq!(std::fs::read(sandbox.path("G.atg")).unwrap(), save(&text("'b' { 'a' }")));
        assert_eq!(sandbox.list(""), "G.atg");
    }
}

#[test]
fn a_file_that_cannot_be_rewritten_stays_as_it_is() {
    let sandbox = Sandbox::with(&grammar("G = G 'a' | 'b'."));
    let mut permissions = std::fs::metadata(sandbox.path("G.atg")).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(sandbox.path("G.atg"), permissions).unwrap();
    sandbox.run("cocor fix --write G.atg").fails(2, "read-only");
    assert_eq!(sandbox.read("G.atg"), grammar("G = G 'a' | 'b'."));
    let damaged = [b"\xef\xbb\xbf/* \xff */", grammar("G = G 'a' | 'b'.").as_bytes()].concat();
    sandbox.write("G.y", "%%\ng : g 'a' { f(); } | ;").run("cocor fix --write G.y").fails(2, "Yacc cannot read");
    assert!(sandbox.read("G.y").starts_with("%%"));
    sandbox.write("H.atg", &damaged).run("cocor fix --write H.atg").fails(2, "would be lost");
    assert_eq!(std::fs::read(sandbox.path("H.atg")).unwrap(), damaged);
}

/// A case may end with a sentence, after `---- `.
#[test]
fn other_notations_are_read_and_printed_as_cocol() {
    let convert = |(title, case): (String, String)| {
        let (text, sentence) = case.split_once("---- ").unwrap_or((&case, ""));
        let sandbox = Sandbox::new();
        let report = sandbox.write("G", text).run("cocor check --brief --format json G").json();
        let remarks = report["diagnostics"].as_array().unwrap().iter().filter(|found| found["code"] == "notation");
        let remarks: String =
            remarks.map(|found| format!("line {}: {}\n", found["line"], found["message"].as_str().unwrap())).collect();
        let fixed = sandbox.run("cocor fix G");
        if !sentence.is_empty() {
            sandbox.write("G.atg", &fixed.stdout);
            for line in ["cocor run --engine general G", "cocor run --engine lr G", "cocor run G.atg"] {
                let output = sandbox.feed(line, sentence);
                assert_eq!(output.status, 0, "{title}: {line}: {}{}", output.stderr, fixed.stdout);
            }
        }
        format!("==== {title}: {}\n{remarks}{}", report["notation"], fixed.transcript())
    };
    insta::assert_snapshot!(cases("notations.txt").into_iter().map(convert).collect::<String>());
}

#[test]
fn a_parser_is_generated_from_another_notation() {
    let sandbox = Sandbox::new();
    sandbox.write("G.txt", "E → id E'\nE' → + id E' | ε\n").run("cocor G.txt").fine();
    assert!(sandbox.read("parser.rs").contains("fn parse_e_apostrophe("));
    sandbox.write("G.txt", "<s> ::= <1st> x\n<1st> ::= a | b c | d e").run("cocor G.txt --tree").fine();
    assert!(sandbox.read("parser.rs").contains("const _1ST_START"));
}

#[test]
fn grammars_are_compared() {
    let with = |sections: &str, body: &str| format!("COMPILER G {sections} PRODUCTIONS G = {body}. END G.");
    let digits = "CHARACTERS d = '0'..'9'. TOKENS n = d { d }.";
    let letters = "CHARACTERS l = 'a'..'z'. TOKENS id = l { l }.";
    let pairs = [
        (with("", "[ 'x' ]"), with("", "'x'")),
        (with("", "{ 'x' 'y' } 'x'"), "S -> x | x y S".into()),
        (with("", "'(' G ')' | 'x'"), with("", "'(' ( '(' ( '(' 'x' ')' | 'x' ) ')' | 'x' ) ')' | 'x'")),
        (with(digits, "n"), with("CHARACTERS d = '0'..'9'. TOKENS n = d [ d [ d ] ].", "n")),
        (with(digits, "n"), with("CHARACTERS d = '0'..'9'. TOKENS n = d.", "n { n }")),
        (with(letters, "id [ 'to' id ]"), with(letters, "id [ ( 'to' | 'downto' ) id ]")),
        (with(letters, "id | 'if' id"), with(&format!("{letters} CONTEXT 'if'"), "id | 'if' id")),
        (with("", "'a' ':=' 'b'"), with("", "'a' ':' '=' 'b'")),
        (with("", "'end'"), with("IGNORECASE", "'end'")),
        (with("COMMENTS FROM '(*' TO '*)'", "'x'"), with("COMMENTS FROM '(*' TO '*)' NESTED", "'x'")),
        (with(r"IGNORE '\t'", "'x'"), with("", "'x'")),
        (with("TOKENS name", "name"), with("TOKENS name", "name [ name ]")),
        ("%nonassoc '<'\n%%\ne : e '<' e | 'x' ;".into(), "e -> e < e | x".into()),
        (
            with(&format!("IGNORECASE {letters}"), "'if' id"),
            with(&letters.replace("'z'", "'z' + 'A'..'Z'"), "( 'if' | 'IF' ) id"),
        ),
        (with("", "'end if'"), with("", "'end' 'if'")),
        (with("", "'a' ANY"), with("", "'a' 'a'")),
        (
            with(r"COMMENTS FROM '#' TO '\n' IGNORE '\n'", "'a'"),
            with(r"PRAGMAS c = '#' { 'a' | ' ' }. IGNORE '\n'", "'a'"),
        ),
        (with(r"IGNORE '\t'", "{ 'x' 'y' }"), with("", "[ 'x' 'y' ]")),
        (
            with(digits, "'(' G ')' G | n"),
            "COMPILER H CHARACTERS e = '0'..'9'. TOKENS m = { e } e. PRODUCTIONS H = '(' H ')' H | m. END H.".into(),
        ),
        (with("", "'x'"), with("", "Undefined")),
    ];
    let compare = |(first, second): &(String, String)| {
        let output = Sandbox::new().write("A", first).write("B", second).run("cocor diff A B");
        format!("==== {}\n==== {second}\n{}", first.replace('\n', " "), output.transcript())
    };
    insta::assert_snapshot!(pairs.iter().map(compare).collect::<String>());
}

#[test]
fn samples_are_seeded_sentences() {
    let sandbox = Sandbox::with(&project_file("grammars/Parva.atg"));
    let sample = |options: &str| sandbox.run(&format!("cocor sample G.atg {options}")).fine();
    assert_eq!(sample("-n 5 --seed 3"), sample("-n 5 --seed 3"));
    assert_ne!(sample("-n 5 --seed 3"), sample("-n 5 --seed 4"));
    let (random, covering) = (sample("-n 12"), sample("--cover"));
    assert_eq!(random.lines().collect::<std::collections::BTreeSet<_>>().len(), 12);
    assert!(
        covering.lines().count() < 15 && ["readLine", "continue", ">="].iter().all(|word| covering.contains(word)),
        "{covering}"
    );
    for (number, sentence) in random.lines().chain(covering.lines()).enumerate() {
        sandbox.write(&format!("inputs/{number}"), sentence);
    }
    assert_eq!(
        sandbox.run("cocor check --brief --format json --accept inputs G.atg").json()["accept"]["failed"],
        serde_json::json!([])
    );
}

#[test]
fn sampling_says_what_it_cannot_do() {
    Sandbox::with(&grammar("G = 'a' G.")).run("cocor sample G.atg").fails(1, "has no sentence");
    Sandbox::with(&grammar("G = 'a'. H = 'b'."))
        .run("cocor sample --cover G.atg")
        .fails(0, "no sentence was found that uses this");
    let doubling: String = (0..40).map(|n| format!("A{n} = A{0} A{0}.\n", n + 1)).collect();
    let sandbox = Sandbox::with(&grammar(&format!("G = A0 | A0 'b'.\n{doubling}A40 = 'a'.")));
    sandbox.run("cocor sample -n 1 G.atg").fails(1, "too long");
    assert!(sandbox.run("cocor check --format json G.atg").json()["conflicts"][0]["example"].is_null());
}

#[test]
fn many_samples_come_where_scanning_is_slow_or_never_gives_them_back() {
    let sample = |middle| Sandbox::with(&format!("COMPILER G {middle} END G.")).run("cocor sample -n 200 G.atg");
    let ambiguous = sample(r#"CONTEXT "b" PRODUCTIONS G = "x" { G "a" | G } [ "b" ]."#);
    assert_eq!((ambiguous.stdout.lines().count(), &*ambiguous.stderr), (200, ""));
    let unended = sample(r#"LAYOUT NEWLINE newline. PRODUCTIONS G = "x" { "," G }."#);
    unended.fails(0, "do not scan as meant");
    assert_eq!(unended.stdout.lines().count(), 200);
}

#[test]
fn a_goal_that_never_ends_is_blamed_rather_than_the_input() {
    let sandbox = Sandbox::with("S -> a S");
    sandbox.write("input", "a").write("answer.txt", "S -> a");
    for line in ["run G.atg input --engine lr", "run G.atg input --engine general", "check answer.txt --against G.atg"]
    {
        sandbox.run(&format!("cocor {line}")).fails(1, "`S` can never be completed");
    }
}

#[test]
fn an_option_that_would_have_no_effect_is_refused() {
    let sandbox = Sandbox::with("S -> a");
    sandbox.run("cocor check G.atg --format csv --sets").fails(2, "no room");
    sandbox.run("cocor sample G.atg --cover -n 3").fails(2, "cannot be used with");
}

#[test]
fn an_example_that_the_scanner_would_cut_otherwise_is_given_only_as_tokens() {
    let sandbox = Sandbox::with(r#"COMPILER G TOKENS t = "x" CONTEXT ("y"). PRODUCTIONS G = t "a" | t "a". END G."#);
    let conflict = &sandbox.run("cocor check --format json G.atg").json()["conflicts"][0];
    assert_eq!((conflict["example"].as_str(), conflict["tokens"][0].as_str()), (None, Some("t")));
    sandbox.run("cocor check G.atg").fails(0, "the scanner would cut such a text otherwise");
}

#[test]
fn an_example_is_a_sentence_or_is_left_out() {
    // A `text` can begin at the space before another token.
    let scanner = r#"CHARACTERS other = ANY - "$". TOKENS foreign text = other { other } | "$". CONTEXT text"#;
    for (body, has_text) in
        [(r#"foreign ( "a" | "a" )"#, true), (r#"foreign ( "a" | "a" ) text"#, false), (r#""b" { "~a" } text"#, false)]
    {
        let sandbox = Sandbox::with(&format!("COMPILER G {scanner} PRODUCTIONS G = {body}. END G."));
        let report = sandbox.run("cocor check --format json G.atg").json();
        let example = report["conflicts"][0]["example"].as_str();
        assert_eq!(example.is_some(), has_text, "{body}: {example:?}");
        example.inspect(|text| _ = sandbox.feed("cocor run --engine general G.atg", text).fine());
    }
}
