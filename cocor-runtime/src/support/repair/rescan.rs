//! The coming text, for trying repairs where a repair changes how it is cut into tokens.

use alloc::vec::Vec;
use core::cell::RefCell;

use crate::support::driven::{Driver, Mark};

pub(super) struct Rescan<'a> {
    pub driver: RefCell<&'a mut dyn Driver>,
    /// For each coming token, as it was cut without a repair: the place before it, and its end.
    /// These are what a repair skips, and what measures how far it gets.
    pub marks: Vec<Mark>,
    pub ends: Vec<usize>,
}

impl Rescan<'_> {
    /// Where the scanner goes on after a repair.
    pub fn mark(&self, inserted: &[usize], skipped: usize) -> Mark {
        self.driver.borrow_mut().after_repair(self.marks[0], self.marks[skipped], inserted)
    }

    /// The kind of the token after `mark`, and how many of the coming tokens end before it.
    pub fn next(&self, mark: &mut Mark, can_come: &mut dyn FnMut(usize) -> bool) -> (usize, usize) {
        let (kind, span) = self.driver.borrow_mut().try_token(mark, can_come);
        (kind, self.ends.partition_point(|&end| end <= span.start))
    }
}
