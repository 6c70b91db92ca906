//! Lua for lelwel.

mod lexer;
mod parser;

pub use parser::accepts;
