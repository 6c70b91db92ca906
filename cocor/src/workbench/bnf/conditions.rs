//! `NEXT` and `NOT` among plain rules.
//!
//! Each is a variable that derives the empty text. So the rules derive more than the sentences, and what is proved of
//! all their derivations holds for the grammar. Whoever takes one derivation for a sentence must ask here.

use cocor_runtime::internal::Pairs;

use super::{Bnf, Derivation, Origin, Symbol, VariableId};
use crate::generator::analysis::{TerminalSet, conditions};
use crate::generator::grammar::{Condition, TerminalId};

/// A token as a condition sees it: its kind, and whether a line ends before it.
pub type Seen = (TerminalId, bool);

#[derive(Default)]
pub struct Conditions {
    all: Vec<Demand>,
    /// The sets of the two tokens of each forbidden pair.
    pairs: indexmap::IndexSet<[TerminalSet; 2]>,
}

/// What one condition asks.
pub struct Demand {
    pub admitted: TerminalSet,
    pub forbidden: Pairs,
}

impl Demand {
    pub fn admits(&self, (kind, is_after_line_end): Seen) -> bool {
        self.admitted.contains_in_line(kind, is_after_line_end)
    }
}

impl Conditions {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// Gives its index, unless there are too many pairs.
    pub(super) fn add(&mut self, condition: &Condition, none: &TerminalSet) -> Option<usize> {
        let mut forbidden = 0;
        for pair in conditions::forbidden_pairs(condition, none) {
            forbidden |= Pairs::checked_shl(1, self.pairs.insert_full(pair).0 as u32)?;
        }
        self.all.push(Demand { admitted: conditions::admitted(condition, none), forbidden });
        Some(self.all.len() - 1)
    }

    /// Whether two tokens in a row are one of the `forbidden` pairs.
    pub fn forbid(&self, forbidden: Pairs, tokens: [Seen; 2]) -> bool {
        let has_both = |pair: &[TerminalSet; 2]| {
            pair.iter().zip(tokens).all(|(set, (kind, line))| set.contains_in_line(kind, line))
        };
        forbidden != 0 && self.pairs.iter().enumerate().any(|(bit, pair)| forbidden >> bit & 1 == 1 && has_both(pair))
    }
}

impl Bnf {
    /// That of `variable`, if it is a condition.
    pub fn demand(&self, variable: VariableId) -> Option<&Demand> {
        if let Origin::Condition(index) = self[variable].origin { Some(&self.conditions.all[index]) } else { None }
    }

    /// For each of `tokens` and for the end: whether a line must end before it, so that the conditions of all `derivations`
    /// hold. There is no such list if they do not let those be a sentence. Without conditions it is empty.
    pub fn line_ends(&self, tokens: &[TerminalId], derivations: &[&Derivation]) -> Option<Vec<bool>> {
        if self.conditions.is_empty() {
            return Some(Vec::new());
        }
        let mut demands = Vec::from_iter((0..=tokens.len()).map(|_| Vec::new()));
        for node in derivations.iter().flat_map(|derivation| derivation.nodes(self)) {
            if let Symbol::Variable(variable) = node.symbol {
                demands.get_mut(node.tokens.start)?.extend(self.demand(variable));
            }
        }
        let (mut line_ends, mut before, mut forbidden) = (Vec::new(), (TerminalId::EOF, false), 0);
        for (&kind, demands) in tokens.iter().chain([&TerminalId::EOF]).zip(demands) {
            let fits = |&token: &Seen| {
                demands.iter().all(|demand| demand.admits(token)) && !self.conditions.forbid(forbidden, [before, token])
            };
            before = [(kind, false), (kind, true)].into_iter().find(fits)?;
            forbidden = demands.iter().fold(0, |all, demand| all | demand.forbidden);
            line_ends.push(before.1);
        }
        Some(line_ends)
    }
}
