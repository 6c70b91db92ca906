//! The parser as data, and the one definition of how it moves.
//!
//! [`Program::run`] moves one thread up to its next call, return, fork or token. A [`Cursor`] goes one way with it.
//! [`States`] goes all ways at once, and is what prediction, recovery and the generator's tables ask.

mod closure;
mod cursor;
mod level;
mod place;
mod pool;
mod program;
mod stacks;
mod states;
mod thread;

pub use closure::Below;
pub use cursor::{Cursor, Fed};
pub use level::Level;
pub use place::{Pairs, Place};
pub use pool::Pool;
pub use program::{Candidate, ENDS_FOR_SOME, FARTHEST_PEEK, Op, Program, REFUSED, TAKEN};
pub use stacks::{Link, Stacks, State};
pub use states::{Answers, Cache, Coming, States, Symbol};
pub use thread::{Failure, Move, Status, Thread};
