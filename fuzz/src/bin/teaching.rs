//! The commands that search: explanations, rewrites, samples, comparisons, LR tables and a textbook's forms.

#![no_main]

use fuzz::{Case, Dice, Grammar};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice::new(data);
    let trial = dice.pick(&[show, show, explain, sample, fix, fix, compare]);
    let grammar = Grammar::new(&mut dice);
    trial(&grammar.case(), &grammar, &mut dice);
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
        "table --engine lr",
        "table --engine lr --format json",
        "table --engine lr --format dot",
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
    // `check` takes Yacc's rules as they are written, and the general parser applies their precedences. So it gets none.
    if grammar.text.starts_with('%') {
        case.write("G.atg", &grammar.text[grammar.text.find("%%").unwrap()..]);
    }
    for conflict in json["conflicts"].as_array().into_iter().flatten().take(3) {
        let Some(example) = conflict["example"].as_str() else { continue };
        case.write("example.txt", example);
        // An example is a sentence of one of the goals.
        let parse = |goal| {
            case.run(&format!("cocor run --engine general --format json --goal {goal} G.atg example.txt")).json()
        };
        let mut reports = vec![case.run("cocor run --engine general --format json G.atg example.txt").json()];
        reports.extend(grammar.further_goal().map(parse));
        // With some errors, a grammar has conflicts but no engine.
        if !reports[0]["file"].as_str().unwrap().ends_with("example.txt") {
            return;
        }
        let is = |property: &str| reports.iter().any(|report| report[property] == true);
        assert!(is("accepted"), "a conflict's example is no sentence");
        assert!(conflict["verdict"] != "ambiguous" || is("ambiguous"), "an ambiguous example has one tree");
    }
}

fn sample(case: &Case, _: &Grammar, dice: &mut Dice) {
    let sampled = case.run(&format!("cocor sample -n 1 --seed {} G.atg", dice.roll(0..=255)));
    if sampled.status == 0 && !sampled.stderr.contains("do not scan as meant") {
        case.write("sample.txt", sampled.stdout.strip_suffix('\n').unwrap());
        assert_eq!(case.run("cocor run --engine general G.atg sample.txt").status, 0, "a sample is no sentence");
    }
}

fn fix(case: &Case, grammar: &Grammar, dice: &mut Dice) {
    let options =
        dice.pick(&["", "", "--write", "--to textbook", "--to textbook --write", "--only factoring", "--precedence"]);
    case.write("Old.atg", case.read("G.atg"));
    let fixed = case.run_or_refuse(&format!("cocor fix {options} G.atg"));
    assert!(!fixed.stderr.contains("the rewritten grammar has new errors"), "a rewrite has broken the grammar");
    // Arrows leave the definitions of tokens out.
    let loses_tokens = grammar.text.starts_with("COMPILER") && !["", "--write", "--precedence"].contains(&options);
    if fixed.status == 0 && !loses_tokens {
        if !options.ends_with("--write") {
            case.write("G.atg", fixed.stdout);
        }
        assert_eq!(case.run("cocor diff G.atg Old.atg").status, 0, "the language has changed");
    }
}

fn compare(case: &Case, grammar: &Grammar, dice: &mut Dice) {
    let is_same = dice.one_in(4);
    case.write("Other.atg", if is_same { grammar.text.clone() } else { grammar.variant(dice) });
    let compared = case.run(&format!("cocor diff {} G.atg Other.atg", dice.maybe(2, "--grouping")));
    if is_same && compared.status == 1 {
        assert_eq!(compared.stdout, "", "a grammar differs from itself");
        assert_eq!(case.run("cocor check --brief G.atg").status, 1, "a grammar without errors is not compared");
    }
}
