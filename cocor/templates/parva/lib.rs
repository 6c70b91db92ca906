//! The machine for which Parva.atg and Assem.atg generate code.

pub mod pvm;

// What the machine needs of the runtime.
use cocor_runtime::{Diagnostic, Lines, Source, Span, abi, escape, save, with_stack};
