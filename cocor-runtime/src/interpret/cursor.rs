//! The parser as data, going the one way that the real parser has gone or would go.

use alloc::vec::Vec;

use super::place::Place;
use super::program::{Candidate, Program};
use super::thread::{Failure, Move, Thread};

#[derive(Clone, Default)]
pub struct Cursor {
    pub thread: Thread,
    /// Where each active production returns to.
    pub frames: Vec<Place>,
}

/// What has come of a token.
#[derive(Clone, Copy)]
pub enum Fed {
    /// It is consumed, as this candidate.
    Consumed(Candidate),
    Accepted,
    Failed(Failure),
    /// The cursor is still before this place, and must be made one of the two threads.
    Undecided(Place, [Thread; 2]),
}

/// So many operations are run on one token. A grammar that names EOF can recur without end.
const MOST_STEPS: u64 = 100_000_000;

impl Cursor {
    /// At the call of a goal.
    pub fn at(entry: u32) -> Cursor {
        Cursor { thread: Thread { place: Place::at(entry), ..Thread::default() }, frames: Vec::new() }
    }

    /// Its stack, with its own place last.
    pub fn places(&self) -> impl DoubleEndedIterator<Item = Place> {
        self.frames.iter().copied().chain([self.thread.place])
    }

    /// Runs on a token. It passes a decision that takes no branch, as the parser does once it has reported that.
    pub fn feed(&mut self, program: &Program, candidates: &[Candidate]) -> Fed {
        let mut fuel = MOST_STEPS;
        while fuel > 0 {
            match program.run(&mut self.thread, candidates, &mut fuel) {
                Move::Consume => {
                    let candidate = candidates[usize::from(self.thread.status.candidate)];
                    self.thread.status = self.thread.status.after_token();
                    return Fed::Consumed(candidate);
                }
                Move::Call(entry) => self.frames.push(core::mem::replace(&mut self.thread.place, entry)),
                Move::Return => self.thread.place = self.frames.pop().unwrap_or_default(),
                Move::Fork(threads) => {
                    let after = self.thread.place;
                    return Fed::Undecided(after.moved(after.address() - 1), threads);
                }
                Move::Pass(_) | Move::Fail(Failure::NoBranch) => {}
                Move::Accept => return Fed::Accepted,
                Move::Fail(failure) => return Fed::Failed(failure),
            }
        }
        Fed::Failed(Failure::Mismatch)
    }
}
