//! The array behind a syntax tree, which a parser appends to.

use alloc::vec::Vec;

use crate::Span;

const RULE: u32 = 1 << 31;
const HIDDEN: u32 = 1 << 15;

/// A token's length fills the bits between those two. This one stands for any that is greater.
const LONG: usize = (1 << 15) - 1;

/// For a token: its start, and its length and kind. For a rule: the index after its last descendant,
/// and its number.
#[derive(Clone, Default)]
pub struct TreeStore {
    entries: Vec<(u32, u32)>,
    /// The index and the end of each long token.
    long_tokens: Vec<(usize, usize)>,
}

pub enum TreeEntry {
    Rule { rule: usize },
    Token { kind: usize, span: Span, is_hidden: bool },
}

impl TreeStore {
    /// The longest input, in bytes.
    pub const LIMIT: usize = u32::MAX as usize;

    /// Has room for the tree of a usual input of this length.
    pub(super) fn for_input(length: usize) -> Self {
        TreeStore { entries: Vec::with_capacity((length / 3).min(1 << 24)), long_tokens: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn open(&mut self, rule: usize) -> usize {
        self.entries.push((0, RULE | rule as u32));
        self.entries.len() - 1
    }

    #[inline(always)]
    pub(super) fn close(&mut self, index: usize) {
        self.entries[index].0 = self.entries.len() as u32;
    }

    #[inline(always)]
    pub(super) fn add_token(&mut self, kind: usize, span: Span) {
        let length = span.end.saturating_sub(span.start);
        if length >= LONG {
            self.note_long_token(span.end);
        }
        self.entries.push((span.start as u32, (length.min(LONG) << 16 | kind) as u32));
    }

    #[cold]
    fn note_long_token(&mut self, end: usize) {
        self.long_tokens.push((self.entries.len(), end));
    }

    pub(super) fn hide_last_token(&mut self) {
        self.entries.last_mut().filter(|entry| entry.1 & RULE == 0).into_iter().for_each(|entry| entry.1 |= HIDDEN);
    }

    pub(crate) fn get(&self, index: usize) -> TreeEntry {
        let (start, rest) = self.entries[index];
        if rest & RULE != 0 {
            return TreeEntry::Rule { rule: (rest & !RULE) as usize };
        }
        let end = match (rest >> 16) as usize {
            LONG => self.long_tokens[self.long_tokens.partition_point(|long| long.0 < index)].1,
            length => start as usize + length,
        };
        TreeEntry::Token {
            kind: (rest & (HIDDEN - 1)) as usize,
            span: start as usize..end,
            is_hidden: rest & HIDDEN != 0,
        }
    }

    /// The span of the entry at `index`, if it is a token with text.
    fn text(&self, index: usize) -> Option<Span> {
        match self.get(index) {
            TreeEntry::Token { span, .. } if !span.is_empty() => Some(span),
            _ => None,
        }
    }

    /// The span of any entry but the root. It lies within its parent's, also if it is empty.
    pub(crate) fn span(&self, index: usize) -> Span {
        let first_text = |index: usize| (index..self.end(index)).find_map(|inner| self.text(inner));
        if let Some(last) = (index..self.end(index)).rev().find_map(|inner| self.text(inner)) {
            return first_text(index).map_or(last.start, |first| first.start)..last.end;
        }
        let next = (index..self.entries.len()).find_map(|later| Some((later, self.text(later)?.start)));
        let anchor = |earlier: usize| match next {
            Some((later, start)) if self.end(earlier) > later => Some(start),
            _ => self.text(earlier).map(|token| token.end),
        };
        let offset = (1..index).rev().find_map(anchor).unwrap_or(0);
        offset..offset
    }

    /// The index after the entry at `index` and all below it. Source from release 0.1 does not close a rule
    /// that an action leaves early, and that counts as empty.
    pub(crate) fn end(&self, index: usize) -> usize {
        match self.entries[index] {
            _ if index == 0 => self.entries.len(),
            (end, rest) if rest & RULE != 0 => (end as usize).max(index + 1),
            _ => index + 1,
        }
    }
}
