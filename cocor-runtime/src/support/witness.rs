//! What an error asks of the supply of tokens. Nothing here has the scanner's type, so it is compiled once.

use alloc::vec::Vec;

use super::code::EOF;
use super::driven::{Driver, Mark};
use super::piece::Piece;
use super::vocabulary::Vocabulary;
use super::{Hints, Memo};
use crate::{Diagnostic, Token};

pub(super) trait Witness {
    fn source(&self) -> &str;

    fn vocabulary(&self) -> &dyn Vocabulary;

    fn is_pragma(&self, kind: usize) -> bool;

    /// The scanner, if it is driven.
    fn scanner(&mut self) -> Option<&mut dyn Driver>;

    /// The same, if it also gives the tokens.
    fn driver(&mut self) -> Option<&mut dyn Driver>;

    /// The tokens so far, if they cannot be scanned again.
    fn history(&self) -> Option<&[Piece]>;

    fn handed_on(&self) -> usize;

    /// Reads the next token or pragma.
    fn next_piece(&mut self) -> Piece;
}

/// Where a parser has failed. The tokens have indices for their kinds.
pub(super) struct Scene<'a> {
    pub supply: &'a mut dyn Witness,
    pub last: Token<'a, usize>,
    pub found: Token<'a, usize>,
    /// The set of the kinds that the parser has tried.
    pub expected: &'a [u64],
    /// The kind that it needs most.
    pub wanted: Option<usize>,
    pub hints: Hints<'a>,
}

/// How far the tokens that have been read are gone through a second time.
#[derive(Default)]
pub(super) struct Rereading {
    mark: Option<Mark>,
    memo: Memo,
}

impl dyn Witness + '_ {
    /// The next of the tokens that have been read, unless it begins at `limit` or later.
    pub(super) fn read_again(&mut self, so_far: &mut Rereading, limit: usize) -> Option<Piece> {
        let start = so_far.mark.or_else(|| self.driver().map(|driver| driver.start()));
        let mut mark = start.unwrap_or_default();
        let piece = if let Some(history) = self.history() {
            mark.at += 1;
            *history.get(mark.at - 1).filter(|_| mark.at < self.handed_on())?
        } else if let Some(driver) = self.driver() {
            Some(driver.cut(&mut mark, &mut |_| true)).filter(|piece| piece.start < limit)?
        } else {
            let (kind, span) = self.vocabulary().scan(self.source(), mark.at, &mut so_far.memo);
            mark.at = span.end;
            Some(Piece::new(kind, span, self.is_pragma(kind))).filter(|piece| piece.start < limit)?
        };
        so_far.mark = Some(mark);
        Some(piece)
    }

    /// The tokens up to and with `la`, of a scanner that is not driven.
    pub(super) fn read_so_far(&mut self, la: Piece) -> Vec<Piece> {
        let mut so_far = Rereading::default();
        let before = core::iter::from_fn(|| self.read_again(&mut so_far, la.start));
        before.filter(|piece| !piece.is_pragma).chain([la]).collect()
    }

    /// Adds all further tokens to `pieces`, up to and with EOF, and gives the pragmas among them.
    pub(super) fn drain(&mut self, pieces: &mut Vec<Piece>) -> Vec<Piece> {
        let mut pragmas = Vec::new();
        while pieces.last().is_none_or(|last| last.kind() != EOF) {
            let piece = self.next_piece();
            if piece.is_pragma { &mut pragmas } else { &mut *pieces }.push(piece);
        }
        pragmas
    }

    /// What the scanner says is wrong with `piece`.
    pub(super) fn fault(&mut self, piece: Piece) -> Option<Diagnostic> {
        let is_invalid = piece.kind() >= self.vocabulary().invalid();
        self.scanner().filter(|_| is_invalid)?.fault(piece.span())
    }

    /// Whether more text could make of all from `piece` on a comment, or a token that `can_come`. If it `is_found`,
    /// and so cannot come as it is, that also holds if it stands for the end.
    pub(super) fn could_go_on(
        &mut self,
        piece: Piece,
        is_found: bool,
        can_come: &mut dyn FnMut(usize) -> bool,
    ) -> bool {
        let rest = self.source().get(piece.start..).unwrap_or("");
        if piece.kind() == EOF || rest.is_empty() {
            return is_found;
        }
        let (vocabulary, mut fits) = (self.vocabulary(), false);
        let mut visit = |kind: Option<usize>| {
            fits = fits || kind.is_none_or(|kind| self.is_pragma(kind) || can_come(kind));
        };
        match vocabulary.opener(rest).filter(|_| piece.kind() == vocabulary.unclosed_comment()) {
            Some((_, kind, _)) => visit(kind),
            None => vocabulary.continuations(rest, &mut visit),
        }
        fits || self.scanner().is_some_and(|driver| driver.continuations(piece).into_iter().any(can_come))
    }
}
