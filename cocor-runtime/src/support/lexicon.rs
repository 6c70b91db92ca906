//! The scanner as tables, which define what it does.
//!
//! `cocor run` scans with these alone. A generated scanner runs the same automaton as code, and
//! comes here for what code does badly: going back to a shorter match, `CONTEXT`, and errors.
//!
//! Going back could take quadratic time, so a long look past the end of a token is remembered, as
//! in Reps's linear-time maximal munch.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::{Comment, Keyword, TokenKind};
use crate::Span;
use crate::tree::Piece;

/// The memo has an entry at most once in this many bytes.
const STRIDE: usize = 32;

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

/// How messages speak of a kind of token.
#[derive(Clone, Copy, Debug)]
pub enum Terminal<'a> {
    /// By its one text.
    Literal(&'a str),
    /// By its name.
    Named(&'a str),
}

pub struct State<'a, K> {
    accept: Accept<K>,
    /// Sorted inclusive ranges, each with the state that it leads to.
    edges: &'a [(char, char, u16)],
}

/// What the text read so far is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Accept<K> {
    Nothing,
    Ignored,
    /// The opening delimiter of the comment with this index.
    Comment(usize),
    Token(K),
    /// A token and its `CONTEXT`.
    InContext(K, Cut),
}

/// Where a token ends and its context begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cut {
    /// The context has this many characters.
    FromEnd(usize),
    /// The token has this many characters.
    FromStart(usize),
    /// The token is all that the automaton reads from this state.
    Head(u16),
}

/// What became of long looks ahead.
#[derive(Clone, Debug, Default)]
pub struct Memo {
    /// For an offset and a state: the longest match that ends there or later.
    outcomes: BTreeMap<(usize, u16), Option<Match>>,
    horizon: usize,
}

/// An offset, and the accepting state reached there.
type Match = (usize, u16);

impl Memo {
    /// Whether the token at `start` must be scanned by table to keep the time linear.
    #[inline]
    pub fn covers(&self, start: usize) -> bool {
        start < self.horizon
    }
}

impl<'a, K> State<'a, K> {
    pub const fn new(accept: Accept<K>, edges: &'a [(char, char, u16)]) -> Self {
        State { accept, edges }
    }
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

impl<K: TokenKind> Lexicon<'_, K> {
    /// Where scanning begins: after a byte order mark, unless some token is written for one.
    #[inline]
    pub fn start(&self, source: &str) -> usize {
        let after = |text: &str| self.walk(text, 0, 0).next().map(|(_, state)| state);
        // A set such as `ANY - ' '` has the mark only by chance, as it has the character before that.
        let is_skipped = source.starts_with(MARK) && after(MARK).is_none_or(|state| after("\u{fefe}") == Some(state));
        if is_skipped { MARK.len() } else { 0 }
    }

    /// The first token at or after `start`, which is a character boundary.
    #[cold]
    #[inline(never)]
    pub fn scan(&self, source: &str, mut start: usize, memo: &mut Memo) -> (K, Span) {
        if start == 0 {
            start = self.start(source);
        }
        while let Some(first) = source[start..].chars().next() {
            let (longest, stop) = self.longest_match(source, start, memo);
            let Some((end, state)) = longest else {
                return (self.invalid, start..stop.max(start + first.len_utf8()));
            };
            let accept = self.states[usize::from(state)].accept;
            let next = match accept {
                Accept::InContext(_, cut) => start + self.token_length(&source[start..end], cut),
                Accept::Comment(index) => match self.comments[index].end(source.as_bytes(), end) {
                    Some(end) => end,
                    None => return (self.unclosed_comment, start..source.len()),
                },
                _ => end,
            };
            if stop > next + STRIDE {
                self.remember(&source[..stop], start, (end, state), memo);
            }
            if let Accept::Token(class) | Accept::InContext(class, _) = accept {
                return (self.keyword(class, &source[start..next]), start..next);
            }
            start = next;
        }
        (self.eof, start..start)
    }

    /// The white space, comment or token at `start`, and its end.
    pub(crate) fn piece(&self, source: &str, start: usize) -> Option<(Piece<K>, usize)> {
        let is_ignored = |c: char| {
            let state = self.walk(c.encode_utf8(&mut [0; 4]), 0, 0).next();
            state.is_some_and(|(_, state)| self.states[usize::from(state)].accept == Accept::Ignored)
        };
        let rest = source.get(start..)?;
        let mark = if start == 0 { self.start(source) } else { 0 };
        let space = rest.len() - rest[mark..].trim_start_matches(is_ignored).len();
        let comment = || self.opener(rest).and_then(|(length, comment)| comment.end(rest.as_bytes(), length));
        if space > 0 {
            return Some((Piece::Space, start + space));
        }
        if let Some(length) = comment() {
            return Some((Piece::Comment, start + length));
        }
        let (kind, span) = self.scan(source, start, &mut Memo::default());
        Some((Piece::Token(kind), span.end))
    }

    /// The offset and state after each character that the automaton reads from `state`.
    fn walk(&self, text: &str, start: usize, mut state: u16) -> impl Iterator<Item = (usize, u16)> {
        text[start..].char_indices().map_while(move |(at, c)| {
            let edges = self.states[usize::from(state)].edges;
            let &(low, _, target) = edges.get(edges.partition_point(|edge| edge.1 < c))?;
            state = target;
            (low <= c).then_some((start + at + c.len_utf8(), target))
        })
    }

    /// The longest match at `start`, and how far the search read.
    fn longest_match(&self, source: &str, start: usize, memo: &Memo) -> (Option<Match>, usize) {
        let (mut longest, mut stop) = (None, start);
        for (at, state) in self.walk(source, start, 0) {
            if self.states[usize::from(state)].accept != Accept::Nothing {
                longest = Some((at, state));
            }
            // Without any match, all that is read becomes one invalid token, so reading on is free.
            if at / STRIDE != stop / STRIDE
                && memo.covers(at)
                && let Some(known) = memo.outcomes.get(&(at, state)).and_then(|later| later.or(longest))
            {
                return (Some(known), at);
            }
            stop = at;
        }
        (longest, stop)
    }

    fn remember(&self, read: &str, start: usize, longest: Match, memo: &mut Memo) {
        if !memo.covers(start) {
            memo.outcomes.clear();
        }
        let mut before = start;
        for (at, state) in self.walk(read, start, 0) {
            if at / STRIDE != before / STRIDE {
                memo.outcomes.insert((at, state), (at <= longest.0).then_some(longest));
            }
            before = at;
        }
        memo.horizon = memo.horizon.max(read.len());
    }

    fn token_length(&self, with_context: &str, cut: Cut) -> usize {
        let mut starts = with_context.char_indices().map(|(at, _)| at).chain([with_context.len()]);
        let length = match cut {
            Cut::FromEnd(characters) => starts.nth_back(characters),
            Cut::FromStart(characters) => starts.nth(characters),
            Cut::Head(state) => self.walk(with_context, 0, state).last().map(|(at, _)| at),
        };
        length.filter(|&length| length > 0).unwrap_or(with_context.len())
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

    /// The kinds of token that can begin with all of `text`.
    pub(super) fn completions(&self, text: &str) -> Vec<K> {
        let reached = self.walk(text, 0, 0).last().filter(|&(at, _)| at == text.len());
        let mut pending: Vec<u16> = reached.iter().map(|&(_, state)| state).collect();
        let mut seen = vec![false; self.states.len()];
        let mut kinds: Vec<K> = Vec::new();
        while let Some(state) = pending.pop().map(usize::from) {
            if !core::mem::replace(&mut seen[state], true) {
                pending.extend(self.states[state].edges.iter().map(|edge| edge.2));
                if let Accept::Token(kind) | Accept::InContext(kind, _) = self.states[state].accept {
                    kinds.insert(kinds.partition_point(|earlier| earlier.index() < kind.index()), kind);
                }
            }
        }
        kinds.dedup();
        kinds
    }

    /// The length of the opening delimiter with which `comment` begins, and its declaration.
    pub(super) fn opener(&self, comment: &str) -> Option<(usize, Comment<'_>)> {
        let (end, state) = self.longest_match(comment, 0, &Memo::default()).0?;
        match self.states[usize::from(state)].accept {
            Accept::Comment(index) => Some((end, self.comments[index])),
            _ => None,
        }
    }
}
