//! Coco/R for Rust: reads an attributed Cocol grammar, and generates a scanner and a recursive
//! descent parser.
//!
//! The library is for build scripts: see [`build`]. Generated code links with `cocor-runtime`.

#![warn(missing_docs)]
#![forbid(unsafe_code)]

/// The doors: they alone touch files, terminals, threads and the browser.
mod doors {
    #[cfg(feature = "cli")]
    pub mod cli;
    #[cfg(feature = "cli")]
    mod lsp;
    #[cfg(feature = "playground")]
    pub mod playground;
}
mod generator;
#[cfg(feature = "playground")]
#[cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports, reason = "with the command, all of it is checked"))]
mod workbench;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use doors::cli;
#[cfg(feature = "playground")]
#[doc(hidden)]
pub use doors::playground;
pub use generator::build::{Builder, build};
#[cfg(feature = "playground")]
use workbench::notation::read as read_other_notation;

/// A build script reads the other notations only if it has compiled them anyway.
#[cfg(not(feature = "playground"))]
fn read_other_notation(
    _: &cocor_runtime::Source,
    _: generator::checked::Overrides,
) -> Option<generator::read::Reading> {
    None
}
