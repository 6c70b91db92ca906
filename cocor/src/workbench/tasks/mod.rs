//! Takes checked grammars and does a whole job with them, as the command and the playground both offer it.
//!
//! A door adds only where the texts come from and where the results go, so the two cannot differ.

pub mod check;
pub mod diff;
pub mod fix;
pub mod generate;
pub mod run;
pub mod tables;
pub mod test;
