//! A stored parser as data.

use crate::abi::Program;

#[derive(Clone, Copy)]
pub struct Code<'a> {
    pub words: &'a [u64],
    pub sets: &'a [u64],
    pub width: usize,
}

impl<'a> Code<'a> {
    /// Version 1 has the same words, and more operations.
    pub(super) const fn program(self) -> Program<'a> {
        Program::new(1, self.words, self.sets, self.width)
    }
}
