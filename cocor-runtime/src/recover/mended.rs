//! What a search for repairs gives: the mended tokens, and each error with its repair.

use alloc::rc::Rc;
use alloc::vec::Vec;

use super::edits::{Edit, Footprint};
use super::reader::Reader;
use crate::Span;
use crate::diagnostic::Repair;
use crate::lex::{EOF, RawToken};
use crate::predict::Point;

pub struct Mended {
    /// The tokens from the first point on, with the repairs. The last is EOF, unless the search has paused.
    pub tokens: Vec<RawToken>,
    pub pragmas: Vec<RawToken>,
    pub findings: Vec<Finding>,
    /// Where the reading ends.
    pub end: Point,
    /// Whether it is accepted there, or has paused. If not, the last finding has no edit.
    pub is_whole: bool,
    pub is_paused: bool,
    /// The token at which the search has run out of repairs or of steps.
    pub cut_short: Option<RawToken>,
}

impl Mended {
    /// Puts the tokens before the first point in front.
    pub fn put_after(&mut self, before: &[RawToken]) {
        before.last().inspect(|last| self.cling_to(last.end()));
        self.tokens.splice(..0, before.iter().copied());
        self.findings.iter_mut().for_each(|finding| finding.index += before.len());
    }

    /// Moves what is inserted at the first point to `offset`, where the token before that ends.
    pub fn cling_to(&mut self, offset: usize) {
        let first = self.findings.first().filter(|first| first.index == 0);
        let count = first.map_or(0, |first| first.edit.inserted.len());
        self.tokens[..count].iter_mut().filter(|token| token.is_empty()).for_each(|token| token.start = offset);
    }

    /// The index that takes the place of `token`, which had `index` before the repairs.
    pub fn index_of(&self, token: RawToken, index: usize) -> usize {
        let Some(first) = self.findings.first().filter(|first| first.index < index) else { return index };
        let resumed = first.index + first.edit.inserted.len();
        let kept = first.edit.back.saturating_sub(first.edit.skipped);
        let later = self.tokens[resumed..].iter().position(|other| other.start >= token.start).unwrap_or(0);
        // Empty tokens share their offset with the next, so where nothing is cut anew they are counted.
        if self.tokens.get(resumed + kept) == Some(&token) { resumed + kept } else { resumed + later }
    }

    /// The index of the first token from `la` on that a parser has yet to read, which has `read` others.
    pub fn index_at(&self, la: RawToken, read: &[RawToken]) -> usize {
        let first = self.tokens.iter().position(|token| token.start >= la.start).unwrap_or(self.tokens.len());
        let empty = self.tokens[first..].iter().take_while(|token| token.is_empty() && token.start == la.start);
        first + empty.zip(read.iter().rev().take_while(|token| token.start >= la.start)).count()
    }

    /// Keeps only so many repairs, and takes the text after those as it is.
    pub fn keep_repairs(&mut self, reader: &mut Reader, count: usize) {
        let Some(&Finding { index, mut from, .. }) = self.findings.get(count) else { return };
        self.findings.truncate(count);
        self.tokens.truncate(index);
        while self.tokens.last().is_none_or(|last| last.kind() != EOF) {
            let token = reader.cut(&mut from.mark, from.state);
            from.state = reader.states.after_token(from.state, token).unwrap_or(from.state);
            self.tokens.push(token);
        }
        (self.is_whole, self.cut_short) = (true, None);
    }

    /// Its tokens, with those pragmas in their places that come after `offset`.
    pub fn with_pragmas(self, offset: usize) -> Vec<RawToken> {
        let (mut pragmas, mut all) =
            (self.pragmas.into_iter().filter(|pragma| pragma.start > offset).peekable(), Vec::new());
        for token in self.tokens {
            all.extend(core::iter::from_fn(|| pragmas.next_if(|pragma| pragma.start < token.start)).chain([token]));
        }
        all
    }

    /// The edit of `finding`, as a change to the text.
    pub fn repair(&self, Finding { edit, index, edited, .. }: &Finding) -> Repair {
        let start = self.tokens.get(*index).map_or(edited.start, |token| token.start);
        let skipped = [start..start, edited.span()].get(edit.skipped).cloned().filter(|_| edit.early_end.is_none());
        Repair {
            skipped,
            inserted: edit.inserted.clone(),
            is_guess: edit.has_rival || edit.back > 0 && edit.is_doubtful,
        }
    }

    /// From the repair to the second token after the error.
    pub fn quiet(&self, finding: &Finding) -> Span {
        let (found, resumed) = (finding.found().token, finding.index + finding.edit.inserted.len());
        let mut later = self.tokens[resumed..].iter().filter(|token| token.start >= found.start);
        let start = self.tokens[finding.index].start.min(finding.edited.start);
        start..later.nth(1).filter(|token| token.kind() != EOF).map_or(usize::MAX, |token| token.start)
    }
}

/// An error and its repair.
pub struct Finding {
    /// The last tokens, of which the very last cannot come.
    pub trail: Rc<[Footprint]>,
    pub edit: Edit,
    /// The index of the edit among the mended tokens, and the token that stood there.
    pub index: usize,
    pub edited: RawToken,
    /// The point before that token.
    pub from: Point,
    /// Whether it comes straight after the repair before, and so is part of that mistake.
    pub is_echo: bool,
}

impl Finding {
    pub fn found(&self) -> Footprint {
        self.trail[self.trail.len() - 1]
    }
}
