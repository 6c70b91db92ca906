//! Runs a parser as data on kinds of token, in all its ways at once, to work out tables when generating.
//!
//! A way that leaves the production in which it began goes on after any call of that, as in strong LL(k).

use std::collections::{BTreeSet, HashSet};

use cocor_runtime::internal::Move;
use cocor_runtime::support;
use cocor_runtime::support::descent::Place;
use indexmap::IndexSet;

use super::code::{Code, Instruction};
use crate::generator::grammar::TerminalId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Thread {
    pub place: Place,
    /// An index into `Runner::stacks`. 0 is the production in which the thread began, or what called that.
    stack: usize,
    /// Whether the parser can be here for certain, rather than in some context.
    pub is_sure: bool,
}

pub type Threads = BTreeSet<Thread>;

pub fn start(place: Place) -> Threads {
    Threads::from([Thread { place, stack: 0, is_sure: true }])
}

/// Each method gives `None` once the fuel is used up.
pub struct Runner<'a> {
    code: support::Code<'a>,
    own: &'a Code,
    /// For each production, where its calls return to.
    returns: Vec<Vec<Place>>,
    contextual: &'a [(TerminalId, TerminalId)],
    /// Where to return to, and the stack below.
    stacks: IndexSet<(Place, usize)>,
    /// The operations that may still be run.
    pub fuel: usize,
    /// Whether a thread has met a chain that `NONASSOC` forbids, since this was last cleared.
    pub has_met_chain: bool,
}

impl<'a> Runner<'a> {
    pub fn new(code: &'a Code, words: support::Code<'a>, contextual: &'a [(TerminalId, TerminalId)]) -> Self {
        let mut returns = vec![Vec::new(); code.entries.len()];
        for (address, instruction) in code.instructions.iter().enumerate() {
            if let Instruction::Call(id) | Instruction::CallOperand(id) = instruction {
                returns[id.0].push(Place::at(address as u32 + 1));
            }
        }
        let stacks = IndexSet::from([(Place::default(), usize::MAX)]);
        Runner { code: words, own: code, returns, contextual, stacks, fuel: 0, has_met_chain: false }
    }

    /// Where `threads`, which have just taken an opening bracket, are after its closer. `depths` has what each kind adds
    /// to the depth of brackets. Each production leaves that as it finds it, so calls are passed over.
    pub fn past_group(&mut self, threads: &Threads, depths: &[i8]) -> Option<Threads> {
        let (mut after, mut seen) = (Threads::new(), HashSet::new());
        let mut pending = Vec::from_iter(threads.iter().map(|&thread| (thread, 1)));
        while let Some((thread, depth)) = pending.pop() {
            let mut ways = Vec::from_iter((0..depths.len()).map(|kind| (thread.place, kind)));
            while let Some((place, kind)) = ways.pop() {
                self.fuel = self.fuel.checked_sub(1)?;
                let (place, depth) = match self.code.step(place, &mut { kind }, None) {
                    Move::Call { back, .. } => (back, depth),
                    Move::Consume(next) => (next, depth + i32::from(depths[kind])),
                    other => {
                        let next = match other {
                            Move::Go(next) | Move::Round(next) | Move::Leave(next) => [Some(next), None],
                            Move::Fork { taken, refused } => [Some(taken), Some(refused)],
                            Move::Again { again, exit } if seen.insert((Thread { place: again, ..thread }, depth)) => {
                                pending.push((Thread { place: again, ..thread }, depth));
                                [Some(exit), None]
                            }
                            Move::Again { exit, .. } => [Some(exit), None],
                            _ => [None; 2],
                        };
                        ways.extend(next.into_iter().flatten().map(|place| (place, kind)));
                        continue;
                    }
                };
                let thread = Thread { place, ..thread };
                if depth == 0 {
                    after.insert(thread);
                } else if seen.insert((thread, depth)) {
                    pending.push((thread, depth));
                }
            }
        }
        Some(after)
    }

    /// `threads`, each moved on for as long as no token matters, so that more sets of them are equal.
    pub fn settled(&self, threads: Threads) -> Threads {
        let next = |thread: &Thread| match self.own.instructions[thread.place.address()] {
            Instruction::Return if thread.stack > 0 => {
                let (place, stack) = self.stacks[thread.stack];
                Some(Thread { place, stack, ..*thread })
            }
            Instruction::Jump(_) => match self.code.step(thread.place, &mut 0, None) {
                Move::Go(place) => Some(Thread { place, ..*thread }),
                _ => None,
            },
            _ => None,
        };
        threads.into_iter().filter_map(|thread| std::iter::successors(Some(thread), next).last()).collect()
    }

    /// Whether one of `threads` leaves its production at a token that it has no use for.
    pub fn can_end(&mut self, threads: &Threads) -> Option<bool> {
        for thread in threads {
            let (mut address, mut stack, mut calls) = (thread.place.address(), thread.stack, Vec::new());
            loop {
                self.fuel = self.fuel.checked_sub(1)?;
                address = match self.own.instructions[address] {
                    Instruction::Return if calls.is_empty() && stack == 0 => return Some(true),
                    Instruction::Return => calls.pop().unwrap_or_else(|| {
                        let place;
                        (place, stack) = self.stacks[stack];
                        place.address()
                    }),
                    Instruction::Call(id) | Instruction::CallOperand(id) => {
                        calls.push(address + 1);
                        self.own.entries[id.0]
                    }
                    Instruction::Jump(target) => target,
                    Instruction::Match(_) | Instruction::MatchAny(_) | Instruction::Reject(_) | Instruction::End => {
                        break;
                    }
                    _ => address + 1,
                };
            }
        }
        Some(false)
    }

    /// Where `threads` can be after a token of `kind`. They do not take the branch of the test at `barred`.
    pub fn read(&mut self, threads: &Threads, kind: TerminalId, barred: Option<usize>) -> Option<Threads> {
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
                        let production = self.own.entries.partition_point(|&entry| entry <= thread.place.address()) - 1;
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
                    Move::Reject(_) if self.code.is_chain(thread.place) => {
                        self.has_met_chain = true;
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
