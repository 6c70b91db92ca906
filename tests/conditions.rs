//! `NEXT`, `NOT`, `LEVEL`, `KEYWORDS` and operators in rules of their own, in every command. The random tests hold
//! their meaning against an oracle.

use crate::sandbox::{Sandbox, grammar};

const SCRIPT: &str = r#"COMPILER G
CHARACTERS letter = 'a'..'z'.
TOKENS name = letter { letter }.
COMMENTS FROM "/*" TO "*/"
IGNORE '\n'
PRECEDENCE LEFT "and". NONASSOC "in". LEFT "-". PREFIX "-". POSTFIX "++" ".".
PRODUCTIONS
  G = { S }.
  S = NOT ( "{" | "fn" name ) E NOT "-" End | "{" { S } "}" | "throw" NOT NEWLINE name End.
  End = ";" | NEXT ( NEWLINE | "}" | EOF ).
  E = E "and" E | Range | E "-" E | "-" E | E NOT NEWLINE "++" | E "." ( name | KEYWORDS name )
    | name | "{" "}" | "fn" [ name ] "!".
  Range = E "in" E LEVEL "-" "and" E.
END G."#;

fn with_productions(sections: &str, productions: &str) -> Sandbox {
    let tokens = "CHARACTERS letter = 'a'..'z'. TOKENS name = letter { letter }. IGNORE '\\n'";
    Sandbox::with(&format!("COMPILER G {tokens} {sections}\nPRODUCTIONS\n{productions}\nEND G."))
}

#[test]
fn every_command_understands_them() {
    let sandbox = Sandbox::with(SCRIPT);
    sandbox.write("good", "a\n.throw\n- b /*\n*/ c in d - e and f and g\n{ h++ }");
    sandbox.write("bad", "a b c; d - e;\nthrow\nx;\nf - g;\nfn h!;\n");
    let lines = [
        "check --sets G.atg",
        "run G.atg good --tree",
        "run G.atg bad",
        "run G.atg bad --engine general",
        "sample --cover G.atg",
        "fix G.atg",
    ];
    let transcripts = lines.map(|line| format!("==== {line}\n{}", sandbox.run(&format!("cocor {line}")).transcript()));
    insta::assert_snapshot!(transcripts.concat() + &sandbox.feed("cocor fmt -", SCRIPT).fine());

    let tree = |engine: &str| {
        sandbox.run(&format!("cocor run G.atg good --tree --format json --engine {engine}")).json()["tree"].clone()
    };
    assert_eq!([tree("general"), tree("lr")], [tree("ll"), tree("ll")]);
    for seed in 0..12 {
        let sample = sandbox.run(&format!("cocor sample -n 1 --seed {seed} G.atg")).fine();
        sandbox.feed("cocor run G.atg", sample).fine();
    }
    assert!(sandbox.run("cocor report G.atg -o -").fine().contains("NOT NEWLINE"));
    sandbox.write("Loose.atg", SCRIPT.replace(r#""throw" NOT NEWLINE name"#, r#""throw" NEXT NEWLINE name"#));
    assert!(sandbox.run("cocor diff G.atg Loose.atg").stdout.contains("throw"));
}

#[test]
fn each_mistake_gets_one_message() {
    let levels = r#"PRECEDENCE LEFT "and". LEFT "+"."#;
    let pairs = String::from_iter((0..17).map(|index| format!(r#"NOT ( "a" "b{index}" ) "#)));
    let mistakes = [
        ("", r#"G = NOT { "a" } name."#),
        ("", r#"G = NOT [ "a" ] name."#),
        ("", r#"G = NOT ( "a" "b" "c" ) name."#),
        ("", r#"G = NOT ( NEWLINE NEWLINE ) name."#),
        ("", r#"G = NOT G | name."#),
        ("", r#"G = "for" name NEXT name."#),
        ("", r#"G = NOT "a" name."#),
        ("", r#"G = name NEWLINE."#),
        ("", r#"G = NOT NOT "a" name."#),
        ("", r#"G = name KEYWORDS."#),
        ("", r#"G = !"a" name."#),
        (r#"PRECEDENCE LEFT "+". PREFIX "-"."#, r#"G = IF (true) G "+" G | Minus | name. Minus = "-" G."#),
        ("", &format!(r#"G = {pairs} "a" name."#)),
        (r#"CONTEXT "to""#, r#"G = NOT "to" name "!" "to"."#),
        ("", r#"G = KEYWORDS name."#),
        ("", r#"G = KEYWORDS G."#),
        (levels, r#"G = G ( "and" | "+" ) G | name LEVEL "+"."#),
        (levels, r#"G = G ( "and" | "+" ) G | "(" G LEVEL ")" ")" | name."#),
        (levels, r#"G = G LEVEL "+" ( "and" | "+" ) G | name."#),
        (levels, r#"G = G ( "and" | "+" ) G | A LEVEL "+". A = name."#),
        (levels, r#"G = G ( "and" | "+" ) G | "if" G LEVEL "+" "and" name | "!" G LEVEL "and" | name."#),
        (levels, r#"G = G "and" G | Sum | "(" Sum ")" | name. Sum = G "+" G."#),
    ];
    let transcript = |(sections, productions): (&str, &str)| {
        let checked = with_productions(sections, productions).run("cocor check --brief G.atg");
        assert_eq!(checked.stderr.matches(" --> ").count(), 1, "{}", checked.transcript());
        checked.stderr
    };
    insta::assert_snapshot!(mistakes.map(transcript).concat());
}

#[test]
fn a_production_that_only_conditions_use_needs_no_sample() {
    let sandbox = with_productions("", r#"G = { "x" NOT Start | "a" | "b" }. Start = "a" | "b"."#);
    assert_eq!(sandbox.run("cocor sample --cover G.atg").stderr, "");
}

#[test]
fn the_new_words_are_free_as_names() {
    let sandbox = with_productions(
        "",
        r#"G = NOT NEXT LEVEL KEYWORDS NEWLINE. NOT = "a". NEXT = "b". LEVEL = "c". KEYWORDS = "d". NEWLINE = "e"."#,
    );
    sandbox.feed("cocor run G.atg", "a b c d e").fine();
}

#[test]
fn an_ambiguity_is_shown_with_the_line_end_that_it_needs() {
    let productions = r#"G = { LOOKAHEAD "let" name End | ( "let" | name ) End }. End = ";" | NEXT ( NEWLINE | EOF )."#;
    let checked = with_productions("", productions).run("cocor check G.atg");
    assert!(checked.stderr.contains("warning[ambiguous]"), "{}", checked.transcript());
    let settled = productions.replace(r#"| ( "let""#, r#"| NOT ( "let" name ) ( "let""#);
    assert_eq!(with_productions("", &settled).run("cocor check G.atg").stderr, "");
}

#[test]
fn operators_in_their_own_rules_take_attributes() {
    let productions = |sum: &str| {
        format!(
            r#"G = E<let v>. E<out v: usize> = {sum} | name (. v = 1; .).
               Sum<out v: usize> = E<let a> "+" E<let b> (. v = a + b; .)."#
        )
    };
    let sandbox = with_productions(r#"PRECEDENCE LEFT "+"."#, &productions("Sum<out v>"));
    sandbox.run("cocor G.atg -o src").fine();
    assert!(sandbox.read("src/parser.rs").contains("v = a + b;"));
    // The result would be lost, so the rule stays apart.
    with_productions(r#"PRECEDENCE LEFT "+"."#, &productions("Sum<let w>"))
        .run("cocor G.atg")
        .fails(1, "left-recursive");
}

#[test]
fn an_else_that_a_condition_may_leave_out_closes_nothing() {
    let productions =
        r#"G = C ".". C = "begin" S { ";" S } "end". S = [ C | "if" ident "then" S ( "else" S | NOT "else" ) ]."#;
    let output = Sandbox::with(&grammar(productions)).feed("cocor run G.atg", "begin\n  if a then\n  begin\n  end\n.");
    output.fails(1, "this `begin` is not closed");
}
