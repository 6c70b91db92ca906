//! The commands that search: explanations, rewrites, samples, comparisons, LR tables and a textbook's forms.

#![no_main]

use fuzz::{Case, Dice, Grammar};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice::new(data);
    let trial = dice.pick(&[show, show, explain, sample, fix, fix, compare]);
    let grammar = Grammar::new(&mut dice);
    trial(&Case::with("G.atg", &grammar.text), &grammar, &mut dice);
});

fn show(case: &Case, _: &Grammar, dice: &mut Dice) {
    let line = dice.pick(&[
        "check",
        "report",
        "sample --cover",
        "sets --rounds",
        "sets --format latex",
        "table",
        "table --format json",
        "table --format latex",
        "table --format textbook",
        "table --lr",
        "table --lr --format json",
        "table --lr --format dot",
        "table --method slr --format markdown",
        "table --method lr1",
        "table --dfa",
        "table --dfa --format json",
        "table --dfa --format dot",
        "table --machine",
    ]);
    let shown = case.run(&format!("cocor {line} G.atg"));
    if shown.status == 0 && line.ends_with("json") {
        shown.json();
    }
}

fn explain(case: &Case, grammar: &Grammar, _: &mut Dice) {
    let json = case.run("cocor check --format json G.atg").json();
    // An example may be a sentence of any goal.
    if !grammar.is_read_alike() || grammar.text.contains("GOALS") {
        return;
    }
    for conflict in json["conflicts"].as_array().into_iter().flatten().take(3) {
        let Some(example) = conflict["example"].as_str() else { continue };
        case.write("example.txt", example);
        let parsed = case.run("cocor run --engine general --format json G.atg example.txt").json();
        // With some errors, a grammar has conflicts but no engine.
        if !parsed["file"].as_str().unwrap().ends_with("example.txt") {
            return;
        }
        if blames_added_line_end(example, &parsed["diagnostics"][0]["message"].to_string()) {
            continue;
        }
        assert!(parsed["accepted"] == true, "a conflict's example is no sentence");
        assert!(conflict["verdict"] != "ambiguous" || parsed["ambiguous"] == true, "an ambiguous example has one tree");
    }
}

fn sample(case: &Case, _: &Grammar, dice: &mut Dice) {
    let sampled = case.run(&format!("cocor sample -n 1 --seed {} G.atg", dice.roll(0..=255)));
    if sampled.status == 0 && !sampled.stderr.contains("do not scan as meant") {
        let text = sampled.stdout.strip_suffix('\n').unwrap();
        case.write("sample.txt", text);
        let parsed = case.run("cocor run --engine general G.atg sample.txt");
        assert!(parsed.status == 0 || blames_added_line_end(text, &parsed.stderr), "a sample is no sentence");
    }
}

/// If any sentence ends with a line end, `run` supplies one, as docs/generated-code.md says.
fn blames_added_line_end(text: &str, message: &str) -> bool {
    !text.ends_with('\n') && message.contains("found end of line")
}

fn fix(case: &Case, grammar: &Grammar, dice: &mut Dice) {
    let options =
        dice.pick(&["", "", "--write", "--to textbook", "--to textbook --write", "--only factoring", "--precedence"]);
    case.write("Old.atg", &grammar.text);
    let fixed = case.run(&format!("cocor fix {options} G.atg"));
    assert!(!fixed.stderr.contains("the rewritten grammar has new errors"), "a rewrite has broken the grammar");
    // Arrows leave the definitions of tokens out.
    let loses_tokens = grammar.text.starts_with("COMPILER") && !["", "--write", "--precedence"].contains(&options);
    if fixed.status == 0 && !loses_tokens {
        if !options.ends_with("--write") {
            case.write("G.atg", fixed.stdout);
        }
        assert_ne!(case.run("cocor diff G.atg Old.atg").status, 1, "the language has changed");
    }
}

fn compare(case: &Case, grammar: &Grammar, dice: &mut Dice) {
    let is_same = dice.one_in(4);
    case.write("Other.atg", if is_same { grammar.text.clone() } else { grammar.variant(dice) });
    let compared = case.run(&format!("cocor diff {} G.atg Other.atg", dice.maybe(2, "--grouping")));
    // For a grammar with errors, the status is the same and nothing is printed.
    assert!(!is_same || compared.status == 0 || compared.stdout.is_empty(), "a grammar differs from itself");
}
