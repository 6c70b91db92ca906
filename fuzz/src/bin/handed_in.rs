//! What a student hands in: a zip, sets or a table, and rules in any notation.
//!
//! The first byte chooses among those. The rest is the file, or the choices that make a zip.

#![no_main]

use fuzz::{Case, Dice};

const GRAMMAR: &str = "E -> T E'\nE' -> + T E' | , T | ε\nT -> id | ( E )";

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (trial, bytes) = fuzz::choose(data, &[raw_zip, answer, rules, made_zip]);
    trial(&Case::with("G.txt", GRAMMAR), bytes);
});

fn raw_zip(case: &Case, bytes: &[u8]) {
    case.write("k.zip", bytes);
    case.run_or_refuse("cocor check --brief --format junit k.zip");
}

fn answer(case: &Case, bytes: &[u8]) {
    case.write("k.md", bytes);
    case.run_or_refuse("cocor sets G.txt --answer k.md");
}

fn rules(case: &Case, bytes: &[u8]) {
    case.write("k.md", bytes);
    case.run_or_refuse("cocor check --brief k.md");
}

fn made_zip(case: &Case, bytes: &[u8]) {
    let mut dice = Dice::new(bytes);
    let line = dice.pick(&[
        "check --brief",
        "check --brief --format junit",
        "check --brief --format json --files G*",
        "check --brief --format gradescope",
        "check --brief --format excel --against G.txt --points ll1=2,language=5",
        "report --feedback pages.d",
    ]);
    let is_damaged = dice.one_in(3);
    let mut archive = fuzz::archive(&mut dice);
    if is_damaged {
        dice.damage(&mut archive);
    }
    case.write("k.zip", archive);
    let checked = case.run_or_refuse(&format!("cocor {line} k.zip"));
    assert!(is_damaged || !checked.stderr.contains("k.zip: it is damaged"), "a sound zip is refused");
}
