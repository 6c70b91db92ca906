//! Tokens as recovery keeps them, and the texts that it can cut them from again and again.

use super::driven::Mark;
use super::{Lexicon, TokenKind};
use crate::{Span, Token};

/// A token without its text or the type of its kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Piece {
    pub start: usize,
    length: u32,
    kind: u16,
    pub is_pragma: bool,
}

impl Piece {
    pub fn new(kind: usize, span: Span, is_pragma: bool) -> Piece {
        Piece { start: span.start, length: span.len().try_into().unwrap_or(u32::MAX), kind: kind as u16, is_pragma }
    }

    pub fn of<K: TokenKind>(token: &Token<K>, is_pragma: bool) -> Piece {
        Piece::new(token.kind.index(), token.span(), is_pragma)
    }

    pub fn of_numbered(token: &Token<usize>) -> Piece {
        Piece::new(token.kind, token.span(), false)
    }

    pub fn kind(self) -> usize {
        self.kind.into()
    }

    pub fn end(self) -> usize {
        self.start + self.length as usize
    }

    pub fn span(self) -> Span {
        self.start..self.end()
    }

    pub fn is_empty(self) -> bool {
        self.length == 0
    }

    pub fn text(self, source: &str) -> &str {
        source.get(self.span()).unwrap_or("")
    }

    pub fn token<'src, K: Copy>(self, lexicon: &Lexicon<K>, source: &'src str) -> Token<'src, K> {
        Token::new(lexicon.kinds[self.kind()], source, self.span())
    }

    /// With the index for its kind.
    pub fn numbered(self, source: &str) -> Token<'_, usize> {
        Token::new(self.kind(), source, self.span())
    }

    /// Whether a line ends between the start of `before` and this.
    pub fn begins_line(self, before: Piece, source: &str) -> bool {
        source.get(before.start..self.start).is_some_and(|text| text.contains(['\n', '\r']))
    }
}

/// An input that can be cut from any place at which it has been.
pub trait Text {
    /// The token or pragma after `mark`, which moves on. At the end that is EOF, again and again.
    fn cut(&mut self, mark: &mut Mark, can_come: &mut dyn FnMut(usize) -> bool) -> Piece;

    /// The mark `to`, as it is if the tokens since `from` give way to `inserted`.
    fn after_repair(&mut self, from: Mark, to: Mark, inserted: &[usize]) -> Mark;

    /// About how far a token moves a mark.
    fn stride(&self) -> usize;

    /// `mark`, as it is if the token before it ends at `offset`. `None` if the text cannot be cut anew from there.
    fn cut_short(&self, mark: Mark, offset: usize) -> Option<Mark>;
}

/// Tokens that do not depend on those before them, without pragmas. The last is EOF, and a mark is an index.
pub struct Row<'a>(pub &'a [Piece]);

impl Text for Row<'_> {
    fn cut(&mut self, mark: &mut Mark, _: &mut dyn FnMut(usize) -> bool) -> Piece {
        mark.at += 1;
        self.0[(mark.at - 1).min(self.0.len() - 1)]
    }

    fn after_repair(&mut self, _: Mark, to: Mark, _: &[usize]) -> Mark {
        to
    }

    fn stride(&self) -> usize {
        1
    }

    fn cut_short(&self, _: Mark, _: usize) -> Option<Mark> {
        None
    }
}
