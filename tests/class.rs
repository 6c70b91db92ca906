//! `cocor check` on a teacher's folder.

use std::io::{Cursor, Write};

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

const LIST: &str = "COMPILER L PRODUCTIONS L = 'x' { ',' 'x' }. END L.";

fn including(path: &str) -> String {
    format!("COMPILER G INCLUDE '{path}' PRODUCTIONS G = L. END G.")
}

/// For each row its file, and its first error or else how it compares with `LIST`.
fn outcomes(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let output =
        sandbox.write("model.atg", LIST).run(&format!("cocor check {arguments} --against model.atg --format json"));
    assert!(!output.stderr.contains("skipped"), "{output:#?}");
    let outcome = |line: &str| {
        let row: serde_json::Value = serde_json::from_str(line).unwrap();
        let error = row["diagnostics"][0]["message"].as_str().and_then(|message| message.rsplit(": ").next());
        format!("{}: {}", row["file"].as_str().unwrap(), error.or(row["against"]["result"].as_str()).unwrap())
    };
    output.stdout.lines().map(outcome).collect()
}

#[test]
fn a_student_includes_only_their_own_files() {
    let sandbox = Sandbox::new();
    let files = [
        ("a/G.atg", including("lib/list.atg")),
        ("a/lib/List.atg", LIST.into()),
        ("b/G.atg", including("../a/lib/List.atg")),
        ("c/G.atg", including("../../model.atg")),
        ("d/G.atg", including(&sandbox.path("model.atg").to_string_lossy().replace('\\', "/"))),
        ("e.atg", including("f.atg")),
        ("f.atg", LIST.into()),
        ("h/G.atg", including("H.atg")),
        ("h/H.atg", "COMPILER L INCLUDE 'G.atg' PRODUCTIONS L = 'x'. END L.".into()),
    ];
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in &files {
        sandbox.write(&format!("class/{name}"), text);
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    sandbox.write("class.zip", archive.finish().unwrap().into_inner());
    for class in ["class", "class.zip"] {
        let refused = |file| format!("{class}/{file}: it is not among this student's own files");
        let same = |file| format!("{class}/{file}: same");
        let circle = |one, other| format!("{class}/h/{one}: {class}/h/{one} → {class}/h/{other} → {class}/h/{one}");
        let expected = [
            same("a/G.atg"),
            refused("b/G.atg"),
            refused("c/G.atg"),
            refused("d/G.atg"),
            refused("e.atg"),
            same("f.atg"),
            circle("G.atg", "H.atg"),
            circle("H.atg", "G.atg"),
        ];
        assert_eq!(outcomes(&sandbox, class), expected);
        assert_eq!(outcomes(&sandbox, &format!("{class} --files G.atg"))[0], expected[0]);
    }
    sandbox.write("canvas/one_101_201_G.atg", including("List.atg")).write("canvas/one_101_202_List.atg", LIST);
    sandbox.write("canvas/two_102_203_G.atg", including("List.atg"));
    let expected =
        ["canvas/one_101_201_G.atg: same", "canvas/two_102_203_G.atg: it is not among this student's own files"];
    assert_eq!(outcomes(&sandbox, "canvas"), expected);
}

#[cfg(unix)]
#[test]
fn a_link_does_not_make_a_file_a_students_own() {
    let sandbox = Sandbox::new();
    sandbox.write("other/List.atg", LIST).write("class/c/List.atg", LIST);
    for (student, link, target, path) in [
        ("a", "List.atg", "../../other/List.atg", "List.atg"),
        ("b", "lib", "../../other", "lib/List.atg"),
        ("c", "Link.txt", "List.atg", "Link.txt' 'List.atg"),
    ] {
        sandbox.write(&format!("class/{student}/G.atg"), including(path));
        std::os::unix::fs::symlink(target, sandbox.path(&format!("class/{student}/{link}"))).unwrap();
    }
    let refused = |student| format!("class/{student}/G.atg: it is a link that leads out of this student's own files");
    assert_eq!(outcomes(&sandbox, "class"), [refused("a"), refused("b"), "class/c/G.atg: same".into()]);
}

#[test]
fn a_single_submission_can_have_several_files() {
    let sandbox = Sandbox::new();
    sandbox.write("class/one/G.atg", including("lib/List.atg")).write("class/one/lib/List.atg", LIST);
    assert_eq!(outcomes(&sandbox, "class"), ["class/one/G.atg: same"]);
    let results =
        sandbox.run("cocor check class/one --against model.atg --points language=5 --format gradescope").json();
    assert_eq!(results["score"], 5.0, "{results}");
    // With a further answer, the folder is around a class.
    sandbox.write("class/one/H.atg", LIST);
    assert_eq!(outcomes(&sandbox, "class")[0], "class/one/G.atg: it is not among this student's own files");
}
