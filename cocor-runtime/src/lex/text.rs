//! Tokens without types, and the texts from which prediction and recovery cut them again and again.

use alloc::vec::Vec;

use smallvec::{SmallVec, smallvec};

use super::layout::Indentation;
use super::lexicon::Lexicon;
use crate::token::TokenKind;
use crate::{Span, Token};

/// A token without its text or the type of its kind.
#[derive(Clone, Copy, Debug, Default)]
pub struct RawToken {
    pub start: usize,
    length: u32,
    kind: u16,
    pub is_pragma: bool,
    /// Whether a line ends between the token before and this one. Only those know it that a [`Text`] gives.
    pub is_after_line_end: bool,
}

impl PartialEq for RawToken {
    fn eq(&self, other: &RawToken) -> bool {
        (self.start, self.length, self.kind) == (other.start, other.length, other.kind)
    }
}

/// Whether a line ends in this stretch of `source`.
#[inline]
pub fn has_line_end(source: &str, gap: Span) -> bool {
    let mut rest = source.as_bytes().get(gap).unwrap_or_default();
    while let [byte, later @ ..] = rest {
        // The other two are U+2028 and U+2029.
        if matches!((byte, later), (b'\n' | b'\r', _) | (0xE2, [0x80, 0xA8 | 0xA9, ..])) {
            return true;
        }
        rest = later;
    }
    false
}

impl RawToken {
    #[inline]
    pub fn new(kind: usize, span: Span, is_pragma: bool) -> RawToken {
        let length = span.len().try_into().unwrap_or(u32::MAX);
        RawToken { start: span.start, length, kind: kind as u16, is_pragma, is_after_line_end: false }
    }

    #[must_use]
    pub fn in_line(self, is_after_line_end: bool) -> RawToken {
        RawToken { is_after_line_end, ..self }
    }

    pub fn of<K: TokenKind>(token: &Token<K>, is_pragma: bool) -> RawToken {
        RawToken::new(token.kind.index(), token.span(), is_pragma)
    }

    pub fn of_numbered(token: &Token<usize>) -> RawToken {
        RawToken::new(token.kind, token.span(), false)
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

    pub fn typed<'src, K: Copy>(self, lexicon: &Lexicon<K>, source: &'src str) -> Token<'src, K> {
        Token::new(lexicon.kinds[self.kind()], source, self.span())
    }

    /// With the index for its kind.
    pub fn numbered(self, source: &str) -> Token<'_, usize> {
        Token::new(self.kind(), source, self.span())
    }

    /// Whether a line ends between the start of `before` and this.
    pub fn begins_line(self, before: RawToken, source: &str) -> bool {
        source.get(before.start..self.start).is_some_and(|text| text.contains(['\n', '\r']))
    }
}

/// Tells whether a kind can come, if that is known.
pub type Oracle<'a> = dyn FnMut(usize) -> Option<bool> + 'a;

/// A place between two tokens, with all that the text before it has left open.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Mark {
    /// An offset, or the index of a token in a row.
    pub at: usize,
    /// The index of the kind before.
    pub(super) previous: usize,
    /// Where the token before ends.
    pub(super) previous_end: usize,
    pub(super) brackets: u64,
    pub(super) blocks: usize,
    pub(super) line: Line,
}

impl Mark {
    /// The place before the token with this index, in a row.
    pub fn before(index: usize) -> Mark {
        Mark { at: index, ..Mark::default() }
    }

    #[must_use]
    pub(crate) fn moved_to(self, at: usize) -> Mark {
        Mark { at, ..self }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Line {
    /// The next token is the first of its line.
    #[default]
    Ended,
    /// It is at the mark, and the blocks are being opened or closed.
    Measured(Indentation),
    Begun,
    /// The last line has ended, or lines do not count.
    Over,
}

/// A token, and the place after it.
#[derive(Clone, Copy, PartialEq)]
pub struct Lexeme {
    pub token: RawToken,
    pub after: Mark,
}

/// The ways to cut one token: that which the scanner prefers, and then those that it hides.
pub type Lexemes = SmallVec<[Lexeme; 2]>;

/// An input that can be cut from any place at which it has been.
pub trait Text {
    /// The token or pragma after `mark`, which moves on. At the end that is EOF, again and again.
    fn cut(&mut self, mark: &mut Mark, can_come: &mut Oracle) -> RawToken;

    /// Whether a derivation may take another token in the place of a placed one of this kind.
    fn hides(&self, _kind: usize) -> bool {
        false
    }

    /// The ways to cut the token after `mark`. The pragmas before it go to `pragmas`.
    fn lexemes(&mut self, mut mark: Mark, can_come: &mut Oracle, pragmas: &mut Vec<RawToken>) -> Lexemes {
        loop {
            let before = mark;
            let token = self.cut(&mut mark, can_come);
            if !token.is_pragma {
                let mut lexemes = smallvec![Lexeme { token, after: mark }];
                self.add_hidden(before, can_come, &mut lexemes);
                return lexemes;
            }
            pragmas.push(token);
        }
    }

    /// Adds the tokens that can come and that the last of `lexemes` hides, as `>>>` hides `>>` and `>`. Each is what would be cut at the
    /// same start if those before it could not come.
    fn add_hidden(&mut self, before: Mark, can_come: &mut Oracle, lexemes: &mut Lexemes) {
        while let Some(&Lexeme { token: hider, .. }) = lexemes.last().filter(|last| self.hides(last.token.kind())) {
            let is_tried = |kind: usize| lexemes.iter().any(|lexeme| lexeme.token.kind() == kind);
            let mut after = before;
            let token = self.cut(&mut after, &mut |kind| if is_tried(kind) { Some(false) } else { can_come(kind) });
            if token.start != hider.start
                || token.is_pragma
                || is_tried(token.kind())
                || can_come(token.kind()) == Some(false)
            {
                return;
            }
            lexemes.push(Lexeme { token, after });
        }
    }

    /// The mark `to`, with the brackets and blocks that a parser has which has read `inserted` after `from`.
    fn after_repair(&mut self, _from: Mark, to: Mark, _inserted: &[usize]) -> Mark {
        to
    }

    /// About how far a token moves a mark.
    fn stride(&self) -> usize {
        1
    }

    /// `mark`, as it is if the token before it ends at `offset`. `None` if the text cannot be cut anew from there.
    fn cut_short(&self, _mark: Mark, _offset: usize) -> Option<Mark> {
        None
    }
}

/// Tokens that do not depend on those before them, without pragmas. The last is EOF.
pub struct Row<'a>(pub &'a [RawToken]);

impl Text for Row<'_> {
    fn cut(&mut self, mark: &mut Mark, _: &mut Oracle) -> RawToken {
        mark.at += 1;
        self.0[(mark.at - 1).min(self.0.len() - 1)]
    }
}
