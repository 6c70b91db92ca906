//! The stack of a parser's active productions, which it keeps beside the call stack.

use core::ops::Deref;

use smallvec::SmallVec;

use crate::interpret::Place;

/// So many frames need no allocation.
const USUAL_DEPTH: usize = 128;

/// Where each returns to, the outermost first.
#[derive(Default)]
pub struct Frames(SmallVec<[Place; USUAL_DEPTH]>);

impl Frames {
    /// Gives the number of those below it.
    #[inline(always)]
    pub fn push(&mut self, back: Place) -> usize {
        self.0.push(back);
        self.0.len() - 1
    }

    #[inline(always)]
    pub fn truncate(&mut self, count: usize) {
        self.0.truncate(count);
    }
}

impl Deref for Frames {
    type Target = [Place];

    fn deref(&self) -> &[Place] {
        &self.0
    }
}
