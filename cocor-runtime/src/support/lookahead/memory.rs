//! What earlier scans have found out about productions, so that a decision inside another does not scan again.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;

use crate::support::code::Place;

/// A shorter production is quicker to scan again.
pub const SHORTEST: usize = 8;

/// How a production fares from some token on. The numbers count tokens from there.
#[derive(Clone)]
pub struct Summary {
    /// How many it can read.
    pub reach: usize,
    /// After how many it can end.
    pub ends: Vec<usize>,
}

/// By the number of the token, and the production's entry.
#[derive(Clone, Default)]
pub struct Memory(ManuallyDrop<BTreeMap<(usize, Place), Summary>>);

drop_here!(Memory.0);

impl Memory {
    /// Drops all that begins before the token with this number, or at it.
    pub fn forget(&mut self, number: usize) {
        while self.0.first_key_value().is_some_and(|(key, _)| key.0 <= number) {
            self.0.pop_first();
        }
    }

    #[inline]
    pub fn get(&self, number: usize, entry: Place) -> Option<&Summary> {
        self.0.get(&(number, entry))
    }

    pub fn insert(&mut self, number: usize, entry: Place, reach: usize) {
        self.0.insert((number, entry), Summary { reach, ends: Vec::new() });
    }

    /// Ends are added in order.
    pub fn add_end(&mut self, number: usize, entry: Place, end: usize) {
        let summary = self.0.get_mut(&(number, entry)).filter(|summary| summary.ends.last() != Some(&end));
        summary.into_iter().for_each(|summary| summary.ends.push(end));
    }
}
