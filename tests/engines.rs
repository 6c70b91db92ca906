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

const NAMES: &str = "COMPILER G CHARACTERS l = 'a'..'z'. TOKENS name = l { l }.";

#[test]
fn every_tree_has_the_names() {
    let sandbox = Sandbox::with(&format!(
        "{NAMES} PRECEDENCE RIGHT '?'. LEFT 'not' 'in'. LEFT '+' '-'. PREFIX '-'. POSTFIX '('. PRODUCTIONS
         G  = first:E rest:{{ ',' E }} end:( ';' ';' ) [ last:name ] #All.
         E? = left:E sign:( '+' | '-' ) right:E #Sum | test:E '?' yes:E ':' no:E #If | E no:[ 'not' ] word:'in' E
            | '-' operand:E #Minus | callee:E '(' [ argument:E ] ')' | name #Name | '[' any:ANY ']'. END G."
    ));
    let input = "a + -b - c(d), a ? b : c in d not in [+], f(); ; z";
    for format in ["text", "json", "dot", "svg"] {
        let tree =
            |engine| sandbox.feed(&format!("cocor run --tree --format {format} --engine {engine} G.atg"), input).fine();
        assert!(tree("ll").contains("Minus") && tree("ll").contains("callee"));
        assert_eq!(tree("general").replace(r#""ambiguous":false,"#, ""), tree("ll"));
        assert_eq!(tree("lr"), tree("ll"));
    }
}

#[test]
fn a_text_is_cut_along_its_derivation() {
    let generics = "CONTEXT '>>' PRECEDENCE LEFT '<' '>'. LEFT '>>'. PRODUCTIONS G = T name '=' | E.
                    T = name [ '<' T '>' ]. E = E ( '<' | '>' | '>>' ) E | name.";
    let keyword = "CONTEXT 'yield' PRODUCTIONS G = 'yield' name | name '=' name.";
    let verbatim = "CONTEXT VERBATIM '!' PRODUCTIONS G = 'a' ( '!' | '?' ) | 'a' '+'.";
    let line_end = "CONTEXT eol LAYOUT NEWLINE eol. PRODUCTIONS G = 'a' eol '+' | 'a' '?'.";
    let cases = [
        (generics, "a<b<c>> d =", Some(r#"name "a" "<" name "b" "<" name "c" ">" ">" name "d" "=""#)),
        (generics, "a<b>> d", Some(r#"name "a" "<" name "b" ">>" name "d""#)),
        (keyword, "yield = a", Some(r#"name "yield" "=" name "a""#)),
        (keyword, "yield yield", Some(r#""yield" name "yield""#)),
        (verbatim, "a +", Some(r#""a" "+""#)),
        (verbatim, "a ?", None),
        (line_end, "a\n?", Some(r#""a" "?""#)),
        (line_end, "a\n+", Some(r#""a" eol "\n" "+""#)),
    ];
    for (rest, input, expected) in cases {
        let sandbox = Sandbox::with(&format!("{NAMES} {rest} END G."));
        // The table for `generics` has conflicts.
        for engine in if rest == generics { &["general"][..] } else { &["general", "lr"] } {
            let run = sandbox.feed(&format!("cocor run --tokens --engine {engine} G.atg"), input);
            let tokens = Vec::from_iter(run.stdout.lines().map(|line| &line[8..])).join(" ");
            assert_eq!((run.status == 0).then_some(&*tokens), expected, "{engine} on {input:?}: {run:#?}");
        }
    }
}

#[test]
fn a_text_with_two_cuts_is_ambiguous() {
    let sandbox = Sandbox::with("COMPILER G CONTEXT '>>' PRODUCTIONS G = { '>' | '>>' | ';' }. END G.");
    let run = sandbox.feed("cocor run --engine general --tokens G.atg", ">>; >>");
    run.fails(0, "accepted, in more than one way");
    assert!(run.stdout.starts_with("1:1     \">>\"\n1:3     \";\"\n1:5     \">>\"\n"), "{run:#?}");
    assert!(run.stderr.contains("the first derivation reads it as") && run.stderr.contains(r#"">" ">""#), "{run:#?}");
}

#[test]
fn a_token_that_takes_either_line_end_is_given_lf() {
    let cases = [
        (r#"'\\' ( anything | "\r\n" )"#, "\\\n"),
        (r#"'\\' anything | "\\\r\n""#, "\\\n"),
        (r#"'\\' ( "n" | "\r\n" )"#, "\\\r\n"),
    ];
    for (token, text) in cases {
        let grammar =
            format!("COMPILER G CHARACTERS anything = ANY. TOKENS escape = {token}. PRODUCTIONS G = escape. END G.");
        let report = Sandbox::with(&grammar).feed("cocor run G.atg --tree --format json", "\\\n").json();
        assert_eq!(report["tree"]["children"][0]["text"], text, "{token}");
    }
}

#[test]
fn a_last_line_end_is_supplied_only_where_it_helps() {
    let sandbox = Sandbox::with("COMPILER G TOKENS eol = '\\n'. PRODUCTIONS G = 'a' | 'b' eol | 'c' 'd'. END G.");
    for engine in ["ll", "lr", "general"] {
        let run = |input| sandbox.feed(&format!("cocor run --tree --engine {engine} G.atg"), input);
        assert!(!run("a").fine().contains("eol") && run("b").fine().contains("eol"));
        run("a\n").fails(1, "expected end of input");
        run("c").fails(1, "expected `d`, found end of input");
    }
}

#[test]
fn an_operand_before_what_is_empty_takes_the_next_operator() {
    let forms = [r#""if" G [ "else" G ]"#, r#""if" G { "else" G }"#, r#""if" G Tail [ "!" ]"#];
    for form in forms {
        let sandbox = Sandbox::with(&format!(
            r#"COMPILER G PRECEDENCE PREFIX "if". LEFT "+". PRODUCTIONS G = {form} | G "+" G | "x" Tail. Tail = [ "?" ]. END G."#
        ));
        for input in ["if x + x", "x + if x + x + x"] {
            let [ll, general] = ["ll", "general"]
                .map(|engine| sandbox.feed(&format!("cocor run G.atg --tree --engine {engine}"), input));
            assert_eq!(general.stdout, ll.stdout, "{form}: {input}");
            assert!(!general.stderr.contains("ambiguous"), "{form}: {}", general.stderr);
        }
    }
}

#[test]
fn each_engine_says_if_it_takes_a_name_for_a_token() {
    let sandbox = with(
        "COMPILER G CHARACTERS letter = 'a'..'z'. TOKENS name = letter { letter }. kind PRODUCTIONS G = name. END G.",
    );
    let run = |engine: &str| sandbox.write("input", "kind").run(&format!("cocor run G input --engine {engine}"));
    // A generated parser scans that word as a name.
    let top_down = run("ll");
    assert!(top_down.status == 0 && !top_down.stderr.contains("its own name"), "{}", top_down.stderr);
    for engine in ["lr", "general"] {
        run(engine).fails(1, "note: a token without a definition is taken to match its own name");
    }
}
