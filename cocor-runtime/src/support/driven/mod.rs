//! The scanner of a grammar whose tokens depend on more than their own text: on what the parser can take, on
//! the layout of lines, or on a hook. It works around the plain scanner, which still cuts all other tokens.

mod brackets;
mod cutter;
mod guide;
mod layout;
mod rules;

use core::fmt;

use super::shadow::Cursor;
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
    mark: Mark,
    guide: Guide<'a>,
}

/// What recovery needs of such a scanner, since a repair changes the tokens after it.
pub trait Driver {
    /// Where the next token will be cut.
    fn mark(&self) -> Mark;

    /// The index of the kind after `mark`, and its span. It changes nothing but the mark.
    fn try_token(&mut self, mark: &mut Mark, can_come: &mut dyn FnMut(usize) -> bool) -> (usize, Span);

    /// The mark `to`, as it is if the tokens since `from` give way to `inserted`.
    fn after_repair(&mut self, from: Mark, to: Mark, inserted: &[usize]) -> Mark;

    /// Goes on from `mark`, with the parser at `cursor` and about to read `inserted`.
    fn resume(&mut self, mark: Mark, cursor: &Cursor, inserted: &[usize]);

    /// What is wrong with the invalid token at `span`, if the scanner knows more than its text tells.
    fn fault(&self, span: Span) -> Option<Diagnostic>;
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
        let contextual = plain.lexicon().contextual.iter().map(|(keyword, class)| (keyword.index(), class.index()));
        let guide = Guide::new(code, contextual.collect(), source.len());
        Driven { cutter: Cutter::new(plain, source, rules, hook), mark, guide }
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

impl<'src, S: Scan<'src>> Driver for Driven<'_, 'src, S> {
    #[inline]
    fn mark(&self) -> Mark {
        self.mark
    }

    fn try_token(&mut self, mark: &mut Mark, can_come: &mut dyn FnMut(usize) -> bool) -> (usize, Span) {
        loop {
            let (kind, span) = self.cutter.next(mark, &mut |kind| Some(can_come(kind)));
            if !self.is_pragma(kind) {
                return (kind.index(), span);
            }
        }
    }

    fn after_repair(&mut self, from: Mark, mut to: Mark, inserted: &[usize]) -> Mark {
        to.brackets = inserted
            .iter()
            .fold(from.brackets, |stack, &index| self.cutter.brackets_after(stack, self.lexicon().kinds[index]));
        to.previous = inserted.last().copied().unwrap_or(from.previous);
        to
    }

    fn resume(&mut self, mark: Mark, cursor: &Cursor, inserted: &[usize]) {
        self.mark = mark;
        self.guide.resume(cursor);
        inserted.iter().for_each(|&kind| self.guide.note(kind));
    }

    fn fault(&self, span: Span) -> Option<Diagnostic> {
        self.cutter.faults.get(&(span.start, span.end)).cloned()
    }
}

impl<'src, S: Scan<'src>> fmt::Debug for Driven<'_, 'src, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Driven").field("position", &self.mark.at).finish_non_exhaustive()
    }
}
