//! A set of terminals.

use cocor_runtime::internal::list;
use fixedbitset::FixedBitSet;

use crate::generator::grammar::{Grammar, TerminalId};

/// One bit for each terminal of a grammar.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TerminalSet(FixedBitSet);

impl TerminalSet {
    pub fn new(grammar: &Grammar) -> TerminalSet {
        TerminalSet(FixedBitSet::with_capacity(grammar.terminals.len()))
    }

    pub fn insert(&mut self, terminal: TerminalId) {
        self.0.insert(terminal.0);
    }

    pub fn contains(&self, terminal: TerminalId) -> bool {
        self.0.contains(terminal.0)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_clear()
    }

    /// The number of the grammar's terminals.
    pub fn capacity(&self) -> usize {
        self.0.len()
    }

    pub fn len(&self) -> usize {
        self.0.count_ones(..)
    }

    pub fn iter(&self) -> impl Iterator<Item = TerminalId> {
        self.0.ones().map(TerminalId)
    }

    pub fn sole_member(&self) -> Option<TerminalId> {
        self.iter().next().filter(|_| self.len() == 1)
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn add(&mut self, other: &TerminalSet) {
        self.0.union_with(&other.0);
    }

    pub fn remove(&mut self, other: &TerminalSet) {
        self.0.difference_with(&other.0);
    }

    pub fn meets(&self, other: &TerminalSet) -> bool {
        !self.0.is_disjoint(&other.0)
    }

    pub fn union(mut self, other: &TerminalSet) -> TerminalSet {
        self.add(other);
        self
    }

    pub fn intersection(&self, other: &TerminalSet) -> TerminalSet {
        TerminalSet(&self.0 & &other.0)
    }

    /// The set in the runtime's form: 64 bits to a word.
    pub fn words(&self) -> Vec<u64> {
        let mut words = vec![0; self.capacity().div_ceil(64)];
        for terminal in self.iter() {
            words[terminal.0 / 64] |= 1 << (terminal.0 % 64);
        }
        words
    }

    /// The members that a grammar can name. `ANY` also takes invalid text, which has no name.
    pub fn named(&self, grammar: &Grammar) -> impl Iterator<Item = TerminalId> {
        self.iter().filter(|&terminal| terminal != grammar.invalid())
    }

    /// `"a", "b" or ident`, cut short if there are many.
    pub fn describe(&self, grammar: &Grammar, conjunction: &str) -> String {
        const MOST: usize = 6;
        let mut names: Vec<String> = self.named(grammar).take(MOST).map(|id| grammar[id].spelling()).collect();
        let total = self.named(grammar).count();
        if total > MOST {
            names[MOST - 1] = format!("{} more", total - MOST + 1);
        }
        if names.is_empty() { "any token".into() } else { list(&names, conjunction) }
    }
}
