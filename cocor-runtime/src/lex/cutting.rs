//! A cutter as prediction and recovery see it, without the type of its scanner.

use alloc::vec::Vec;

use super::automaton::{Accept, Automaton};
use super::cutter::Cutter;
use super::rules::{Outlook, Placed};
use super::scan::{Cutting, Scan};
use super::text::{Mark, Oracle, RawToken, Text, has_line_end};
use crate::token::TokenKind;
use crate::{Diagnostic, Span};

impl<'src, S: Scan<'src>> Text for Cutter<'_, 'src, S> {
    fn cut(&mut self, mark: &mut Mark, can_come: &mut Oracle) -> RawToken {
        let previous_end = mark.previous_end;
        let (kind, span) = self.next(mark, can_come);
        let is_after_line_end = has_line_end(self.source, previous_end..span.start);
        RawToken::new(kind.index(), span, self.plain.is_pragma(kind)).in_line(is_after_line_end)
    }

    fn hides(&self, kind: usize) -> bool {
        self.rules.placed.iter().any(|placed| placed.hides && placed.kind.index() == kind)
    }

    fn after_repair(&mut self, from: Mark, mut to: Mark, inserted: &[usize]) -> Mark {
        to.previous = inserted.last().copied().unwrap_or(from.previous);
        let Some(layout) = self.rules.layout else { return to };
        let after = |stack, &index: &usize| self.brackets.after(&layout, stack, self.plain.lexicon().kinds[index]);
        to.brackets = inserted.iter().fold(from.brackets, after);
        let Some([indent, dedent]) = layout.blocks.map(|kinds| kinds.map(TokenKind::index)) else { return to };
        let count = |kind: usize| inserted.iter().filter(|&&other| other == kind).count();
        let depth = (self.blocks.depth(from.blocks) + count(indent)).saturating_sub(count(dedent));
        to.blocks = self.blocks.with_depth(to.blocks, depth);
        if from.previous == indent && to.blocks == from.blocks {
            to.blocks = self.blocks.loosened(to.blocks);
        }
        to
    }

    fn stride(&self) -> usize {
        6
    }

    fn cut_short(&self, mark: Mark, offset: usize) -> Option<Mark> {
        Some(Mark { at: offset, previous_end: offset, ..mark })
    }
}

impl<'src, S: Scan<'src>> Cutting for Cutter<'_, 'src, S> {
    fn start(&self) -> Mark {
        self.start
    }

    fn mark(&mut self) -> &mut Mark {
        &mut self.mark
    }

    fn outlook(&self, may_come: &mut dyn FnMut(usize) -> bool) -> Outlook {
        let coming = self.rules.placed.iter().enumerate().filter(|(_, placed)| may_come(placed.kind.index()));
        Outlook { possible: coming.fold(0, |possible, (index, _)| possible | Outlook::bit(index)), certain: 0 }
    }

    fn fault(&self, span: Span) -> Option<Diagnostic> {
        self.faults.get(span)
    }

    fn continuations(&self, token: RawToken) -> Vec<usize> {
        let is_unclosed = token.kind() == self.plain.lexicon().unclosed_comment.index();
        let goes_on = |placed: &&Placed<S::Kind>| {
            let (automaton, rest) = (Automaton(placed.states), &self.source[token.start..]);
            let is_opener = |(_, state)| matches!(automaton.accept(state), Accept::Opener(..));
            !automaton.longer_outcomes(rest).is_empty() || is_unclosed && automaton.walk(rest, 0, 0).any(is_opener)
        };
        self.rules.placed.iter().filter(goes_on).map(|placed| placed.kind.index()).collect()
    }
}
