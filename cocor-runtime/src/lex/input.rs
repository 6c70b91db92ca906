//! The token buffer without the scanner's type, so that prediction and recovery are compiled once, with this crate.

use alloc::vec::Vec;

use super::automaton::Memo;
use super::kinds::EOF;
use super::rules::Outlook;
use super::scan::Cutting;
use super::text::{Lexeme, Mark, RawToken, Row, Text};
use super::vocabulary::Vocabulary;
use crate::{Diagnostic, Span};

pub trait Input {
    fn source(&self) -> &str;

    fn vocabulary(&self) -> &dyn Vocabulary;

    fn is_pragma(&self, kind: usize) -> bool;

    /// That of the scanner, if it has one.
    fn cutter(&mut self) -> Option<&mut dyn Cutting>;

    /// Whether the scanner gives the tokens, or will again, and not a user or a repair.
    fn is_scanned(&self) -> bool;

    /// The token or pragma at or after `offset`, where there is no cutter. The coming tokens stay as they are.
    fn scan_from(&mut self, offset: usize) -> RawToken;

    /// How many tokens have been read since a repair has replaced the coming ones.
    fn read_since_replaced(&self) -> usize;

    /// The tokens before the lookahead, if they cannot be scanned again.
    fn history(&self) -> Option<&[RawToken]>;

    /// How many tokens have been read, if they are counted. In any case the coming tokens have the next numbers, and keep them.
    fn handed_on(&self) -> usize;

    /// The token that `index + 1` more reads would give. `None` if the buffer stalls before it.
    fn coming(&mut self, index: usize) -> Option<RawToken>;

    /// Its kind, where `outlook` holds for that token however the parser goes on.
    fn kind_at(&mut self, index: usize, outlook: Outlook) -> Option<usize>;

    /// For the `index` of a token after an opening bracket, that of the token after its closer, or one at the end.
    /// `depths` has what each kind adds to the depth of brackets. `None` if the buffer stalls before the closer.
    fn past_group(&mut self, index: usize, depths: &[i8]) -> Option<usize>;

    /// Moves the cutter's mark over a token, if `outlook` tells enough. That does not go into the buffer, so the caller must
    /// put the mark back.
    fn cut_on(&mut self, outlook: Outlook) -> Option<RawToken>;

    /// Whether a line ends before the token with this number, which comes after `gap`. A repair does not change that.
    fn is_after_line_end(&self, number: usize, gap: Span) -> bool;

    /// The other ways to cut the token that was read last.
    fn hidden(&self) -> &[Lexeme];

    /// Reads the next token or pragma.
    fn next_token(&mut self) -> RawToken;
}

/// How far the tokens that have been read are gone through a second time.
#[derive(Default)]
pub struct Rereading {
    mark: Option<Mark>,
    memo: Memo,
}

impl dyn Input + '_ {
    /// The cutter, if it gives the tokens.
    pub fn live_cutter(&mut self) -> Option<&mut dyn Cutting> {
        if self.is_scanned() { self.cutter() } else { None }
    }

    /// Lends `work` the whole input and its first mark, before any token is read.
    pub fn with_text<T>(&mut self, work: impl FnOnce(&mut dyn Text, Mark) -> T) -> T {
        if let Some(cutter) = self.live_cutter() {
            let start = cutter.start();
            return work(cutter, start);
        }
        let mut tokens = Vec::new();
        self.drain(&mut tokens);
        self.note_line_ends(1, &mut tokens);
        work(&mut Row(&tokens), Mark::default())
    }

    /// The next of the tokens that have been read, unless it begins at `limit` or later.
    pub fn read_again(&mut self, so_far: &mut Rereading, limit: usize) -> Option<RawToken> {
        let start = so_far.mark.or_else(|| self.live_cutter().map(|cutter| cutter.start()));
        let mut mark = start.unwrap_or_default();
        let token = if let Some(history) = self.history() {
            mark.at += 1;
            *history.get(mark.at - 1)?
        } else if let Some(cutter) = self.live_cutter() {
            Some(cutter.cut(&mut mark, &mut |_| Some(true))).filter(|token| token.start < limit)?
        } else {
            let (kind, span) = self.vocabulary().scan(self.source(), mark.at, &mut so_far.memo);
            mark.at = span.end;
            Some(RawToken::new(kind, span, self.is_pragma(kind))).filter(|token| token.start < limit)?
        };
        so_far.mark = Some(mark);
        Some(token)
    }

    /// The tokens up to and with `la`, where no cutter gives them.
    pub fn read_so_far(&mut self, la: RawToken) -> Vec<RawToken> {
        let mut so_far = Rereading::default();
        let before = core::iter::from_fn(|| self.read_again(&mut so_far, la.start));
        before.filter(|token| !token.is_pragma).chain([la]).collect()
    }

    /// Adds all further tokens to `tokens`, up to and with EOF, and gives the pragmas among them.
    pub fn drain(&mut self, tokens: &mut Vec<RawToken>) -> Vec<RawToken> {
        let mut pragmas = Vec::new();
        while tokens.last().is_none_or(|last| last.kind() != EOF) {
            let token = self.next_token();
            if token.is_pragma { &mut pragmas } else { &mut *tokens }.push(token);
        }
        pragmas
    }

    /// Tells each of `tokens`, which begin with that of `first_number`, whether a line ends before it.
    pub fn note_line_ends(&self, first_number: usize, tokens: &mut [RawToken]) {
        let mut previous_end = 0;
        for (number, token) in (first_number..).zip(tokens) {
            token.is_after_line_end = self.is_after_line_end(number, previous_end..token.start);
            previous_end = token.end();
        }
    }

    /// What the scanner says is wrong with `token`.
    pub fn fault(&mut self, token: RawToken) -> Option<Diagnostic> {
        let is_invalid = token.kind() >= self.vocabulary().invalid();
        self.cutter().filter(|_| is_invalid)?.fault(token.span())
    }

    /// Whether more text could make of all from `token` on a comment, or a token that `can_come`. If it `is_found`,
    /// and so cannot come as it is, that also holds if it stands for the end.
    pub fn could_go_on(&mut self, token: RawToken, is_found: bool, can_come: &mut dyn FnMut(usize) -> bool) -> bool {
        let rest = self.source().get(token.start..).unwrap_or("");
        if token.kind() == EOF || rest.is_empty() {
            return is_found;
        }
        let (vocabulary, mut fits) = (self.vocabulary(), false);
        let mut visit = |kind: Option<usize>| {
            fits = fits || kind.is_none_or(|kind| self.is_pragma(kind) || can_come(kind));
        };
        match vocabulary.opener(rest).filter(|_| token.kind() == vocabulary.unclosed_comment()) {
            Some((_, kind, _)) => visit(kind),
            None => vocabulary.continuations(rest, &mut visit),
        }
        fits || self.cutter().is_some_and(|cutter| cutter.continuations(token).into_iter().any(can_come))
    }
}
