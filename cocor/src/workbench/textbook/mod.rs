//! Takes a [`Grammar`](crate::generator::grammar::Grammar) and gives what a compilers course does with it on paper: plain
//! rules, the sets with their working, the table, a trace, and the two classic rewrites. It also checks a student's own.
//!
//! The algorithms are the textbook's, step for step, and not the quick ones of the generator, since the steps are shown.

pub mod answer;
mod print;
mod rewrite;
mod rules;
mod table;
mod why;
mod working;

pub use print::print;
pub use rewrite::{Step, left_recursive, rewrite};
pub use rules::Rules;
pub use table::{Move, Table};
#[cfg(test)]
pub use why::sources;
pub use why::why;
pub use working::{Member, Set, Working};
