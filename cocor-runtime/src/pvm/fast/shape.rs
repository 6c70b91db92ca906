//! What is known about the stack at a place in the code, without running it.

use super::WINDOW;
use super::micro::{Register, register};

/// How many values may wait to be put in their registers.
pub const MOST_DEFERRED: usize = 3;

/// The stack of one frame. Words go by their offset from the frame pointer.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    pub depth: usize,
    /// The index of the topmost [`Special`].
    pub specials: Option<u32>,
    /// Words whose register does not hold them yet, as most are used straight from where they are.
    pub deferred: [Option<(u16, Value)>; MOST_DEFERRED],
}

/// Where a plain value is to be had.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Value {
    Constant(i32),
    In(Register),
}

/// A word that is no plain value. Specials form lists that share their tails, so that keeping a
/// shape costs the same however deep the stack is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Special {
    /// For a header, the offset of its last word.
    pub offset: usize,
    pub role: Role,
    pub below: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    /// The address of the word with this offset in the current frame. It is in no register.
    Local(usize),
    /// Likewise in the global frame.
    Global(u16),
    /// The checked address of an element, which is in its register.
    Element,
    /// The four words of a frame that is not called yet. They are in no registers.
    Header,
}

impl Shape {
    /// Whether two paths with no deferred values may meet.
    pub fn fits(&self, other: &Shape) -> bool {
        self.depth == other.depth && self.specials == other.specials
    }

    /// Adds `words` plain words that are in their registers, and gives the register of the last.
    pub fn grow(&mut self, words: usize) -> Option<Register> {
        self.depth = self.depth.checked_add(words).filter(|&depth| depth < WINDOW - 1)?;
        Some(register(self.depth.saturating_sub(1)))
    }

    /// Where the plain word at `offset` is to be had.
    pub fn value(&self, offset: usize) -> Value {
        let deferred = self.deferred.iter().flatten().find(|(at, _)| usize::from(*at) == offset);
        deferred.map_or(Value::In(register(offset)), |&(_, value)| value)
    }

    /// The specials from the top down.
    pub fn specials<'a>(&self, all: &'a [Special]) -> impl Iterator<Item = &'a Special> + use<'a> {
        let at = |index: Option<u32>| index.map(|index| &all[index as usize]);
        std::iter::successors(at(self.specials), move |special| at(special.below))
    }
}
