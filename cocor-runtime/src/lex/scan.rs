//! What a parser asks of a generated scanner.

use alloc::vec::Vec;

use super::lexicon::Lexicon;
use super::rules::Outlook;
use super::text::{Mark, RawToken, Text};
use crate::token::TokenKind;
use crate::{Diagnostic, Span, Token};

/// The `LIKELY` that has every kind.
pub const ANY_KIND: u64 = u64::MAX;

/// A generated scanner.
pub trait Scan<'src> {
    type Kind: TokenKind;

    /// Whether a parser takes its tokens in batches and without pragmas, which makes looking ahead cheap.
    const IS_BATCHED: bool = false;

    /// Whether its `sweep` finds most tokens.
    const SWEEPS: bool = false;

    /// Whether a batch has only the tokens that the parser looks ahead at. The code for any other is inlined where it is read.
    const SCANS_SINGLY: bool = false;

    /// Whether some tokens depend on what the parser can take. The parser then calls `scan_at`, and not `scan`.
    const IS_GUIDED: bool = false;

    /// Reads the next token into `token`, whose source it leaves. At the end of the input that is
    /// EOF, again and again. It is quickest for the kinds in `LIKELY`, which has bit `index % 64`
    /// for each, and only the code for those is inlined.
    fn scan<const LIKELY: u64>(&mut self, token: &mut Token<'src, Self::Kind>);

    /// As `scan`, unless the token depends on more than `outlook` tells. Then it *stalls*: it stays, and gives `false`.
    #[inline(always)]
    fn scan_at(&mut self, _outlook: Outlook, token: &mut Token<'src, Self::Kind>) -> bool {
        self.scan::<ANY_KIND>(token);
        true
    }

    fn lexicon(&self) -> &Lexicon<'_, Self::Kind>;

    /// See [`Sweep::token`](super::Sweep::token). It leaves out all that a layout or a hook could change.
    #[inline(always)]
    fn sweep(&mut self, _at: &mut usize) -> Option<(Self::Kind, usize)> {
        None
    }

    /// Reads some tokens, or none, into the start of `batch`, and tells how many. They are neither pragmas nor EOF.
    #[inline(always)]
    fn sweep_into(&mut self, _batch: &mut [Buffered<Self::Kind>]) -> usize {
        0
    }

    /// Where the next scan begins, if setting that back makes it give the same tokens again. A parser that takes patches
    /// needs this or a cutter.
    #[inline(always)]
    fn position(&mut self) -> Option<&mut usize> {
        None
    }

    #[inline(always)]
    fn is_pragma(&self, _kind: Self::Kind) -> bool {
        false
    }

    /// Its cutter, if its tokens depend on those before them.
    #[inline(always)]
    fn cutter(&mut self) -> Option<&mut dyn Cutting> {
        None
    }

    /// Before any token: `entry` is the address of the call of the goal. Unless that `has_lines`, the input is read as if it
    /// stood in brackets.
    fn begin_at(&mut self, _entry: u32, _has_lines: bool) {}
}

/// A `Cutter` without the type of its scanner.
pub trait Cutting: Text {
    /// Where its first token is cut.
    fn start(&self) -> Mark;

    /// Where its next token is cut.
    fn mark(&mut self) -> &mut Mark;

    /// That of a place where only those placed tokens can come that `may_come`.
    fn outlook(&self, may_come: &mut dyn FnMut(usize) -> bool) -> Outlook;

    /// What is wrong with the invalid token at `span`, if the scanner knows more than its text tells.
    fn fault(&self, span: Span) -> Option<Diagnostic>;

    /// The placed tokens that all from `token` on can be with more after it.
    fn continuations(&self, token: RawToken) -> Vec<usize>;
}

/// A token that has been scanned ahead of the parser.
#[derive(Clone, Copy)]
pub struct Buffered<K> {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(crate) kind: K,
    /// After an opening bracket: how many tokens there are from this one to the closer, if that has been noted.
    pub(super) group: u32,
}

impl<K> Buffered<K> {
    #[inline(always)]
    pub(super) fn new(kind: K, span: Span) -> Self {
        Buffered { start: span.start, end: span.end, kind, group: 0 }
    }
}
