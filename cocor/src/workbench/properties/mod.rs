//! Holds the algorithms against plain ones and against their promises, on seeded random grammars.
//! `COCOR_TEST_SEED` chooses other grammars.

mod ambiguities;
mod answers;
mod bottom_up;
mod choices;
mod instances;
mod layout;
mod long_texts;
mod placed;
mod plain;
mod recovery;
mod rewriting;
mod sentences;
mod shortcuts;
mod textbook;
mod verdicts;

use cocor_runtime::Source;
use fastrand::Rng;

use crate::generator::checked::Checked;

/// Enough for the small grammars here, and quick in a debug build.
const FUEL: usize = 40_000;

fn random() -> Rng {
    Rng::with_seed(std::env::var("COCOR_TEST_SEED").map_or(7, |seed| seed.parse().unwrap()))
}

fn check(text: &str) -> Checked {
    Checked::new(Source::new("G.atg", text))
}

/// The words of the productions of `A`, which is the goal, `B` and `C`.
fn productions(random: &mut Rng) -> Vec<String> {
    fn choice(random: &mut Rng, names: &[&str], depth: usize, words: &mut Vec<String>) {
        for index in 0..random.usize(1..2 + depth) {
            words.extend((index > 0).then(|| "|".into()));
            for _ in 0..random.usize(..4).max(random.usize(..2)) {
                match random.u8(..12) {
                    ..3 => words.push(names[random.usize(..names.len())].into()),
                    3..5 if depth > 0 => {
                        let (open, close) = [("(", ")"), ("[", "]"), ("{", "}")][random.usize(..3)];
                        words.push(open.into());
                        choice(random, names, depth - 1, words);
                        words.push(close.into());
                    }
                    _ => words.push(format!("'{}'", plain::LETTERS[random.usize(..3)])),
                }
            }
        }
    }
    let (names, mut words) = (&["A", "B", "C"][..random.usize(1..4)], Vec::new());
    for name in names {
        words.push(format!("\n{name} ="));
        choice(random, names, 2, &mut words);
        words.push(".".into());
    }
    words
}

fn grammar_text(productions: &[String]) -> String {
    format!("COMPILER A PRODUCTIONS{}\nEND A.\n", productions.join(" "))
}

/// Grammars with no errors but left recursion and circles, and with no production that is not used.
fn grammars(count: usize) -> impl Iterator<Item = Checked> {
    let mut random = random();
    let is_reduced = |checked: &Checked| {
        checked.diagnostics.iter().all(|found| !["underivable", "unreachable"].contains(&found.code))
    };
    std::iter::repeat_with(move || check(&grammar_text(&productions(&mut random)))).filter(is_reduced).take(count)
}

/// Such grammars without errors, in which each group stands between two tokens that pair off, and so does each call of the goal.
fn bracketed_grammars(count: usize) -> impl Iterator<Item = Checked> {
    grammars(count).filter_map(|plain| {
        let (head, rules) = plain.source.text().split_once("PRODUCTIONS")?;
        let rules = rules.replace(" ( ", " '(' ( ").replace(" ) ", " ) ')' ").replace(" A ", " '[' A ']' ");
        Some(check(&format!("{head}PRODUCTIONS{rules}"))).filter(|checked| !checked.has_errors())
    })
}
