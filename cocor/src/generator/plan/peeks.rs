//! Finds the `LOOKAHEAD`s that a few tokens decide, whatever productions are active, and the questions to ask.
//!
//! Both ways of a decision are run on every kind of token, and then on every next one, until only one is left.
//! A way that leaves its production goes on after any call of it, as in strong LL(k). Where that does not end soon,
//! the parser scans ahead instead.

use std::collections::{BTreeSet, HashSet};

use cocor_runtime::internal::{FARTHEST_PEEK, Move};
use cocor_runtime::support;
use cocor_runtime::support::descent::Place;
use indexmap::{IndexMap, IndexSet};

use super::code::{Code, Instruction};
use super::words::Words;
use super::{Peek, Plan, SetId};
use crate::generator::analysis::{Sets, TerminalSet};
use crate::generator::grammar::TerminalId;

/// The most questions for one decision, counting those that turn out alike.
const MOST_QUESTIONS: usize = 200;

/// The operations that may be run for one decision, and for all.
const MOST_STEPS: usize = 1_000_000;
const MOST_STEPS_IN_ALL: usize = 20_000_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Thread {
    place: Place,
    /// An index into `Search::stacks`. 0 is the production in which the thread began, or what called that.
    stack: usize,
    /// Whether the parser can be here for certain, rather than in some context.
    is_sure: bool,
}

type Threads = BTreeSet<Thread>;

pub fn find(plan: &mut Plan, sets: &Sets, contextual: &[(TerminalId, TerminalId)]) {
    let code = Code::new(plan);
    let (words, mut returns) = (Words::new(plan, &code), vec![Vec::new(); code.entries.len()]);
    for (address, instruction) in code.instructions.iter().enumerate() {
        if let Instruction::Call(id) | Instruction::CallOperand(id) = instruction {
            returns[id.0].push(Place::at(address as u32 + 1));
        }
    }
    let mut left = MOST_STEPS_IN_ALL;
    for (index, &address) in code.lookaheads.iter().enumerate() {
        let Instruction::Test { tokens, target, .. } = code.instructions[address] else { continue };
        let (first, fuel) = (plan.set(tokens).clone(), left.min(MOST_STEPS));
        let mut search = Search {
            code: words.code(),
            entries: &code.entries,
            returns: &returns,
            contextual,
            none: sets.none(),
            echo: plan.lookaheads[index].is_on_operator.then_some(address),
            stacks: IndexSet::from([(Place::default(), usize::MAX)]),
            used: &mut plan.sets,
            questions: 0,
            fuel,
        };
        let start =
            |address: usize| Threads::from([Thread { place: Place::at(address as u32), stack: 0, is_sure: true }]);
        let peek = search.ask(&[start(target), start(address + 1)], 0, first.iter().collect());
        left -= fuel - search.fuel;
        plan.lookaheads[index].peek = peek;
    }
}

struct Search<'a> {
    code: support::Code<'a>,
    entries: &'a [usize],
    /// For each production, where its calls return to.
    returns: &'a [Vec<Place>],
    contextual: &'a [(TerminalId, TerminalId)],
    none: TerminalSet,
    /// The decision's own test, if it guards an operator. A looser loop that takes that is no rival.
    echo: Option<usize>,
    /// Where to return to, and the stack below.
    stacks: IndexSet<(Place, usize)>,
    used: &'a mut IndexSet<TerminalSet>,
    questions: usize,
    fuel: usize,
}

impl Search<'_> {
    /// How to choose between the branch and its rivals, which have come to the token at `distance`, one of `kinds`.
    fn ask(&mut self, sides: &[Threads; 2], distance: usize, kinds: Vec<TerminalId>) -> Option<Peek> {
        self.questions += 1;
        if distance > FARTHEST_PEEK || self.questions > MOST_QUESTIONS {
            return None;
        }
        let (mut known, mut arms) = (IndexMap::<[Threads; 2], Peek>::new(), Vec::<(TerminalSet, Peek)>::new());
        let mut rivals = self.none.clone();
        for kind in kinds {
            let next =
                [self.read(&sides[0], kind, None)?, self.read(&sides[1], kind, self.echo.filter(|_| distance == 0))?];
            let peek = match &next {
                [own, other] if own.is_empty() && other.is_empty() => continue,
                [own, _] if own.is_empty() => Peek::Refuse,
                [own, other] if other.iter().all(|thread| thread.is_sure && own.contains(thread)) => Peek::Take,
                _ if kind == TerminalId::EOF => return None,
                _ if known.contains_key(&next) => known[&next].clone(),
                _ => self.ask(&next, distance + 1, (0..self.none.capacity()).map(TerminalId).collect())?,
            };
            if next[0].is_empty() && next[1].iter().any(|thread| thread.is_sure) {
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
        let rivals = Some(rivals).filter(|rivals| distance > 0 && !rivals.is_empty()).map(&mut intern);
        let arms = arms.into_iter().filter(|(_, peek)| rivals.is_some() || *peek != Peek::Take);
        Some(Peek::Ask { distance, arms: arms.map(|(tokens, peek)| (intern(tokens), peek)).collect(), rivals })
    }

    /// Where `threads` can be after a token of `kind`. They do not take the branch of the test at `barred`.
    fn read(&mut self, threads: &Threads, kind: TerminalId, barred: Option<usize>) -> Option<Threads> {
        let class = self.contextual.iter().find(|(keyword, _)| *keyword == kind).map(|(_, class)| class.0);
        let (mut after, mut seen) = (Threads::new(), HashSet::new());
        let mut pending = Vec::from_iter(threads.iter().map(|&thread| (thread, kind.0)));
        while let Some((mut thread, mut kind)) = pending.pop() {
            let ways = loop {
                self.fuel = self.fuel.checked_sub(1)?;
                let at = |place| Thread { place, ..thread };
                let perhaps = |place| Thread { place, is_sure: false, ..thread };
                thread = match self.code.step(thread.place, &mut kind, class) {
                    Move::Go(next) | Move::Round(next) | Move::Leave(next) => at(next),
                    Move::Call { entry, back } => {
                        Thread { stack: self.stacks.insert_full((back, thread.stack)).0, ..at(entry) }
                    }
                    Move::Return if thread.stack > 0 => {
                        let (place, stack) = self.stacks[thread.stack];
                        break vec![Thread { place, stack, ..thread }];
                    }
                    Move::Return => {
                        let production = self.entries.partition_point(|&entry| entry <= thread.place.address()) - 1;
                        break self.returns[production].iter().copied().map(perhaps).collect();
                    }
                    Move::Fork { refused, .. } if barred == Some(thread.place.address()) => at(refused),
                    Move::Fork { taken, refused } => break vec![at(taken), at(refused)],
                    // Whether the round was empty is not known.
                    Move::Again { again, exit } => break vec![perhaps(again), perhaps(exit)],
                    Move::Consume(next) => {
                        after.insert(at(next));
                        break Vec::new();
                    }
                    Move::End if kind == TerminalId::EOF.0 => {
                        after.insert(thread);
                        break Vec::new();
                    }
                    Move::Fail | Move::Reject(_) | Move::End => break Vec::new(),
                };
            };
            pending.extend(ways.into_iter().map(|way| (way, kind)).filter(|&way| seen.insert(way)));
        }
        Some(after)
    }
}
