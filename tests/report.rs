//! `cocor report`, and trees as SVG. `browser/report.js` tries the pages in a browser.

use crate::sandbox::{Sandbox, cases, grammar, project_file};

#[test]
fn a_report_is_the_same_each_time_and_replaces_only_its_like() {
    let sandbox = Sandbox::with(&project_file("grammars/teaching/Student.atg"));
    let page = sandbox.run("cocor report G.atg -o -").fine();
    assert_eq!(page.matches("class=\"labeledbox\"").count(), 4, "two alternatives, a loop and an option");
    assert_eq!(page.matches("class=\"tree\"").count(), 4, "one for each example, and a second for the ambiguous one");
    sandbox.run("cocor report G.atg").fine();
    assert_eq!(sandbox.read("G.html"), page);
    sandbox.write("G.atg", grammar("G = ident.")).run("cocor report G.atg").fine();
    assert_ne!(sandbox.read("G.html"), page);

    sandbox.write("G.html", "mine").run("cocor report G.atg").fails(2, "was not written by cocor");
    sandbox.run("cocor report G.atg -o G.atg").fails(2, "is a grammar");
    sandbox.run("cocor report Missing.atg").fails(2, "cannot read Missing.atg");
    assert_eq!((sandbox.read("G.html"), sandbox.list("")), ("mine".into(), "G.atg G.html".into()));
}

#[test]
fn every_faulty_grammar_gets_a_report() {
    let (sandbox, mistakes) = (Sandbox::new(), cases("mistakes.txt"));
    for (number, (_, text)) in mistakes.iter().enumerate() {
        sandbox.write(&format!("class/{number}.atg"), if text.contains("END") { text.clone() } else { grammar(text) });
    }
    sandbox.run("cocor report class").fails(1, "the report shows errors");
    assert_eq!(sandbox.read("class/report.html").matches("<details id").count(), mistakes.len());
}

#[test]
fn trees_are_drawn() {
    let sandbox = Sandbox::with(&grammar("G = G '<' G | ident."));
    insta::assert_snapshot!(sandbox.feed("cocor run --engine general --format svg G.atg", "a < b < c").fine());
    sandbox.run("cocor run --format svg --trace G.atg").fails(2, "draw the tree only");
}
