//! Finds out where a parser stands that keeps its active productions on the call stack.

use alloc::collections::VecDeque;

use super::edits::FARTHEST_BACK;
use crate::support::code::{EOF, FARTHEST_PEEK};
use crate::support::lookahead::MOST_ENDS;
use crate::support::piece::Piece;
use crate::support::shadow::{Cursor, Fed, Shadow};

/// The parser again, as data, at the last error or at its start.
#[derive(Default)]
pub struct Replay {
    /// The outcomes of the resolvers and scans that it has not come to yet.
    pub outcomes: VecDeque<bool>,
    /// The address of the call of the goal.
    pub entry: u32,
    pub cursor: Cursor,
    /// How many tokens it has consumed.
    pub count: usize,
}

impl Replay {
    pub fn beginning(&self) -> Cursor {
        Cursor::at(self.entry)
    }

    /// Runs over `read` and fails at its last token, as the parser has, unless an action has left its production early.
    /// Gives an earlier place, with its count, since which nothing was chosen by more than the tokens.
    pub fn catch_up(
        &mut self,
        shadow: &Shadow,
        read: &[Piece],
        coming: &[usize; FARTHEST_PEEK],
    ) -> Option<(Cursor, usize)> {
        let kind_at = |index: usize| read.get(index).map_or_else(|| coming[index - read.len()], |piece| piece.kind());
        let (last, mut earlier) = (read.len().checked_sub(1)?, (self.cursor.clone(), self.count));
        while self.count < last {
            let outcomes = self.outcomes.len();
            self.feed(shadow, &kind_at).filter(|&fed| fed == Fed::Consumed)?;
            self.count += 1;
            let back = last - self.count;
            if back == FARTHEST_BACK || back < FARTHEST_BACK && self.outcomes.len() < outcomes {
                earlier = (self.cursor.clone(), self.count);
            }
        }
        let mut ends = (0..MOST_ENDS).map(|_| self.feed(shadow, &kind_at));
        ends.find(|&fed| fed != Some(Fed::Consumed) || kind_at(last) != EOF)?.filter(|&fed| fed == Fed::Failed)?;
        Some(earlier)
    }

    fn feed(&mut self, shadow: &Shadow, kind_at: &dyn Fn(usize) -> usize) -> Option<Fed> {
        let mut kind = kind_at(self.count);
        loop {
            match shadow.feed(&mut self.cursor, &mut kind, true, &mut { u64::MAX }) {
                Fed::Undecided => {
                    let peeked = |distance| if distance == 0 { kind } else { kind_at(self.count + distance) };
                    let holds = shadow.code.looks(self.cursor.place, peeked).or_else(|| self.outcomes.pop_front())?;
                    shadow.resolve(&mut self.cursor, holds);
                }
                fed => return Some(fed),
            }
        }
    }
}
