//! Snapshots of what cocor says about grammars and inputs. `cargo insta review` updates them.

use crate::sandbox::{Sandbox, cases, grammar, project_file};

#[test]
fn mistakes_in_grammars() {
    let mut transcript = String::new();
    for (title, text) in cases("mistakes.txt") {
        let text = if text.contains("END") || title.contains("whole") { text } else { grammar(text.trim_end()) };
        let output = Sandbox::with(&text).run("cocor G.atg -o out");
        // One mistake gives one error.
        let wanted = title.split_once(" mistakes").map_or(1, |(count, _)| count.parse().unwrap());
        assert_eq!((output.status, output.stderr.matches("error[").count()), (1, wanted), "{title}: {}", output.stderr);
        transcript += &format!("==== {title}\n{}", output.stderr.rsplit_once("error: no parser").unwrap().0);
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn warnings_about_grammars() {
    let mut transcript = String::new();
    for (title, text) in cases("warnings.txt") {
        let output =
            Sandbox::with(&if text.contains("END") { text } else { grammar(text.trim_end()) }).run("cocor check G.atg");
        assert!(output.status == 0 && output.stderr.starts_with("warning["), "{title}: {output:#?}");
        transcript += &format!("==== {title}\n{}{}\n", output.stderr, output.stdout);
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn mistakes_in_inputs() {
    let sandbox = Sandbox::with(
        r#"COMPILER G
           CHARACTERS letter = 'a'..'z'. digit = '0'..'9'. inside = ANY - '"' - '\n'.
           TOKENS name = letter { letter }. number = digit { digit }. string = '"' { inside } '"'. semicolon = ";".
           COMMENTS FROM "(*" TO "*)" NESTED
           IGNORE '\n'
           PRODUCTIONS
             G = SYNC { Statement SYNC }.
             Statement = "let" name [ ":=" Value ] semicolon | "print" Value { WEAK "," Value } WEAK ";".
             Value = number | string | "(" Value ")".
           END G."#,
    );
    let inputs = [
        "let a 1;",
        "let a := 1\n\nlet b;",
        "print (1",
        "print 1 2, ;\nlet 3;",
        "print \"é\u{1b}[0m\n",
        "let é",
        "let a :",
        "let\ta",
        "let (* (* *)\n",
    ];
    let transcripts = inputs.map(|input| format!("==== {input:?}\n{}", sandbox.feed("cocor run G.atg", input).stderr));
    insta::assert_snapshot!(transcripts.concat());
}

#[test]
fn reports() {
    let sandbox = Sandbox::with(&project_file("grammars/teaching/Else.atg"));
    sandbox.write("Sum.atg", project_file("grammars/teaching/Sum.atg")).write("in", "1 + (2");
    let lines = [
        "check --sets --xref Sum.atg",
        "check --format json G.atg",
        "check --brief --strict G.atg",
        "table G.atg",
        "table G.atg --format json",
        "table Sum.atg --machine",
        "table Sum.atg --dfa",
        "table Sum.atg --dfa --format dot",
        "run Sum.atg in --tokens --tree",
        "run Sum.atg in --trace",
        "run Sum.atg in --tree --format json",
        "run Sum.atg in --format dot",
        "G.atg -options mfxt -trace AGJPS",
    ];
    let transcripts =
        lines.map(|line| format!("==== cocor {line}\n{}", sandbox.run(&format!("cocor {line}")).transcript()));
    insta::assert_snapshot!(transcripts.concat() + &sandbox.read("listing.txt") + &sandbox.read("trace.txt"));
}

#[test]
fn generated_source() {
    let sandbox = Sandbox::new();
    sandbox.write("Calc.atg", project_file("examples/calc/Calc.atg")).run("cocor Calc.atg").fine();
    insta::assert_snapshot!(sandbox.read("parser.rs"));
}
