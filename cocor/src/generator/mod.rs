//! The generator: from a grammar in Cocol to Rust source. It is all that a build script compiles.

pub mod analysis;
pub mod automaton;
pub mod build;
pub mod checked;
pub mod emit;
pub mod grammar;
pub mod host;
pub mod limits;
pub mod plan;
pub mod read;
