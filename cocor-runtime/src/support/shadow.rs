//! A copy of the parser, for recovery to experiment on, and for a scanner to ask.
//!
//! A generated parser keeps its active productions on the call stack, where nobody can look. So at an
//! error this copy of it reads the same tokens again, and arrives at the same place with a stack that
//! can be tried on. Valid input never runs it.

use alloc::vec::Vec;

use crate::support::code::{Code, EOF, Move, Op, Place};
use crate::support::syntax_error::members;

/// How many operations a trial may spend on one token.
const MOST_STEPS: usize = 5_000;

/// A place in the code with its stack. The bottom of the stack is borrowed from `Shadow::stack`, so a
/// copy is cheap however deep the parser is.
#[derive(Clone, Default)]
pub struct Cursor {
    pub(super) place: Place,
    borrowed: usize,
    /// Where each active production returns to.
    pub(super) own: Vec<Place>,
    /// How many of the open rounds have consumed nothing. They are the innermost.
    pub(super) idle_rounds: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fed {
    Consumed,
    Accepted,
    Failed,
    /// The cursor is at a resolver, and must be told its outcome.
    Undecided,
}

pub(super) struct Shadow<'a> {
    pub code: Code<'a>,
    /// Contextual keywords, each with its class.
    pub contextual: &'a [(usize, usize)],
    pub stack: &'a [Place],
}

impl Cursor {
    /// Splits this into its stack, and a cursor that borrows all of it.
    pub(super) fn lend(&self) -> (&[Place], Cursor) {
        (&self.own, Cursor { borrowed: self.own.len(), own: Vec::new(), ..*self })
    }

    /// Makes this what `other.lend()` gives, and keeps its own room.
    pub(super) fn borrow_from(&mut self, other: &Cursor) {
        self.own.clear();
        (self.place, self.borrowed, self.idle_rounds) = (other.place, other.own.len(), other.idle_rounds);
    }
}

impl Shadow<'_> {
    fn pop(&self, cursor: &mut Cursor) -> Place {
        cursor.own.pop().unwrap_or_else(|| {
            cursor.borrowed = cursor.borrowed.saturating_sub(1);
            self.stack.get(cursor.borrowed).copied().unwrap_or_default()
        })
    }

    /// Runs until a token of `kind` is consumed. On failure the cursor stays at the operation that
    /// failed. A replay passes over `Reject`, as the parser has done.
    pub fn feed(&self, cursor: &mut Cursor, kind: &mut usize, is_replay: bool) -> Fed {
        self.feed_within(cursor, kind, is_replay, &mut if is_replay { u64::MAX } else { MOST_STEPS as u64 })
    }

    /// What `kind` also is, if it is a contextual keyword.
    pub fn class(&self, kind: usize) -> Option<usize> {
        self.contextual.iter().find(|(keyword, _)| *keyword == kind).map(|&(_, class)| class)
    }

    /// As `feed`, and fails when the `fuel` is used up.
    pub fn feed_within(&self, cursor: &mut Cursor, kind: &mut usize, is_replay: bool, fuel: &mut u64) -> Fed {
        let class = self.class(*kind);
        while *fuel > 0 {
            *fuel -= 1;
            cursor.place = match self.code.step(cursor.place, kind, class) {
                Move::Go(next) => next,
                Move::Consume(next) => {
                    cursor.place = next;
                    if *kind != EOF {
                        cursor.idle_rounds = 0;
                    }
                    return Fed::Consumed;
                }
                Move::Call { entry, back } => {
                    cursor.own.push(back);
                    entry
                }
                Move::Return => self.pop(cursor),
                Move::Fork { .. } => return Fed::Undecided,
                Move::Reject(next) if is_replay => next,
                Move::End if *kind == EOF => return Fed::Accepted,
                Move::Fail | Move::Reject(_) | Move::End => return Fed::Failed,
                Move::Round(next) => {
                    cursor.idle_rounds += 1;
                    next
                }
                Move::Again { again, .. } if cursor.idle_rounds == 0 => again,
                Move::Again { exit, .. } | Move::Leave(exit) => {
                    cursor.idle_rounds = cursor.idle_rounds.saturating_sub(1);
                    exit
                }
            };
        }
        Fed::Failed
    }

    /// Tells a cursor that is `Undecided` the outcome of its resolver.
    pub fn resolve(&self, cursor: &mut Cursor, holds: bool) {
        let address = cursor.place.address();
        cursor.place = cursor.place.moved(if holds { self.code.decode(address).2 } else { address + 1 });
    }

    /// The next token on the shortest way from `cursor` to the end of the input, and whether that way
    /// leaves no choice of it.
    pub fn escape(&self, cursor: &Cursor, distances: &[u32]) -> Option<(usize, bool)> {
        let mut cursor = cursor.clone();
        let mut at = cursor.place.address();
        for _ in 0..MOST_STEPS {
            let (op, index, address) = self.code.decode(at);
            at += 1;
            match op {
                Op::Match => return Some((index, true)),
                Op::Test | Op::Resolve | Op::Look if distances[address] >= distances[at] => {}
                Op::MatchAny | Op::Test | Op::Resolve | Op::Look => {
                    let set = if op == Op::Look { self.code.decode(index).1 } else { index };
                    return members(self.code.set(set)).next().map(|kind| (kind, false));
                }
                Op::Call | Op::CallOperand => cursor.own.push(Place::at(core::mem::replace(&mut at, address) as u32)),
                Op::Return => at = self.pop(&mut cursor).address(),
                Op::Jump | Op::Separate => at = address,
                Op::Take | Op::Reject | Op::End => return None,
                Op::Nothing | Op::Check | Op::Round | Op::Again | Op::Leave | Op::Level | Op::Climb | Op::Apply => {}
            }
        }
        None
    }
}
