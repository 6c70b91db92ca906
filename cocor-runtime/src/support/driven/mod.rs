//! The scanner of a grammar whose tokens depend on more than their own text: on what the parser can take, on
//! the layout of lines, or on a hook. It works around the plain scanner, which still cuts all other tokens.

mod brackets;
mod cutter;
mod guide;
mod layout;
mod rules;

use alloc::vec::Vec;
use core::fmt;

use super::piece::{Piece, Text};
use super::{Code, Lexicon, Scan, TokenKind};
use crate::{Diagnostic, Span, Token};
use cutter::Cutter;
pub use cutter::Mark;
use guide::Guide;
pub use layout::Layout;
pub use rules::{Hook, PLACED, Placed, Rules, SPACE, Scanned, TRIVIA};

#[derive(Clone)]
pub struct Driven<'a, 'src, S: Scan<'src>> {
    cutter: Cutter<'a, 'src, S>,
    start: Mark,
    mark: Mark,
    guide: Guide<'a>,
}

/// What a parser needs of such a scanner, beyond its tokens.
pub trait Driver: Text {
    /// Before any token: `entry` is the address of the call of the goal. Unless that `has_lines`, a layout is suspended.
    fn begin_at(&mut self, entry: u32, has_lines: bool);

    /// Where its first token is cut.
    fn start(&self) -> Mark;

    /// What is wrong with the invalid token at `span`, if the scanner knows more than its text tells.
    fn fault(&self, span: Span) -> Option<Diagnostic>;

    /// The placed tokens that all from `piece` on can be with more after it.
    fn continuations(&self, piece: Piece) -> Vec<usize>;
}

impl<'a, 'src, S: Scan<'src>> Driven<'a, 'src, S> {
    /// Begins where `plain` would, as at the start of the goal. `code` is the parser's, if any token depends on it.
    pub fn new(
        mut plain: S,
        source: &'src str,
        rules: Rules<'a, S::Kind>,
        code: Option<Code<'a>>,
        hook: Option<Hook<S::Kind>>,
    ) -> Self {
        let mut mark = Mark::default();
        mark.at = plain.position().map_or(0, |position| *position).max(plain.lexicon().start(source));
        let guide =
            Guide::new(code, code.map(|_| plain.lexicon().contextual_indices()).unwrap_or_default(), source.len());
        Driven { cutter: Cutter::new(plain, source, rules, hook), start: mark, mark, guide }
    }
}

impl<'src, S: Scan<'src>> Scan<'src> for Driven<'_, 'src, S> {
    type Kind = S::Kind;

    fn scan<const LIKELY: u64>(&mut self, token: &mut Token<'src, S::Kind>) {
        let (mut kind, mut span) = self.cutter.next(&mut self.mark, &mut |kind| self.guide.can_come(kind));
        if self.guide.is_spent() && !span.is_empty() {
            let error = Diagnostic::error(
                span.clone(),
                "finding out which tokens can come here takes more than the limit of steps",
            );
            let error = error.with_code("limit").with_note("the input can be read in very many ways");
            self.mark.at = self.cutter.source.len();
            (kind, span) = self.cutter.fault(self.lexicon().unclosed_comment, span.start..self.mark.at, error);
        }
        if !self.is_pragma(kind) {
            self.guide.note(kind.index());
        }
        token.set(kind, span);
    }

    #[inline(always)]
    fn lexicon(&self) -> &Lexicon<'_, S::Kind> {
        self.cutter.plain.lexicon()
    }

    #[inline(always)]
    fn is_pragma(&self, kind: S::Kind) -> bool {
        self.cutter.plain.is_pragma(kind)
    }

    #[inline(always)]
    fn driver(&mut self) -> Option<&mut dyn Driver> {
        Some(self)
    }
}

impl<'src, S: Scan<'src>> Text for Driven<'_, 'src, S> {
    fn cut(&mut self, mark: &mut Mark, can_come: &mut dyn FnMut(usize) -> bool) -> Piece {
        let (kind, span) = self.cutter.next(mark, &mut |kind| Some(can_come(kind)));
        Piece::new(kind.index(), span, self.is_pragma(kind))
    }

    fn after_repair(&mut self, from: Mark, to: Mark, inserted: &[usize]) -> Mark {
        self.cutter.after_repair(from, to, inserted)
    }

    fn stride(&self) -> usize {
        6
    }

    fn cut_short(&self, mut mark: Mark, offset: usize) -> Option<Mark> {
        mark.at = offset;
        Some(mark)
    }
}

impl<'src, S: Scan<'src>> Driver for Driven<'_, 'src, S> {
    fn begin_at(&mut self, entry: u32, has_lines: bool) {
        self.start = if has_lines { self.start } else { self.start.without_lines() };
        self.mark = self.start;
        self.guide.begin_at(entry);
    }

    fn start(&self) -> Mark {
        self.start
    }

    fn fault(&self, span: Span) -> Option<Diagnostic> {
        self.cutter.faults.get(&(span.start, span.end)).cloned()
    }

    fn continuations(&self, piece: Piece) -> Vec<usize> {
        self.cutter.continuations(piece)
    }
}

impl<'src, S: Scan<'src>> fmt::Debug for Driven<'_, 'src, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Driven").field("position", &self.mark.at).finish_non_exhaustive()
    }
}
