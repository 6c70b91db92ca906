//! Finds words and signs of one byte, which are most tokens of a program, with no branch on which comes next.
//!
//! Two masks tell for 64 bytes where the spaces and the words are. A candidate is a word, or any other byte that is no
//! space. It is a token unless its first byte, or the one after it, says that the automaton must look.

use super::keywords::Keywords;
use super::run::Run;

/// A mask's bytes, and those that are read after the last candidate.
const BLOCK: usize = 64 + 16;

/// In `Sweep::next`, that of every byte.
const ALWAYS: u32 = 1;

type Bytes<'a> = &'a [(u8, u8)];

pub struct Sweep<K> {
    space: Run,
    word: Run,
    /// For the first byte of a candidate: its kind, and a bit for the bytes that must not come after it.
    kinds: [K; 256],
    first: [u32; 256],
    next: [u32; 256],
}

/// The masks of the block in which the last token was sought. They hold wherever the scanner goes.
#[derive(Clone, Copy, Debug)]
pub struct Swept<'src> {
    block: &'src [u8; BLOCK],
    base: usize,
    solid: u64,
    /// The last byte of each candidate that ends in the block for certain.
    ends: u64,
}

impl Swept<'_> {
    pub const NOTHING: Self = Swept { block: &[0; BLOCK], base: 0, solid: 0, ends: 0 };
}

impl<K: Copy> Sweep<K> {
    /// How many of the candidates can have bytes that must not come after them.
    pub const MOST_OPEN: usize = 31;

    /// Each of the `candidates` has its first bytes, its kind, and the bytes that must not come after it.
    pub const fn new(space: Run, word: Run, mut candidates: &[(Bytes, K, Bytes)]) -> Self {
        let (mut sweep, mut bit) =
            (Sweep { space, word, kinds: [candidates[0].1; 256], first: [ALWAYS; 256], next: [ALWAYS; 256] }, ALWAYS);
        while let [(first, kind, next), rest @ ..] = candidates {
            let own = if next.is_empty() { 0 } else { bit * 2 };
            let (first, next, mut byte) = (Run::of(first), Run::of(next), 0);
            while byte < 256 {
                if first.has(byte as u8) {
                    (sweep.kinds[byte], sweep.first[byte]) = (*kind, own);
                }
                if next.has(byte as u8) {
                    sweep.next[byte] |= own;
                }
                byte += 1;
            }
            (candidates, bit) = (rest, if own == 0 { bit } else { own });
        }
        sweep
    }

    /// Moves `at` over some spaces, and gives the kind and the end of the token there, if that is a candidate.
    #[inline(always)]
    pub fn token<'src, const COUNT: usize, const SLOTS: usize>(
        &self,
        swept: &mut Swept<'src>,
        bytes: &'src [u8],
        at: &mut usize,
        keywords: &Keywords<K, COUNT, SLOTS>,
    ) -> Option<(K, usize)> {
        let mut offset = at.wrapping_sub(swept.base);
        if offset >= 64 || swept.ends & u64::MAX << offset == 0 {
            let block: &[u8; BLOCK] = bytes.get(*at..)?.first_chunk()?;
            let (solid, word) = (!self.space.mask(block.first_chunk()?), self.word.mask(block.first_chunk()?));
            let ends = solid & !(word & (word >> 1 | 1 << 63));
            (*swept, offset) = (Swept { block, base: *at, solid, ends }, 0);
            (ends != 0).then_some(())?;
        }
        let after = |mask: u64| (mask & u64::MAX << offset).trailing_zeros() as usize;
        let (start, end) = (after(swept.solid), after(swept.ends) + 1);
        let [first, next] = [start, end].map(|index| usize::from(swept.block[index]));
        *at = swept.base + start;
        if self.first[first] & self.next[next] != 0 {
            return None;
        }
        Some((keywords.kind(swept.block, start, end, self.kinds[first]), swept.base + end))
    }
}
