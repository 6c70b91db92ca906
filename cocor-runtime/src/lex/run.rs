//! Skips a run of bytes from one set: white space, a name, the body of a string or a comment.
//!
//! A set that is a few ranges, or whose complement is, is tested sixteen bytes at a time. That wins
//! even on short runs, because the length of the run costs no branch. Other sets, other processors
//! and the last bytes of the input use a table.

const MOST_RANGES: usize = 6;

/// A set of bytes. It is meant for a `const`, so that its ranges become immediate operands.
pub struct Run {
    members: [bool; 256],
    #[cfg_attr(not(all(target_arch = "x86_64", target_feature = "sse2")), allow(dead_code))]
    ranges: Ranges,
}

/// The inclusive ranges of a set, or of its complement. `len` may exceed what `bounds` holds.
#[derive(Clone, Copy)]
struct Ranges {
    bounds: [(u8, u8); MOST_RANGES],
    len: usize,
    #[cfg_attr(not(all(target_arch = "x86_64", target_feature = "sse2")), allow(dead_code))]
    are_members: bool,
}

impl Run {
    /// A run of the bytes in these inclusive ranges.
    pub const fn of(ranges: &[(u8, u8)]) -> Run {
        let mut members = [false; 256];
        let mut index = 0;
        while index < ranges.len() {
            let mut byte = ranges[index].0 as usize;
            while byte <= ranges[index].1 as usize {
                members[byte] = true;
                byte += 1;
            }
            index += 1;
        }
        let (inside, outside) = (Ranges::new(&members, true), Ranges::new(&members, false));
        Run { members, ranges: if inside.len < outside.len { inside } else { outside } }
    }

    /// The first index from `at` on whose byte is not in the set, or else the length of `bytes`.
    #[inline(always)]
    pub fn skip(&self, bytes: &[u8], at: usize) -> usize {
        let mut at = at;
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.ranges.len <= MOST_RANGES && !cfg!(all(debug_assertions, not(test))) {
            while let Some(block) = block_at(bytes, at) {
                let stops = self.ranges.stops(block);
                if stops != 0 {
                    return at + stops.trailing_zeros() as usize;
                }
                at += 16;
            }
            return self.skip_tail(bytes, at);
        }
        while self.is_at(bytes, at) {
            at += 1;
        }
        at
    }

    /// As `skip`, for a set within ASCII in text that may be mostly beyond it.
    #[inline(always)]
    pub fn skip_ascii(&self, bytes: &[u8], at: usize) -> usize {
        if bytes.get(at).is_some_and(u8::is_ascii) { self.skip(bytes, at) } else { at }
    }

    /// As `skip`, for white space, of which the space must be a member. The processor can predict
    /// indentation, and run ahead; it would have to wait for a vector's answer.
    #[inline(always)]
    pub fn skip_space(&self, bytes: &[u8], at: usize) -> usize {
        let mut at = at;
        while self.is_at(bytes, at) {
            at += 1;
            if bytes.get(at) == Some(&b' ') {
                at = skip_indentation(bytes, at);
            }
        }
        at
    }

    /// A bit for each byte of `block` that is in the set.
    #[inline(always)]
    pub(super) fn mask(&self, block: &[u8; 64]) -> u64 {
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        if self.ranges.len <= MOST_RANGES && !cfg!(all(debug_assertions, not(test))) {
            let (parts, mut stops) = (block.as_chunks().0, 0);
            for (index, part) in parts.iter().enumerate() {
                stops |= u64::from(self.ranges.stops(part)) << (16 * index);
            }
            return !stops;
        }
        let (mut mask, mut index) = (0, 0);
        while index < 64 {
            mask |= (self.members[block[index] as usize] as u64) << index;
            index += 1;
        }
        mask
    }

    pub(super) const fn has(&self, byte: u8) -> bool {
        self.members[byte as usize]
    }

    #[inline(always)]
    pub(super) fn is_at(&self, bytes: &[u8], at: usize) -> bool {
        at < bytes.len() && self.members[bytes[at] as usize]
    }

    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[cold]
    #[inline(never)]
    fn skip_tail(&self, bytes: &[u8], at: usize) -> usize {
        (at..).find(|&at| !self.is_at(bytes, at)).unwrap_or(at)
    }
}

/// Skips spaces, four and then two at a time. It may leave some.
#[inline(always)]
pub(super) fn skip_indentation(bytes: &[u8], mut at: usize) -> usize {
    while let Some(block) = block_at(bytes, at) {
        if block[..4] != *b"    " {
            return if block[..2] == *b"  " { at + 2 } else { at };
        }
        at += 4;
    }
    at
}

/// The first index from `at` on that holds one of `wanted`.
#[inline(always)]
pub(super) fn find(wanted: [u8; 2], bytes: &[u8], at: usize) -> Option<usize> {
    #[allow(unused_mut)]
    let mut at = at;
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    while let Some(block) = block_at(bytes, at) {
        let mut bounds = [(wanted[0], wanted[0]); MOST_RANGES];
        bounds[1] = (wanted[1], wanted[1]);
        let stops = Ranges { bounds, len: 2, are_members: false }.stops(block);
        if stops != 0 {
            return Some(at + stops.trailing_zeros() as usize);
        }
        at += 16;
    }
    (at..bytes.len()).find(|&at| bytes[at] == wanted[0] || bytes[at] == wanted[1])
}

#[inline(always)]
#[allow(unsafe_code)]
fn block_at(bytes: &[u8], at: usize) -> Option<&[u8; 16]> {
    // SAFETY: the test puts `at + 15` below the length. `get` would test twice.
    (at < bytes.len().saturating_sub(15)).then(|| unsafe { &*bytes.as_ptr().add(at).cast() })
}

impl Ranges {
    const fn new(members: &[bool; 256], are_members: bool) -> Ranges {
        let mut ranges = Ranges { bounds: [(0, 0); MOST_RANGES], len: 0, are_members };
        let mut byte = 0;
        while byte < 256 {
            let low = byte;
            while byte < 256 && members[byte] == are_members {
                byte += 1;
            }
            if byte > low {
                if ranges.len < MOST_RANGES {
                    ranges.bounds[ranges.len] = (low as u8, (byte - 1) as u8);
                }
                ranges.len += 1;
            }
            byte += 1;
        }
        ranges
    }

    /// One bit for each byte of `block` that ends the run.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[cfg_attr(not(debug_assertions), inline(always))]
    #[allow(unsafe_code)]
    fn stops(&self, block: &[u8; 16]) -> u32 {
        use core::arch::x86_64::*;
        // SAFETY: the `cfg` above guarantees SSE2. The one load reads exactly the 16 bytes of
        // `block` and needs no alignment.
        let hits = unsafe {
            let block = _mm_loadu_si128(block.as_ptr().cast());
            let mut hits = _mm_setzero_si128();
            for index in 0..MOST_RANGES {
                if index < self.len {
                    let (low, high) = self.bounds[index];
                    let hit = if low == high {
                        _mm_cmpeq_epi8(block, _mm_set1_epi8(low as i8))
                    } else {
                        let above = _mm_sub_epi8(block, _mm_set1_epi8(low as i8));
                        _mm_cmpeq_epi8(_mm_min_epu8(above, _mm_set1_epi8((high - low) as i8)), above)
                    };
                    hits = _mm_or_si128(hits, hit);
                }
            }
            _mm_movemask_epi8(hits) as u32
        };
        if self.are_members { hits ^ 0xFFFF } else { hits }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

        #[test]
        fn vectors_agree_with_a_plain_loop(
            ranges in vec(any::<(u8, u8)>(), 0..9),
            mut bytes in vec(any::<u8>(), 0..80),
            (run_length, at) in (0..80_usize, 0..20_usize),
        ) {
            let is_member = |byte: u8| ranges.iter().any(|&(low, high)| (low..=high).contains(&byte));
            for byte in bytes.iter_mut().take(run_length) {
                *byte = (*byte..=255).chain(0..*byte).find(|&byte| is_member(byte)).unwrap_or(0);
            }
            let at = at.min(bytes.len());
            let end = at + bytes[at..].iter().take_while(|&&byte| is_member(byte)).count();
            prop_assert_eq!(Run::of(&ranges).skip(&bytes, at), end);
            if let Some(block) = bytes.first_chunk::<64>() {
                let mask = block.iter().rev().fold(0, |mask, &byte| mask << 1 | u64::from(is_member(byte)));
                prop_assert_eq!(Run::of(&ranges).mask(block), mask);
            }

            let text: Vec<u8> = bytes.iter().map(|byte| b"            \n\tx"[usize::from(byte % 15)]).collect();
            let end = at + text[at..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
            prop_assert_eq!(Run::of(&[(b'\t', b'\n'), (b' ', b' ')]).skip_space(&text, at), end);

            let wanted = [bytes.last().copied().unwrap_or(0), run_length as u8];
            let first = (at..bytes.len()).find(|&at| wanted.contains(&bytes[at]));
            prop_assert_eq!(find(wanted, &bytes, at), first);
        }
    }
}
