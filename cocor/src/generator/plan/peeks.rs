//! Finds the `LOOKAHEAD`s that a few tokens decide, whatever productions are active, and the questions to ask.
//!
//! Both ways of a decision are run on every kind of token, and then on every next one, until only one is left.
//! Where that does not end soon, the parser predicts by the runtime's lookahead automaton instead.

use cocor_runtime::internal::FARTHEST_PEEK;
use indexmap::{IndexMap, IndexSet};

use super::sides::{Runner, Side};
use super::{Peek, SetId};
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::TerminalId;

/// The most questions for one decision, counting those that turn out alike.
const MOST_QUESTIONS: usize = 200;

pub struct Search<'s, 'a> {
    pub runner: &'s mut Runner<'a>,
    pub none: TerminalSet,
    /// Whether the parser is to be told when no branch fits.
    pub notes_doom: bool,
    pub used: &'s mut IndexSet<TerminalSet>,
    pub questions: usize,
}

impl Search<'_, '_> {
    /// How to choose between the branch and its rivals, which have come to the token at `distance`, one of `kinds`.
    pub fn ask(&mut self, sides: [Side; 2], distance: usize, kinds: Vec<TerminalId>) -> Option<Peek> {
        self.questions += 1;
        if distance > FARTHEST_PEEK || self.questions > MOST_QUESTIONS {
            return None;
        }
        let (mut known, mut arms) = (IndexMap::<[Side; 2], Peek>::new(), Vec::<(TerminalSet, Peek)>::new());
        let mut rivals = self.none.clone();
        for kind in kinds {
            let next = [self.runner.read(sides[0], kind)?, self.runner.read(sides[1], kind)?];
            let peek = match next {
                [own, other] if own.is_empty() && other.is_empty() => continue,
                [own, _] if own.is_empty() => Peek::Refuse,
                [own, other] if self.covers(own, other) => Peek::Take,
                _ if kind == TerminalId::EOF => return None,
                _ if known.contains_key(&next) => known[&next].clone(),
                _ => self.ask(next, distance + 1, (0..self.none.capacity()).map(TerminalId).collect())?,
            };
            if next[0].is_empty() && next[1].surely.is_some() {
                rivals.insert(kind);
            }
            let position = arms.iter().position(|(_, other)| *other == peek).unwrap_or(arms.len());
            arms.extend((position == arms.len()).then(|| (self.none.clone(), peek.clone())));
            arms[position].0.insert(kind);
            known.insert(next, peek);
        }
        // The lookahead is known to be one of the kinds.
        if arms.iter().all(|(_, peek)| *peek == Peek::Take) || distance == 0 && arms.len() == 1 {
            return Some(arms.pop().map_or(Peek::Take, |(_, peek)| peek));
        }
        let mut intern = |set| SetId(self.used.insert_full(set).0);
        let rivals = Some(rivals).filter(|_| distance > 0 && self.notes_doom).map(&mut intern);
        let arms = arms.into_iter().filter(|(_, peek)| rivals.is_some() || *peek != Peek::Take);
        Some(Peek::Ask { distance, arms: arms.map(|(tokens, peek)| (intern(tokens), peek)).collect(), rivals })
    }

    /// Whether the branch surely goes wherever its rival can.
    fn covers(&self, own: Side, other: Side) -> bool {
        let is_within = |part| own.surely.is_some_and(|whole| self.runner.includes(whole, part));
        other.perhaps.is_none() && other.surely.is_none_or(is_within)
    }
}
