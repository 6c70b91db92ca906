//! A scanner's automaton, and its longest match.
//!
//! Going back could take quadratic time, so a long look past the end of a token is remembered, as
//! in Reps's linear-time maximal munch.

use alloc::vec;
use alloc::vec::Vec;
use core::mem::ManuallyDrop;

use crate::collections::Map;

/// The memo has an entry at most once in this many bytes.
pub(super) const STRIDE: usize = 32;

/// In bytes.
const USUAL_TOKEN: usize = 256;

/// So many are searched one by one.
const FEW_EDGES: usize = 10;

/// After so many characters in one state, it pays to make a table of those that stay there.
const LONG_RUN: usize = 4;

/// In characters.
const GLANCE: usize = 3;

/// It starts in state 0.
#[derive(Clone, Copy)]
pub(super) struct Automaton<'a, K>(pub &'a [State<'a, K>]);

#[derive(Debug)]
pub struct State<'a, K> {
    pub(super) accept: Accept<K>,
    /// Sorted inclusive ranges, each with the state that it leads to.
    pub(super) edges: &'a [(char, char, u16)],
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
    /// The opener of a token, which ends as the comment with this index would.
    Opener(K, usize),
    /// A token, and a character that its `NOT` forbids after it. If this is the longest match, the token is invalid text.
    Forbidden(K),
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
    outcomes: ManuallyDrop<Map<(usize, u16), Option<Match>>>,
    horizon: usize,
}

drop_here!(Memo.outcomes);

/// An offset, and the accepting state reached there.
pub(super) type Match = (usize, u16);

impl Memo {
    /// Whether the token at `start` must be scanned by table to keep the time linear.
    #[inline]
    pub fn covers(&self, start: usize) -> bool {
        start < self.horizon
    }

    // These are not generic, so that the map's code is compiled once and not with each scanner.

    fn get(&self, at: usize, state: u16) -> Option<Option<Match>> {
        self.outcomes.get(&(at, state)).copied()
    }

    fn insert(&mut self, at: usize, state: u16, outcome: Option<Match>) {
        self.outcomes.insert((at, state), outcome);
    }
}

impl<'a, K> State<'a, K> {
    pub const fn new(accept: Accept<K>, edges: &'a [(char, char, u16)]) -> Self {
        State { accept, edges }
    }
}

impl<K: Copy> Accept<K> {
    /// The token that has matched, or begun.
    pub fn token(self) -> Option<K> {
        match self {
            Accept::Token(kind) | Accept::InContext(kind, _) | Accept::Opener(kind, _) => Some(kind),
            Accept::Nothing | Accept::Ignored | Accept::Comment(_) | Accept::Forbidden(_) => None,
        }
    }

    /// Whether it is an ignored character, or begins a comment.
    pub fn is_skipped(self) -> bool {
        matches!(self, Accept::Ignored | Accept::Comment(_))
    }
}

impl<K: Copy + Eq> Automaton<'_, K> {
    pub fn accept(self, state: u16) -> Accept<K> {
        self.0[usize::from(state)].accept
    }

    /// The offset and state after each character that the automaton reads from `state`.
    pub fn walk(self, text: &str, start: usize, mut state: u16) -> impl Iterator<Item = (usize, u16)> {
        text[start..].char_indices().map_while(move |(at, c)| {
            state = self.after(state, c)?;
            Some((start + at + c.len_utf8(), state))
        })
    }

    /// Most characters are ASCII, and so on one of the first edges.
    #[inline(always)]
    fn after(self, state: u16, c: char) -> Option<u16> {
        let all = self.0[usize::from(state)].edges;
        let edges = &all[..all.len().min(c as usize + 1)];
        let edge = match c.is_ascii() && edges.get(FEW_EDGES).is_none_or(|edge| edge.1 >= c) {
            true => edges.iter().find(|edge| edge.1 >= c),
            false => edges.get(edges.partition_point(|edge| edge.1 < c)),
        };
        edge.filter(|edge| edge.0 <= c).map(|edge| edge.2)
    }

    /// Whether it may have a match at `start`, as far as a few characters tell.
    pub fn may_match(self, source: &str, start: usize) -> bool {
        let mut steps = self.walk(source, start, 0).enumerate();
        steps.any(|(count, (_, state))| count == GLANCE || self.accept(state) != Accept::Nothing)
    }

    /// What all of `text` can be, with or without more after it.
    pub fn outcomes(self, text: &str) -> Vec<Accept<K>> {
        self.accepts_from(self.state_after(text).into_iter().collect())
    }

    /// What it can be with more after it.
    pub fn longer_outcomes(self, text: &str) -> Vec<Accept<K>> {
        let edges = self.state_after(text).map_or(&[][..], |state| self.0[usize::from(state)].edges);
        self.accepts_from(edges.iter().map(|edge| edge.2).collect())
    }

    fn state_after(self, text: &str) -> Option<u16> {
        self.walk(text, 0, 0).last().filter(|&(at, _)| at == text.len()).map(|(_, state)| state)
    }

    fn accepts_from(self, mut pending: Vec<u16>) -> Vec<Accept<K>> {
        let (mut seen, mut accepts) = (vec![false; self.0.len()], Vec::new());
        while let Some(state) = pending.pop() {
            if !core::mem::replace(&mut seen[usize::from(state)], true) {
                pending.extend(self.0[usize::from(state)].edges.iter().map(|edge| edge.2));
                accepts
                    .extend(Some(self.accept(state)).filter(|accept| accept.token().is_some() || accept.is_skipped()));
            }
        }
        accepts
    }

    /// The longest match at `start`, and how far the search read. If it `reads_on`, it does not stop early where
    /// there is no match: all that is read then becomes one invalid token, so that is free.
    pub fn longest_match(self, source: &str, start: usize, memo: &Memo, reads_on: bool) -> (Option<Match>, usize) {
        let (mut longest, mut stop) = (None, start);
        let (mut state, mut rounds) = (0, 0);
        while let Some(c) = source[stop..].chars().next() {
            let Some(next) = self.after(state, c) else { break };
            let mut at = stop + c.len_utf8();
            rounds = if next == state { rounds + 1 } else { 0 };
            if rounds >= LONG_RUN && !memo.covers(at) {
                (at, rounds) = (self.skip_run(state, source.as_bytes(), at), 0);
            }
            state = next;
            if !matches!(self.accept(state), Accept::Nothing) {
                longest = Some((at, state));
            }
            if memo.covers(at)
                && at / STRIDE != stop / STRIDE
                && let Some(known) = memo.get(at, state).map(|later| later.or(longest))
                && (known.is_some() || !reads_on)
            {
                return (known, at);
            }
            stop = at;
        }
        (longest, stop)
    }

    /// Passes the ASCII characters from `at` on that leave it in `state`.
    fn skip_run(self, state: u16, bytes: &[u8], at: usize) -> usize {
        let mut stays = [false; 256];
        let edges = self.0[usize::from(state)].edges.iter().take_while(|edge| edge.0.is_ascii());
        for &(low, high, _) in edges.filter(|edge| edge.2 == state) {
            stays[low as usize..=(high as usize).min(0x7F)].fill(true);
        }
        at + bytes[at..].iter().take_while(|&&byte| stays[usize::from(byte)]).count()
    }

    /// The longest match at `start` and its end, in linear time even if it is not consumed.
    pub fn try_match(self, source: &str, start: usize, memo: &mut Memo) -> Option<(Accept<K>, usize)> {
        let (longest, stop) = self.longest_match(source, start, memo, false);
        // To read a match of the usual length again takes less than to remember it.
        if stop > longest.map_or(start, |(end, _)| end.min(start + USUAL_TOKEN)) + STRIDE {
            self.remember(&source[..stop], start, longest, memo);
        }
        longest.map(|(end, state)| (self.accept(state), end))
    }

    pub fn remember(self, read: &str, start: usize, longest: Option<Match>, memo: &mut Memo) {
        if !memo.covers(start) {
            memo.outcomes.clear();
        }
        let mut before = start;
        for (at, state) in self.walk(read, start, 0) {
            if at / STRIDE != before / STRIDE {
                memo.insert(at, state, longest.filter(|longest| at <= longest.0));
            }
            before = at;
        }
        memo.horizon = memo.horizon.max(read.len());
    }

    pub fn token_length(self, with_context: &str, cut: Cut) -> usize {
        let mut starts = with_context.char_indices().map(|(at, _)| at).chain([with_context.len()]);
        let length = match cut {
            Cut::FromEnd(characters) => starts.nth_back(characters),
            Cut::FromStart(characters) => starts.nth(characters),
            Cut::Head(state) => self.walk(with_context, 0, state).last().map(|(at, _)| at),
        };
        length.filter(|&length| length > 0).unwrap_or(with_context.len())
    }
}
