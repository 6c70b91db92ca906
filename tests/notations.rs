//! How a file in another notation is read.

use crate::sandbox::{Sandbox, cases, seeded};

/// A case has a file, and after `----` plain rules for the same language. Its title may end with flags.
#[test]
fn a_file_is_read_by_its_conventions() {
    let mut wrong = String::new();
    let read = |(title, case): (String, String)| {
        let (text, meaning) = case.split_once("\n----\n").unwrap_or((&case, ""));
        let flags = title.split_once(": --").map(|(_, flags)| format!("--{flags}")).unwrap_or_default();
        let sandbox = Sandbox::new();
        let report = sandbox.write("G", text).run(&format!("cocor check --brief --format json G {flags}")).json();
        if !meaning.is_empty() {
            let output = sandbox.write("M", meaning).run(&format!("cocor diff G M {flags}"));
            wrong.extend((output.status != 0).then(|| format!("{title}: {}", output.transcript())));
        }
        let doubts = report["diagnostics"].as_array().unwrap().iter();
        let doubts = doubts.filter(|found| found["code"] == "notation" || found["code"] == "syntax").map(|found| {
            let help = found["help"].as_str().unwrap_or_default();
            format!("line {}: {}\n  {help}\n", found["line"], found["message"].as_str().unwrap())
        });
        format!("==== {title}\n{}\n{}", report["read_as"].as_str().unwrap_or("refused"), String::from_iter(doubts))
    };
    let readings: String = cases("conventions.txt").into_iter().map(read).collect();
    assert!(wrong.is_empty(), "{wrong}");
    insta::assert_snapshot!(readings);
}

#[test]
fn every_command_passes_a_doubt_on_until_a_flag_settles_it() {
    let sandbox = Sandbox::new();
    sandbox.write("G", "S -> a S | #").write("M", "S -> a").write("input", "a");
    let lines = ["check G", "sets G", "table G", "run G input", "sample G", "fix G", "diff G M", "check M --against G"];
    for line in lines {
        let doubts = |flag: &[&str]| {
            let output = crate::sandbox::Output::of(sandbox.command(&format!("cocor {line}")).args(flag));
            output.stderr.matches("`#` is taken as a terminal").count()
        };
        assert_eq!([doubts(&[]), doubts(&["--epsilon", "#"]), doubts(&["--epsilon", ""])], [1, 0, 0], "{line}");
    }
    sandbox
        .write("class/G.txt", "S -> a S | #")
        .run("cocor check class --format csv")
        .fails(0, "G.txt:1: `#` is taken");
}

#[test]
fn an_old_code_page_is_asked_about() {
    let sandbox = Sandbox::new();
    let greek = sandbox.write("G", b"S -> A a\nA -> a | \xe5\n").run("cocor check G");
    greek.fails(0, "its encoding is taken to be Windows-1252");
    assert!(sandbox.run("cocor check G --epsilon å").fine().contains("not LL(1)"));
    let chinese = sandbox.write("G", b"S \xa1\xfa A a\nA \xa1\xfa a | \xa6\xc5\n").run("cocor check G");
    assert!(chinese.stderr.contains("in another encoding") && chinese.stdout.contains("not LL(1)"), "{chinese:?}");
}

#[test]
fn the_name_of_a_file_can_name_its_tool() {
    let sandbox = Sandbox::new();
    sandbox.write("g.pest", "r = { \"a\" }").run("cocor check g.pest").fails(1, "a pest grammar");
    sandbox.write("g.ebnf", "r = { \"a\" }").run("cocor check g.ebnf").fine();
    sandbox.write("g.abnf", "r -> a").run("cocor check g.abnf").fine();
}

/// The counts are those of Bison 3.8.
#[test]
fn yacc_has_the_conflicts_that_bison_finds() {
    let sum = "e: e '+' e | 'x';";
    for (text, shift_reduce, reduce_reduce) in [
        (format!("%left '+'\n%%\n{sum}"), 0, 0),
        (format!("%no-default-prec\n%left '+'\n%%\n{sum}"), 1, 0),
        (format!("%%\n{sum}\n%left '+';"), 0, 0),
        ("%left '+'\n%%\ne: e '+' e %prec NONE | 'x';".into(), 1, 0),
        ("%left \"+\"\n%token PLUS \"+\"\n%%\ne: e PLUS e | 'x';".into(), 0, 0),
        ("%token PLUS \"+\"\n%%\ns: PLUS | '+' | \"PLUS\";".into(), 0, 0),
        ("%token PLUS \"+\"\n%%\ns: PLUS | \"+\";".into(), 0, 1),
        ("%%\ns: '\\101' | 'A';".into(), 0, 1),
        ("%%\ns: error 'a' | YYerror 'a';".into(), 0, 1),
        ("%token EOF\n%%\ns: 'a' EOF 'b' | 'a';".into(), 0, 0),
        (format!("%start s e\n%%\ns: 'x';\n{sum}"), 1, 0),
    ] {
        let report = Sandbox::new().write("G.y", &text).run("cocor table --lr --format json G.y").json();
        assert_eq!(
            report["conflicts"],
            serde_json::json!({ "shift_reduce": shift_reduce, "reduce_reduce": reduce_reduce }),
            "{text}"
        );
    }
    let sandbox = Sandbox::new();
    sandbox.write("G.y", "%%\ns: 'a' %define x | 'b';").run("cocor check G.y").fails(1, "cannot stand inside a rule");
    assert!(sandbox.write("G.y", "%start s t\n%%\ns: 'a'; t: 'b';").run("cocor fix G.y").fine().contains("GOALS t\n"));
}

#[test]
fn host_code_in_yacc_is_never_taken_for_rules() {
    let code = "\n%%\n/*\n```\nS -> a\n```\n*/\np->next = q;\nq->next = p; // \\to $\ns = { a->b };\n";
    let sandbox = Sandbox::new();
    let report =
        sandbox.write("G.y", format!("%%\ns: 'a' {{ $$ = 1; }};{code}")).run("cocor check --format json G.y").json();
    assert_eq!((&report["notation"], &report["diagnostics"]), (&"Yacc".into(), &serde_json::json!([])));
    sandbox.write("G.y", format!("%%\ns 'a';{code}")).run("cocor check G.y").fails(1, "expected `:` after `s`");
    assert!(
        sandbox.write("G", "%token ID\n%%\nS -> ID S | ε").run("cocor check G").fine().contains("read as textbook")
    );
}

/// Whatever is cut from a file, or put into it, the answer is a verdict or a diagnostic, and not a crash.
#[test]
fn damaged_files_are_answered() {
    let (sandbox, mut random) = (Sandbox::new(), seeded(2));
    let texts = Vec::from_iter(["conventions.txt", "notations.txt"].into_iter().flat_map(cases).map(|(_, text)| text));
    let pieces = Vec::from_iter(
        "\n \n\n | -> ::= = : ; . ( ) [ ] { } < > ' \" \\ # ? * - , … ε é 语 (1) 3 ``` %% [a-z] // &".split(' '),
    );
    const FILES: usize = 1500;
    for number in 0..FILES {
        let mut text = Vec::from_iter(random.choice(&texts).unwrap().split("\n----").next().unwrap().chars());
        for _ in 0..random.usize(1..5) {
            let start = random.usize(..=text.len());
            text.splice(start..text.len().min(start + random.usize(..5)), random.choice(&pieces).unwrap().chars());
        }
        sandbox.write(&format!("all/{number}.bnf"), String::from_iter(text));
    }
    let output = sandbox.run("cocor check --brief --format json all");
    let failed =
        output.stdout.lines().find(|line| line.contains("a fault of its own")).map(|line| {
            sandbox.read(serde_json::from_str::<serde_json::Value>(line).unwrap()["file"].as_str().unwrap())
        });
    assert_eq!((failed, output.stdout.lines().count()), (None, FILES), "{}", output.stderr);
}
