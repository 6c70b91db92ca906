//! Rules with parameters, and names inside brackets.

use crate::sandbox::{Sandbox, grammar};

const LIST: &str = "List(Item, Separator) = Item { Separator Item }.";

/// Each diagnostic as `code line:column message`. The productions begin on line 6.
fn diagnostics(productions: &str) -> Vec<String> {
    let report = Sandbox::with(&grammar(productions)).run("cocor check G.atg --format json").json();
    let line = |found: &serde_json::Value| {
        let [code, message] = ["code", "message"].map(|field| found[field].as_str().unwrap());
        format!("{code} {}:{} {message}", found["line"], found["column"])
    };
    report["diagnostics"].as_array().unwrap().iter().map(line).collect()
}

/// The tree on one line, each node after its depth. Every engine must agree.
fn tree(sandbox: &Sandbox, input: &str) -> String {
    let [own, general, lr] = ["ll", "general", "lr"]
        .map(|engine| sandbox.feed(&format!("cocor run G.atg --tree --engine {engine}"), input).fine());
    assert_eq!([&own, &own], [&general, &lr], "{input}");
    let line = |line: &str| format!("{}{}", (line.len() - line.trim_start().len()) / 2, line.trim_start());
    Vec::from_iter(own.lines().map(line)).join(" ")
}

#[test]
fn each_mistake_has_one_message() {
    let cases = [
        ("G = List(ident).", "argument-mismatch 6:5 `List` has 2 parameters, but is given 1 argument"),
        ("G = List.", "argument-mismatch 6:5 `List` has 2 parameters, but is given no arguments"),
        ("G = A(ident, ident). A = .", "argument-mismatch 6:5 `A` has no parameters"),
        ("G = ident ( ident , ident ).", "syntax 6:19 unexpected `,`"),
        ("G = Lst(ident, ident).", "undefined-nonterminal 6:5 `Lst` is not defined"),
        ("G = List(idnt, ',').", "undefined-nonterminal 6:10 `idnt` is not defined"),
        ("G = R(List). R(F) = F(ident, ',').", "argument-mismatch 6:21 `F` is a parameter, so it takes no arguments"),
        ("G = R('a') R('b'). R(X) = X Y.", "undefined-nonterminal 6:29 `Y` is not defined"),
        ("G = . R(X) = X Y.", "undefined-nonterminal 6:16 `Y` is not defined"),
        ("G = R('a') R('b'). R(X) = X List(X, X)^.", "syntax 6:39 here `^` must come straight after a terminal"),
        ("G = R('a'). R(X) = X | R(X X) R('b' X).", "endless-instances 6:24 `R` would have instances without end"),
        ("G = . R(X) = S(X). S(Y) = Y R([ Y ]).", "endless-instances 6:29 `R` would have instances without end"),
        ("G = . R(X, X) = X.", "argument-mismatch 6:12 `R` has two parameters `X`"),
        ("G = . List = .", "duplicate-nonterminal 7:1 `List` is defined twice"),
        ("G(X) = X.", "argument-mismatch 1:10 `G` has parameters, so it cannot stand here"),
        ("G = .", "unreachable 7:1 `List` is never used"),
        ("G = R('a') R('b'). R(X) = List('x', ',').", "unused-parameter 6:22 `R` never uses its parameter `X`"),
        (
            "G = R(A)<let a>. A = . R(X)<out x: Vec<X>> = X<let y> List('a', ',').",
            "attribute-mismatch 6:46 `A` takes no attributes",
        ),
        (
            "G = List('a', ';') List('b', ',') ','.",
            r#"ll1-conflict 6:20 LL(1) conflict in List("b", ","): "," can start a repeated part and can also follow it"#,
        ),
        ("G = ( List('a', ',') #A | 'b' ) #B.", "unused-name 6:22 no node ever has this name"),
    ];
    for (productions, message) in cases {
        assert_eq!(diagnostics(&format!("{productions}\n{LIST}")), [message], "{productions}");
    }
}

#[test]
fn a_lookahead_that_one_instance_needs_is_no_fault() {
    let rule = "R(X) = LOOKAHEAD 'a' 'b' | X.";
    assert_eq!(diagnostics(&format!("G = R('c') R('a' 'c'). {rule}")), [""; 0]);
    assert_eq!(
        diagnostics(&format!("G = R('c') R('d'). {rule}")),
        ["misplaced-resolver 6:27 one token already decides here"]
    );
}

#[test]
fn too_many_and_too_large_instances_are_refused() {
    let chain = |uses: &str| {
        let rules = (0..40).map(|index| format!("R{index}(X) = {}.\n", uses.replace('R', &format!("R{}", index + 1))));
        diagnostics(&format!("G = R0('a').\n{}R40(X) = X.", String::from_iter(rules)))
    };
    assert_eq!(chain("R('a' X) R('b' X)"), ["limit 6:5 rules would have more than the limit of 1000 instances"]);
    assert_eq!(chain("R(X X)"), ["limit 6:5 written out, a use of `R9` is longer than the limit of 2000 bytes"]);
    assert_eq!(chain("R([ [ [ [ [ [ X ] ] ] ] ] ])").len(), 1);
}

#[test]
fn instances_share_their_node_and_its_names() {
    let productions = format!(
        "G = E('<') 'in' E('<' | 'in') List(ident '=' number, ',') T().
         E(R)? = l:E(R) ( '+' #Add | '-' #Sub ) r:E(R) | E(R) o:R E(R) #Test | ident.
         T(X) = X. {LIST}"
    );
    let sandbox = Sandbox::with(
        &grammar(&productions).replace("PRODUCTIONS", "PRECEDENCE LEFT '<' 'in'. LEFT '+' '-'. PRODUCTIONS"),
    );
    assert_eq!(
        tree(&sandbox, "a - b in c in d x = 1"),
        r#"0G 1E #Sub 2l: E 3ident "a" 2"-" 2r: E 3ident "b" 1"in" 1E #Test 2E 3ident "c" 2o: "in" 2E 3ident "d" 1List 2ident "x" 2"=" 2number "1" 1T"#
    );
}

#[test]
fn the_last_name_that_is_passed_wins() {
    let sandbox = Sandbox::with(&grammar("G = [ 'doc' ] k:( 'a' #A | 'b' ) { 'c' #C | 'd' ( 'e' #E ) | 'f' }."));
    for (input, name) in [("doc a", "#A"), ("b f", "1k:"), ("a c f", "#C"), ("a c d e", "#E"), ("b d e c", "#C")] {
        assert_eq!(tree(&sandbox, input).split(' ').nth(1), Some(name), "{input}");
    }
}

#[test]
fn every_command_takes_instances() {
    let text = grammar(&format!("G = List(Row, ';'). Row = '(' List(ident | number, ',') ')'. {LIST}"));
    let sandbox = Sandbox::with(&text.replace("PRODUCTIONS", "PHRASES List = 'a list'. PRODUCTIONS"));
    sandbox.feed("cocor run G.atg", "(").fails(1, "expected a list");
    for command in ["sets G.atg", "table G.atg", "table G.atg --lr", "check --sets G.atg"] {
        assert!(sandbox.run(&format!("cocor {command}")).fine().contains("List(Row, \";\")"), "{command}");
    }
    sandbox.feed("cocor run G.atg --goal List(ident|number,\",\")", "a, 1").fine();
    sandbox.run("cocor check G.atg --goal List").fails(1, "such as `List(Row, \";\")` or");
    let arrows = sandbox.run("cocor fix G.atg --to textbook").fine();
    assert!(arrows.contains("List_ident_number_Comma'"), "{arrows}");
    sandbox.write("plain.atg", grammar("G = R { ';' R }. R = '(' ( ident | number ) { ',' ( ident | number ) } ')'."));
    sandbox.run("cocor diff G.atg plain.atg").fine();
}

#[test]
fn fix_mends_what_is_around_a_rule_and_says_what_it_leaves() {
    let sandbox = Sandbox::with(&grammar(&format!(
        "G = A List(B, ';') ';'.\nA = List( B,',' ) 'x' | List(B, ',') 'y'.\nB = B 'b' | 'b'.\n{LIST}"
    )));
    let output = sandbox.run("cocor fix G.atg");
    let mended = format!("G = A List(B, ';') ';'.\nA = List( B,',' ) ( 'x' | 'y' ).\nB = 'b' {{ 'b' }}.\n{LIST}");
    assert!(output.stdout.contains(&mended), "{output:#?}");
    assert!(output.stderr.contains("`List` has parameters, and all its uses share one text"), "{output:#?}");
}

#[test]
fn fix_and_fmt_keep_includes_counts_and_conditions() {
    let lines = [
        "COMPILER G",
        "INCLUDE \"B.atg\"",
        "TOKENS",
        "  code            = digit{1,3} \"h\" NOT letter.",
        "  OVERRIDE number = digit{2}.",
        "PRODUCTIONS",
        "  G = B \".\" X Y.",
        "  S |= \"to\" code | \"to\" \"!\".",
        "  OVERRIDE V = ident | ident Maybe(\"?\") number.",
        "  X = X NOT Two Maybe(\"a\") \"b\" | \"d\".",
        "  Two = \"b\" \"!\".",
        "  Y = W \"y\" | \"w\" \"z\".",
        "END G.\n",
    ];
    let (text, base) =
        (lines.join("\n"), grammar("G = { S }. S = 'print' V ';'. V = . W = 'w' 'x'. Maybe(X) = [ X ]."));
    let sandbox = Sandbox::with(&text);
    sandbox.write("B.atg", base.replace(" G", " B").replace("G =", "B =")).run("cocor fmt --check G.atg").fine();
    let output = sandbox.run("cocor fix G.atg");
    let mended = text
        .replace("ident | ident Maybe(\"?\") number", "ident [ Maybe(\"?\") number ]")
        .replace("X NOT Two Maybe(\"a\") \"b\" | \"d\"", "\"d\" { NOT Two Maybe(\"a\") \"b\" }");
    assert_eq!(output.stdout, mended);
    for reason in ["`W` is in an included file", "`S` gets further alternatives by `|=`"] {
        assert!(output.stderr.contains(reason), "{}", output.stderr);
    }
    assert!(sandbox.run("cocor fix G.atg --to textbook").stderr.contains("accept more without `NOT Two`"));
}

#[test]
fn an_argument_can_hold_a_condition_and_be_the_operand_of_one() {
    let sandbox = Sandbox::with(&grammar(
        "G = Word(NOT ( 'a' | 'b' )) Until(';'^ | '.') Word(). Word(Test) = Test ( 'a' | 'b' | 'c' ).
         Until(End) = { NOT End ANY } End.",
    ));
    sandbox.feed("cocor run G.atg", "c a b . a").fine();
    assert_eq!(sandbox.feed("cocor run G.atg", "b ; a").status, 1);
}

#[test]
fn the_new_words_are_free_as_names() {
    let text = "COMPILER G CHARACTERS NOT = 'ab'. TOKENS INCLUDE 'x' OVERRIDE t = NOT NOT.
                PRODUCTIONS G = [ INCLUDE | OVERRIDE ] t 'x'. END G.";
    Sandbox::with(text).feed("cocor run G.atg", "ab x").fine();
    Sandbox::with(&grammar("G = OVERRIDE INCLUDE 'x'.\nOVERRIDE = 'o'.\nINCLUDE = ."))
        .feed("cocor run G.atg", "o x")
        .fine();
}

#[test]
fn a_view_has_the_children_of_all_instances_and_of_all_ways_to_its_name() {
    let sandbox = Sandbox::with(&grammar(&format!(
        "G = List(ident, ','^) '.'^ List(number | Item, ';'^).
         Item = [ 'doc' ] ( 'type' ident #Object | 'enum' #Enum | 'other' ) {{ '!' number #Loud | '?' }}. {LIST}"
    )));
    sandbox.run("cocor G.atg --tree -o out").fine();
    let source = sandbox.read("out/parser.rs");
    let accessors = |view: &str| {
        let methods = source.split_once(&format!("impl<'t> {view}<'t> {{")).unwrap().1.split_once("\n    }").unwrap().0;
        Vec::from_iter(methods.split("pub fn ").skip(3).map(|method| method.split_once('(').unwrap().0)).join(" ")
    };
    assert_eq!(accessors("G"), "lists");
    assert_eq!(accessors("List"), "idents numbers items");
    assert_eq!(accessors("Object"), "doc_token type_token ident question_tokens");
    assert_eq!(accessors("Enum"), "doc_token enum_token question_tokens");
    assert_eq!(accessors("ItemNode"), "doc_token other_token question_tokens");
    assert_eq!(
        accessors("Loud"),
        "doc_token type_token ident enum_token other_token bang_tokens numbers question_tokens"
    );
}
