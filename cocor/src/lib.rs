//! Coco/R for Rust: reads an attributed Cocol grammar, and generates a scanner and a recursive
//! descent parser.
//!
//! The library is for build scripts: see [`build`]. Generated code links with `cocor-runtime`.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

#[cfg(feature = "cli")]
mod doors;
mod generator;
#[cfg(feature = "cli")]
mod workbench;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use doors::cli;
pub use generator::build::{Builder, build};
#[cfg(feature = "cli")]
use workbench::notation::read as read_other_notation;

/// A build script reads the other notations only if it has compiled them anyway.
#[cfg(not(feature = "cli"))]
fn read_other_notation(
    _: &cocor_runtime::Source,
    _: generator::checked::Overrides,
) -> Option<generator::read::Reading> {
    None
}
