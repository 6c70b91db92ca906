//! A level of precedence, as a precedence-climbing loop holds it.

/// A greater level binds more tightly. The low bits say how its operators group.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(u16);

const RIGHT: u16 = 1;
const NONASSOC: u16 = 2;
/// The operator before this one had the same level, which `NONASSOC` forbids.
const CHAINED: u16 = 4;
const STEP: u16 = 8;

/// Levels are numbered from 1, the loosest.
impl Level {
    /// Looser than every operator.
    pub const ANY: Level = Level(0);

    pub const fn left(number: u16) -> Level {
        Level(number * STEP)
    }

    pub const fn right(number: u16) -> Level {
        Level((number * STEP) | RIGHT)
    }

    pub const fn nonassoc(number: u16) -> Level {
        Level((number * STEP) | NONASSOC)
    }

    pub const fn prefix(number: u16) -> Level {
        Level::left(number)
    }

    pub const fn postfix(number: u16) -> Level {
        Level::left(number)
    }

    /// The loosest level of a use with `LEVEL` that is no operand. It lies just below those of this number.
    pub const fn at_least(number: u16) -> Level {
        Level(number * STEP - 1)
    }

    /// Whether a call that takes the levels from this one on is for an operand of another.
    #[inline]
    pub const fn is_of_operand(self) -> bool {
        self.0 != Level::ANY.0 && self.0.is_multiple_of(STEP)
    }

    /// The loosest level that the last operand of such an operator takes.
    #[inline]
    #[must_use]
    pub const fn operand(self) -> Level {
        Level(self.0 / STEP * STEP + if self.0 & RIGHT == 0 { STEP } else { 0 })
    }

    /// `next`, as the level of the operator after one of this level.
    #[inline]
    #[must_use]
    pub const fn then(self, next: Level) -> Level {
        if next.0 & NONASSOC != 0 && self.0 & !CHAINED == next.0 { Level(next.0 | CHAINED) } else { next }
    }

    #[inline]
    pub const fn is_chained(self) -> bool {
        self.0 & CHAINED != 0
    }

    /// At the end of a loop over operators: whether the loops around it must leave the lookahead alone too. So it is if
    /// this loop or one within it, which `has_declined`, could have taken it. `self` is the lookahead's level.
    #[inline]
    pub const fn is_declined(self, loosest: Level, has_declined: bool) -> bool {
        loosest.is_of_operand() && (has_declined || self.0 >= loosest.0)
    }

    /// That of the loosest operator that a call takes which is given this level.
    #[doc(hidden)]
    pub const fn number(self) -> u16 {
        self.0.div_ceil(STEP)
    }

    pub const fn to_bits(self) -> u16 {
        self.0
    }

    pub(super) const fn from_bits(bits: u16) -> Level {
        Level(bits)
    }
}
