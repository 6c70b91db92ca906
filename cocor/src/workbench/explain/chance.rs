//! Random choices that are the same on every machine. Those of `fastrand` depend on the width of an address.

use fastrand::Rng;

pub fn below(random: &mut Rng, end: usize) -> usize {
    random.u64(..end as u64) as usize
}

pub fn one_of<T: Copy>(random: &mut Rng, all: &[T]) -> Option<T> {
    (!all.is_empty()).then(|| all[below(random, all.len())])
}
