//! The workbench: all that explains, compares, rewrites and runs grammars.
//!
//! It takes text and gives data or text. It uses no file, terminal, clock or thread, so that it can run in a browser.

pub mod assistant;
pub mod bnf;
pub mod editing;
mod end_marker;
pub mod examined;
pub mod explain;
pub mod format;
pub mod limits;
pub mod lr;
pub mod machine;
pub mod marking;
pub mod notation;
pub mod pieces;
pub mod port;
#[cfg(test)]
mod properties;
mod queries;
pub mod report;
pub mod rewrite;
mod stand_ins;
pub mod tasks;
pub mod textbook;
pub mod wording;
