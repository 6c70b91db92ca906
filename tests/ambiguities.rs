//! What `check` says where a text can be read in two ways: by a token that hides another, or at a `LOOKAHEAD`.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, cases, grammar, project_file};

fn checked(file: &str) -> String {
    let check = |(title, text): (String, String)| {
        format!("==== {title}\n{}", Sandbox::with(&text).run("cocor check G.atg").transcript())
    };
    cases(file).into_iter().map(check).collect()
}

fn json_of(text: &str) -> Value {
    Sandbox::with(text).run("cocor check --format json G.atg").json()
}

#[test]
fn a_hidden_token_has_an_example() {
    insta::assert_snapshot!(checked("hidden_tokens.txt"));
    let examples = cases("hidden_tokens.txt").into_iter().map(|(_, text)| {
        let conflict = &json_of(&text)["conflicts"][0];
        json!([conflict["kind"], conflict["hidden"], conflict["example"]])
    });
    let expected = [
        ["hidden-token", "name", "yield = a ;"],
        ["hidden-token", "name", "from a window ;"],
        ["hidden-token", "name", "await ( a )"],
        ["hidden-token", "\">\"", "t < t < x >>"],
        ["hidden-token", "\"/\"", "/a/ a"],
    ];
    assert_eq!(Value::from_iter(examples), json!(expected));
}

#[test]
fn the_searches_cover_operators_cuts_and_goals() {
    insta::assert_snapshot!(checked("ambiguities.txt"));
}

#[test]
fn json_says_what_is_known_of_each_lookahead() {
    let cases = [
        (r#"G = LOOKAHEAD "a" "b" | "a"."#, "none"),
        (r#"G = LOOKAHEAD { "a" } "b" | { "a" } "c"."#, "none"),
        (r#"G = LOOKAHEAD "a" { "b" } | "a" "b"."#, "found"),
        (r#"G = PREFER "a" { "b" } | "a" "b"."#, "meant"),
        (r#"G = LOOKAHEAD A "!" | B "?". A = "(" A ")" | "x". B = "(" B ")" | "x"."#, "unknown"),
    ];
    for (productions, ambiguity) in cases {
        assert_eq!(json_of(&grammar(productions))["lookaheads"][0]["ambiguity"], ambiguity, "{productions}");
    }
}

#[test]
fn a_replaced_resolver_is_warned_of_if_looking_ahead_cannot_decide() {
    let with = |resolver: &str, next: &str| {
        Sandbox::with(&grammar(&format!("G = {{ E \";\" }}.\nE = ident [ {resolver} \";\" {next} ].")))
    };
    let warns = |sandbox: &Sandbox, line: &str| sandbox.feed(line, "a;").stderr.contains("warning[ambiguous]");
    let ambiguous = with("IF (self.is_inner())", "E");
    insta::assert_snapshot!(ambiguous.feed("cocor run G.atg", "a;").transcript());
    for line in ["cocor run G.atg", "cocor run G.atg --format json", "cocor G.atg --no-actions -o out"] {
        assert!(warns(&ambiguous, line), "{line}");
        for quiet in [with("IF (self.is_inner())", "number"), with("IF (true)", "E"), with("PREFER", "E")] {
            assert!(!warns(&quiet, line), "{line} with {}", quiet.read("G.atg"));
        }
    }
    for line in ["cocor check G.atg", "cocor G.atg -o kept"] {
        assert!(!warns(&ambiguous, line), "{line}");
    }
}

#[test]
fn every_command_understands_prefer() {
    let text = grammar(r#"G = {  PREFER   "(" "x" ")" | E | "k" "a" | "k" "b" }. E = "x" | "(" E ")"."#);
    let sandbox = Sandbox::with(&text);
    assert!(sandbox.feed("cocor fmt -", &text).fine().contains(r#"{ PREFER "(" "x" ")" |"#));
    assert!(sandbox.run("cocor report G.atg -o -").fine().contains("<dt>PREFER</dt>"));
    sandbox.write("Fixed.atg", sandbox.run("cocor fix G.atg").fine());
    assert!(sandbox.run("cocor check Fixed.atg").fine().ends_with("G has no conflicts, given its 1 PREFER\n"));
    assert!(sandbox.run("cocor diff G.atg Fixed.atg").fine().starts_with("no difference"));
    for sentence in sandbox.run("cocor sample -n 5 G.atg").fine().lines() {
        sandbox.feed("cocor run Fixed.atg", sentence).fine();
    }
    Sandbox::with(&grammar(r#"G = PREFER "a". PREFER = "p"."#)).feed("cocor run G.atg", "p a").fine();
}

#[test]
fn fix_does_not_claim_to_mend_a_hidden_token() {
    let text = grammar(r#"G = "yield" ident | ident "=" | "!" "a" | "!" "b"."#);
    let sandbox = Sandbox::with(&text.replace("PRODUCTIONS", "CONTEXT \"yield\" PRODUCTIONS"));
    let warnings = sandbox.run("cocor check G.atg").stderr;
    assert_eq!(warnings.matches("`cocor fix` mends this").count(), 1, "{warnings}");
    assert!(warnings.contains("though another conflict remains"), "{warnings}");
    assert!(sandbox.run("cocor fix G.atg").stderr.contains("1 conflict, in G;"));
}

#[test]
fn the_real_languages_have_no_warnings() {
    for name in ["Lua", "Python", "Toml"] {
        let output = Sandbox::with(&project_file(&format!("grammars/languages/{name}.atg"))).run("cocor check G.atg");
        assert_eq!((output.status, &*output.stderr), (0, ""), "{name}");
    }
}
