//! How many tokens it takes to choose between two sets of rules, whatever their context is: the `k`
//! of strong LL(k). It is one more than the longest text with which both can begin.

use rustc_hash::FxHashMap;

use super::overlaps::Overlaps;
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::{Bnf, RuleId, Shortest, Stacks, State};

/// The search ends where this many tokens do not decide.
const FARTHEST: usize = 32;

pub enum Lookahead {
    Decides(usize),
    /// So many tokens are known to be too few.
    Exceeds(usize),
}

/// Only texts count that start with one of `terminals` on one side. Also gives the fuel that is left.
pub fn needed(
    bnf: &Bnf,
    shortest: &Shortest,
    overlaps: &Overlaps,
    rules: &[Vec<RuleId>; 2],
    terminals: &TerminalSet,
    fuel: usize,
) -> (Lookahead, usize) {
    let mut stacks = Stacks::new(bnf, shortest, fuel);
    let states = [0, 1].map(|side| stacks.before_rules(&rules[side]));
    let mut search = Search { stacks, overlaps, terminals, known: FxHashMap::default(), deepest: 0 };
    let lookahead = match search.shared(states, 0) {
        Some(length) => Lookahead::Decides(length + 1),
        None => Lookahead::Exceeds(search.deepest),
    };
    (lookahead, search.stacks.fuel)
}

struct Search<'a> {
    stacks: Stacks<'a>,
    overlaps: &'a Overlaps,
    terminals: &'a TerminalSet,
    known: FxHashMap<[State; 2], usize>,
    /// The length of the longest shared text so far.
    deepest: usize,
}

impl Search<'_> {
    /// The length of the longest text that both can go on with, unless that is too long to find.
    fn shared(&mut self, states: [State; 2], depth: usize) -> Option<usize> {
        self.deepest = self.deepest.max(depth);
        if let Some(&length) = self.known.get(&states) {
            return Some(length);
        }
        if depth >= FARTHEST || depth > 0 && self.stacks.overlap(states[0], states[1]) {
            self.deepest = FARTHEST;
            return None;
        }
        let mut longest = 0;
        for &(terminal, first) in self.stacks.moves(states[0])?.iter() {
            let overlapping = self.overlaps.of(terminal).filter(|(_, overlap)| depth > 0 || overlap.hides);
            let others = overlapping.map(|(other, overlap)| (other, overlap.is_token_for_token()));
            for (other, stays_in_step) in std::iter::once((terminal, true)).chain(others) {
                let next = [first, self.stacks.step(states[1], other)?];
                let counts = depth > 0 || self.terminals.contains(terminal) || self.terminals.contains(other);
                if next.contains(&State::DEAD) || !counts {
                    continue;
                }
                if !stays_in_step {
                    return None;
                }
                // Past the end of the input there is nothing more to see.
                let depth = if terminal == TerminalId::EOF { FARTHEST } else { depth + 1 };
                self.stacks.fuel = self.stacks.fuel.checked_sub(1)?;
                longest = longest.max(1 + self.shared(next, depth).filter(|_| depth < FARTHEST)?);
            }
        }
        self.known.insert(states, longest);
        Some(longest)
    }
}
