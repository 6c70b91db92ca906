//! Takes the coming tokens, and tells which way the parser is to go, or which token can come.
//!
//! A decision that no peek settles is a race between its two sides. The lookahead automaton keeps the laps that have been
//! run, so most races are a few look-ups. Nothing here moves the real parser or runs an action.

mod automaton;
mod coming;
mod detour;
mod follower;
mod forms;
mod frames;
mod learning;
mod memory;
mod predictor;
mod race;
mod reading;
mod starts;
mod strand;
mod summary;
mod upcoming;
mod walk;

pub use coming::{can_come, can_come_by_table};
pub use follower::{Follower, Peeked};
pub use predictor::{Effort, MOST_STEPS, Prediction, Predictor};
pub use reading::{Point, Step, first_refusal, step};
