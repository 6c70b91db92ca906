//! LR tables, and parsing bottom-up or with any grammar.

use crate::sandbox::{Sandbox, grammar, project_file};

fn with(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("G", text);
    sandbox
}

#[test]
fn each_grammar_gets_its_class() {
    let cases = [
        ("S -> ( S ) | x", "LR(0)"),
        ("S -> x + S | x", "SLR(1)"),
        ("S -> L = R | R\nL -> * R | x\nR -> L", "LALR(1)"),
        ("S -> p X u | p Y v | q X v | q Y u\nX -> z\nY -> z", "LR(1)"),
        ("S -> X a b | Y a c\nX -> z\nY -> z", "none"),
        ("%left '+'\n%%\ne : e '+' e | 'x' ;", "none"),
    ];
    for (text, class) in cases {
        assert_eq!(with(text).run("cocor table --lr --format json G").json()["class"], class, "{text}");
    }
}

#[test]
fn tables_traces_and_trees() {
    let sums = "Sum -> Sum + Term | Term\nTerm -> x | ( Sum )";
    let ambiguous = "E -> E + E | x";
    let runs = [
        (sums, "table --lr G", ""),
        (sums, "run --engine lr G", "x + ( x x"),
        (sums, "run --engine lr --tree G", "x + ) ) + x"),
        (sums, "run --engine lr --trace --format json G", "x"),
        (sums, "run --engine general G", "x + + x"),
        (sums, "run G", "x"),
        (ambiguous, "table --lr G", ""),
        (ambiguous, "table --lr --format json G", ""),
        (ambiguous, "table --lr --format dot G", ""),
        (ambiguous, "run --engine lr --tree G", "x + x + x"),
        (ambiguous, "run --engine general G", "x + x + x"),
        ("%left '+'\n%%\ne : e '+' e | 'x' ;", "run --engine lr --tree G", "x + x + x"),
        ("%nonassoc '<'\n%%\ne : e '<' e | 'x' ;", "run --engine lr --tokens G", "x < x < x"),
        ("s = { 'x' } [ 'x' ] .", "run --engine general --tree G", "x"),
        ("S -> A S a | b\nA -> ε", "run --engine general --tree --format json G", "b a"),
        ("S -> A S | B b\nA -> ε\nB -> ε", "run --engine lr --tree G", "b"),
    ];
    let run = |(text, line, input): (&str, &str, &str)| {
        format!(
            "==== {text:?}: cocor {line} < {input:?}\n{}",
            with(text).feed(&format!("cocor {line}"), input).transcript()
        )
    };
    insta::assert_snapshot!(runs.map(run).concat());
}

#[test]
fn all_engines_give_one_tree_for_an_ll1_grammar() {
    let contextual = "COMPILER G CHARACTERS l = 'a'..'z'. TOKENS id = l { l }. PRAGMAS mark = '#'. CONTEXT 'to' \
                      PRODUCTIONS G = id 'to' id { ANY } EOF. END G.";
    let cases = [
        (project_file("grammars/Parva.atg"), project_file("grammars/programs/queens.pav")),
        (contextual.into(), "to to # to ? a".into()),
    ];
    for (text, input) in cases {
        let tree = |engine: &str| {
            Sandbox::with(&text).feed(&format!("cocor run --tree --engine {engine} G.atg"), &input).fine()
        };
        assert_eq!(tree("general"), tree("ll"));
        assert_eq!(tree("lr"), tree("ll"));
    }
}

#[test]
fn long_and_deep_inputs_are_no_trouble() {
    let sandbox = Sandbox::with(&grammar("G = '(' G ')' | number [ '+' G ]."));
    let input = format!("{}{}1{}", "(\n".repeat(20_000), "1 +\n".repeat(20_000), ")\n".repeat(20_000));
    for engine in ["lr", "general"] {
        let line = format!("cocor run --tree --format json --engine {engine} G.atg");
        assert!(sandbox.feed(&line, &input).fine().starts_with(r#"{"version":1,"file":"<stdin>","accepted":true"#));
        assert_eq!(sandbox.feed(&line, &input[..input.len() / 2]).status, 1);
    }
    sandbox.feed("cocor run --engine lr --tree G.atg", "1 1 + ".repeat(200)).fails(1, "rejected with 101 errors");
}
