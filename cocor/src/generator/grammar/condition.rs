//! `NEXT` and `NOT`: what the coming tokens must be, or must not.

use super::TerminalId;

/// It consumes nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    /// Whether it is `NOT`, which holds if none of the beginnings comes. `NEXT` holds if one does.
    pub is_negated: bool,
    /// Each has one token or two.
    pub beginnings: Vec<Vec<ComingToken>>,
    /// The condition in Cocol.
    pub text: String,
    /// The names of the productions that it is written with.
    pub productions: Vec<String>,
}

/// One token of a condition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ComingToken {
    /// `None` stands for any.
    pub kind: Option<TerminalId>,
    /// `None` stands for either.
    pub is_after_line_end: Option<bool>,
}
