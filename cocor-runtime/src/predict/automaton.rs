//! Decides a `LOOKAHEAD` by a finite automaton over the coming tokens, to which a pair of brackets with all
//! between them is one symbol. Its outcome is right wherever the input is valid.

use crate::lex::{Scan, TokenBuffer};
use crate::token::TokenKind;

/// After so many symbols it leaves the decision open, so that a run of decisions takes linear time.
const MOST_SYMBOLS: usize = 64;

pub struct LookaheadAutomaton<'a> {
    /// A row for each state, with an entry for each kind. An entry is an outcome, or `OPEN` plus the index of the next
    /// state's row: 5 says to go on with row 3. No entry leads back to row 0, which is the start.
    table: &'a [u8],
}

impl<'a> LookaheadAutomaton<'a> {
    pub const REFUSED: u8 = 0;
    pub const TAKEN: u8 = 1;
    /// Full prediction must decide.
    pub const OPEN: u8 = 2;

    pub const fn new(table: &'a [u8]) -> Self {
        LookaheadAutomaton { table }
    }

    /// `kind` is that of the lookahead, and `depths` has what each kind adds to the depth of brackets.
    #[inline(always)]
    pub(crate) fn run<'src, S: Scan<'src>>(
        &self,
        depths: &[i8],
        mut kind: S::Kind,
        buffer: &mut TokenBuffer<'src, S>,
    ) -> Option<bool> {
        let (mut entry, mut index) = (*self.table.get(kind.index())?, 0);
        for _ in 0..MOST_SYMBOLS {
            if entry <= Self::OPEN {
                break;
            }
            if depths[kind.index()] > 0 {
                index = buffer.past_group(index, depths)?;
            }
            (kind, index) = (buffer.buffered(index)?.kind, index + 1);
            entry = self.table[usize::from(entry - Self::OPEN) * depths.len() + kind.index()];
        }
        (entry < Self::OPEN).then_some(entry == Self::TAKEN)
    }
}
