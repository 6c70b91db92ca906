//! Rewrites, sets, tables and traces in a textbook's form, and the check of a student's own.

use crate::sandbox::{Output, Sandbox, grammar, project_file};

/// The expression grammar that every course has, and the same without left recursion.
fn expressions() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("G", "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n").write("input", "id + id * id");
    sandbox.write("F", sandbox.run("cocor fix --to textbook G").fine());
    sandbox
}

fn transcripts(sandbox: &Sandbox, lines: &[&str]) -> String {
    lines.iter().map(|line| format!("==== {line}\n{}", sandbox.run(&format!("cocor {line}")).transcript())).collect()
}

#[test]
fn the_expression_grammar_is_set_out_as_in_the_books() {
    let sandbox = expressions();
    sandbox.write("wrong", "id + * id").write("Else", "S -> i S R | a\nR -> e S | ε").write("nested", "i i a e a");
    insta::assert_snapshot!(transcripts(
        &sandbox,
        &[
            "fix --to textbook G",
            "sets F --rounds",
            "table F --format textbook",
            "run F input --format textbook",
            "run F wrong --format textbook",
            "table G --method slr --format textbook",
            "run G input --method slr --format textbook",
            "table Else --format textbook",
            "run Else nested --format textbook",
            "table Else --format markdown",
            "table Else --format csv",
            "table Else --format latex",
        ]
    ));
}

#[test]
fn each_method_has_its_own_table() {
    let sandbox = Sandbox::new();
    sandbox.write("G", "S -> L = R | R\nL -> * R | id\nR -> L\n").write("input", "* id = id");
    for (method, states, conflicts) in [("lr0", 10, 1), ("slr", 10, 1), ("lalr", 10, 0), ("lr1", 14, 0)] {
        let report = sandbox.run(&format!("cocor table G --method {method} --format json")).json();
        let found =
            (report["states"].as_array().unwrap().len(), &report["conflicts"]["shift_reduce"], &report["class"]);
        assert_eq!(found, (states, &conflicts.into(), &"LALR(1)".into()), "{method}");
        sandbox.run(&format!("cocor run G input --method {method}")).fine();
    }
}

#[test]
fn one_step_is_taken_at_a_time() {
    let rewrite = |(text, flags): (&str, &str)| {
        let sandbox = Sandbox::new();
        let output = sandbox.write("G", text).run(&format!("cocor fix G --to textbook {flags}"));
        sandbox.write("F", &output.stdout).run("cocor diff G F").fine();
        format!("==== {} {flags}\n{}", text.replace('\n', "  "), output.transcript())
    };
    let both = "L -> L , x | x | x y";
    let cases = [
        (both, "--only recursion"),
        (both, "--only factoring"),
        (both, ""),
        ("S -> A a | b\nA -> A c | S d | ε", "--only recursion"),
        ("S -> i E t S | i E t S e S | a\nE -> b", ""),
        ("S -> A S a | b\nA -> c | ε", "--only recursion"),
        ("S -> A | B\nA -> a b\nB -> a c", ""),
        ("E -> E + E | id", ""),
        ("<a list> ::= \"[\" <item> { \"|\" <item> } \"]\"\n<item> ::= \"eps\"", ""),
        ("%left '+'\n%left '*'\n%%\ne: e '+' e | e '*' e | N;", ""),
    ];
    let with_class =
        Sandbox::with(&grammar(r#"G = ident [ "ident" ]."#)).run("cocor fix G.atg --to textbook").transcript();
    insta::assert_snapshot!(cases.map(rewrite).concat() + "==== a token class\n" + &with_class);
}

#[test]
fn an_arrow_file_stays_one_and_nothing_is_lost() {
    let sandbox = Sandbox::new();
    sandbox.write("G", "# sums\r\nE -> E + x | x  // on the left\r\n").run("cocor fix --to textbook --write G").fine();
    assert_eq!(sandbox.read("G"), "// sums\r\n// on the left\r\nE  → x E'\r\nE' → + x E' | ε\r\n");
    sandbox.write("G", "S -> a   (1)").run("cocor fix --to textbook --write G").fails(0, "is unchanged");
    let atg = grammar("G = G 'a' | 'b'.");
    for text in ["Notes\n```\nE -> E + x | x\n```\n", "E -> E + x | x\nend\nS -> a", "E -> E + x #add | x", &atg] {
        sandbox.write("G", text).run("cocor fix --to textbook --write G").fails(2, "is left as it is");
        assert_eq!(sandbox.read("G"), text);
    }
}

#[test]
fn a_question_gets_a_chain_of_rules() {
    let sandbox = expressions();
    let ask = |question: &str| {
        format!("==== {question}\n{}", Output::of(sandbox.command("cocor sets F --why").arg(question)).transcript())
    };
    let questions = [
        ") in FOLLOW(F)",
        "$ ∈ follow(T)",
        "id in FIRST(E)",
        "eps in FIRST(T')",
        "* in FOLLOW(T)",
        "+ in FIRST(E)",
        "ε in FIRST(T)",
        "ε in FOLLOW(E)",
        "x in FIRST(E)",
        "id in FIRST(X)",
        "id",
    ];
    insta::assert_snapshot!(String::from_iter(questions.map(ask)));
}

#[test]
fn an_answer_gets_hints_before_the_right_entries() {
    let sandbox = expressions();
    sandbox.write("sets", "FIRST(E) = FIRST(T) = { (, id }\nFirst(E') = {+}\nFOLLOW(E) = { ) }\nFOLLOW(T) = + * ) $\nFOLLOW(F) = { T }\nnullable = { E', T, T' }\nsee above\n");
    sandbox.write(
        "table",
        "M[E, id] = E -> T E'\nM[E, (] = TE'\nM[E', +] = ε\nM[E', )] = E' → ε\nM[F, *] = id\nM[F, id] = F -> T\n",
    );
    insta::assert_snapshot!(transcripts(
        &sandbox,
        &["sets F --answer sets", "sets F --answer sets --reveal", "table F --answer table"]
    ));
}

#[test]
fn an_answer_may_be_typed_in_many_ways() {
    let sandbox = Sandbox::new();
    sandbox.write("G", "L -> x R\nR -> , x R | ε");
    for (answer, entries) in [
        ("FIRST(L) = {x}   FOLLOW(L) = {$}\nFIRST(R) = { ',', eps }; FOLLOW(R) = FOLLOW(L)", 4),
        ("## First sets\nL: x\nR = {,, λ}\n\nFollow:\nL #\nR -> EOF", 4),
        ("FOLLOW(R) = FOLLOW(L)\nFOLLOW(L) = FIRST(L) - {x} ∪ {$} = {$}", 2),
        ("nullable: R\nfirst L = x\nfirst R = , ε", 4),
        ("\tFIRST\tFOLLOW\nL\tx\t$\nR\t, ε\t$", 4),
        ("FIRST(R) = ',' | ε\nFIRST(L) = x.", 2),
        ("M[L][x] = 1\n(R, ,) = , x R\nT[R, $]: epsilon", 3),
        ("| | x | , | $ |\n|-|-|-|-|\n| L | L -> x R | - | |\n| R | error | ,xR | ε |", 3),
        ("       x         ,          $\nL    L → x R\nR             R → , x R    R → ε", 3),
    ] {
        let output = sandbox.write("mine", answer).run("cocor sets G --answer mine");
        assert_eq!(output.transcript(), format!("mine: {entries} entries, all right\n[exit 0]\n"), "{answer}");
    }
    for line in ["Follow L is x", "FOLLOW(R) = {x} ∪ FOLLOW(L)", "FOLLOW(R) = FOLLOW(L)"] {
        let output = sandbox.write("mine", format!("nullable: R\n{line}")).run("cocor sets G --answer mine");
        assert_eq!(output.stdout, "mine: 2 entries, none wrong; 1 line not understood\n", "{line}");
    }
    sandbox.write("mine", "").run("cocor sets G --answer mine").fails(1, "");
}

#[test]
fn an_epsilon_may_be_left_out_only_where_nullable_says_it() {
    let sandbox = Sandbox::new();
    sandbox.write("G", "S -> A B\nA -> a | ε\nB -> b | ε");
    let mark = |answer: &str| sandbox.write("mine", answer).run("cocor sets G --answer mine").stdout;
    assert!(mark("nullable(A) = yes\nFIRST(A) = a").contains("none wrong; not given: FIRST(S)"));
    assert!(mark("nullable(A) = yes\nFIRST(A) = a").contains("ε is taken to be left out"));
    assert!(mark("nullable(A) = yes\nFIRST(B) = b").contains("1 wrong"));
    assert!(mark("nullable: S A B\nFIRST(A) = a ε\nFIRST(B) = b").contains("1 wrong"));
}

#[test]
fn a_last_dollar_may_be_in_the_text_or_not() {
    let sandbox = Sandbox::new();
    sandbox.write("G", "S -> E $\nE -> x R\nR -> + x R | ε").write("Plain", "E -> x | E + x");
    for engine in ["ll", "lr", "general"] {
        let status = |input| sandbox.feed(&format!("cocor run G --engine {engine}"), input).status;
        assert_eq!(["x + x", "x + x $\n", "x $ $", "x + $"].map(status), [0, 0, 1, 1], "{engine}");
    }
    sandbox.run("cocor diff G Plain").fine();
}

/// Every sign that means something to Markdown, LaTeX or a spreadsheet.
const ODD: &str = r##"S -> "\\" A "#" | "$" "%" "&" | "_" "{" "}" | "^" "~" "`" | "<b>" "|" | "é" "α" "语" "\"" | "[" "]" | "=1+1" | "\\input{x}" | "*" "-" "," "?"
A -> a A | ε | a"##;

#[test]
fn what_cocor_prints_is_a_right_answer() {
    let sandbox = expressions();
    sandbox.write("Odd", ODD).write("Ended", "S -> A $\nA -> a A | ε");
    for (name, command) in ["F", "Odd", "Ended"].into_iter().flat_map(|name| [(name, "sets"), (name, "table")]) {
        for format in ["textbook", "markdown", "csv", "excel"] {
            let printed = sandbox.run(&format!("cocor {command} {name} --format {format}")).fine();
            let output = sandbox.write("mine", &printed).run(&format!("cocor {command} {name} --answer mine"));
            assert_eq!(output.status, 0, "{printed}{}", output.transcript());
            assert!(!printed.contains(",=") && (format != "markdown" || !printed.contains(" <b>")), "{printed}");
        }
    }
}

#[test]
#[ignore = "needs pdflatex; .ci/run runs it"]
fn the_latex_compiles_and_fits_its_pages() {
    let sandbox = expressions();
    sandbox.write("Odd", ODD).write("Parva", project_file("grammars/Parva.atg"));
    for line in [
        "sets F --rounds",
        "run F input",
        "run G input --method lr1",
        "sets Odd",
        "table Odd",
        "table Odd --lr",
        "sets Parva",
        "table Parva",
    ] {
        sandbox.write("page.tex", sandbox.run(&format!("cocor {line} --format latex")).fine());
        let log = sandbox.run("pdflatex -interaction=nonstopmode -halt-on-error page.tex").fine();
        assert!(!log.contains("Overfull") && !log.contains("Missing character"), "{line}: {log}");
    }
}

#[test]
fn the_help_for_arrows_has_arrows_and_any_other_says_that_it_is_cocol() {
    let help =
        |grammar| Sandbox::with(grammar).run("cocor check --format json G.atg").json()["diagnostics"][0]["help"].take();
    let mends = "`cocor fix --to textbook` mends this:";
    assert_eq!(help("B -> B or T | T\nT -> T and x | x"), format!("{mends}\n  B → T B'\n  B' → or T B' | ε"));
    assert_eq!(help("S -> A\nA -> a b | a c"), format!("{mends}\n  A → a A'\n  A' → b | c"));
    assert_eq!(
        help("<a> ::= <a> x | y"),
        "`cocor fix` mends this, and writes the whole grammar in Cocol:\n  a = \"y\" { \"x\" }."
    );
}
