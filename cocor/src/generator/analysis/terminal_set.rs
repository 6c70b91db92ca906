//! A set of terminals.

use cocor_runtime::internal::list;
use fixedbitset::FixedBitSet;

use crate::generator::grammar::{Grammar, TerminalId};

/// One bit for each terminal of a grammar.
///
/// A condition can admit a token only after a line end, or only without one. Such a token is a member, and two sets
/// *meet* only if they have it in the same way.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TerminalSet {
    members: FixedBitSet,
    /// Those on the line of the token before, and those after a line end, unless both are all members.
    by_line: Option<Box<[FixedBitSet; 2]>>,
}

impl TerminalSet {
    pub fn new(grammar: &Grammar) -> TerminalSet {
        TerminalSet { members: FixedBitSet::with_capacity(grammar.terminals.len()), by_line: None }
    }

    fn of_lines([on_line, after_line_end]: [FixedBitSet; 2]) -> TerminalSet {
        let members = &on_line | &after_line_end;
        TerminalSet { members, by_line: (on_line != after_line_end).then(|| Box::new([on_line, after_line_end])) }
    }

    fn bits(&self, is_after_line_end: bool) -> &FixedBitSet {
        self.by_line.as_ref().map_or(&self.members, |both| &both[usize::from(is_after_line_end)])
    }

    /// Whether it has some token only after a line end, or only without one.
    pub fn depends_on_line(&self) -> bool {
        self.by_line.is_some()
    }

    /// The tokens that it has after a line end, or else without one.
    pub fn in_line(&self, is_after_line_end: bool) -> TerminalSet {
        TerminalSet { members: self.bits(is_after_line_end).clone(), by_line: None }
    }

    /// Its members, on whichever line.
    pub fn in_any_line(&self) -> TerminalSet {
        TerminalSet { members: self.members.clone(), by_line: None }
    }

    /// Itself, but only after a line end, or else only without one.
    pub fn only_in_line(&self, is_after_line_end: bool) -> TerminalSet {
        let mut both = [false, true].map(|line| self.bits(line).clone());
        both[usize::from(!is_after_line_end)].clear();
        TerminalSet::of_lines(both)
    }

    fn combine(&mut self, other: &TerminalSet, operation: fn(&mut FixedBitSet, &FixedBitSet)) {
        if !self.depends_on_line() && !other.depends_on_line() {
            return operation(&mut self.members, &other.members);
        }
        *self = TerminalSet::of_lines([false, true].map(|line| {
            let mut bits = self.bits(line).clone();
            operation(&mut bits, other.bits(line));
            bits
        }));
    }

    pub fn insert(&mut self, terminal: TerminalId) {
        self.members.insert(terminal.0);
        if let Some(mut both) = self.by_line.take() {
            both.iter_mut().for_each(|bits| bits.insert(terminal.0));
            *self = TerminalSet::of_lines(*both);
        }
    }

    pub fn contains(&self, terminal: TerminalId) -> bool {
        self.members.contains(terminal.0)
    }

    pub fn contains_in_line(&self, terminal: TerminalId, is_after_line_end: bool) -> bool {
        self.bits(is_after_line_end).contains(terminal.0)
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_clear()
    }

    /// The number of the grammar's terminals.
    pub fn capacity(&self) -> usize {
        self.members.len()
    }

    pub fn len(&self) -> usize {
        self.members.count_ones(..)
    }

    pub fn iter(&self) -> impl Iterator<Item = TerminalId> {
        self.members.ones().map(TerminalId)
    }

    pub fn sole_member(&self) -> Option<TerminalId> {
        self.iter().next().filter(|_| self.len() == 1)
    }

    pub fn clear(&mut self) {
        self.members.clear();
        self.by_line = None;
    }

    pub fn add(&mut self, other: &TerminalSet) {
        self.combine(other, FixedBitSet::union_with);
    }

    pub fn remove(&mut self, other: &TerminalSet) {
        self.combine(other, FixedBitSet::difference_with);
    }

    pub fn retain(&mut self, other: &TerminalSet) {
        self.combine(other, FixedBitSet::intersect_with);
    }

    pub fn meets(&self, other: &TerminalSet) -> bool {
        let meets = |line| !self.bits(line).is_disjoint(other.bits(line));
        meets(false) || (self.depends_on_line() || other.depends_on_line()) && meets(true)
    }

    pub fn is_within(&self, other: &TerminalSet) -> bool {
        [false, true].into_iter().all(|line| self.bits(line).is_subset(other.bits(line)))
    }

    pub fn union(mut self, other: &TerminalSet) -> TerminalSet {
        self.add(other);
        self
    }

    pub fn intersection(&self, other: &TerminalSet) -> TerminalSet {
        let mut both = self.clone();
        both.retain(other);
        both
    }

    /// All other terminals.
    pub fn complement(&self) -> TerminalSet {
        TerminalSet::of_lines([false, true].map(|line| {
            let mut bits = self.bits(line).clone();
            bits.toggle_range(..);
            bits
        }))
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
        let line = match self.by_line.as_deref() {
            Some([on_line, _]) if on_line.is_clear() => " after a line end",
            Some([_, after_line_end]) if after_line_end.is_clear() => " on the same line",
            _ => "",
        };
        if names.is_empty() { "any token".into() } else { list(&names, conjunction) + line }
    }
}
