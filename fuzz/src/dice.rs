//! The fuzzer's bytes as a series of choices. Once they are used up, each choice is the first and plainest.

use std::ops::RangeInclusive;

use libfuzzer_sys::arbitrary::Unstructured;

pub struct Dice<'a>(Unstructured<'a>);

impl<'a> Dice<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Dice(Unstructured::new(bytes))
    }

    pub fn roll(&mut self, range: RangeInclusive<usize>) -> usize {
        let least = *range.start();
        self.0.int_in_range(range).unwrap_or(least)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.roll(1..=count) == count
    }

    pub fn index(&mut self, length: usize) -> usize {
        self.roll(0..=length - 1)
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.index(choices.len())]
    }

    /// `text` once in so many times, and otherwise nothing.
    pub fn maybe<'t>(&mut self, count: usize, text: &'t str) -> &'t str {
        if self.one_in(count) { text } else { "" }
    }

    pub fn several<T>(&mut self, count: RangeInclusive<usize>, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.roll(count)).map(|_| make(self)).collect()
    }

    /// Changes, removes or repeats a few bytes.
    pub fn damage(&mut self, bytes: &mut Vec<u8>) {
        for _ in 0..self.roll(1..=4) {
            let Ok(at) = self.0.choose_index(bytes.len()) else { return };
            let end = bytes.len().min(at + self.roll(1..=12));
            match self.roll(0..=5) {
                0 => drop(bytes.drain(at..end)),
                1 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
                _ => bytes[at] = self.0.arbitrary().unwrap_or(0),
            }
        }
    }

    pub fn rest(self) -> &'a [u8] {
        self.0.take_rest()
    }
}
