//! Takes the coming tokens, and tells which way the parser is to go, or which token can come.
//!
//! A decision first tries a peek or a lookahead automaton, which the generator has worked out. What those leave open is
//! settled by full prediction: a race between its two sides. Nothing here moves the real parser or runs an action.

mod automaton;
mod coming;
mod follower;
mod frames;
mod predictor;
mod race;
mod reading;
mod strand;
mod summary;
mod upcoming;

pub use automaton::LookaheadAutomaton;
pub use coming::{can_come, can_come_by_table};
pub use follower::{Follower, Peeked};
pub use predictor::{MOST_STEPS, Prediction, Predictor};
pub use reading::{Point, Step, first_refusal, step};
