//! Who has handed in what, in the zips that learning platforms and teachers make.

use serde_json::Value;

use crate::marking::{MODEL, zipped};
use crate::sandbox::{Output, Sandbox};

/// Each `.atg` has the model.
fn check(names: &[&str], flags: &str) -> Output {
    let text = |name: &str| if name.ends_with(".atg") { MODEL.as_bytes() } else { b"" };
    let entries = Vec::from_iter(names.iter().map(|name| (*name, text(name))));
    Sandbox::new().write("k.zip", zipped(&entries)).run(&format!("cocor check k.zip --format json {flags}"))
}

/// The student of each row, with `?` if they have no grammar, and in brackets if it is superseded.
fn students(output: &Output) -> String {
    let student = |line: &str| {
        let row: Value = serde_json::from_str(line).unwrap();
        let name = row["student"].as_str().unwrap();
        match (row["ll1"] == true, row["superseded"] == true) {
            (_, true) => format!("({name})"),
            (true, _) => name.into(),
            (false, _) => format!("{name}?"),
        }
    };
    Vec::from_iter(output.stdout.lines().map(student)).join(" ")
}

#[test]
fn a_platform_names_its_students_in_its_own_way() {
    for (names, expected) in [
        (&["one_1001_2002_G.atg", "one_1001_2003_notes.pdf", "one_LATE_1002_2004_scan.pdf"][..], "one_1001 one_1002?"),
        (&["a-b_7_21_G-1.atg", "a-b_7_22_notes.pdf", "two_8_text.html"], "a-b_7 two_8?"),
        (&["anon_aB3xY_21_G.atg", "anon_aB3xY_22_notes.pdf", "anon_Zq9w1_23_G.atg"], "anon_Zq9w1 anon_aB3xY"),
        (&["L_a_x_attempt_2020_G.atg", "L_a_x_attempt_2020.txt", "L_b_x_attempt_2021.txt"], "L_a_x L_b_x?"),
        (&["L_a_Versuch_2026-03-02-10-11-12_G.atg", "L_a_Versuch_2026-03-02-10-11-12.txt"], "L_a"),
        (&["11-9 - one - Jan 2 - G.atg", "12-9 - one - Jan 2/scan.png", "index.html"], "one_11 one_12?"),
        (&["export/submission_1/G.atg", "export/submission_2/", "export/metadata.yml"], "submission_1 submission_2?"),
        (&["class/one/G.atg", "class/two/G.atg", "desktop.ini", "Thumbs.db"], "one two"),
    ] {
        for flags in ["", "--files G.atg"] {
            let output = check(names, flags);
            assert_eq!(students(&output), expected, "{names:?} {flags}");
            assert_eq!(output.stderr.matches(" is taken as ").count(), 1, "{}", output.stderr);
        }
    }
    assert_eq!(students(&check(&["all\\one.atg", "all\\two.txt"], "")), "one two?");
}

#[test]
fn a_flag_overrules_the_layout() {
    let names = ["one/first/G.atg", "one/second/H.atg", "two/third/G.atg", "two/fourth/H.atg"];
    assert_eq!(students(&check(&names, "")), "first second fourth third");
    assert_eq!(students(&check(&names, "--depth 0")), "one one two two");
    let names = ["one_1_21_G.atg", "one_1_22_H.atg", "two_2_23_G.atg"];
    assert_eq!(students(&check(&names, "")), "one_1 one_1 two_2");
    assert_eq!(students(&check(&names, "--layout files")), names.join(" "));
}

#[test]
fn a_page_never_has_what_may_be_another_students() {
    for (names, expected) in [
        (&["one/G.atg", "two/G.atg", "late/three/G.atg", "late/four/G.atg"][..], "four three one two"),
        (
            &["A/one/G.atg", "A/two/G.atg", "B/one/G.atg", "B/three/G.atg", "late/four.atg"],
            "A/one two B/one three late",
        ),
        (&["one/first/G.atg", "one/second/G.atg", "two/first/G.atg", "two/second/G.atg"], "one one two two"),
    ] {
        assert_eq!(students(&check(names, "")), expected);
    }
    let sandbox = Sandbox::new();
    sandbox
        .write("k/one/G.atg", MODEL)
        .write("k/two/G.atg", MODEL)
        .write("k/late/three.atg", MODEL)
        .write("k/late/four.atg", MODEL);
    sandbox.run("cocor report k --feedback guessed").fails(0, "several grammars, each with its row, for `late`");
    assert_eq!(sandbox.list("guessed"), "late-2.html late.html one.html two.html");
    sandbox.run("cocor report k --feedback told --layout folders --force").fine();
    assert_eq!(sandbox.list("told"), "late.html one.html two.html");
}

#[test]
fn the_latest_attempt_counts() {
    for (names, latest) in [
        (["L_a_attempt_2026-03-02-10-11-12_G.atg", "L_a_attempt_2026-03-10-09-00-00_G.atg"], 1),
        (["1-9 - one - Mar 2, 2026 1122 AM/G.atg", "1-9 - one - Mar 2, 2026 122 PM/G.atg"], 1),
        (["1-9 - one - Apr 1, 2026 900 AM/G.atg", "1-9 - one - Mar 2, 2026 900 AM/G.atg"], 0),
    ] {
        let output = check(&names, "");
        assert!(["L_a (L_a)", "one_1 (one_1)"].contains(&&*students(&output)), "{output:?}");
        assert!(output.stdout.lines().next().unwrap().contains(names[latest]), "{output:?}");
    }
}

#[test]
fn names_in_shift_jis_stay_apart() {
    // The second byte of each of the two letters is that of a backslash.
    let mut archive = zipped(&[("XX1/G.atg", MODEL.as_bytes()), ("XX2/G.atg", MODEL.as_bytes())]);
    for at in Vec::from_iter((0..archive.len()).filter(|&at| archive[at..].starts_with(b"XX"))) {
        archive[at..at + 2].copy_from_slice(b"\x94\x5c");
    }
    let sandbox = Sandbox::new();
    sandbox.write("k.zip", archive).run("cocor report k.zip --feedback pages").fine();
    assert_eq!(sandbox.list("pages").split(' ').count(), 2);
}

#[test]
fn what_was_handed_out_earns_nothing() {
    let (sandbox, page) = (Sandbox::new(), "Extend this:\n```\nS -> a S | b\n```\n");
    sandbox.write("out/README.md", page).write("k/one/README.md", page).write("k/two/README.md", page);
    sandbox.write("k/two/mine.txt", "S -> c S | d").write("k/three/README.md", page.replace("Extend", "I extend"));
    let check = |flags: &str| sandbox.run(&format!("cocor check k --points ll1=1 --format json {flags}"));
    assert!(check("").stderr.contains("2 students have the same file"), "{}", check("").stderr);
    assert_eq!(students(&check("--starter out")), "one? three? two");
}
