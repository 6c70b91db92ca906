//! The parser as data, for recovery to experiment on.
//!
//! A generated parser keeps its active productions on the call stack, where nobody can look. So at an
//! error this copy of it reads the same tokens again, and arrives at the same place with a stack that
//! can be tried on. Valid input never runs it.

use alloc::vec;
use alloc::vec::Vec;

use crate::support::syntax_error::{contains, members};

/// How many operations a trial may spend on one token.
const MOST_STEPS: usize = 5_000;

/// An operation. It is stored in a word, with the index of a set or kind and with an address.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Op {
    Nothing,
    Call,
    Return,
    Match,
    MatchAny,
    Take,
    /// Fails unless the lookahead is in the set.
    Check,
    /// Jumps if the lookahead is in the set.
    Test,
    /// The same, if a resolver agrees.
    Resolve,
    Reject,
    Jump,
    /// These three end a loop whose round consumed nothing.
    Round,
    Again,
    Leave,
    End,
}

impl Op {
    pub const fn word(self, index: usize, address: usize) -> u64 {
        self as u64 | (index as u64) << 4 | (address as u64) << 32
    }
}

/// It starts at address 0.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    pub words: &'a [u64],
    /// All sets, end to end.
    pub sets: &'a [u64],
    /// The words in one set.
    pub width: usize,
}

impl Code<'_> {
    fn decode(&self, at: usize) -> (Op, usize, usize) {
        use Op::*;
        const OPS: [Op; 15] = [
            Nothing, Call, Return, Match, MatchAny, Take, Check, Test, Resolve, Reject, Jump, Round, Again, Leave, End,
        ];
        let word = self.words[at];
        (OPS[word as usize & 15], (word as u32 >> 4) as usize, (word >> 32) as usize)
    }

    fn set(&self, index: usize) -> &[u64] {
        &self.sets[index * self.width..][..self.width]
    }

    /// For each address, about the fewest tokens that lead from it to the end of its production.
    pub(super) fn distances(&self) -> Vec<u32> {
        const MOST_SWEEPS: usize = 64;
        let mut distances = vec![u32::MAX; self.words.len() + 1];
        for _ in 0..MOST_SWEEPS {
            let before = distances.clone();
            for at in (0..self.words.len()).rev() {
                let ((op, _, address), next) = (self.decode(at), distances[at + 1]);
                distances[at] = match op {
                    Op::Return | Op::End => 0,
                    Op::Reject => u32::MAX,
                    Op::Match | Op::MatchAny | Op::Take => next.saturating_add(1),
                    Op::Call => next.saturating_add(distances[address]),
                    Op::Jump | Op::Again => distances[address],
                    Op::Test | Op::Resolve => next.min(distances[address]),
                    Op::Nothing | Op::Check | Op::Round | Op::Leave => next,
                };
            }
            if before == distances {
                break;
            }
        }
        distances
    }
}

/// A place in the code with its stack. The bottom of the stack is borrowed from `Shadow::stack`, so a
/// copy is cheap however deep the parser is.
#[derive(Clone, Default)]
pub(super) struct Cursor {
    address: usize,
    borrowed: usize,
    /// Return addresses, and for each open round the number of tokens consumed before it.
    own: Vec<usize>,
    consumed: usize,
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
    pub stack: &'a [usize],
}

/// EOF is the first kind.
pub(super) const EOF: usize = 0;

impl Cursor {
    /// Splits this into its stack, and a cursor that borrows all of it.
    pub fn lend(&self) -> (&[usize], Cursor) {
        (&self.own, Cursor { borrowed: self.own.len(), own: Vec::new(), ..*self })
    }
}

impl Shadow<'_> {
    fn pop(&self, cursor: &mut Cursor) -> usize {
        cursor.own.pop().unwrap_or_else(|| {
            cursor.borrowed = cursor.borrowed.saturating_sub(1);
            self.stack.get(cursor.borrowed).copied().unwrap_or(0)
        })
    }

    /// Runs until a token of `kind` is consumed. On failure the cursor stays at the operation that
    /// failed. A replay passes over `Reject`, as the parser has done.
    pub fn feed(&self, cursor: &mut Cursor, kind: &mut usize, is_replay: bool) -> Fed {
        for _ in 0..if is_replay { usize::MAX } else { MOST_STEPS } {
            let (op, index, address) = self.code.decode(cursor.address);
            let mut next = cursor.address + 1;
            match op {
                Op::Match | Op::MatchAny | Op::Check => {
                    let fits = |kind: usize| {
                        if op == Op::Match { kind == index } else { contains(self.code.set(index), kind) }
                    };
                    if !fits(*kind) {
                        let class = self.contextual.iter().find(|&&(keyword, class)| keyword == *kind && fits(class));
                        let Some(&(_, class)) = class else { return Fed::Failed };
                        *kind = class;
                    }
                }
                Op::Call => {
                    cursor.own.push(next);
                    next = address;
                }
                Op::Return => next = self.pop(cursor),
                Op::Test if contains(self.code.set(index), *kind) => next = address,
                Op::Resolve if contains(self.code.set(index), *kind) => return Fed::Undecided,
                Op::Reject if !is_replay => return Fed::Failed,
                Op::Jump => next = address,
                Op::Round => cursor.own.push(if *kind == EOF { usize::MAX } else { cursor.consumed }),
                Op::Again if ![usize::MAX, cursor.consumed].contains(&self.pop(cursor)) => next = address,
                Op::Leave => _ = self.pop(cursor),
                Op::End => return if *kind == EOF { Fed::Accepted } else { Fed::Failed },
                _ => {}
            }
            cursor.address = next;
            if matches!(op, Op::Match | Op::MatchAny | Op::Take) {
                cursor.consumed += 1;
                return Fed::Consumed;
            }
        }
        Fed::Failed
    }

    /// Tells a cursor that is `Undecided` the outcome of its resolver.
    pub fn resolve(&self, cursor: &mut Cursor, holds: bool) {
        cursor.address = if holds { self.code.decode(cursor.address).2 } else { cursor.address + 1 };
    }

    /// The next token on the shortest way from `cursor` to the end of the input, and whether that way
    /// leaves no choice of it.
    pub fn escape(&self, cursor: &Cursor, distances: &[u32]) -> Option<(usize, bool)> {
        let mut cursor = cursor.clone();
        for _ in 0..MOST_STEPS {
            let (op, index, address) = self.code.decode(cursor.address);
            cursor.address += 1;
            match op {
                Op::Match => return Some((index, true)),
                Op::Test | Op::Resolve if distances[address] >= distances[cursor.address] => {}
                Op::MatchAny | Op::Test | Op::Resolve => {
                    return members(self.code.set(index)).next().map(|kind| (kind, false));
                }
                Op::Call => cursor.own.push(core::mem::replace(&mut cursor.address, address)),
                Op::Return => cursor.address = self.pop(&mut cursor),
                Op::Jump => cursor.address = address,
                Op::Round => cursor.own.push(0),
                Op::Again | Op::Leave => _ = self.pop(&mut cursor),
                Op::Take | Op::Reject | Op::End => return None,
                Op::Nothing | Op::Check => {}
            }
        }
        None
    }
}
