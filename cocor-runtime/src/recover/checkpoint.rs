//! Places on a parser's way from which a search can begin, so that it need not read all that came before an error.
//!
//! A checkpoint is taken only where no decision has looked past the token just consumed, apart from a peek. So what it
//! notes holds however the text goes on.

use smallvec::SmallVec;

use crate::interpret::{Cursor, Place};
use crate::lex::{Mark, RawToken};

/// The bytes before the first, and at least between two.
const FIRST: usize = 4096;
const APART: usize = 1024;

/// So many are kept, since one is of use only with enough tokens between it and the error.
const KEPT: usize = 4;

#[derive(Clone, Default)]
pub struct Checkpoint {
    /// The token that has just been consumed, and its number.
    pub last: RawToken,
    pub number: usize,
    /// After that: in the text, and in the parser, whose own place comes after those that it returns to.
    pub mark: Mark,
    pub places: SmallVec<[Place; 64]>,
    /// How many outcomes the parser had noted for a replay.
    pub outcomes: usize,
}

impl Checkpoint {
    pub(super) fn cursor(&self) -> Cursor {
        let mut cursor = Cursor { frames: self.places.to_vec(), ..Cursor::default() };
        cursor.thread.place = cursor.frames.pop().unwrap_or_default();
        cursor
    }
}

pub struct Checkpoints {
    /// The next is taken after a token that ends at this offset or later.
    pub due: usize,
    /// The latest is last.
    pub(super) kept: SmallVec<[Checkpoint; KEPT]>,
}

impl Default for Checkpoints {
    #[inline]
    fn default() -> Checkpoints {
        Checkpoints { due: FIRST, kept: SmallVec::new() }
    }
}

impl Checkpoints {
    /// The parser is at `place`, and returns to `frames`, and at last to `end`. A deep stack is copied less often.
    pub fn add(&mut self, mut checkpoint: Checkpoint, end: Place, frames: &[Place], place: Place) {
        if self.kept.len() == KEPT {
            self.kept.remove(0);
        }
        checkpoint.places.push(end);
        checkpoint.places.extend_from_slice(frames.strip_prefix(&[end]).unwrap_or(frames));
        checkpoint.places.push(place);
        self.due = checkpoint.last.end() + APART.max(size_of_val(frames));
        self.kept.push(checkpoint);
    }
}
