//! The cases of one test: their seeds, their failures, and how many there were of each sort.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::grammar::Grammar;
use super::random_grammar::random_grammar;
use crate::sandbox::seeded;

/// Each sort of case must occur so often, unless fewer grammars than usual are asked for.
const FEWEST: usize = 3;

/// So many grammars are shown with their failures.
const MOST_SHOWN: usize = 10;

pub struct Findings {
    failures: Vec<Failure>,
    counts: BTreeMap<&'static str, usize>,
    is_shortened: bool,
}

/// A grammar, and the random numbers for its inputs.
pub struct Case {
    /// With this as `COCOR_TEST_SEED`, it is the first case.
    pub seed: u64,
    pub grammar: Grammar,
    pub random: Rng,
}

pub struct Failure {
    pub seed: u64,
    /// A script that writes `G.atg`.
    pub grammar: String,
    /// A line for a shell, in the same folder.
    pub command: String,
    pub difference: String,
}

/// `usual` cases, or as many as `COCOR_TEST_CASES` says.
pub fn cases(usual: usize) -> (impl Iterator<Item = Case>, Findings) {
    let count = std::env::var("COCOR_TEST_CASES").map_or(usual, |count| count.parse().unwrap());
    let mut seeds = seeded(4);
    let first = seeds.get_seed();
    let case = |seed| {
        let mut random = Rng::with_seed(seed);
        Case { seed, grammar: random_grammar(&mut random), random }
    };
    let cases = std::iter::successors(Some(first), move |_| Some(seeds.u32(..).into())).take(count).map(case);
    (cases, Findings { failures: Vec::new(), counts: BTreeMap::new(), is_shortened: count < usual })
}

/// The line for a shell that feeds `input` to `command`. No input has a quote, a backslash or a percent sign.
pub fn piped(input: &str, command: &str) -> String {
    format!("printf -- '{}' | {command}", input.replace('\n', "\\n"))
}

impl Findings {
    pub fn fail(&mut self, failure: Failure) {
        self.failures.push(failure);
    }

    pub fn count(&mut self, sort: &'static str, occurs: bool) {
        *self.counts.entry(sort).or_default() += usize::from(occurs);
    }

    /// Prints the failures of the shortest grammars as a script for a shell. Panics if there are any, or if some sort
    /// of case has been too rare.
    pub fn conclude(mut self) {
        self.failures.sort_by_key(|failure| (failure.grammar.len(), failure.grammar.clone(), failure.command.len()));
        let by_grammar = Vec::from_iter(self.failures.chunk_by(|one, other| one.grammar == other.grammar));
        for failures in by_grammar.iter().take(MOST_SHOWN) {
            let Failure { seed, grammar, .. } = &failures[0];
            print!("\n# COCOR_TEST_SEED={seed} COCOR_TEST_CASES=1\n{grammar}");
            for Failure { command, difference, .. } in *failures {
                println!("{command}");
                difference.lines().for_each(|line| println!("#   {line}"));
            }
        }
        self.counts.iter().for_each(|(sort, count)| println!("# {count:6} {sort}"));
        assert!(by_grammar.is_empty(), "{} grammars fail, and the shortest are shown above", by_grammar.len());
        assert!(self.is_shortened || self.counts.values().all(|&count| count >= FEWEST), "a sort of case is too rare");
    }
}
