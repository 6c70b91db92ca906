//! Kinds of token as indices, and sets of them as slices with a bit for each.

/// EOF is the first kind.
pub const EOF: usize = 0;

#[inline(always)]
pub fn contains(set: &[u64], index: usize) -> bool {
    set[index / 64] >> (index % 64) & 1 == 1
}

pub fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    (0..set.len() * 64).filter(|&index| contains(set, index))
}

pub fn sole_member(set: &[u64]) -> Option<usize> {
    let is_sole = set.iter().map(|word| word.count_ones()).sum::<u32>() == 1;
    if is_sole { members(set).next() } else { None }
}
