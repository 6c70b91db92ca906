//! Decides a `LOOKAHEAD` by a finite automaton over the coming tokens, to which a pair of brackets with all
//! between them is one symbol. Its outcome is right wherever the input is valid.

use crate::support::supply::Supply;
use crate::support::{Scan, TokenKind};

/// After so many symbols it leaves the decision open, so that a run of decisions takes linear time.
const MOST_SYMBOLS: usize = 64;

pub struct Skim<'a> {
    /// A row for each state, with an outcome or a state for each kind. The first row has no number.
    table: &'a [u8],
    /// What each kind adds to the depth of brackets.
    depths: &'a [i8],
}

impl<'a> Skim<'a> {
    pub const REFUSED: u8 = 0;
    pub const TAKEN: u8 = 1;
    /// Each greater number is that of the row with so much more.
    pub const OPEN: u8 = 2;

    /// Leaves every decision open.
    pub const NONE: Skim<'static> = Skim::new(&[], &[]);

    pub const fn new(table: &'a [u8], depths: &'a [i8]) -> Self {
        Skim { table, depths }
    }

    #[inline(always)]
    pub(super) fn run<'src, S: Scan<'src>>(&self, mut kind: S::Kind, supply: &mut Supply<'src, S>) -> Option<bool> {
        let (mut next, mut index) = (*self.table.get(kind.index())?, 0);
        for _ in 0..MOST_SYMBOLS {
            if next <= Skim::OPEN {
                break;
            }
            if self.depths[kind.index()] > 0 {
                index = supply.past_group(index, self.depths);
            }
            (kind, index) = (supply.peek(index).kind, index + 1);
            next = self.table[usize::from(next - Skim::OPEN) * self.depths.len() + kind.index()];
        }
        (next < Skim::OPEN).then_some(next == Skim::TAKEN)
    }
}
