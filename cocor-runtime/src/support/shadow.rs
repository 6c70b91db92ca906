//! A copy of the parser that goes one way, for recovery to find the parser's place, and for a scanner to ask.

use alloc::vec::Vec;

use crate::support::code::{Code, EOF, Move, Place};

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
    pub(super) fn at(address: u32) -> Cursor {
        Cursor { place: Place::at(address), ..Cursor::default() }
    }

    /// Makes this a cursor that borrows all of the stack of `other`, and keeps its own room.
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

    /// What `kind` also is, if it is a contextual keyword.
    pub fn class(&self, kind: usize) -> Option<usize> {
        self.contextual.iter().find(|(keyword, _)| *keyword == kind).map(|&(_, class)| class)
    }

    /// Runs until a token of `kind` is consumed. On failure, or when the `fuel` is used up, the cursor stays at the
    /// operation that failed. A replay passes over `Reject`, as the parser has done.
    pub fn feed(&self, cursor: &mut Cursor, kind: &mut usize, is_replay: bool, fuel: &mut u64) -> Fed {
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
}
