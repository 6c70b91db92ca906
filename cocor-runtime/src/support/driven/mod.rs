//! The scanner of a grammar whose tokens depend on more than their own text: on what the parser can take, on
//! the layout of lines, or on a hook. It works around the plain scanner, which still cuts all other tokens.

mod brackets;
mod cutter;
mod guide;
mod layout;
mod route;
mod rules;
mod shortcut;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

use super::piece::{Piece, Text};
use super::{Code, Lexicon, Scan, TokenKind, Waiting};
use crate::{Diagnostic, Span, Token};
use cutter::Cutter;
pub use cutter::Mark;
use guide::Guide;
pub use layout::Layout;
use route::Position;
pub use route::Route;
pub use rules::{Form, Hook, LINE_END, PLACED, Placed, Rules, SPACE, Scanned, TRIVIA};

#[derive(Clone)]
pub struct Driven<'a, 'src, S: Scan<'src>> {
    cutter: Cutter<'a, 'src, S>,
    start: Mark,
    mark: Mark,
    position: Position,
    /// How many tokens it has given, if any depends on the parser.
    count: usize,
    /// The parser as data, if any token depends on it, and the address of the call of its goal.
    code: Option<Code<'a>>,
    entry: u32,
    /// It is made when it is first needed.
    guide: Option<Box<Guide<'a>>>,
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
    #[inline(always)]
    pub fn new(
        mut plain: S,
        source: &'src str,
        rules: Rules<'a, S::Kind>,
        code: Option<Code<'a>>,
        hook: Option<Hook<S::Kind>>,
    ) -> Self {
        let at = plain.position().map_or(0, |position| *position).max(plain.lexicon().start(source));
        let mark = Mark { at, ..Mark::default() };
        let (position, cutter) = (rules.route.start(0), Cutter::new(plain, source, rules, hook));
        Driven { cutter, start: mark, mark, position, count: 0, code, entry: 0, guide: None }
    }

    /// As `scan`. `rules` are its own, as a constant.
    #[inline(always)]
    pub fn scan_by(&mut self, rules: &Rules<S::Kind>, token: &mut Token<'src, S::Kind>) {
        if self.cutter.shortcut(rules, &mut self.mark, rules.route.placed(self.position), token).is_none() {
            let (kind, span) = self.cut_next();
            token.set(kind, span);
        }
        self.note(rules, token);
    }

    /// As `sweep_into`. `rules` are its own, as a constant.
    #[inline(always)]
    pub fn sweep_by(&mut self, rules: &Rules<S::Kind>, batch: &mut [Waiting<S::Kind>]) -> usize {
        let is_followed = self.guide.is_some() || rules.route.placed(self.position).is_some();
        if is_followed || self.cutter.begin_line(rules, &mut self.mark).is_none() {
            return 0;
        }
        let (Mark { mut at, mut previous, mut brackets, .. }, mut count) = (self.mark, 0);
        while let Some(slot) = batch.get_mut(count)
            && let Some((kind, end)) = self.cutter.plain.sweep(&mut at)
        {
            *slot = Waiting::new(kind, at..end);
            (at, previous, count) = (end, kind.index(), count + 1);
            if let Some(layout) = &rules.layout {
                brackets = self.cutter.brackets.after(layout, brackets, kind);
            }
        }
        (self.mark.at, self.mark.previous, self.mark.brackets) = (at, previous, brackets);
        self.count += count;
        count
    }

    /// How many it has taken so far to learn which tokens can come.
    pub fn steps(&self) -> u64 {
        self.guide.as_ref().map_or(0, |guide| guide.steps())
    }

    /// As `scan`, without shortcuts.
    pub fn scan_plainly(&mut self, token: &mut Token<'src, S::Kind>) {
        let (kind, span) = self.cut_next();
        token.set(kind, span);
        self.note(&{ self.cutter.rules }, token);
    }

    #[inline(always)]
    fn note(&mut self, rules: &Rules<S::Kind>, token: &Token<S::Kind>) {
        if !self.is_pragma(token.kind) {
            rules.route.pass(&mut self.position, token.kind.index());
            if !rules.placed.is_empty() || rules.layout.is_some_and(|layout| layout.is_placed) {
                self.count += 1;
                self.guide.iter_mut().for_each(|guide| guide.note(token.kind.index()));
            }
        }
    }

    #[inline(never)]
    fn cut_next(&mut self) -> (S::Kind, Span) {
        let (route, before, mut is_unanswered) = (self.cutter.rules.route, self.mark, false);
        let (kind, span) = self.cutter.next(&mut self.mark, &mut |kind| {
            route.can_come(self.position, kind).or_else(|| {
                is_unanswered |= self.guide.is_none();
                self.guide.as_mut()?.can_come(kind)
            })
        });
        if let Some(code) = self.code.filter(|_| is_unanswered) {
            (self.guide, self.mark) = (Some(Box::new(self.new_guide(code))), before);
            return self.cut_next();
        }
        if span.is_empty() || !self.guide.as_ref().is_some_and(|guide| guide.is_spent()) {
            return (kind, span);
        }
        let error = Diagnostic::error(
            span.clone(),
            "finding out which tokens can come here takes more than the limit of steps",
        );
        let error = error.with_code("limit").with_note("the input can be read in very many ways");
        self.mark.at = self.cutter.source.len();
        self.cutter.fault(self.lexicon().unclosed_comment, span.start..self.mark.at, error)
    }

    /// A guide that has been told of the tokens so far, which are cut again for that.
    fn new_guide(&mut self, code: Code<'a>) -> Guide<'a> {
        let mut guide = Guide::new(code, self.entry, self.lexicon().contextual_indices(), self.cutter.source.len());
        let (mut mark, mut left) = (self.start, self.count);
        while left > 0 {
            let (kind, _) = self.cutter.next(&mut mark, &mut |kind| guide.can_come(kind));
            if !self.is_pragma(kind) {
                guide.note(kind.index());
                left -= 1;
            }
        }
        guide
    }
}

impl<'src, S: Scan<'src>> Scan<'src> for Driven<'_, 'src, S> {
    type Kind = S::Kind;

    fn scan<const LIKELY: u64>(&mut self, token: &mut Token<'src, S::Kind>) {
        self.scan_by(&{ self.cutter.rules }, token);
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
        (self.entry, self.position) = (entry, self.cutter.rules.route.start(entry as usize / 2));
    }

    fn start(&self) -> Mark {
        self.start
    }

    fn fault(&self, span: Span) -> Option<Diagnostic> {
        self.cutter.faults.get(span)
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
