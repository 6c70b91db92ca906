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

impl Condition {
    /// Whether it asks about a line end or a second token.
    pub fn asks_for_more_than_a_kind(&self) -> bool {
        self.beginnings.iter().any(|tokens| tokens.len() > 1 || tokens[0].is_after_line_end.is_some())
    }
}
