//! The language mini: its interpreter, and its two compilers.

mod assembly;
mod checks;
pub mod interpreter;
pub mod one_pass;
pub mod syntax;
pub mod tree_compiler;
