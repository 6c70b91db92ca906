//! The token that scanners give and parsers take.

use core::fmt;
use core::hash::{Hash, Hasher};

use crate::Span;

/// A piece of the input and its kind. `K` is the `Kind` enum of a generated scanner.
#[derive(Clone, Copy)]
// With `start` and `end` apart, a copy never loads both at once just after they were stored singly,
// which would stall the processor on every token.
#[repr(C)]
pub struct Token<'src, K> {
    pub(crate) start: usize,
    pub(crate) source: &'src str,
    pub(crate) end: usize,
    /// Which terminal this is.
    pub kind: K,
}

impl<'src, K> Token<'src, K> {
    /// The token that covers `span` of `source`, which is the whole input.
    #[inline]
    pub fn new(kind: K, source: &'src str, span: Span) -> Self {
        Token { kind, start: span.start, end: span.end, source }
    }

    /// Makes this another token of the same input.
    #[doc(hidden)]
    #[inline(always)]
    pub fn set(&mut self, kind: K, span: Span) {
        (self.kind, self.start, self.end) = (kind, span.start, span.end);
    }

    /// Where the token lies in the input, in bytes.
    #[inline]
    pub fn span(&self) -> Span {
        self.start..self.end
    }

    /// The token's text, borrowed from the input. It is empty if the span is no part of the input.
    #[inline]
    pub fn text(&self) -> &'src str {
        self.source.get(self.span()).unwrap_or("")
    }
}

impl<K: PartialEq> PartialEq for Token<'_, K> {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.span() == other.span() && self.text() == other.text()
    }
}

impl<K: Eq> Eq for Token<'_, K> {}

impl<K: Hash> Hash for Token<'_, K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.kind, self.span()).hash(state);
    }
}

impl<K: fmt::Debug> fmt::Debug for Token<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?} at {:?}", self.kind, self.text(), self.span())
    }
}

/// An empty token, so that a token can be a synthesized attribute.
impl<K: Default> Default for Token<'_, K> {
    fn default() -> Self {
        Token::new(K::default(), "", 0..0)
    }
}

/// A generated `Kind`.
pub trait TokenKind: Copy + Eq {
    /// The kind's bit in a set of kinds, and its place in the scanner's tables.
    fn index(self) -> usize;
}

/// A `Kind` that was generated after release 0.1.
pub trait NumberedKind: TokenKind {
    /// The kind that has this index.
    fn from_index(index: usize) -> Option<Self>;
}
