//! What a parser tells its scanner and its checkpoints as it consumes a token.

use crate::interpret::{Level, Place};
use crate::lex::Outlook;

/// Where a parser will be after the token. It is an argument of the step, and costs nothing until the token buffer is empty.
#[derive(Clone, Copy)]
pub struct Site {
    place: Place,
    /// The two masks of an `Outlook`. As one number, the site is passed in registers.
    outlook: u16,
}

impl Site {
    /// No placed token can come there, and it is no place for a checkpoint.
    pub const NONE: Site = Site::at((1 << 24) - 1);

    #[inline(always)]
    pub const fn at(address: u32) -> Site {
        Site { place: Place::at(address), outlook: 0 }
    }

    /// As [`Place::with`].
    #[inline(always)]
    #[must_use]
    pub const fn with(self, loosest: Level, level: Level) -> Site {
        Site { place: self.place.with(loosest, level), ..self }
    }

    /// With the masks of the placed tokens that can come there, and of those that are taken wherever they match.
    #[inline(always)]
    #[must_use]
    pub const fn expecting(self, possible: u8, certain: u8) -> Site {
        Site { outlook: u16::from_le_bytes([possible, certain]), ..self }
    }

    #[inline(always)]
    pub(super) fn place(self) -> Option<Place> {
        Some(self.place).filter(|&place| place != Site::NONE.place)
    }

    #[inline(always)]
    pub(super) fn outlook(self) -> Outlook {
        let [possible, certain] = self.outlook.to_le_bytes();
        Outlook::new(possible, certain)
    }
}
