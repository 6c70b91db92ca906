//! Takes an analysed grammar and gives sentences: examples and verdicts for its conflicts, samples,
//! and texts that tell it from another grammar.
//!
//! Every search counts its own steps, so the same grammar gives the same result on any machine.

mod alignment;
mod ambiguity;
mod chance;
mod conflict;
mod dangling;
mod difference;
mod example;
mod grouping;
mod hidden;
mod judge;
mod language;
mod likeness;
mod lines;
mod lookahead;
mod overlaps;
mod prefixes;
mod rivalry;
mod sample;
mod spelling;
mod vocabulary;
mod words;

pub use conflict::{Explainer, Explanation, Verdict};
pub use difference::{Comparison, compare};
pub use example::Witness;
pub use grouping::{Grouping, grouping};
pub use judge::Difference;
pub use language::{Language, Reading};
pub use rivalry::{Rival, Rivalry};
pub use sample::Sampler;
pub use spelling::Spelling;
