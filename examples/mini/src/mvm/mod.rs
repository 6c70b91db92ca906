//! The Mini Virtual Machine: 64 KiB of memory, no registers, and instructions with up to three addresses.

pub mod assembler;
pub mod load;
mod op;
pub mod simulator;

pub use op::Op;

/// In bytes.
pub const MEMORY: usize = 1 << 16;
