//! The stack of a parser's active productions, which it keeps beside the call stack.
//!
//! Most calls push a frame, and few predictions read any. With a `SmallVec`, which asks at each step whether it has
//! spilled, a parser for Lua takes a fifth longer.

use alloc::vec::Vec;

use crate::interpret::Place;

/// So many frames need no allocation.
const NEAR: usize = 128;

/// Where each returns to, the outermost first.
pub struct Frames {
    count: usize,
    near: [Place; NEAR],
    /// The further ones, each at its own index.
    far: Vec<Place>,
}

impl Default for Frames {
    #[inline]
    fn default() -> Frames {
        Frames { count: 0, near: [Place::default(); NEAR], far: Vec::new() }
    }
}

impl Frames {
    /// Gives the number of those below it.
    #[inline(always)]
    pub fn push(&mut self, back: Place) -> usize {
        let below = self.count;
        match self.near.get_mut(below) {
            Some(slot) => *slot = back,
            None => self.push_far(back),
        }
        self.count = below + 1;
        below
    }

    #[cold]
    #[inline(never)]
    fn push_far(&mut self, back: Place) {
        self.far.resize(self.count, Place::default());
        self.far.push(back);
    }

    /// Keeps the first `count`, which `push` has given.
    #[inline(always)]
    pub fn truncate(&mut self, count: usize) {
        self.count = count;
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Place> {
        (0..self.count).map(|index| *self.near.get(index).unwrap_or_else(|| &self.far[index]))
    }

    #[inline]
    pub fn as_slice(&mut self) -> &[Place] {
        if self.count <= NEAR {
            return &self.near[..self.count];
        }
        self.far[..NEAR].copy_from_slice(&self.near);
        &self.far[..self.count]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 40, failure_persistence: None, ..Default::default() })]

        #[test]
        fn they_are_a_stack(steps in prop::collection::vec((0..100_usize, 0..80_usize), 20)) {
            let (mut frames, mut plain, mut addresses) = (Frames::default(), Vec::new(), 0..);
            for (pushed, popped) in steps {
                for place in addresses.by_ref().take(pushed).map(Place::at) {
                    prop_assert_eq!(frames.push(place), plain.len());
                    plain.push(place);
                }
                plain.truncate(plain.len().saturating_sub(popped));
                frames.truncate(plain.len());
                prop_assert_eq!(&Vec::from_iter(frames.iter()), &plain);
                prop_assert_eq!(frames.as_slice(), &plain);
            }
        }
    }
}
