//! A lexicon with indices for its kinds, so that what uses it is compiled once, and not with each parser.

use alloc::vec::Vec;

use super::automaton::{Accept, Memo};
use super::comment::Comment;
use super::lexicon::{Lexicon, Terminal};
use crate::token::TokenKind;
use crate::{Diagnostic, Span};

/// Each method is the field or the method of [`Lexicon`] with that name, unless it says more.
pub trait Vocabulary {
    fn terminals(&self) -> &[Terminal<'_>];

    fn invalid(&self) -> usize;

    fn unclosed_comment(&self) -> usize;

    fn contextual_indices(&self) -> Vec<(usize, usize)>;

    fn scan(&self, source: &str, start: usize, memo: &mut Memo) -> (usize, Span);

    fn opener(&self, text: &str) -> Option<(usize, Option<usize>, Comment<'_>)>;

    /// The error for the invalid text at `span`, if that is a token before a character that its `NOT` forbids.
    fn forbidden(&self, source: &str, span: Span) -> Option<Diagnostic>;

    /// Visits each kind of token that can begin with all of `text`, maybe more than once.
    fn completions(&self, text: &str, visit: &mut dyn FnMut(usize));

    /// Visits what `text` can be with more after it: a token, also a keyword, or `None` for a comment.
    fn continuations(&self, text: &str, visit: &mut dyn FnMut(Option<usize>));
}

impl<K: TokenKind> Vocabulary for Lexicon<'_, K> {
    fn terminals(&self) -> &[Terminal<'_>] {
        self.terminals
    }

    fn invalid(&self) -> usize {
        self.invalid.index()
    }

    fn unclosed_comment(&self) -> usize {
        self.unclosed_comment.index()
    }

    fn contextual_indices(&self) -> Vec<(usize, usize)> {
        Lexicon::contextual_indices(self)
    }

    fn scan(&self, source: &str, start: usize, memo: &mut Memo) -> (usize, Span) {
        let (kind, span) = Lexicon::scan(self, source, start, memo);
        (kind.index(), span)
    }

    fn opener(&self, text: &str) -> Option<(usize, Option<usize>, Comment<'_>)> {
        let (length, kind, comment) = Lexicon::opener(self, text)?;
        Some((length, kind.map(K::index), comment))
    }

    fn forbidden(&self, source: &str, span: Span) -> Option<Diagnostic> {
        let kind = Lexicon::forbidden(self, source, span.clone())?;
        Some(self.terminals[kind.index()].badly_followed(source, span))
    }

    fn completions(&self, text: &str, visit: &mut dyn FnMut(usize)) {
        for accept in self.automaton().outcomes(text) {
            if let Some(kind) = accept.token() {
                visit(kind.index());
            }
        }
    }

    fn continuations(&self, text: &str, visit: &mut dyn FnMut(Option<usize>)) {
        for accept in self.automaton().longer_outcomes(text) {
            if accept != Accept::Ignored {
                visit(accept.token().map(K::index));
            }
        }
        for keyword in self.keywords {
            if begins(keyword.text, text, self.ignore_case) {
                visit(Some(keyword.kind.index()));
            }
        }
    }
}

/// Whether `word` is `text` and more.
fn begins(word: &str, text: &str, ignore_case: bool) -> bool {
    let head = word.get(..text.len()).filter(|_| word.len() > text.len());
    head.is_some_and(|head| head == text || ignore_case && head.eq_ignore_ascii_case(text))
}
