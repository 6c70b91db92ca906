//! `cocor run` with each engine, on a grammar and on texts that are derived from it.

#![no_main]

use fuzz::{Case, Dice, Grammar, Kinship, Output};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice::new(data);
    let trial = dice.pick(&[show, top_down, top_down, bottom_up]);
    let grammar = Grammar::new(&mut dice);
    let input = grammar.input(&mut dice);
    let case = Case::with("G.atg", &grammar.text);
    case.write("input.txt", &input.text);

    let output = run(&case, "--engine general --format json");
    // After such a warning, cocor may have read another grammar than was meant.
    let (general, is_guessed) = (output.json(), output.stderr.contains("warning[notation]"));
    if !is_about_input(&general) {
        return;
    }
    let is_sentence = general["accepted"] == true;
    if !grammar.is_read_alike() {
        return show(&case, is_sentence, &mut dice);
    }
    match input.kinship {
        _ if is_guessed => {}
        Kinship::Sentence => assert!(is_sentence, "a derived text is rejected"),
        Kinship::Prefix => {
            assert!(is_sentence || general["incomplete"] == true, "a sentence's start is not incomplete")
        }
        Kinship::Unknown => {}
    }
    trial(&case, is_sentence, &mut dice);
});

fn run(case: &Case, options: &str) -> Output {
    case.run(&format!("cocor run G.atg input.txt {options}"))
}

/// Otherwise the grammar has errors.
fn is_about_input(json: &serde_json::Value) -> bool {
    json["file"].as_str().unwrap().ends_with("input.txt")
}

fn show(case: &Case, _: bool, dice: &mut Dice) {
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

fn top_down(case: &Case, is_sentence: bool, dice: &mut Dice) {
    let lookahead = dice.maybe(2, "--lookahead");
    let parsed = run(case, &format!("--format json {lookahead}")).json();
    if !is_about_input(&parsed) {
        return;
    }
    // With a trace, the machine goes through the input once, as a parser with actions does.
    let traced = run(case, &format!("--format json --trace {lookahead}")).json();
    assert_eq!(parsed["accepted"], traced["accepted"], "a trace has changed the verdict");
    // docs/choices.md has this exception.
    let is_chain = parsed["diagnostics"][0]["message"].as_str().is_some_and(|text| text.contains("cannot be chained"));
    let has_outer_taker = || {
        let plain =
            String::from_utf8_lossy(&case.read("G.atg")).replace("$lookahead=true", "").replace("LOOKAHEAD ", "");
        case.write("Plain.atg", plain);
        let checked = case.run("cocor check --brief --format json Plain.atg").json();
        checked["conflicts"].as_array().unwrap().iter().any(|conflict| conflict["kind"] == "operator")
    };
    if parsed["accepted"] != is_sentence && !(is_chain && has_outer_taker()) {
        let checked = case.run(&format!("cocor check --brief --format json {lookahead} G.atg")).json();
        let text = String::from_utf8_lossy(&case.read("G.atg")).into_owned();
        // `IF (true)` keeps a conflict, and only ends its warning.
        assert!(
            checked["ll1"] == false || text.contains("IF (true)"),
            "a parser without conflicts disagrees with the general one"
        );
        // A listed token cannot come in a branch that a conflict hides from the parser, so its text is cut otherwise.
        let has_listed_tokens = text.contains("\nCONTEXT ");
        assert!(is_sentence || has_listed_tokens, "only the top-down parser accepts this");
    }
}

fn bottom_up(case: &Case, is_sentence: bool, dice: &mut Dice) {
    let parsed = run(case, &format!("--tree --method {}", dice.pick(&["lalr", "lr1", "slr", "lr0"])));
    if parsed.status == 0 {
        assert!(is_sentence, "only the bottom-up parser accepts this");
    } else if is_sentence {
        assert!(parsed.stderr.contains("the table has"), "a table without conflicts rejects a sentence");
    }
}
