//! The one kind of map, and the one sort. Each further kind, and each type that is sorted directly, would add kilobytes of
//! code to every parser.

use alloc::vec::Vec;

use rustc_hash::FxBuildHasher;

/// These keep their order, so no result depends on a hash.
pub type Map<K, V> = indexmap::IndexMap<K, V, FxBuildHasher>;
pub type Set<T> = indexmap::IndexSet<T, FxBuildHasher>;

/// The indices of `keys`, from the least key on. Equal keys keep their order.
pub fn order_by(keys: impl Iterator<Item = u64>) -> Vec<usize> {
    sorted(keys.enumerate().map(|(index, key)| (key, index)).collect())
}

#[inline(never)]
fn sorted(mut pairs: Vec<(u64, usize)>) -> Vec<usize> {
    pairs.sort_unstable();
    pairs.into_iter().map(|(_, index)| index).collect()
}

/// As `sort_by_key`.
pub fn sort_by_number<T>(items: &mut [T], key: impl FnMut(&T) -> u64) {
    let mut order = order_by(items.iter().map(key));
    for place in 0..items.len() {
        // An item that belongs here may have been swapped away, to where the one for its own place was.
        let mut from = order[place];
        while from < place {
            from = order[from];
        }
        order[place] = from;
        items.swap(place, from);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn it_sorts_as_the_standard_library_does(mut items: Vec<u8>) {
            let mut expected = items.clone();
            expected.sort_by_key(|item| item % 8);
            sort_by_number(&mut items, |item| (item % 8).into());
            prop_assert_eq!(items, expected);
        }
    }
}
