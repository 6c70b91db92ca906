//! The parser as data, and what each of its operations does. Recovery and looking ahead both run it.

use alloc::vec;
use alloc::vec::Vec;

use super::Level;
use super::syntax_error::{contains, members};

/// EOF is the first kind.
pub(super) const EOF: usize = 0;

/// The most tokens that a `Look` peeks at after the lookahead.
pub const FARTHEST_PEEK: usize = 7;

/// An operation. It is stored in a word, with the index of a set or kind and with an address.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Op {
    /// With an index, it stands for a `SYNC`.
    Nothing,
    /// Its index is the number of the production's phrase, from 1, if it has one.
    Call,
    Return,
    Match,
    MatchAny,
    Take,
    /// Fails unless the lookahead is in the set.
    Check,
    /// Jumps if the lookahead is in the set.
    Test,
    /// The same, if a resolver or a scan of the coming tokens agrees.
    Resolve,
    Reject,
    Jump,
    /// These three end a loop whose round consumed nothing.
    Round,
    Again,
    Leave,
    End,
    /// The same as `Resolve`, if a few tokens agree. Its index is the address of a table: see `Code::looks`.
    Look,
    /// Jumps unless the lookahead is this kind, and otherwise consumes it.
    Separate,
    /// If the lookahead is in the set, the address is its level, which becomes the current one.
    Level,
    /// Jumps if the current level is looser than this call of the production takes.
    Climb,
    /// Fails if the current operator is chained to one that forbids it.
    Apply,
    /// Calls for the last operand of the current operator.
    CallOperand,
}

/// Operations from this one on need four more bits.
const LONG: u64 = Op::Look as u64;

/// In the table of a `Look`, these two addresses are its outcomes.
pub const REFUSED: usize = 0;
pub const TAKEN: usize = 1;

impl Op {
    pub const fn word(self, index: usize, address: usize) -> u64 {
        let low = match self as u64 {
            short @ ..LONG => short | (index as u64) << 4,
            long => LONG | (long - LONG) << 4 | (index as u64) << 8,
        };
        low | (address as u64) << 32
    }
}

/// It starts at address 0, and the goal returns to address 1. The calls of further goals follow in the same form.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    pub words: &'a [u64],
    /// All sets, end to end.
    pub sets: &'a [u64],
    /// The words in one set.
    pub width: usize,
}

/// An address, with the levels of the production that it is in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub(super) address: u32,
    /// The loosest operator that this call takes.
    loosest: Level,
    /// That of the current operator.
    level: Level,
}

/// What an operation does with the lookahead.
pub enum Move {
    Go(Place),
    Consume(Place),
    Call {
        entry: Place,
        back: Place,
    },
    Return,
    /// A resolver chooses.
    Fork {
        taken: Place,
        refused: Place,
    },
    Fail,
    /// It fails too, but a parser goes on from there without a repair.
    Reject(Place),
    Round(Place),
    Again {
        again: Place,
        exit: Place,
    },
    Leave(Place),
    End,
}

impl Place {
    #[inline]
    pub const fn at(address: u32) -> Place {
        Place { address, loosest: Level::ANY, level: Level::ANY }
    }

    #[inline]
    #[must_use]
    pub const fn with(self, loosest: Level, level: Level) -> Place {
        Place { loosest, level, ..self }
    }

    pub fn address(self) -> usize {
        self.address as usize
    }

    pub(super) fn moved(self, address: usize) -> Place {
        Place { address: address as u32, ..self }
    }
}

impl Code<'_> {
    #[inline]
    pub(super) fn decode(&self, at: usize) -> (Op, usize, usize) {
        use Op::*;
        const OPS: [Op; 21] = [
            Nothing,
            Call,
            Return,
            Match,
            MatchAny,
            Take,
            Check,
            Test,
            Resolve,
            Reject,
            Jump,
            Round,
            Again,
            Leave,
            End,
            Look,
            Separate,
            Level,
            Climb,
            Apply,
            CallOperand,
        ];
        let (low, address) = (self.words[at] as u32 as usize, (self.words[at] >> 32) as usize);
        match low & 15 {
            short @ ..15 => (OPS[short], low >> 4, address),
            _ => (OPS[15 + (low >> 4 & 15)], low >> 8, address),
        }
    }

    #[inline]
    pub(super) fn set(&self, index: usize) -> &[u64] {
        &self.sets[index * self.width..][..self.width]
    }

    pub(super) fn members(&self, set: usize) -> impl Iterator<Item = usize> {
        members(self.set(set))
    }

    /// The operation at `place`, on a lookahead of `kind`. If that is a contextual keyword, `class` is what
    /// it also is, and what it becomes where only that fits.
    #[inline]
    pub fn step(&self, place: Place, kind: &mut usize, class: Option<usize>) -> Move {
        let (op, index, address) = self.decode(place.address());
        let (next, target) = (place.moved(place.address() + 1), place.moved(address));
        let is_in = |index: usize| contains(self.set(index), *kind);
        match op {
            Op::Match | Op::MatchAny | Op::Check => {
                let fits =
                    |&kind: &usize| if op == Op::Match { kind == index } else { contains(self.set(index), kind) };
                let Some(fitting) = Some(*kind).filter(fits).or(class.filter(fits)) else { return Move::Fail };
                *kind = fitting;
                if op == Op::Check { Move::Go(next) } else { Move::Consume(next) }
            }
            Op::Take => Move::Consume(next),
            Op::Separate if *kind == index => Move::Consume(next),
            Op::Call => Move::Call { entry: Place::at(target.address), back: next },
            Op::CallOperand => Move::Call { entry: target.with(place.level.operand(), Level::ANY), back: next },
            Op::Return => Move::Return,
            Op::Test if is_in(index) => Move::Go(target),
            Op::Resolve if is_in(index) => Move::Fork { taken: target, refused: next },
            Op::Look if is_in(self.decode(index).1) => Move::Fork { taken: target, refused: next },
            Op::Level if is_in(index) => {
                Move::Go(Place { level: place.level.then(Level::from_bits(address as u16)), ..next })
            }
            Op::Climb if place.level < place.loosest => Move::Go(target),
            Op::Apply if place.level.is_chained() => Move::Reject(next),
            Op::Reject => Move::Reject(next),
            Op::Jump | Op::Separate => Move::Go(target),
            Op::Round => Move::Round(next),
            Op::Again => Move::Again { again: target, exit: next },
            Op::Leave => Move::Leave(next),
            Op::End => Move::End,
            Op::Nothing | Op::Test | Op::Resolve | Op::Look | Op::Level | Op::Climb | Op::Apply => Move::Go(next),
        }
    }

    /// Whether the operation at `place` is one that refuses a chain of operators.
    pub fn is_chain(&self, place: Place) -> bool {
        self.decode(place.address()).0 == Op::Apply
    }

    /// The outcome of the operation at `place`, if that is a `Look`. `kind(n)` is `n` tokens after the lookahead.
    ///
    /// Its table begins with a word for its set and its first question. A question is a word with a distance and a
    /// number of answers, each a word with a set and what comes next. If none fits, the branch is taken.
    pub(super) fn looks(&self, place: Place, kind: impl Fn(usize) -> usize) -> Option<bool> {
        let (Op::Look, table, _) = self.decode(place.address()) else { return None };
        let mut at = self.decode(table).2;
        while at > TAKEN {
            let (_, distance, count) = self.decode(at);
            let mut answers = (at + 1..=at + count).map(|answer| self.decode(answer));
            at = answers.find(|&(_, set, _)| contains(self.set(set), kind(distance))).map_or(TAKEN, |answer| answer.2);
        }
        Some(at == TAKEN)
    }

    /// For each address, about the fewest tokens that lead from it to the end of its production.
    pub(super) fn distances(&self) -> Vec<u32> {
        const MOST_SWEEPS: usize = 64;
        let mut distances = vec![u32::MAX; self.words.len() + 1];
        for _ in 0..MOST_SWEEPS {
            let before = distances.clone();
            for at in (0..self.words.len()).rev() {
                let ((op, _, address), next) = (self.decode(at), distances[at + 1]);
                distances[at] = match op {
                    Op::Return | Op::End => 0,
                    Op::Reject => u32::MAX,
                    Op::Match | Op::MatchAny | Op::Take => next.saturating_add(1),
                    Op::Call | Op::CallOperand => next.saturating_add(distances[address]),
                    Op::Jump | Op::Again => distances[address],
                    Op::Test | Op::Resolve | Op::Look | Op::Separate => next.min(distances[address]),
                    Op::Nothing | Op::Check | Op::Round | Op::Leave | Op::Level | Op::Climb | Op::Apply => next,
                };
            }
            if before == distances {
                break;
            }
        }
        distances
    }
}
