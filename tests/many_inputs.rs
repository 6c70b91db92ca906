//! `cocor test`, and `cocor run` on several inputs.

use std::fs;

use serde_json::Value;

use crate::sandbox::{Sandbox, grammar};

const PAIRS: &str = r#"G = { Pair }.
Pair = key:ident "="^ Value { ","^ Value } ";"^.
Value? = number #Number | "none" #None | Group.
Group = "(" [ Value ] ")"."#;

fn with_cases() -> Sandbox {
    let sandbox = Sandbox::with(&grammar(PAIRS));
    sandbox
        .write("cases/good.txt", "a = 1, ();\r\n")
        .write("cases/more/bad.txt", "a = 1\nb = none;\n")
        .write("cases/.hidden", "?");
    sandbox
}

#[test]
fn a_test_stores_the_view_of_a_tree_or_the_errors() {
    let sandbox = with_cases();
    sandbox.run("cocor test G.atg cases").fails(1, "cases/good.txt is new: there is no cases/good.txt.expected");
    assert_eq!(sandbox.list("cases"), ".hidden good.txt more");
    insta::assert_snapshot!(sandbox.run("cocor test G.atg cases --update").transcript());
    assert_eq!(
        sandbox.read("cases/good.txt.expected"),
        "G\n  Pair\n    key: ident \"a\"\n    Value #Number\n      number \"1\"\n    Group\n      \"(\"\n      \")\"\n"
    );
    assert_eq!(
        sandbox.read("cases/more/bad.txt.expected"),
        "1:6: error: expected `,` or `;`, found ident `b`\n  `;` is missing here\n"
    );
    sandbox.run("cocor test G.atg cases").fails(0, "2 inputs: 2 passed; they reach 4 of 6 alternatives");
    sandbox.run("cocor test G.atg cases --strict").fails(1, "2 passed");
    sandbox
        .write("cases/rest.txt", "a = (none);")
        .run("cocor test G.atg cases --strict --update")
        .fails(0, "reach all 6");
}

#[test]
fn a_changed_tree_is_a_diff_and_nothing_else_is() {
    let sandbox = with_cases();
    sandbox.run("cocor test G.atg cases --update").fine();
    let stored = sandbox.read("cases/good.txt.expected");
    sandbox.write("cases/good.txt.expected", format!("\u{feff}{}", stored.trim_end().replace('\n', "\r\n")));
    sandbox
        .write("cases/gone.txt.expected", "G\n")
        .run("cocor test G.atg cases")
        .fails(0, "gone.txt.expected belongs to no input");

    let changed =
        sandbox.write("cases/good.txt.expected", &stored).write("G.atg", grammar(&PAIRS.replace("key:", "to:")));
    let output = changed.run("cocor test G.atg cases");
    output.fails(1, "1 passed, 1 failed");
    let diff = "--- cases/good.txt.expected\n+++ cases/good.txt\n@@ -1,6 +1,6 @@\n G\n   Pair\n-    key: ident \"a\"\n+    to: ident \"a\"\n";
    assert!(output.stdout.starts_with(diff), "{}", output.stdout);
    assert_eq!(sandbox.read("cases/good.txt.expected"), stored);
}

#[test]
fn an_input_that_is_refused_now_shows_only_its_errors_and_can_be_updated_alone() {
    let sandbox = with_cases();
    sandbox.run("cocor test G.atg cases --update").fine();
    let output = sandbox.write("G.atg", grammar(&PAIRS.replace("[ Value ]", "Value"))).run("cocor test G.atg cases");
    assert!(output.stdout.contains("\n-(a tree of 8 lines)\n+1:9: error: expected "), "{output:?}");
    assert!(output.stderr.starts_with("2 inputs: 1 passed, 1 failed\n"), "{output:?}");
    sandbox.run("cocor test G.atg cases/good.txt --update").fails(0, "1 input: 1 updated\n");
    sandbox.run("cocor test G.atg cases").fine();
}

#[test]
fn an_alternative_that_the_parser_never_takes_has_no_sample() {
    let sandbox = Sandbox::with(&grammar("G = ident | ident number | ."));
    let stderr = sandbox.write("cases/a", "a").run("cocor test G.atg cases --update").stderr;
    assert!(stderr.contains("the parser may never take it") && stderr.contains("an empty input would"), "{stderr}");
}

#[test]
fn what_cannot_be_tested_is_named() {
    let sandbox = with_cases();
    fs::create_dir(sandbox.path("empty")).unwrap();
    sandbox.run("cocor test G.atg empty").fails(2, "empty has no inputs");
    sandbox.run("cocor test G.atg lost").fails(2, "cannot read lost");
    sandbox.run("cocor test G.atg a.expected --update").fails(2, "is no input");
    sandbox
        .write("own/G.atg", grammar(PAIRS))
        .write("own/a", "")
        .run("cocor test own/G.atg own --update")
        .fails(0, "1 input:");
    sandbox.write("G.atg", grammar("G = Missing.")).run("cocor test G.atg cases --update").fails(1, "Missing");
    assert_eq!(sandbox.list("cases"), ".hidden good.txt more");
}

#[test]
fn run_gives_for_several_inputs_what_it_gives_for_each() {
    let sandbox = with_cases();
    (0..300).for_each(|number| {
        _ = sandbox.write(&format!("many/{number:03}"), "a = (1);".repeat(number % 7) + &"=".repeat(number % 2))
    });
    for flags in ["--tree --tokens", "--engine lr --trace", "--engine general --tree", "--profile"] {
        let run = |inputs: &str| sandbox.run(&format!("cocor run G.atg {inputs} --format json {flags}"));
        let (all, each) =
            (run("cases many"), ["cases/good.txt", "cases/more/bad.txt", "many/000", "many/001"].map(run));
        assert!(all.stdout.starts_with(&each.map(|output| output.stdout).concat()), "{flags}");
        let verdicts = all.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["accepted"] == true);
        assert_eq!((all.status, Vec::from_iter(verdicts)), (1, [true, false].repeat(151)), "{flags}");
    }
}

#[test]
fn run_goes_on_after_an_input_that_it_cannot_read() {
    let sandbox = with_cases();
    sandbox.write("empty.txt", "").write("cases/good.txt.expected", "G");
    insta::assert_snapshot!(sandbox.run("cocor run G.atg empty.txt lost.txt cases/more --tree").transcript());
    assert_eq!(sandbox.run("cocor run G.atg cases --format json").stdout.lines().count(), 2);
    let lines = sandbox.run("cocor run G.atg lost.txt empty.txt --format json");
    assert!(
        lines.status == 2 && lines.stdout.lines().count() == 2 && lines.stdout.contains(r#""code":"io""#),
        "{lines:?}"
    );
    sandbox.run("cocor run G.atg cases --format svg").fails(2, "room for one input");
    sandbox.run("cocor run G.atg - -").fails(2, "only once");
}
