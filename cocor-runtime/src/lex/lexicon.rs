//! The scanner as tables, which define what it does.
//!
//! `cocor run` scans with these alone. A generated scanner runs the same automaton as code, and
//! comes here for what code does badly: going back to a shorter match, `CONTEXT`, and errors.

use alloc::format;
use alloc::vec::Vec;

use super::automaton::{Accept, Automaton, Cut, Memo, STRIDE, State};
use super::comment::Comment;
use super::keywords::Keyword;
use crate::text::quote;
use crate::token::TokenKind;
use crate::{Diagnostic, Span};

/// The byte order mark.
const MARK: &str = "\u{feff}";

/// All that a grammar says about its tokens.
pub struct Lexicon<'a, K> {
    /// One for each kind, in order.
    pub terminals: &'a [Terminal<'a>],
    pub kinds: &'a [K],
    pub eof: K,
    pub invalid: K,
    pub unclosed_comment: K,
    pub ignore_case: bool,
    /// The automaton, which starts in state 0.
    pub states: &'a [State<'a, K>],
    pub comments: &'a [Comment<'a>],
    /// Sorted by class, then by text.
    pub keywords: &'a [Keyword<'a, K>],
    /// The keywords that are also names where they cannot come, each with its class.
    pub contextual: &'a [(K, K)],
}

/// The white space, comment or token at `start`, and its end.
pub fn stretch<K: TokenKind>(lexicon: &Lexicon<K>, source: &str, start: usize) -> Option<(Stretch<K>, usize)> {
    lexicon.stretch(source, start)
}

/// How messages speak of a kind of token.
#[derive(Clone, Copy, Debug)]
pub enum Terminal<'a> {
    /// By its one text.
    Literal(&'a str),
    /// By its name, or by its phrase.
    Named(&'a str),
}

impl Terminal<'_> {
    /// The error for this token at `span`, before a character that its `NOT` forbids.
    pub(super) fn badly_followed(self, source: &str, span: Span) -> Diagnostic {
        let (Terminal::Literal(name) | Terminal::Named(name)) = self;
        let end = span.end + source[span.end..].chars().next().map_or(0, char::len_utf8);
        let next = match &source[span.end..end] {
            "\n" | "\r" => "a line end".into(),
            " " => "a space".into(),
            next => quote(next),
        };
        Diagnostic::error(span.start..end, format!("{name} cannot be followed by {next}"))
            .with_label(format!("nothing separates {} from it", quote(&source[span])))
    }
}

/// What some bytes of an input are.
pub enum Stretch<K> {
    Space,
    Comment,
    Token(K),
}

/// The length of the character that begins with the byte `lead`.
#[inline(always)]
pub fn utf8_width(lead: u8) -> usize {
    1 + usize::from(lead >= 0xC0) + usize::from(lead >= 0xE0) + usize::from(lead >= 0xF0)
}

/// The bytes of the character at `at` as one number, with the first byte highest, and their count.
#[inline(always)]
pub fn utf8_at(bytes: &[u8], at: usize) -> Option<(u32, usize)> {
    let lead = *bytes.get(at)?;
    if lead < 0x80 {
        return Some((lead.into(), 1));
    }
    Some(match bytes[at..] {
        [0..0xE0, second, ..] => (u32::from_be_bytes([0, 0, lead, second]), 2),
        [0..0xF0, second, third, ..] => (u32::from_be_bytes([0, lead, second, third]), 3),
        [_, second, third, fourth, ..] => (u32::from_be_bytes([lead, second, third, fourth]), 4),
        _ => return None,
    })
}

impl<'a, K: TokenKind> Lexicon<'a, K> {
    pub(super) fn automaton(&self) -> Automaton<'a, K> {
        Automaton(self.states)
    }

    /// Where scanning begins: after a byte order mark, unless some token is written for one.
    #[inline]
    pub fn start(&self, source: &str) -> usize {
        let after = |text: &str| self.automaton().walk(text, 0, 0).next().map(|(_, state)| state);
        // A set such as `ANY - ' '` has the mark only by chance, as it has the character before that.
        let is_skipped = source.starts_with(MARK) && after(MARK).is_none_or(|state| after("\u{fefe}") == Some(state));
        if is_skipped { MARK.len() } else { 0 }
    }

    /// The first token at or after `start`, which is a character boundary.
    #[cold]
    #[inline(never)]
    pub fn scan(&self, source: &str, mut start: usize, memo: &mut Memo) -> (K, Span) {
        let automaton = self.automaton();
        if start == 0 {
            start = self.start(source);
        }
        while let Some(first) = source[start..].chars().next() {
            let (longest, stop) = automaton.longest_match(source, start, memo, true);
            let Some((end, state)) = longest else {
                return (self.invalid, start..stop.max(start + first.len_utf8()));
            };
            let accept = automaton.accept(state);
            let Some(next) = self.end(automaton, accept, source, start..end) else {
                return (self.unclosed_comment, start..source.len());
            };
            if stop > next + STRIDE {
                automaton.remember(&source[..stop], start, longest, memo);
            }
            if let Accept::Forbidden(_) = accept {
                return (self.invalid, start..next);
            }
            if let Some(class) = accept.token() {
                return (self.keyword(class, &source[start..next]), start..next);
            }
            start = next;
        }
        (self.eof, start..start)
    }

    /// Where a token or a comment ends, of which `automaton` has matched `span`. `None` if it is never closed.
    pub(super) fn end(&self, automaton: Automaton<K>, accept: Accept<K>, source: &str, span: Span) -> Option<usize> {
        match accept {
            Accept::InContext(_, cut) => Some(span.start + automaton.token_length(&source[span], cut)),
            Accept::Forbidden(_) => Some(span.start + automaton.token_length(&source[span], Cut::FromEnd(1))),
            Accept::Comment(index) | Accept::Opener(_, index) => self.comments[index].end_after(source, span),
            _ => Some(span.end),
        }
    }

    /// The white space, comment or token at `start`, and its end.
    pub(crate) fn stretch(&self, source: &str, start: usize) -> Option<(Stretch<K>, usize)> {
        let is_ignored = |c: char| {
            let state = self.automaton().walk(c.encode_utf8(&mut [0; 4]), 0, 0).next();
            state.is_some_and(|(_, state)| self.states[usize::from(state)].accept == Accept::Ignored)
        };
        let rest = source.get(start..)?;
        let mark = if start == 0 { self.start(source) } else { 0 };
        let space = rest.len() - rest[mark..].trim_start_matches(is_ignored).len();
        let comment = || {
            self.opener(rest)
                .filter(|opener| opener.1.is_none())
                .and_then(|(length, _, comment)| comment.end_after(rest, 0..length))
        };
        if space > 0 {
            return Some((Stretch::Space, start + space));
        }
        if let Some(length) = comment() {
            return Some((Stretch::Comment, start + length));
        }
        let (kind, span) = self.scan(source, start, &mut Memo::default());
        Some((Stretch::Token(kind), span.end))
    }

    /// The kind of the keyword `text`, or else `class`.
    pub fn keyword(&self, class: K, text: &str) -> K {
        let fold = |byte: u8| if self.ignore_case { byte.to_ascii_lowercase() } else { byte };
        let found = self.keywords.binary_search_by(|keyword| {
            let by_class = keyword.class.index().cmp(&class.index());
            by_class.then_with(|| keyword.text.bytes().cmp(text.bytes().map(fold)))
        });
        found.map_or(class, |index| self.keywords[index].kind)
    }

    /// The indices of each contextual keyword and of its class.
    pub(super) fn contextual_indices(&self) -> Vec<(usize, usize)> {
        self.contextual.iter().map(|(keyword, class)| (keyword.index(), class.index())).collect()
    }

    /// The token that the invalid text at `span` would be, if its `NOT` allowed the next character.
    pub(super) fn forbidden(&self, source: &str, span: Span) -> Option<K> {
        let (_, state) = self.automaton().walk(source, span.start, 0).find(|&(at, _)| at > span.end)?;
        if let Accept::Forbidden(kind) = self.automaton().accept(state) { Some(kind) } else { None }
    }

    /// The opening delimiter with which `text` begins: its length, the token if it is no comment's, and how that ends.
    pub(super) fn opener(&self, text: &str) -> Option<(usize, Option<K>, Comment<'_>)> {
        let (end, state) = self.automaton().longest_match(text, 0, &Memo::default(), true).0?;
        match self.automaton().accept(state) {
            accept @ (Accept::Comment(index) | Accept::Opener(_, index)) => {
                Some((end, accept.token(), self.comments[index]))
            }
            _ => None,
        }
    }
}
