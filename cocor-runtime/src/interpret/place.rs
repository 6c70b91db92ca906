//! Where a thread is in the parser as data.

use super::level::Level;

/// A bit for each of the program's forbidden pairs of tokens.
pub type Pairs = u16;

/// An address, with the levels of the production that it is in. A parser stores one for most calls, so it is one word.
///
/// From the top it has the address, the loosest operator that this call takes, the level of the current operator, and the
/// pairs whose first token has just been consumed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place(u64);

const LEVEL_BITS: u32 = 10;
const LEVEL_MASK: u64 = (1 << LEVEL_BITS) - 1;
const LEVEL: u32 = Pairs::BITS;
const LOOSEST: u32 = LEVEL + LEVEL_BITS;
const ADDRESS: u32 = LOOSEST + LEVEL_BITS;

impl Place {
    #[inline]
    pub const fn at(address: u32) -> Place {
        Place((address as u64) << ADDRESS)
    }

    #[inline]
    #[must_use]
    pub const fn with(self, loosest: Level, level: Level) -> Place {
        let rest = self.0 & !(LEVEL_MASK << LOOSEST | LEVEL_MASK << LEVEL);
        Place(rest | (loosest.to_bits() as u64) << LOOSEST | (level.to_bits() as u64) << LEVEL)
    }

    #[inline(always)]
    pub(crate) fn to_bits(self) -> u64 {
        self.0
    }

    #[inline]
    pub fn address(self) -> usize {
        (self.0 >> ADDRESS) as usize
    }

    #[inline]
    pub(super) fn loosest(self) -> Level {
        Level::from_bits((self.0 >> LOOSEST & LEVEL_MASK) as u16)
    }

    #[inline]
    pub(super) fn level(self) -> Level {
        Level::from_bits((self.0 >> LEVEL & LEVEL_MASK) as u16)
    }

    /// Whether `NONASSOC` forbids its current operator.
    #[inline]
    pub(crate) fn is_chained(self) -> bool {
        self.level().is_chained()
    }

    /// The forbidden pairs that the token before it has begun.
    #[doc(hidden)]
    #[inline]
    pub fn begun_pairs(self) -> Pairs {
        self.0 as Pairs
    }

    #[inline]
    pub(super) fn with_begun_pairs(self, pairs: Pairs) -> Place {
        Place(self.0 >> LEVEL << LEVEL | u64::from(pairs))
    }

    #[inline]
    pub(super) fn moved(self, address: usize) -> Place {
        Place((address as u64) << ADDRESS | self.0 & ((1 << ADDRESS) - 1))
    }
}
