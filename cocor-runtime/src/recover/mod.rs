//! What happens at a syntax error: the search for repairs, and the wording of errors with and without it.

mod checkpoint;
mod completion;
mod edits;
mod escape;
mod expected;
mod foreseen;
mod haste;
mod mended;
mod mismatch;
mod openers;
mod reader;
mod repair;
mod replay;
mod scene;
mod search;
mod steering;
mod texts;
mod unrepaired;
mod wording;

pub use checkpoint::Checkpoint;
pub use completion::{completion_text, kinds_at};
pub use foreseen::{Foreseen, Foresight};
pub use mismatch::{chained, unexpected};
pub use repair::{FailedParser, Repairs, Verdict};
pub use scene::{Hints, Recovery, Scene};
pub use search::MOST_REPAIRS;
pub use unrepaired::{OpenersSoFar, unrepaired};
