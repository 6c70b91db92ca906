//! `cocor run` with each engine, on a grammar and on texts that are derived from it.

#![no_main]

use fuzz::{Case, Dice, Grammar, Kinship, Output};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice::new(data);
    let trial = dice.pick(&[show, top_down, top_down, bottom_up]);
    let grammar = Grammar::new(&mut dice);
    let input = grammar.input(&mut dice);
    let case = grammar.case();
    case.write("input.txt", &input.text);

    let general = run(&case, "--engine general --format json").json();
    if !is_about_input(&general) {
        return;
    }
    let is_sentence = general["accepted"] == true;
    match input.kinship {
        Kinship::Sentence => assert!(is_sentence, "a derived text is rejected"),
        Kinship::Prefix => {
            assert!(is_sentence || general["incomplete"] == true, "a sentence's start is not incomplete")
        }
        Kinship::Unknown => {}
    }
    trial(&case, &grammar, is_sentence, &mut dice);
});

fn run(case: &Case, options: &str) -> Output {
    case.run(&format!("cocor run G.atg input.txt {options}"))
}

/// Otherwise the grammar has errors.
fn is_about_input(json: &serde_json::Value) -> bool {
    json["file"].as_str().unwrap().ends_with("input.txt")
}

fn show(case: &Case, _: &Grammar, _: bool, dice: &mut Dice) {
    let options = [
        "--tree",
        "--tree --lookahead",
        "--tokens --tree --format json",
        "--trace",
        "--format svg",
        "--format textbook",
        "--engine lr",
        "--engine lr --tree",
        "--engine lr --trace --format json",
        "--method slr --format latex",
        "--engine general --tree",
        "--engine general --format dot",
    ];
    run(case, dice.pick(&options));
}

fn top_down(case: &Case, grammar: &Grammar, mut is_sentence: bool, dice: &mut Dice) {
    if grammar.has_foreign_token() && !takes_foreign_token(case) {
        // As in a generated parser, the word is then another token. So it is in a grammar that calls the token otherwise.
        grammar.write_changed(case, "Renamed.atg", "foreign", "absent_token");
        is_sentence = case.run("cocor run Renamed.atg input.txt --engine general").status == 0;
    }
    let lookahead = dice.maybe(2, "--lookahead");
    let parsed = run(case, &format!("--format json {lookahead}")).json();
    if !is_about_input(&parsed) {
        return;
    }
    let traced = run(case, &format!("--format json --trace {lookahead}")).json();
    assert_eq!(parsed["accepted"], traced["accepted"], "a trace has changed the verdict");
    if parsed["accepted"] == true {
        assert!(is_sentence, "only the top-down parser accepts this");
    } else if is_sentence {
        assert!(lookahead.is_empty(), "looking ahead loses a sentence");
        assert!(has_conflict(case, grammar), "a parser without conflicts loses a sentence");
    }
}

/// Whether the top-down parser scans the word `foreign` as the token of that name.
fn takes_foreign_token(case: &Case) -> bool {
    case.write("word.txt", "foreign");
    case.run("cocor run G.atg word.txt --tokens --format json").json()["tokens"][0]["terminal"] == "foreign"
}

/// `IF (true)` leaves a conflict as it is and only ends its warning, so `check` is given the grammar without it.
fn has_conflict(case: &Case, grammar: &Grammar) -> bool {
    grammar.write_changed(case, "Unmarked.atg", "IF (true)", "");
    let checked = case.run("cocor check --brief --format json Unmarked.atg").json();
    !checked["conflicts"].as_array().unwrap().is_empty()
}

fn bottom_up(case: &Case, _: &Grammar, is_sentence: bool, dice: &mut Dice) {
    let parsed = run(case, &format!("--tree --method {}", dice.pick(&["lalr", "lr1", "slr", "lr0"])));
    if parsed.status == 0 {
        assert!(is_sentence, "only the bottom-up parser accepts this");
    } else if is_sentence {
        assert!(parsed.stderr.contains("the table has"), "a table without conflicts rejects a sentence");
    }
}
