//! `PRECEDENCE` and `LOOKAHEAD` in every command. The random tests hold them against other parsers.

use crate::sandbox::{Sandbox, grammar};

const STEPS: &str = r#"COMPILER G
CHARACTERS letter = 'a'..'z'.
TOKENS name = letter { letter }.
IGNORE '\n'
PRECEDENCE RIGHT "?". NONASSOC "<". LEFT "+" "-". PREFIX "-". POSTFIX "(".
PRODUCTIONS
  G = { Step ";" }.
  Step = LOOKAHEAD name ":" Step | LOOKAHEAD E "=" E | E.
  E = E "?" E ":" E | E "<" E | E ( "+" | "-" ) E | "-" E | E "(" [ E ] ")" | name.
END G."#;

#[test]
fn every_command_understands_them() {
    let sandbox = Sandbox::with(STEPS);
    sandbox.write("good", "a: f(x) = -b + c ? d : e;").write("bad", "a < b < c;\nf(x y) = z;\nf(x) z;\na: = b;");
    let lines = [
        "check G.atg",
        "run G.atg good --tree",
        "run G.atg bad",
        "table G.atg",
        "table G.atg --machine",
        "sample --cover G.atg",
        "fix G.atg",
        "fmt --check G.atg",
    ];
    let transcripts = lines.map(|line| format!("==== {line}\n{}", sandbox.run(&format!("cocor {line}")).transcript()));
    insta::assert_snapshot!(transcripts.concat() + &sandbox.feed("cocor fmt -", STEPS).fine());

    let costs = sandbox.run("cocor check --format json G.atg").json()["lookaheads"].clone();
    assert_eq!((&costs[0]["k"], &costs[1]["k"]), (&2.into(), &serde_json::Value::Null));
    for sentence in sandbox.run("cocor sample -n 30 G.atg").fine().lines() {
        sandbox.feed("cocor run G.atg", sentence).fine();
    }
    assert!(sandbox.run("cocor report G.atg -o -").fine().contains("LOOKAHEAD"));
    sandbox.write("Chains.atg", STEPS.replace("NONASSOC", "LEFT"));
    assert!(sandbox.run("cocor diff G.atg Chains.atg").stdout.contains("a < a < a ;"));
}

#[test]
fn the_new_words_are_free_as_names() {
    let text = r#"COMPILER PRECEDENCE TOKENS LEFT = "l". PRODUCTIONS PRECEDENCE = LOOKAHEAD LEFT. LOOKAHEAD = "x". END PRECEDENCE."#;
    let sandbox = Sandbox::with(text);
    sandbox.feed("cocor run G.atg", "x l").fine();
    sandbox.feed("cocor run G.atg", "l").fails(1, "expected `x`");
}

#[test]
fn an_error_lists_what_either_way_of_a_peek_expected() {
    let sandbox = Sandbox::with(&grammar(r#"G = { LOOKAHEAD "%" "if" G "%" "end" }."#));
    sandbox.feed("cocor run G.atg", "% if % %").fails(1, "expected `if` or `end`, found `%`");
    sandbox.feed("cocor run G.atg", "% end").fails(1, "expected `if`, found `end`");
}

#[test]
fn the_flag_loses_no_sentence() {
    let sandbox = Sandbox::with(&grammar(r#"G = IF (true) "a" "b" | "a" "c" | { "a" } "d"."#));
    for text in ["a c", "a a d"] {
        sandbox.feed("cocor run G.atg", text).fails(1, "expected `b`");
        sandbox.feed("cocor run --lookahead G.atg", text).fine();
    }
}

#[test]
fn a_token_without_a_definition_matches_its_name_unless_another_token_does() {
    let text = r#"COMPILER G CHARACTERS l = 'a'..'z'. TOKENS name = l { l }. indent OPEN PRODUCTIONS G = OPEN name [ indent ]. END G."#;
    assert!(Sandbox::with(text).feed("cocor run G.atg", "OPEN indent").stderr.ends_with("accepted\n"));
}

/// Either would take hours if it were quadratic, or exponential.
#[test]
fn nested_decisions_and_long_chains_end() {
    let nested = Sandbox::with(&grammar(r#"G = LOOKAHEAD "(" G ")" "!" | "(" G ")" "?" | "x"."#));
    nested.feed("cocor run G.atg", "(".repeat(20_000) + "x" + &")?".repeat(20_000)).fine();
    Sandbox::with(STEPS).feed("cocor run G.atg", "a+".repeat(50_000) + "a;").fine();
}

#[test]
fn too_many_levels_are_an_error() {
    let levels: String = (0..101).map(|level| format!("LEFT \"o{level}\". ")).collect();
    let text = format!(r#"COMPILER E PRECEDENCE {levels} PRODUCTIONS E = E "o0" E | "x". END E."#);
    Sandbox::with(&text).run("cocor check G.atg").fails(1, "limit of 100");
}

#[test]
#[ignore = "slow"]
fn slow_a_scan_past_its_bound_is_an_error() {
    let sandbox = Sandbox::with(&grammar(r#"G = LOOKAHEAD A "!" | A "?". A = "x" { LOOKAHEAD A A }."#));
    sandbox.feed("cocor run G.atg", "x ".repeat(5_001) + "?").fails(1, "takes more than the limit");
}

#[test]
fn looking_ahead_hands_a_chained_operator_outwards_only_where_the_levels_allow_it() {
    let sandbox = Sandbox::with(
        r#"COMPILER G PRECEDENCE LEFT "+". NONASSOC "<". PRODUCTIONS G = "x" | "f" G | G "+" G | G "<" G. END G."#,
    );
    sandbox.feed("cocor run G.atg --lookahead", "x + x < x < x").fails(1, "`<` cannot be chained");
    // Here the second operator has a left operand that is no comparison: `f x < x`.
    sandbox.feed("cocor run G.atg --lookahead", "f x < x < x").fine();
}

#[test]
fn a_listed_token_wins_a_tie_unless_the_other_way_is_preferred() {
    for (word, rule, first) in [("LOOKAHEAD", "Yield", r#""yield""#), ("PREFER", "Declaration", "name")] {
        let sandbox = Sandbox::with(&format!(
            r#"COMPILER G CHARACTERS letter = 'a'..'z'. TOKENS name = letter {{ letter }}. CONTEXT "yield"
               PRODUCTIONS G = {word} Declaration | Yield. Declaration = name name. Yield = "yield" name. END G."#
        ));
        assert_eq!(sandbox.feed("cocor run G.atg --tree", "yield a").fine().lines().nth(1).map(str::trim), Some(rule));
        assert_eq!(sandbox.feed("cocor run G.atg --tokens", "yield a").fine().split_whitespace().nth(1), Some(first));
    }
}

const DIVISIONS: &str = r#"COMPILER G
CHARACTERS letter = 'a'..'z'. inPattern = ANY - "/\n". inText = ANY - '`'.
TOKENS name = letter { letter }. pattern = "/" inPattern { inPattern } "/". text = inText { inText }.
CONTEXT pattern VERBATIM text
IGNORE '\n'
PRODUCTIONS
  G = { Product | "*" }.
  Product = Atom { LOOKAHEAD ( "*" | "/" ) Atom }.
  Atom = name | pattern | "`" [ text ] "`".
END G."#;

#[test]
fn check_tells_of_both_winners_at_one_lookahead() {
    let sandbox = Sandbox::with(DIVISIONS);
    let warnings = sandbox.run("cocor check G.atg").stderr;
    for (sentence, winner) in [("a • * a", "this branch"), ("a • /a/ a", "the way of the listed token")] {
        let warning = warnings.split("warning[ambiguous]").find(|warning| warning.contains(sentence)).expect(sentence);
        assert!(warning.contains(&format!("the parser takes {winner}")), "{warning}");
    }
    assert!(sandbox.feed("cocor run G.atg --tokens", "a /a/ a").fine().contains("pattern"));
}

#[test]
fn invalid_text_is_not_taken_for_a_token_that_would_swallow_the_rest() {
    let report = Sandbox::with(DIVISIONS).feed("cocor run G.atg --tree --format json", "a @ b\nlast").json();
    assert_eq!(report["diagnostics"].as_array().map(Vec::len), Some(1), "{report}");
    assert!(report["tree"].to_string().contains(r#""terminal":"name","text":"last""#), "{report}");
}

#[test]
fn a_profile_tells_how_often_and_how_far_each_one_has_read() {
    let sandbox = Sandbox::with(STEPS);
    let report = sandbox.feed("cocor run G.atg --profile --format json", "a;\nb + c + d = e;\nf: g;").json();
    let columns = ["line", "column", "runs", "furthest", "furthest_line", "races"];
    let rows = report["profile"].as_array().unwrap().iter().map(|row| columns.map(|key| row[key].as_u64().unwrap()));
    assert_eq!(Vec::from_iter(rows), [[8, 36, 3, 5, 2, 0], [8, 10, 4, 1, 1, 0]]);
    sandbox.feed("cocor run G.atg --profile --engine general", "a;").fails(2, "only the engine `ll` looks ahead");
    sandbox.feed("cocor run G.atg --profile --format svg", "a;").fails(2, "no room for a profile");
}
