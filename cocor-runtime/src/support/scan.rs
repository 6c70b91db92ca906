//! What a parser asks of a generated scanner.

use super::Lexicon;
use super::driven::Driver;
use crate::{Span, Token};

/// The `LIKELY` that has every kind.
pub const ANY_KIND: u64 = u64::MAX;

/// A generated `Kind`.
pub trait TokenKind: Copy + Eq {
    /// The kind's bit in a set of kinds, and its place in [`Lexicon::terminals`].
    fn index(self) -> usize;
}

/// A `Kind` that was generated after release 0.1.
pub trait NumberedKind: TokenKind {
    fn from_index(index: usize) -> Option<Self>;
}

/// A generated scanner.
pub trait Scan<'src> {
    type Kind: TokenKind;

    /// Whether a parser takes its tokens in batches and without pragmas, which makes looking ahead cheap.
    const IS_BATCHED: bool = false;

    /// Reads the next token into `token`, whose source it leaves. At the end of the input that is
    /// EOF, again and again. It is quickest for the kinds in `LIKELY`, which has bit `index % 64`
    /// for each, and only the code for those is inlined.
    fn scan<const LIKELY: u64>(&mut self, token: &mut Token<'src, Self::Kind>);

    fn lexicon(&self) -> &Lexicon<'_, Self::Kind>;

    /// See [`Sweep::token`](super::Sweep::token). It leaves out all that a layout, a placed token or a hook could change.
    #[inline(always)]
    fn sweep(&mut self, _at: &mut usize) -> Option<(Self::Kind, usize)> {
        None
    }

    /// Reads some tokens, or none, into the start of `batch`, and tells how many. They are neither pragmas nor EOF.
    #[inline(always)]
    fn sweep_into(&mut self, _batch: &mut [Waiting<Self::Kind>]) -> usize {
        0
    }

    /// Where the next scan begins, if setting that back makes it give the same tokens again.
    #[inline(always)]
    fn position(&mut self) -> Option<&mut usize> {
        None
    }

    #[inline(always)]
    fn is_pragma(&self, _kind: Self::Kind) -> bool {
        false
    }

    /// Itself, if its tokens depend on those before them.
    #[inline(always)]
    fn driver(&mut self) -> Option<&mut dyn Driver> {
        None
    }
}

/// A token that has been scanned ahead of the parser.
#[derive(Clone, Copy)]
pub struct Waiting<K> {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) kind: K,
    /// After an opening bracket: how many tokens there are from this one to the closer, if that has been noted.
    pub(super) group: u32,
}

impl<K> Waiting<K> {
    #[inline(always)]
    pub(super) fn new(kind: K, span: Span) -> Self {
        Waiting { start: span.start, end: span.end, kind, group: 0 }
    }
}
