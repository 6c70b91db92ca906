//! The parser as data: a word for each operation, and the sets that those name.

use super::place::{Pairs, Place};
use super::pool::Pool;
use crate::lex::{contains, members};

/// The most tokens that a `Look` peeks at after the lookahead.
pub const FARTHEST_PEEK: usize = 7;

/// An operation. It is stored in a word, with the index of a set or kind and with an address. Stored programs have these
/// numbers, so a new one goes last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Op {
    /// With an index, it stands for a `SYNC`.
    Nothing,
    /// Its index is the number of the production's phrase, from 1, if it has one.
    Call,
    Return,
    /// If this or a `Take` opens a pair of brackets, its address is that after the closer.
    Match,
    MatchAny,
    Take,
    /// Fails unless the lookahead is in the set.
    Check,
    /// Jumps if the lookahead is in the set.
    Test,
    /// The same, if a resolver or a prediction agrees.
    Resolve,
    Reject,
    Jump,
    /// These three end a loop whose round consumed nothing.
    Round,
    Again,
    Leave,
    End,
    /// The same as `Resolve`, if a few tokens agree. Its index is the address of a table: see `Program::peek`.
    Look,
    /// Jumps unless the lookahead is this kind, and otherwise consumes it.
    Separate,
    /// If the lookahead is in the set, the address is its level, which becomes the current one.
    Level,
    /// Jumps if the current level is looser than this call of the production takes.
    Climb,
    /// Fails if the current operator is chained to one that forbids it.
    Apply,
    /// Calls for the last operand of the current operator.
    CallOperand,
    /// If the lookahead is in the set and hides another token, a prediction says whether it stays as it is. It
    /// does in a tie, unless the address is 1.
    Choose,
    /// Ends a loop over operators that may have turned one down: see `Level::is_declined`.
    Decline,
    /// The tokens of the set can come here, though a conflict keeps the parser from taking them.
    Pass,
    /// A condition: fails unless the lookahead is in the set. It can no longer be taken for a token that is not.
    Require,
    /// A condition: the lookahead and the token after it must not be the pair with this index.
    Forbid,
    /// The `Call` after it takes the operators from this level on, which is its address.
    Bound,
}

/// A kind that the lookahead can be taken for. A list of them begins with the one that the scanner prefers, and a
/// contextual keyword is followed by its class.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Candidate {
    pub kind: u16,
    /// Which way to cut the text it belongs to.
    pub lexeme: u16,
    /// Whether a line ends between the token before and this one, if the program asks that.
    pub is_after_line_end: bool,
}

impl Candidate {
    pub fn new(kind: usize, is_after_line_end: bool) -> Candidate {
        Candidate { kind: kind as u16, lexeme: 0, is_after_line_end }
    }
}

const OPS: [Op; 27] = {
    use Op::*;
    [
        Nothing,
        Call,
        Return,
        Match,
        MatchAny,
        Take,
        Check,
        Test,
        Resolve,
        Reject,
        Jump,
        Round,
        Again,
        Leave,
        End,
        Look,
        Separate,
        Level,
        Climb,
        Apply,
        CallOperand,
        Choose,
        Decline,
        Pass,
        Require,
        Forbid,
        Bound,
    ]
};

/// Operations from this one on need four more bits.
const LONG: u64 = Op::Look as u64;

/// In the table of a `Look`, these two addresses are its outcomes.
pub const REFUSED: usize = 0;
pub const TAKEN: usize = 1;

/// See `Program::coming`.
pub const ENDS_FOR_SOME: u32 = 1 << 31;

impl Op {
    pub const fn word(self, index: usize, address: usize) -> u64 {
        let low = match self as u64 {
            short @ ..LONG => short | (index as u64) << 4,
            long => LONG | (long - LONG) << 4 | (index as u64) << 8,
        };
        low | (address as u64) << 32
    }
}

/// It starts at address 0, and the goal returns to address 1. The calls of further goals follow in the same form.
#[derive(Clone, Copy)]
pub struct Program<'a> {
    pub(crate) words: &'a [u64],
    /// All sets, end to end.
    pub(crate) sets: &'a [u64],
    /// If a condition asks about line ends: the same sets, as they are for a token that comes after one.
    pub(crate) sets_after_line_end: &'a [u64],
    /// For each forbidden pair, the sets of its first and of its second token.
    pub(crate) pairs: &'a [[u32; 2]],
    /// The words in one set.
    pub(crate) width: usize,
    /// What each kind adds to the depth of brackets. It may be empty.
    pub(crate) depths: &'a [i8],
    /// If the scanner asks what can come: for each address, twice the index of the set that can come there within the
    /// production, and one more if that can also end. With `ENDS_FOR_SOME`, it cannot end before the kinds of the next set.
    pub(crate) coming: &'a [u32],
    pub(crate) pool: Option<&'static Pool>,
}

impl<'a> Program<'a> {
    /// The operation at an address, its index and its address.
    #[inline]
    pub fn decode(&self, at: usize) -> (Op, usize, usize) {
        let (low, address) = (self.words[at] as u32 as usize, (self.words[at] >> 32) as usize);
        match low & 15 {
            short @ ..15 => (OPS[short], low >> 4, address),
            _ => (OPS[15 + (low >> 4 & 15)], low >> 8, address),
        }
    }

    #[inline]
    pub fn set(&self, index: usize) -> &'a [u64] {
        &self.sets[index * self.width..][..self.width]
    }

    /// Whether it matters that a line ends before a token.
    #[doc(hidden)]
    #[inline]
    pub fn asks_about_lines(&self) -> bool {
        !self.sets_after_line_end.is_empty()
    }

    /// Whether the set with this index has `token`.
    #[inline]
    pub(crate) fn has(&self, index: usize, token: Candidate) -> bool {
        let sets =
            if token.is_after_line_end && self.asks_about_lines() { self.sets_after_line_end } else { self.sets };
        contains(&sets[index * self.width..], token.kind.into())
    }

    /// Those of `pairs` that have `token` at this index, which is 0 or 1.
    pub(crate) fn pairs_with(&self, pairs: Pairs, index: usize, token: Candidate) -> Pairs {
        let fits = |&(bit, sets): &(usize, &[u32; 2])| pairs >> bit & 1 == 1 && self.has(sets[index] as usize, token);
        self.pairs.iter().enumerate().filter(fits).map(|(bit, _)| 1 << bit).sum()
    }

    /// What a token of `kind` adds to the depth of brackets.
    #[inline]
    pub fn depth(&self, kind: usize) -> i8 {
        self.depths.get(kind).copied().unwrap_or(0)
    }

    /// For a place just after an opening bracket, that after its closer.
    pub(crate) fn past_group(&self, place: Place) -> Option<Place> {
        let (Op::Match | Op::Take, _, after @ 1..) = self.decode(place.address().checked_sub(1)?) else { return None };
        Some(self.past_jumps(place.moved(after).with_begun_pairs(0)))
    }

    /// The first of the kinds at which the test at an address can jump.
    pub fn first_tested(&self, at: usize) -> Option<usize> {
        let (op, index, _) = self.decode(at);
        members(self.set(if op == Op::Look { self.decode(index).1 } else { index })).next()
    }

    /// The outcome of the operation at `place`, if that is a `Look`. `kind(n)` is `n` tokens after the lookahead.
    ///
    /// Its table begins with a word for its set and its first question. A question is a word with a distance and a
    /// number of answers, each a word with a set and what comes next. If none fits, the branch is taken.
    pub fn peek(&self, place: Place, mut kind: impl FnMut(usize) -> usize) -> Option<bool> {
        let (Op::Look, table, _) = self.decode(place.address()) else { return None };
        let mut at = self.decode(table).2;
        while at > TAKEN {
            let (_, distance, count) = self.decode(at);
            let (kind, mut answers) = (kind(distance), (at + 1..=at + count).map(|answer| self.decode(answer)));
            at = answers.find(|&(_, set, _)| contains(self.set(set), kind)).map_or(TAKEN, |answer| answer.2);
        }
        Some(at == TAKEN)
    }
}
