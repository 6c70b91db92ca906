//! `cocor check` on a teacher's folder.

use crate::sandbox::Sandbox;

fn class() -> Sandbox {
    let list = |body: &str| format!("COMPILER L IGNORE '\\n' PRODUCTIONS L = {body}. END L.");
    let sandbox = Sandbox::new();
    sandbox
        .write("class/model.atg", list("'x' { ',' 'x' }"))
        .write("class/=1+1.atg", list("{ 'x' ',' } 'x'"))
        .write("class/B.ATG", list("'x' { ',' 'x' } [ ',' ] [ ',' ]"))
        .write("class/c/answer.txt", "L -> L , x | x\n")
        .write("class/d, \"late\".atg", list("'x' [ ',' 'x' ]"))
        .write("class/e.atg", b"\0\x01\x02")
        .write("class/f.atg", list("Item"))
        .write("class/notes.txt", "Hand in by Friday.\n")
        .write("class/.hidden/g.atg", "")
        .write("class/good/one", "x\n")
        .write("class/good/three", "x, x, x\n")
        .write("class/bad/comma", "x,\n");
    sandbox
}

const TASK: &str = "--against class/model.atg --accept class/good --reject class/bad";

#[test]
fn a_folder_gives_a_row_for_each_grammar() {
    let sandbox = class();
    let lines = ["class/c".into(), format!("class {TASK}"), format!("class {TASK} --format csv")];
    let transcripts =
        lines.map(|line| format!("==== {line}\n{}", sandbox.run(&format!("cocor check {line}")).transcript()));
    insta::assert_snapshot!(transcripts.concat());
}

#[test]
fn json_has_the_marks_too() {
    let output = class().run(&format!("cocor check class {TASK} --format json"));
    let rows: Vec<serde_json::Value> = output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((rows.len(), output.status), (6, 1));
    assert_eq!(
        rows[1]["against"],
        serde_json::json!({ "result": "wrongly accepts", "difference": "x ,", "same_up_to": null })
    );
    assert_eq!(
        rows[3]["accept"],
        serde_json::json!({ "passed": 1, "total": 2, "failed": ["three"], "parser_rejects": [] })
    );
}

#[test]
fn no_cell_is_a_formula() {
    let sandbox = Sandbox::new();
    sandbox.write("=1+1.atg", "COMPILER G PRODUCTIONS G = '-' 'x'. END G.").write("model", "G -> y y y\n");
    let sheet = sandbox.run("cocor check . --against model --format csv").stdout;
    assert!(sheet.contains("\n'=1+1.atg,") && sheet.contains(",'- x,"), "{sheet}");
}

#[test]
fn what_cannot_be_read_stops_nothing_else() {
    let sandbox = class();
    let output = sandbox.run("cocor check missing.atg class/c --format csv");
    output.fails(2, "cannot read missing.atg");
    assert_eq!(output.stdout.lines().count(), 3);
    sandbox.run("cocor check class/good").fails(2, "there is no grammar in class/good");
    sandbox.run("cocor check class --against class/f.atg").fails(1, "the model has errors");
    sandbox.run("cocor check class --accept nowhere").fails(2, "cannot read nowhere");
}

#[test]
fn the_deepest_grammars_fit_on_a_worker_thread() {
    let (sandbox, depth) = (Sandbox::new(), 199);
    let action = format!("(. let x: Vec<u8> = {}1{}; .)", "(".repeat(depth), ")".repeat(depth));
    let text = format!(
        "use std::fmt;\nCOMPILER G PRODUCTIONS G = {} 'a' {action} {}. END G.",
        "[ 'b'".repeat(depth),
        "]".repeat(depth)
    );
    sandbox.write("A.atg", &text).write("B.atg", &text);
    assert_eq!(sandbox.run("cocor check --format csv .").fine().lines().count(), 3);
}

#[test]
fn a_word_in_a_textbook_grammar_stands_for_the_models_token() {
    let sandbox = Sandbox::with("COMPILER S TOKENS number = '0' | '1'. PRODUCTIONS S = number { '+' number }. END S.");
    sandbox.write("k/a.txt", "S -> S + number | number").write("k/b.y", "%%\ns : NUMBER | s '+' NUMBER ;");
    sandbox.write("k/c.txt", "S -> number").write("sum", "0 + 1");
    let sheet = sandbox.run("cocor check k --against G.atg --accept sum --format csv").stdout;
    assert_eq!(sheet.matches(",same,,,1,1,").count(), 2, "{sheet}");
    assert!(sheet.contains(",wrongly rejects,0 + 0,,0,1,"), "{sheet}");
    sandbox.run("cocor diff k/a.txt G.atg").fine();
}

#[test]
fn no_answer_is_passed_over_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.write("headless.txt", "PRODUCTIONS S = 'a'. END S.").write("rich.atg", r"{\rtf1 S -> a}");
    for index in 0..7 {
        sandbox.write(&format!("{index}.cs"), "").write(&format!("{index}.docx"), "");
    }
    let output = sandbox.run("cocor check .");
    output.fails(1, "5.docx, 6.docx and 7 more");
    assert!(output.stdout.contains("no `COMPILER` line") && output.stdout.contains("rich text"), "{}", output.stdout);
}
