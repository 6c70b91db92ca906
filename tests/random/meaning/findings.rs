//! What a run of the test has met: its failures, and how many cases of each sort.

use std::collections::BTreeMap;

#[derive(Default)]
pub struct Findings {
    failures: Vec<Failure>,
    counts: BTreeMap<&'static str, usize>,
}

struct Failure {
    grammar: String,
    input: String,
    difference: String,
}

impl Findings {
    pub fn fail(&mut self, grammar: &str, input: &str, difference: String) {
        self.failures.push(Failure { grammar: grammar.into(), input: input.into(), difference });
    }

    pub fn count(&mut self, sort: &'static str, occurs: bool) {
        *self.counts.entry(sort).or_default() += usize::from(occurs);
    }

    /// Panics with all failures, the shortest first, or if some sort has had fewer than `fewest` cases.
    pub fn conclude(mut self, fewest: usize) {
        self.failures.sort_by_key(|failure| (failure.grammar.len(), failure.grammar.clone(), failure.input.len()));
        for same_grammar in self.failures.chunk_by(|one, other| one.grammar == other.grammar) {
            print!("\n{}", same_grammar[0].grammar);
            for Failure { input, difference, .. } in same_grammar {
                println!("==> {input:?}: {difference}");
            }
        }
        println!("\ncases: {:#?}", self.counts);
        assert!(self.failures.is_empty(), "there are {} failures, listed above", self.failures.len());
        assert!(self.counts.values().all(|&count| count >= fewest), "some sort of case is too rare");
    }
}
