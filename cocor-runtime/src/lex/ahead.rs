//! The row in which tokens wait for a parser.

use core::ops::{Deref, DerefMut};

use smallvec::SmallVec;

/// So many tokens are scanned at a time, and wait without an allocation.
pub const BATCH: usize = 128;

/// A vector that does not fill its room anew when it grows again. A batch asks for all that room, and may stall after one token.
pub struct Ahead<T> {
    room: SmallVec<[T; BATCH]>,
    len: usize,
    blank: T,
}

impl<T: Copy> Ahead<T> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(blank: T) -> Self {
        Ahead { room: SmallVec::new(), len: 0, blank }
    }

    /// What it adds is left over from earlier.
    #[inline(always)]
    pub fn grow_to(&mut self, len: usize) {
        if self.room.len() < len {
            self.room.resize(len, self.blank);
        }
        self.len = len;
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<&T> {
        if index < self.len { self.room.get(index) } else { None }
    }

    #[inline(always)]
    pub fn push(&mut self, value: T) {
        match self.room.get_mut(self.len) {
            Some(slot) => *slot = value,
            None => self.room.push(value),
        }
        self.len += 1;
    }
}

impl<T> Deref for Ahead<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.room[..self.len.min(self.room.len())]
    }
}

impl<T> DerefMut for Ahead<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.room[..self.len]
    }
}
