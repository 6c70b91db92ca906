//! The outcome of a parse.

use alloc::vec::Vec;
use core::fmt;

use crate::text::escape;
use crate::{Diagnostic, Lines, Position};

/// What a generated `parse` function returns, for valid and invalid input alike.
#[derive(Clone, Debug)]
#[must_use = "the input may have errors"]
pub struct Parsed<T = (), S = (), Tree = ()> {
    /// The goal's synthesized attribute, or a tuple of them. After an error it is whatever the
    /// actions made of the input.
    pub value: T,
    /// The grammar's `State` as the actions left it.
    pub state: S,
    /// Errors and warnings, in the order in which they were found.
    pub diagnostics: Vec<Diagnostic>,
    /// The syntax tree, if the parser was generated with `--tree`.
    pub tree: Tree,
    first_error: Option<Position>,
}

impl<T, S, Tree> Parsed<T, S, Tree> {
    pub(crate) fn new(source: &str, value: T, state: S, tree: Tree, diagnostics: Vec<Diagnostic>) -> Self {
        let first_error = diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        let first_error = first_error.map(|error| Lines::new(source).position(error.span.start));
        Parsed { value, state, diagnostics, tree, first_error }
    }

    /// Whether the parse found no error. Warnings do not count, nor what is added to `diagnostics` later.
    pub fn is_ok(&self) -> bool {
        self.first_error.is_none()
    }

    /// Whether the input has a syntax error only because it ends too soon, perhaps inside a string or a comment.
    /// A REPL then reads another line.
    pub fn is_incomplete(&self) -> bool {
        is_incomplete(&self.diagnostics)
    }

    /// The goal's attributes and the diagnostics, without the state.
    pub fn into_parts(self) -> (T, Vec<Diagnostic>) {
        (self.value, self.diagnostics)
    }

    /// The goal's attributes, or the diagnostics unless the parse [is OK](Self::is_ok).
    pub fn into_result(self) -> Result<T, ParseError> {
        match self.first_error {
            None => Ok(self.value),
            Some(position) => Err(ParseError { diagnostics: self.diagnostics, position }),
        }
    }

    /// The same for the tree, which comes with the warnings.
    pub(crate) fn into_tree(self) -> Result<(Tree, Vec<Diagnostic>), ParseError> {
        match self.first_error {
            None => Ok((self.tree, self.diagnostics)),
            Some(position) => Err(ParseError { diagnostics: self.diagnostics, position }),
        }
    }
}

impl<T, S, Tree> Parsed<Option<T>, S, Tree> {
    /// For a parser that stops at its first error, and so has no value then.
    pub(crate) fn unless_stopped(self) -> Result<Parsed<T, S, Tree>, ParseError> {
        let Parsed { value, state, mut diagnostics, tree, first_error } = self;
        if let (Some(value), None) = (value, first_error) {
            return Ok(Parsed { value, state, diagnostics, tree, first_error });
        }
        diagnostics.truncate(diagnostics.iter().position(Diagnostic::is_error).map_or(usize::MAX, |first| first + 1));
        Err(ParseError { diagnostics, position: first_error.unwrap_or_else(|| Lines::new("").position(0)) })
    }
}

/// Whether the first syntax error among `diagnostics` is one that more text could mend.
pub fn is_incomplete(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().find(|error| error.is_error() && error.code == "syntax").is_some_and(Diagnostic::is_incomplete)
}

/// A failed parse. It displays as its first error, with line and column.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseError {
    /// Errors and warnings, in the order in which they were found.
    pub diagnostics: Vec<Diagnostic>,
    /// Where the first error is.
    pub position: Position,
}

impl ParseError {
    /// As [`Parsed::is_incomplete`].
    pub fn is_incomplete(&self) -> bool {
        is_incomplete(&self.diagnostics)
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut errors = self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        let message = errors.next().map_or("error", |error| &error.message);
        write!(f, "{}: {}", self.position, escape(message))?;
        match errors.count() {
            0 => Ok(()),
            more => write!(f, " (and {more} more)"),
        }
    }
}

impl core::error::Error for ParseError {}
