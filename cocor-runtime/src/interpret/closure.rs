//! Runs all threads of a state on one token, until each has consumed it or failed.
//!
//! Threads that call a production alike share that call, as in GLL and Earley's parser, so their number is polynomial.

use alloc::vec::Vec;

use smallvec::{SmallVec, smallvec};

use super::place::Place;
use super::program::{Candidate, Program};
use super::stacks::{Link, Stacks, State};
use super::thread::{Move, Status, Thread};
use crate::collections::{Map, Set};

/// What a thread returns to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Below {
    /// Stacks that were there before this token.
    Earlier(State),
    /// The callers of the call with this index, which began at this token.
    Call(u32),
}

/// A thread at the `Return` by which it leaves the bottom of its stack.
pub type Exit = Thread;

#[derive(Clone, Default)]
struct Call {
    /// Each as it goes on after the call.
    callers: SmallVec<[(Thread, Below); 1]>,
    /// How threads have ended it without a token.
    ends: SmallVec<[Status; 1]>,
    /// The stacks of its callers, once they are needed.
    state: Option<State>,
}

/// The outcome of one run. It is kept for the next, which saves allocations.
#[derive(Clone, Default)]
pub struct Closure {
    /// The threads that have taken the token, in the order in which the parser would prefer them.
    pub consumed: Vec<(Thread, Below)>,
    pub exits: Vec<Exit>,
    /// The earlier stacks that threads have returned to.
    pub left: Vec<State>,
    /// What is below the first thread that has failed.
    pub failed: Option<Below>,
    pub is_accepted: bool,
    /// Whether a conflict has kept a thread from the token.
    pub is_passed: bool,
    /// By the thread with which each begins.
    calls: Map<Thread, Call>,
    pending: Vec<(Thread, Below)>,
    seen: Set<(Thread, Below)>,
}

/// After a run with more threads, the room that it has taken is given back.
const USUAL_THREADS: usize = 4096;

impl Closure {
    /// Each thread begins with `status`. What is left when the `fuel` ends is dropped.
    pub(super) fn run(
        &mut self,
        program: &Program,
        stacks: &Stacks,
        (state, status): (State, Status),
        candidates: &[Candidate],
        fuel: &mut u64,
    ) {
        self.reset();
        self.resume(stacks, state, status);
        while let Some((mut thread, below)) = self.pending.pop().filter(|_| *fuel > 0) {
            match program.run(&mut thread, candidates, fuel) {
                Move::Consume => {
                    self.consumed.push((Thread { place: program.past_jumps(thread.place), ..thread }, below))
                }
                Move::Call(entry) => self.call(entry, thread, below),
                Move::Return => {
                    let callers = self.leave(stacks, thread, below);
                    *fuel = fuel.saturating_sub(callers as u64);
                }
                Move::Fork([branch, rest]) => {
                    self.offer(rest, below);
                    self.offer(branch, below);
                }
                Move::Pass(set) => {
                    self.is_passed |= program.has(set, candidates[0]);
                    self.pending.push((thread, below));
                }
                Move::Accept => self.is_accepted = true,
                Move::Fail(_) => self.failed = self.failed.or(Some(below)),
            }
        }
    }

    fn reset(&mut self) {
        if self.seen.len().max(self.calls.len()) > USUAL_THREADS {
            *self = Closure::default();
        }
        self.consumed.clear();
        self.exits.clear();
        self.left.clear();
        self.calls.clear();
        self.pending.clear();
        self.seen.clear();
        (self.failed, self.is_accepted, self.is_passed) = (None, false, false);
    }

    /// Runs `thread`, unless one like it has been here.
    fn offer(&mut self, thread: Thread, below: Below) {
        if self.seen.insert((thread, below)) {
            self.pending.push((thread, below));
        }
    }

    /// Goes on from each top of `state`.
    fn resume(&mut self, stacks: &Stacks, state: State, status: Status) {
        for &Link { place, below } in stacks.links(state).iter().rev() {
            self.offer(Thread { place, status }, Below::Earlier(below));
        }
    }

    /// `caller` is the thread as it goes on after the call. Its rounds are no matter of the callee.
    fn call(&mut self, entry: Place, caller: Thread, below: Below) {
        let first = Thread { place: entry, status: Status { idle_rounds: 0, ..caller.status } };
        let entry = self.calls.entry(first);
        let index = entry.index() as u32;
        let call = entry.or_default();
        if call.callers.is_empty() {
            self.pending.push((first, Below::Call(index)));
        }
        call.callers.push((caller, below));
        for status in call.ends.clone() {
            self.go_on(caller, below, status);
        }
    }

    /// Lets `caller` go on after a call that has ended with `status`.
    fn go_on(&mut self, caller: Thread, below: Below, status: Status) {
        self.offer(Thread { status: Status { idle_rounds: caller.status.idle_rounds, ..status }, ..caller }, below);
    }

    /// Returns from a production, and tells to how many places.
    fn leave(&mut self, stacks: &Stacks, thread: Thread, below: Below) -> usize {
        match below {
            Below::Earlier(State::BOTTOM) => {
                self.exits.extend((!self.exits.contains(&thread)).then_some(thread));
                1
            }
            Below::Earlier(state) => {
                self.left.push(state);
                self.resume(stacks, state, thread.status);
                stacks.links(state).len()
            }
            Below::Call(index) => {
                let call = &mut self.calls[index as usize];
                if call.ends.contains(&thread.status) {
                    return 0;
                }
                call.ends.push(thread.status);
                let callers = call.callers.clone();
                callers.iter().rev().for_each(|&(caller, below)| self.go_on(caller, below, thread.status));
                callers.len()
            }
        }
    }

    /// The state of those threads that have consumed one of the candidates that are `wanted`, by their indices.
    pub(super) fn target(&mut self, stacks: &mut Stacks, wanted: impl Fn(usize) -> bool) -> Option<State> {
        let mut tops = SmallVec::<[Link; 8]>::new();
        for index in 0..self.consumed.len() {
            let (Thread { place, status }, below) = self.consumed[index];
            if wanted(status.candidate.into()) {
                tops.push(Link { place, below: self.state_of(stacks, below) });
            }
        }
        stacks.merged(&tops)
    }

    /// Makes a state for each call from `below` down. A production cannot call itself without a token, so that ends.
    fn state_of(&mut self, stacks: &mut Stacks, below: Below) -> State {
        let known = |calls: &Map<Thread, Call>, below: Below| match below {
            Below::Earlier(state) => Ok(state),
            Below::Call(index) => calls[index as usize].state.ok_or(index as usize),
        };
        let mut pending: SmallVec<[usize; 16]> = match known(&self.calls, below) {
            Ok(state) => return state,
            Err(index) => smallvec![index],
        };
        while let Some(&index) = pending.last() {
            let link = |&(caller, below): &(Thread, Below)| {
                Ok(Link { place: caller.place, below: known(&self.calls, below)? })
            };
            match self.calls[index].callers.iter().map(link).collect::<Result<SmallVec<[Link; 4]>, usize>>() {
                Ok(links) => {
                    self.calls[index].state = stacks.of(&links);
                    pending.pop();
                }
                Err(caller) => pending.push(caller),
            }
        }
        known(&self.calls, below).unwrap_or_default()
    }

    /// One stack that `below` has, from the top: each place that is returned to, and the stacks that it is the top of.
    pub fn first_stack<'a>(&'a self, stacks: &'a Stacks, below: Below) -> impl Iterator<Item = (Place, Below)> + 'a {
        let top = move |own: Below| match own {
            Below::Earlier(state) => {
                stacks.links(state).first().map(|link| (link.place, own, Below::Earlier(link.below)))
            }
            Below::Call(index) => {
                self.calls[index as usize].callers.first().map(|&(caller, below)| (caller.place, own, below))
            }
        };
        core::iter::successors(top(below), move |&(_, _, below)| top(below)).map(|(place, own, _)| (place, own))
    }
}
