//! Coco/R for Rust: reads an attributed Cocol grammar, and generates a scanner and a recursive
//! descent parser.
//!
//! The library is for build scripts: see [`build`]. Generated code links with `cocor-runtime`.

#![warn(missing_docs)]
#![forbid(unsafe_code)]
// Some facts about a grammar are shown only by the command.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod automaton;
#[cfg(feature = "cli")]
mod bnf;
mod build;
mod checked;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod emit;
#[cfg(feature = "cli")]
mod explain;
#[cfg(feature = "cli")]
mod format;
mod grammar;
mod host;
mod limits;
#[cfg(feature = "cli")]
mod lr;
#[cfg(feature = "cli")]
mod lsp;
#[cfg(feature = "cli")]
mod machine;
mod plan;
#[cfg(all(test, feature = "cli"))]
mod properties;
mod read;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod rewrite;
mod sorting;

pub use build::{Builder, build};
