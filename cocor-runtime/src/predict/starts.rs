//! The rows with which decisions have lately begun. It has one slot for each, so that a look-up is short enough to be inlined.

use alloc::boxed::Box;
use alloc::vec;

use crate::interpret::{Place, Status, Thread};

/// A row of the automaton, as the index of its first entry.
pub type Row = u32;

const SLOTS: usize = 1 << 11;

/// A parser at a decision. No decision has the default place.
#[derive(Clone, Copy, Default, PartialEq)]
struct Key {
    place: Place,
    /// What it knows of its lookahead.
    notes: u32,
}

impl Key {
    /// `None` for a status that a parser has rarely, or never.
    #[inline(always)]
    fn of(Thread { place, status }: Thread) -> Option<Key> {
        let Status { is_pinned, idle_rounds, forbidden, .. } = status;
        let is_usual = status == Status { is_pinned, idle_rounds, forbidden, ..Status::default() };
        let notes = u32::from(forbidden) << 16 | u32::from(is_pinned) << 15 | u32::from(idle_rounds);
        (is_usual && idle_rounds < 1 << 15).then_some(Key { place, notes })
    }

    /// By Fibonacci hashing.
    #[inline(always)]
    fn slot(self) -> usize {
        let number = self.place.to_bits() ^ u64::from(self.notes);
        (number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SLOTS.ilog2())) as usize
    }
}

pub struct Starts(Box<[(Place, u32, Row); SLOTS]>);

impl Default for Starts {
    fn default() -> Starts {
        let Ok(slots) = vec![Default::default(); SLOTS].try_into() else { unreachable!("it has that length") };
        Starts(slots)
    }
}

impl Starts {
    #[inline(always)]
    pub fn get(&self, thread: Thread) -> Option<Row> {
        let key = Key::of(thread)?;
        let (place, notes, row) = self.0[key.slot()];
        (key == Key { place, notes }).then_some(row)
    }

    /// It takes the slot of any other.
    pub fn insert(&mut self, thread: Thread, row: Row) {
        if let Some(key) = Key::of(thread) {
            self.0[key.slot()] = (key.place, key.notes, row);
        }
    }
}
