//! Works out what a parser tells its scanner: at each place after a token, which of the placed tokens can come.
//!
//! The runtime's interpreter says what can come within a production. At run time that is a table, which is asked for
//! one active production after another. What holds for all of them, or for none, is the site's *outlook*.

use std::collections::BTreeMap;

use cocor_runtime::abi::{Outlook, Place, Program};
use cocor_runtime::internal::{Cache, Coming, States};

use super::code::{Code, Instruction};
use crate::generator::analysis::{Sets, TerminalSet};
use crate::generator::automaton::Automaton;
use crate::generator::grammar::{CharSet, Grammar, TerminalId};

/// The tokens that count only where they can come.
pub struct Placements {
    /// Each placed token, in the scanner's order, with those that can keep it from being simply taken.
    placed: Vec<(TerminalId, TerminalSet)>,
    /// Those, and the line end if that is placed.
    pub(super) own: TerminalSet,
    /// Those after which the token buffer may stall.
    pub(super) stalling: TerminalSet,
    /// All that the scanner can ask about.
    asked: TerminalSet,
    contextual: Vec<(usize, usize)>,
}

impl Placements {
    pub fn of(grammar: &Grammar, sets: &Sets, automaton: &Automaton) -> Option<Placements> {
        automaton.is_guided(grammar).then_some(())?;
        let first = |id: TerminalId| {
            let rules = grammar[id].rules(grammar.ignore_case);
            rules.iter().fold(CharSet::default(), |first, rule| first.union(&rule.pattern.first()))
        };
        let firsts = Vec::from_iter(grammar.terminals().map(|(id, _)| first(id)));
        let (mut own, mut asked, mut placed) = (sets.none(), sets.none(), Vec::new());
        automaton.placed.iter().for_each(|placed| own.insert(placed.kind));
        for token in &automaton.placed {
            let mut rivals = sets.none();
            let overlaps = |other: &TerminalId| !firsts[other.0].clone().intersection(&firsts[token.kind.0]).is_empty();
            for other in grammar.terminals().map(|(id, _)| id).filter(overlaps) {
                asked.insert(other);
                // A longer literal wins wherever it matches.
                let literals = grammar[other].literal().zip(grammar[token.kind].literal());
                let is_beaten = literals.is_some_and(|(other, own)| other.len() < own.len()) && !own.contains(other);
                if other != token.kind && (token.hides || !is_beaten) {
                    rivals.insert(other);
                }
            }
            placed.push((token.kind, rivals));
        }
        grammar.layout.iter().filter(|_| grammar.has_placed_line_end()).for_each(|layout| own.insert(layout.line_end));
        let mut stalling = automaton.placed.iter().fold(own.clone(), |all, placed| all.union(&placed.after));
        grammar.terminals().filter(|_| grammar.has_placed_line_end()).for_each(|(id, _)| stalling.insert(id));
        let contextual = automaton.contextual.iter().map(|(keyword, class)| (keyword.0, class.0)).collect();
        Some(Placements { placed, asked: asked.union(&own), own, stalling, contextual })
    }

    fn outlook(&self, Prospect { possible, certain }: &Prospect) -> [u8; 2] {
        let mut outlook = [0; 2];
        for (index, (kind, rivals)) in self.placed.iter().enumerate().filter(|(_, (kind, _))| possible.contains(*kind))
        {
            let shares_bit = self.placed.len() > u8::BITS as usize && Outlook::bit(index) == Outlook::bit(usize::MAX);
            let is_certain = certain.contains(*kind) && !possible.meets(rivals) && !shares_bit;
            outlook[0] |= Outlook::bit(index);
            outlook[1] |= if is_certain { Outlook::bit(index) } else { 0 };
        }
        outlook
    }
}

/// What can come at a place within its production.
pub struct Within {
    pub tokens: TerminalSet,
    pub can_end: bool,
    /// If it can: the kinds before which it cannot, because of a condition.
    pub stopped: TerminalSet,
}

#[derive(Default)]
pub struct Sites {
    /// By the address: each after a token or a call, and that of each goal's call.
    pub within: BTreeMap<usize, Within>,
    /// By the address after a token, if a placed token or line end can come there: the two masks of its `Outlook`.
    pub outlooks: BTreeMap<usize, [u8; 2]>,
}

/// What can come for some stack of active productions, and for any.
#[derive(Clone, PartialEq)]
struct Prospect {
    possible: TerminalSet,
    certain: TerminalSet,
}

impl Sites {
    pub fn new(placements: &Placements, code: &Code, program: Program) -> Sites {
        let mut cache = Cache::new(placements.contextual.iter().copied());
        let mut states = States { program, cache: &mut cache, fuel: u64::MAX };
        let mut none = placements.asked.clone();
        none.clear();
        let (mut after_tokens, mut calls) = (Vec::new(), Vec::new());
        for (address, instruction) in code.instructions.iter().enumerate() {
            match *instruction {
                Instruction::Call(id) | Instruction::CallOperand(id) => calls.push((address + 1, id.0)),
                _ if instruction.consumes() => after_tokens.push(address + 1),
                _ => {}
            }
        }
        let goals = (0..code.entries[0]).step_by(2);
        let mut sites = Sites::default();
        for address in goals.chain(after_tokens.iter().copied()).chain(calls.iter().map(|&(back, _)| back)) {
            let mut within = Within { tokens: none.clone(), can_end: false, stopped: none.clone() };
            for kind in placements.asked.iter() {
                match states.coming(Place::at(address as u32), kind.0) {
                    Coming::Yes => within.tokens.insert(kind),
                    Coming::IfAfterwards => within.can_end = true,
                    Coming::No => within.stopped.insert(kind),
                }
            }
            if !within.can_end {
                within.stopped.clear();
            }
            sites.within.insert(address, within);
        }

        // What can come after each production, by rounds: the possible only grows, and the certain only shrinks.
        let mut after = vec![Prospect { possible: none, certain: placements.asked.clone() }; code.entries.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &(back, called) in &calls {
                let (Prospect { possible, certain }, known) = (sites.prospect(code, back, &after), &mut after[called]);
                let joined = Prospect {
                    possible: possible.union(&known.possible),
                    certain: certain.intersection(&known.certain),
                };
                has_changed |= joined != *known;
                *known = joined;
            }
        }
        for address in after_tokens {
            let prospect = sites.prospect(code, address, &after);
            if prospect.possible.meets(&placements.own) {
                sites.outlooks.insert(address, placements.outlook(&prospect));
            }
        }
        sites
    }

    fn prospect(&self, code: &Code, address: usize, after: &[Prospect]) -> Prospect {
        let Within { tokens, can_end, stopped } = &self.within[&address];
        let with = |afterwards: &TerminalSet| tokens.clone().union(&afterwards.intersection(&stopped.complement()));
        match can_end.then(|| &after[code.owner(address)]) {
            Some(Prospect { possible, certain }) => Prospect { possible: with(possible), certain: with(certain) },
            None => Prospect { possible: tokens.clone(), certain: tokens.clone() },
        }
    }

    /// The productions, by their indices, in which the scanner may ask about the callers too.
    pub fn open_ended<'a>(&'a self, code: &'a Code) -> impl Iterator<Item = usize> + 'a {
        self.outlooks.keys().filter(|address| self.within[address].can_end).map(|&address| code.owner(address))
    }
}
