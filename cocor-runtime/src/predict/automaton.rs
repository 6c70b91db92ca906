//! Decides a `LOOKAHEAD` by a finite automaton over the coming tokens, to which a pair of brackets with all
//! between them is one symbol. Its outcome is right wherever the input is valid.

use crate::lex::{Input, Outlook, Scan, TokenBuffer};
use crate::token::TokenKind;

/// After so many symbols it leaves the decision open, so that a run of decisions takes linear time.
const MOST_SYMBOLS: usize = 64;

pub struct LookaheadAutomaton<'a> {
    /// A row for each state, with an entry for each kind. An entry is an outcome, or `OPEN` plus the index of the next
    /// state's row: 5 says to go on with row 3. No entry leads back to row 0, which is the start.
    table: &'a [u8],
    /// A bit for each row in which neither side can take a placed token. The buffer need not stall there.
    plain_rows: u128,
}

impl<'a> LookaheadAutomaton<'a> {
    pub const REFUSED: u8 = 0;
    pub const TAKEN: u8 = 1;
    /// Full prediction must decide.
    pub const OPEN: u8 = 2;

    /// Leaves every decision open.
    pub const NONE: LookaheadAutomaton<'static> = LookaheadAutomaton::new(&[]);

    pub const fn new(table: &'a [u8]) -> Self {
        LookaheadAutomaton { table, plain_rows: 0 }
    }

    #[must_use]
    pub const fn with_plain_rows(self, plain_rows: u128) -> Self {
        LookaheadAutomaton { plain_rows, ..self }
    }

    /// `kind` is that of the lookahead, and `depths` has what each kind adds to the depth of brackets.
    #[inline(always)]
    pub(crate) fn run<'src, S: Scan<'src>>(
        &self,
        depths: &[i8],
        mut kind: S::Kind,
        buffer: &mut TokenBuffer<'src, S>,
    ) -> Option<bool> {
        if S::IS_GUIDED && !buffer.hidden().is_empty() {
            return None;
        }
        let (mut entry, mut index) = (*self.table.get(kind.index())?, 0);
        for _ in 0..MOST_SYMBOLS {
            if entry <= Self::OPEN {
                break;
            }
            if depths[kind.index()] > 0 {
                index = buffer.past_group(index, depths)?;
            }
            let row = usize::from(entry - Self::OPEN);
            let outlook = (S::IS_GUIDED && self.plain_rows >> row & 1 == 1).then(Outlook::default);
            (kind, index) = (buffer.buffered_at(index, outlook)?.kind, index + 1);
            entry = self.table[row * depths.len() + kind.index()];
        }
        (entry < Self::OPEN).then_some(entry == Self::TAKEN)
    }
}
