//! A class as a learning platform exports it, and its marks.

use std::io::{Cursor, Write};

use crate::sandbox::{Output, Sandbox, project_file};
use crate::tools;

pub const MODEL: &str = r#"COMPILER Sum
CHARACTERS digit = '0'..'9'.
TOKENS number = digit { digit }.
COMMENTS FROM "/*" TO "*/"
IGNORE CHR(0) .. CHR(31)
PRODUCTIONS
  Sum = Term { "+" Term }.
  Term = number { "*" number }.
END Sum.
"#;

const TAILS: &str = "E -> T R\nR -> + T R | ε\nT -> num P\nP -> * num P | ε\n";

/// A name that ends with `/` is a folder.
pub fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn class() -> Sandbox {
    let swapped = MODEL.replace("Term { \"+\"", "Term { \"*\"").replace("number { \"*\"", "number { \"+\"");
    let inner = zipped(&[("work/Sum.atg", MODEL.as_bytes()), ("work/Main.java", b"")]);
    let archive = zipped(&[
        ("Sums/Zoë_11_assignsubmission_file_/sum.txt", TAILS.as_bytes()),
        ("Sums/Swapped_12_assignsubmission_file_/Sum.atg", swapped.as_bytes()),
        ("Sums/Scan_13_assignsubmission_file_/answer.pdf", b"%PDF-1.7"),
        ("Sums/Empty_14_assignsubmission_file_/", b""),
        ("Sums/Packed_15_assignsubmission_file_/all.zip", &inner),
        ("Sums/Page_16_assignsubmission_file_/README.md", b"Mine:\n```\nE -> num + E | num\n```\n"),
        ("__MACOSX/Sums/._junk.atg", b"\0"),
    ]);
    let sandbox = Sandbox::new();
    sandbox.write("class.zip", archive).write("Model.atg", MODEL);
    sandbox.write("good", "1\n\n1 + 2 * 3 /* six */\n").write("bad", "ε\n1 +\n");
    sandbox
}

const TASK: &str = "--against Model.atg --token num=number --accept good --reject bad --lines --points ll1=2,language=4,grouping=1,accept=3";

#[test]
fn every_student_has_a_row_and_points() {
    let sandbox = class();
    let lines = [
        "class.zip --against Model.atg".into(),
        "class.zip --files sum.*".into(),
        format!("class.zip {TASK}"),
        format!("class.zip {TASK} --format csv"),
        "class.zip --accept good --lines --points valid=1 --format junit".into(),
    ];
    let transcript = |line| format!("==== {line}\n{}", sandbox.run(&format!("cocor check {line}")).transcript());
    let transcripts = lines.map(transcript).concat().replace('\\', "/");
    let without_time = |part: &str| part.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.').to_owned();
    insta::assert_snapshot!(Vec::from_iter(transcripts.split(" time=\"").map(without_time)).join(" time=\""));
    assert_eq!(sandbox.list(""), "Model.atg bad class.zip good");
    assert!(sandbox.run("cocor check class.zip --format excel").stdout.starts_with("\u{feff}file,"));
}

#[test]
fn a_folder_is_a_class_only_if_it_is_marked() {
    let sandbox = Sandbox::new();
    sandbox.write("k/one/G.atg", MODEL).write("k/two/scan.pdf", "").write("k/inputs/good/1", "1");
    std::fs::create_dir(sandbox.path("k/three")).unwrap();
    sandbox.run("cocor check k").fails(0, "scan.pdf");
    let output = sandbox.run("cocor check k --accept k/inputs/good");
    assert!(output.status == 1 && output.stdout.ends_with("; 2 students without one\n"), "{output:?}");
}

#[test]
fn a_page_is_an_answer_unless_a_name_says_which_is() {
    let (sandbox, page) = (Sandbox::new(), "```\nS -> a\n```\n");
    sandbox
        .write("k/1/mine.md", page)
        .write("k/1/notes.txt", "todo -> submit")
        .write("k/2/README.md", page)
        .write("k/2/G.atg", MODEL);
    let sheet = sandbox.run("cocor check k --points ll1=1").stdout;
    assert!(sheet.contains("mine.md") && sheet.contains("notes.txt") && !sheet.contains("README"), "{sheet}");
}

#[test]
fn an_archive_stays_within_its_limits() {
    let sandbox = Sandbox::new();
    sandbox.write("k.zip", "PK").run("cocor check k.zip").fails(2, "damaged, or no zip archive");
    let archive =
        zipped(&[("a/G.atg", &vec![b' '; (16 << 20) + 1]), ("b/G.atg", MODEL.as_bytes()), ("c/all.zip", b"PK")]);
    let sheet = sandbox.write("k.zip", archive).run("cocor check k.zip").stdout;
    assert!(
        sheet.contains("larger than the limit of 16 MiB") && sheet.contains("1 LL(1)") && sheet.contains("all.zip"),
        "{sheet}"
    );
    let names = Vec::from_iter((0..=20_000).map(|number| format!("{number}/")));
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    names.iter().for_each(|name| writer.add_directory(name, zip::write::SimpleFileOptions::default()).unwrap());
    sandbox
        .write("k.zip", writer.finish().unwrap().into_inner())
        .run("cocor check k.zip")
        .fails(2, "limit of 20000 entries");
}

#[test]
fn one_language_can_be_grouped_in_two_ways() {
    let sandbox = Sandbox::new();
    sandbox.write("Model", "E -> E + T | T\nT -> T * x | x");
    let operators =
        |levels: &str| format!("COMPILER E PRECEDENCE {levels} PRODUCTIONS E = E '+' E | E '*' E | 'x'. END E.");
    for (answer, difference) in [
        (TAILS.replace("num", "x"), None),
        ("e = t { \"+\" t } . t = \"x\" { \"*\" \"x\" } .".into(), None),
        ("%left '+'\n%left '*'\n%%\ne: e '+' e | e '*' e | 'x';".into(), None),
        (operators("LEFT '+'. LEFT '*'."), None),
        (operators("LEFT '*'. LEFT '+'."), Some("⟨x + x⟩ * x")),
        ("E -> E * T | T\nT -> T + x | x".into(), Some("⟨x + x⟩ * x")),
        ("e = \"x\" { ( \"+\" | \"*\" ) \"x\" } .".into(), Some("⟨x + x⟩ * x")),
        ("E -> T + E | T\nT -> T * x | x".into(), Some("x + ⟨x + x⟩")),
        ("E -> E + E | T\nT -> T * x | x".into(), Some("x + ⟨x + x⟩")),
    ] {
        sandbox.write("Answer", &answer).run("cocor diff Answer Model").fine();
        let report = sandbox.run("cocor check Answer --against Model --grouping --brief --format json").json();
        assert_eq!(report["grouping"]["answer"].as_str(), difference, "{answer}");
    }
}

#[test]
fn gradescope_gets_results_whatever_was_handed_in() {
    let sandbox = class();
    let results = |folder: &str| sandbox.run(&format!("cocor check {folder} {TASK} --format gradescope")).json();
    sandbox
        .write("one/sum.txt", "E -> num R\nR -> + num R | ε")
        .write("none/Main.java", "")
        .write("two/a.txt", TAILS)
        .write("two/b.txt", TAILS);
    let marked = results("one");
    assert_eq!(
        (&marked["score"], &marked["tests"][3]["score"], &marked["tests"][3]["max_score"]),
        (&4.5.into(), &1.5.into(), &3.0.into())
    );
    assert_eq!(marked["tests"][1]["output"], "it rejects `0 * 0`, which the model accepts");
    for (folder, reason) in [("none", "no grammar"), ("two", "there are 2 grammars")] {
        let marked = results(folder);
        assert!(marked["score"] == 0.0 && marked["output"].as_str().unwrap().contains(reason), "{marked}");
    }
    assert_eq!(results("two --files a.txt")["score"], 10.0);
}

#[test]
fn a_wrong_answer_is_not_green_and_a_page_shows_only_its_own() {
    let sandbox = class();
    sandbox
        .run(&format!("cocor report class.zip {TASK} --feedback pages"))
        .fails(1, "2 wrong answers and 2 students without");
    assert_eq!(
        sandbox.list("pages"),
        "Empty_14.html Packed_15.html Page_16.html Scan_13.html Swapped_12.html Zoë_11.html"
    );
    let (page, all) = (sandbox.read("pages/Swapped_12.html"), sandbox.read("class.html"));
    assert!(page.contains("badge bad\">LL(1), wrong answer") && page.contains("0 + ⟨0 * 0⟩") && !page.contains("Zoë"));
    assert_eq!(all.split("</section>").next().unwrap().matches("badge good").count(), 2);
    assert!(!sandbox.read("pages/Zoë_11.html").contains("Term"), "the model stays the teacher's");

    sandbox.write("k.zip", zipped(&[("../<i>/G.atg", MODEL.as_bytes()), ("_i_/G.atg", MODEL.as_bytes())]));
    sandbox.run("cocor report k.zip --feedback own").fine();
    assert!(sandbox.list("own") == "_i_-2.html _i_.html" && !sandbox.read("k.html").contains("<i>"));
}

#[test]
fn an_option_that_cannot_work_is_refused() {
    let sandbox = class();
    for (flags, message) in [
        ("--grouping", "need `--against`"),
        ("--lines", "needs `--accept`"),
        ("--points accept=1", "need `--accept`"),
        ("--points style=1", "the criteria are"),
        ("--points ll1=1,ll1=2", "twice"),
        ("--against Model.atg --token num=integer", "the model has no such token"),
        ("--files [", "no valid pattern"),
    ] {
        sandbox.run(&format!("cocor check class.zip {flags}")).fails(2, message);
    }
}

#[test]
fn a_sentence_that_the_parser_would_reject_is_noted_and_costs_nothing() {
    let sandbox = Sandbox::with("COMPILER G PRODUCTIONS G = 'a' 'b' | 'a' 'c'. END G.");
    sandbox.write("good", "a b\na c\n");
    let check = |options: &str| sandbox.run(&format!("cocor check G.atg --accept good --lines {options}"));
    assert!(check("").fine().contains("2/2, but its parser would reject a c"));
    assert!(!check("--lookahead").fine().contains("would reject"));
    let report = check("--format json --points accept=2").json();
    assert_eq!(
        report["accept"],
        serde_json::json!({ "passed": 2, "total": 2, "failed": [], "parser_rejects": ["a c"] })
    );
    assert_eq!(report["points"]["total"], 2.0);
    check("--format csv").fails(0, "note: G.atg: its parser would reject `a c`, which is in its language");
    assert!(check("--format gradescope --show-inputs").stdout.contains("its parser would reject `a c`"));
    assert!(!check("--format gradescope").stdout.contains("`a c`"));

    // What a resolver says is not known.
    sandbox.write("G.atg", "COMPILER G PRODUCTIONS G = IF (self.knows()) 'a' 'b' | 'a' 'c'. END G.");
    assert!(!check("").fine().contains("would reject"));
}

#[test]
fn a_word_stands_for_the_token_of_that_name_also_if_that_has_one_spelling() {
    let sandbox = Sandbox::with("COMPILER G TOKENS semicolon = ';'. PRODUCTIONS G = 'x' semicolon. END G.");
    sandbox.write("Answer", "S -> x semicolon").run("cocor diff Answer G.atg").fine();
}

/// The service unpacks the zip into `source`, copies `run_autograder` up from there, and runs it there.
#[cfg(unix)]
#[test]
fn the_example_autograder_works_in_gradescopes_folders() {
    let sandbox = Sandbox::new();
    for name in ["Model.atg", "good.txt", "bad.txt", "starter/README.md", "run_autograder"] {
        sandbox.write(&format!("source/{name}"), project_file(&format!("examples/gradescope/{name}")));
    }
    sandbox.write("run_autograder", sandbox.read("source/run_autograder")).write("results/.keep", "");
    let installed = std::path::Path::new(&tools::ALL["cocor"]).parent().unwrap();
    let path = format!("{}:{}", installed.display(), std::env::var("PATH").unwrap());
    let grade = |files: &[(&str, &str)]| {
        _ = std::fs::remove_dir_all(sandbox.path("submission"));
        sandbox.write("submission/README.md", sandbox.read("source/starter/README.md"));
        files.iter().for_each(|(name, text)| _ = sandbox.write(&format!("submission/{name}"), text));
        Output::of(sandbox.command("bash run_autograder").env("PATH", &path)).fine();
        serde_json::from_str::<serde_json::Value>(&sandbox.read("results/results.json")).unwrap()
    };
    let right = "L -> ( I )\nI -> E R | ε\nR -> , E R | ε\nE -> number | L";
    assert_eq!(grade(&[("work/mine.txt", right)])["score"], 10.0);
    assert_eq!(grade(&[])["score"], 0.0);
    let page =
        format!("{}\nMine:\n```\n{}\n```\n", sandbox.read("source/starter/README.md"), right.replace('L', "List"));
    assert_eq!(grade(&[("README.md", &page)])["score"], 10.0);
    let renamed = grade(&[("mine.txt", &right.replace("number", "num"))]);
    assert!(renamed["output"].as_str().unwrap().contains("its token `number`"), "{renamed}");
    let flat = grade(&[("mine.txt", &right.replace(" | L", ""))]);
    assert!(flat["score"].as_f64().is_some_and(|score| 3.0 < score && score < 6.0), "{flat}");
    assert!(!flat.to_string().contains("404"), "an input of good.txt is shown: {flat}");
}

#[test]
fn several_tokens_can_stand_for_one_and_a_sign_for_another() {
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "Model.atg",
            r#"COMPILER F CHARACTERS l = 'a'..'z'. TOKENS name = l { l }. PRODUCTIONS F = name [ "=>" F ]. END F."#,
        )
        .write("three.txt", "F ::= A | A -> F\nA ::= p | q | r");
    let words = "--token p=name --token q=name --token r=name";
    sandbox.run(&format!("cocor diff three.txt Model.atg {words}")).fails(1, "pass `--token '->==>'`");
    let same = sandbox.run(&format!("cocor diff three.txt Model.atg {words} --token ->==>")).fine();
    assert!(same.starts_with("no difference"), "{same}");

    let other =
        sandbox.write("two.txt", "F -> id R\nR -> => F | e").run("cocor diff two.txt Model.atg --token id=name");
    assert!(other.stdout.contains("rejects") && !other.stderr.contains("e=name"), "{}", other.stderr);
}

#[test]
fn a_condition_asks_for_the_token_that_its_own_stands_for() {
    let sandbox = Sandbox::new();
    sandbox
        .write("Model.atg", r#"COMPILER S PRODUCTIONS S = "+" "b". END S."#)
        .write("Two.atg", r#"COMPILER S PRODUCTIONS S = ( "*" | "-" ) NOT "-" ( "b" | "*" ). END S."#);
    let same = sandbox.run("cocor diff Two.atg Model.atg --token *=+ --token -=+").fine();
    assert!(same.contains("same") || same.starts_with("no difference"), "{same}");
}

#[test]
fn a_grouping_that_was_compared_in_part_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write("Model.txt", "E -> E + T | T\nT -> T * x | x").write("sums.txt", "E -> E + x | x");
    let marked = sandbox.run("cocor check sums.txt --against Model.txt --points grouping=3");
    marked.fails(1, "sums.txt passes on grouping, but no text with `*` was compared");
}
