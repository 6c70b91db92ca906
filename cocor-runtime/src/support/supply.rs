//! Where a parser's tokens come from: a scanner, those that were peeked at, and those that recovery has mended.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::{self, Vec};

use super::code::EOF;
use super::driven::{Driver, Mark};
use super::piece::Piece;
use super::{Lexicon, Memo};
use crate::{Diagnostic, Token};

/// The `LIKELY` that has every kind.
pub const ANY_KIND: u64 = u64::MAX;

/// A generated `Kind`.
pub trait TokenKind: Copy + Eq {
    /// The kind's bit in a set of kinds, and its place in [`Lexicon::terminals`].
    fn index(self) -> usize;
}

/// A `Kind` that was generated after release 0.1.
pub trait NumberedKind: TokenKind {
    fn from_index(index: usize) -> Option<Self>;
}

/// A generated scanner.
pub trait Scan<'src> {
    type Kind: TokenKind;

    /// Reads the next token into `token`, whose source it leaves. At the end of the input that is
    /// EOF, again and again. It is quickest for the kinds in `LIKELY`, which has bit `index % 64`
    /// for each, and only the code for those is inlined.
    fn scan<const LIKELY: u64>(&mut self, token: &mut Token<'src, Self::Kind>);

    fn lexicon(&self) -> &Lexicon<'_, Self::Kind>;

    /// Where the next scan begins, if setting that back makes it give the same tokens again.
    #[inline(always)]
    fn position(&mut self) -> Option<&mut usize> {
        None
    }

    #[inline(always)]
    fn is_pragma(&self, _kind: Self::Kind) -> bool {
        false
    }

    /// Itself, if its tokens depend on those before them.
    #[inline(always)]
    fn driver(&mut self) -> Option<&mut dyn Driver> {
        None
    }
}

/// The tokens of a user's own scanner.
pub struct Tokens<'src, K>(Box<dyn Iterator<Item = Token<'src, K>> + 'src>);

impl<'src, K> Tokens<'src, K> {
    pub fn new(tokens: impl Iterator<Item = Token<'src, K>> + 'src) -> Self {
        Tokens(Box::new(tokens.fuse()))
    }
}

enum Source<'src, K> {
    Scanner,
    Own(Tokens<'src, K>),
    Mended(vec::IntoIter<Piece>),
}

/// How far the tokens that have been read are gone through a second time.
#[derive(Default)]
pub(super) struct Rereading {
    mark: Option<Mark>,
    memo: Memo,
}

pub(super) struct Supply<'src, S: Scan<'src>> {
    pub(super) scanner: S,
    /// Whether the next token is simply the scanner's next.
    is_direct: bool,
    source: Source<'src, S::Kind>,
    /// Tokens that were peeked at, without the pragmas among them.
    ahead: VecDeque<Token<'src, S::Kind>>,
    /// Those pragmas, each with the value of `fetched` when it was met.
    pragmas: VecDeque<(usize, Token<'src, S::Kind>)>,
    /// How many tokens have ever entered `ahead`.
    fetched: usize,
    /// The tokens that have been read, where they are wanted and cannot be scanned again.
    history: Option<Vec<Piece>>,
    /// How many tokens have been read, if they are counted.
    pub(super) handed_on: usize,
    is_driven: bool,
    pub(super) eof: Token<'src, S::Kind>,
}

impl<'src, S: Scan<'src>> Supply<'src, S> {
    #[inline]
    pub(super) fn new(source: &'src str, mut scanner: S, own: Option<Tokens<'src, S::Kind>>) -> Self {
        Supply {
            eof: Token::new(scanner.lexicon().eof, source, source.len()..source.len()),
            is_driven: scanner.driver().is_some(),
            scanner,
            is_direct: own.is_none(),
            source: own.map_or(Source::Scanner, Source::Own),
            ahead: VecDeque::new(),
            pragmas: VecDeque::new(),
            fetched: 0,
            history: None,
            handed_on: 0,
        }
    }

    /// Goes on with `pieces`, as if it had given `read` so far.
    pub(super) fn replace(&mut self, read: Vec<Piece>, pieces: Vec<Piece>) {
        self.ahead.clear();
        self.pragmas.clear();
        (self.is_direct, self.source) = (false, Source::Mended(pieces.into_iter()));
        (self.handed_on, self.history) = (read.len(), Some(read));
    }

    /// Ends the input here, and gives the EOF token.
    pub(super) fn end(&mut self) -> Token<'src, S::Kind> {
        self.replace(Vec::new(), Vec::new());
        self.history = None;
        self.eof
    }

    /// Whether its tokens may be empty, so that only their number tells them apart.
    #[inline]
    pub(super) fn is_counted(&self) -> bool {
        self.is_driven || !matches!(self.source, Source::Scanner)
    }

    /// Keeps a history if the tokens are a user's own.
    #[inline]
    pub(super) fn prepare_for_errors(&mut self) {
        if matches!(self.source, Source::Own(_)) {
            self.history = Some(Vec::new());
        }
    }

    /// The scanner, if it is driven and gives the tokens.
    pub(super) fn driver(&mut self) -> Option<&mut dyn Driver> {
        self.scanner.driver().filter(|_| matches!(self.source, Source::Scanner))
    }

    /// Reads the next token or pragma into `token`.
    #[inline(always)]
    pub(super) fn read<const LIKELY: u64>(&mut self, token: &mut Token<'src, S::Kind>) {
        if !self.is_direct {
            return self.read_indirectly(token);
        }
        self.scanner.scan::<LIKELY>(token);
        if self.scanner.driver().is_some() {
            self.handed_on += usize::from(!self.scanner.is_pragma(token.kind));
        }
    }

    #[cold]
    #[inline(never)]
    fn read_indirectly(&mut self, token: &mut Token<'src, S::Kind>) {
        let is_due = |&(fetched, _): &(usize, _)| fetched == self.fetched - self.ahead.len();
        let waiting = match self.pragmas.front().is_some_and(is_due) {
            true => self.pragmas.pop_front().map(|(_, pragma)| pragma),
            false => self.ahead.pop_front(),
        };
        self.is_direct = matches!(self.source, Source::Scanner) && self.ahead.is_empty();
        let next = waiting.unwrap_or_else(|| self.fetch());
        if !self.scanner.is_pragma(next.kind) {
            self.handed_on += 1;
            self.history.iter_mut().for_each(|history| history.push(Piece::of(&next, false)));
        }
        token.set(next.kind, next.span());
    }

    #[inline(never)]
    fn fetch(&mut self) -> Token<'src, S::Kind> {
        let mut token = self.eof;
        match &mut self.source {
            Source::Scanner => self.scanner.scan::<ANY_KIND>(&mut token),
            Source::Own(tokens) => token = tokens.0.next().unwrap_or(token),
            Source::Mended(pieces) => {
                token = pieces.next().map_or(token, |piece| piece.token(self.scanner.lexicon(), token.source));
            }
        }
        token
    }

    /// The kind that `distance` more reads would give. Where the scanner can go back, nothing is stored,
    /// since scanning a token twice is quicker than leaving the direct way.
    #[inline(never)]
    pub(super) fn kind_after(&mut self, distance: usize) -> S::Kind {
        let Some(start) = self.scanner.position().map(|start| *start).filter(|_| self.is_direct) else {
            return self.peek(distance - 1).kind;
        };
        let (mut token, mut left) = (self.eof, distance);
        while left > 0 {
            self.scanner.scan::<ANY_KIND>(&mut token);
            left -= usize::from(!self.scanner.is_pragma(token.kind));
        }
        self.scanner.position().into_iter().for_each(|position| *position = start);
        token.kind
    }

    /// A number for the lookahead, such that the peeked tokens have the next ones and keep them.
    pub(super) fn number(&self) -> usize {
        self.fetched - self.ahead.len()
    }

    /// The token that `index + 1` more reads would give, not counting pragmas.
    pub(super) fn peek(&mut self, index: usize) -> Token<'src, S::Kind> {
        self.is_direct = false;
        while self.ahead.len() <= index && self.ahead.back().is_none_or(|last| last.kind != self.eof.kind) {
            let token = self.fetch();
            if self.scanner.is_pragma(token.kind) {
                self.pragmas.push_back((self.fetched, token));
            } else {
                self.ahead.push_back(token);
                self.fetched += 1;
            }
        }
        self.ahead.get(index).copied().unwrap_or(self.eof)
    }
}

/// What only an error needs.
impl<'src, S: Scan<'src>> Supply<'src, S> {
    /// The next of the tokens that have been read, unless it is `la` or later.
    pub(super) fn read_again(&mut self, so_far: &mut Rereading, la: &Token<'src, S::Kind>) -> Option<Piece> {
        let start = so_far.mark.or_else(|| self.driver().map(|driver| driver.start()));
        let mut mark = start.unwrap_or_default();
        let piece = if let Some(history) = &self.history {
            mark.at += 1;
            *history.get(mark.at - 1).filter(|_| mark.at < history.len())?
        } else if let Some(driver) = self.driver() {
            Some(driver.cut(&mut mark, &mut |_| true)).filter(|piece| piece.start < la.start)?
        } else {
            let (kind, span) = self.scanner.lexicon().scan(la.source, mark.at, &mut so_far.memo);
            mark.at = span.end;
            Some(Piece::new(kind.index(), span, self.scanner.is_pragma(kind))).filter(|piece| piece.start < la.start)?
        };
        so_far.mark = Some(mark);
        Some(piece)
    }

    /// The tokens up to and with `la`, of a scanner that is not driven.
    pub(super) fn read_so_far(&mut self, la: &Token<'src, S::Kind>) -> Vec<Piece> {
        let mut so_far = Rereading::default();
        let before = core::iter::from_fn(|| self.read_again(&mut so_far, la));
        before.filter(|piece| !piece.is_pragma).chain([Piece::of(la, false)]).collect()
    }

    /// Adds all further tokens to `pieces`, up to and with EOF, and gives the pragmas among them.
    pub(super) fn drain(&mut self, pieces: &mut Vec<Piece>) -> Vec<Piece> {
        let mut pragmas = Vec::from_iter(self.pragmas.drain(..).map(|(_, pragma)| Piece::of(&pragma, true)));
        while pieces.last().is_none_or(|last| last.kind() != EOF) {
            let token = self.ahead.pop_front().unwrap_or_else(|| self.fetch());
            let is_pragma = self.scanner.is_pragma(token.kind);
            if is_pragma { &mut pragmas } else { &mut *pieces }.push(Piece::of(&token, is_pragma));
        }
        pragmas
    }

    /// What the scanner says is wrong with `piece`.
    pub(super) fn fault(&mut self, piece: Piece) -> Option<Diagnostic> {
        let is_invalid = piece.kind() >= self.scanner.lexicon().invalid.index();
        self.scanner.driver().filter(|_| is_invalid)?.fault(piece.span())
    }

    /// Whether more text could make of all from `piece` on a comment, or a token that `can_come`. If it `is_found`,
    /// and so cannot come as it is, that also holds if it stands for the end.
    pub(super) fn could_go_on(
        &mut self,
        piece: Piece,
        is_found: bool,
        can_come: &mut dyn FnMut(usize) -> bool,
    ) -> bool {
        let rest = self.eof.source.get(piece.start..).unwrap_or("");
        if piece.kind() == EOF || rest.is_empty() {
            return is_found;
        }
        let lexicon = self.scanner.lexicon();
        let is_unclosed = piece.kind() == lexicon.unclosed_comment.index();
        let mut begun = match lexicon.opener(rest).filter(|_| is_unclosed) {
            Some((_, kind, _)) => Vec::from([kind]),
            None => lexicon.continuations(rest),
        };
        let mut fits =
            begun.drain(..).any(|kind| kind.is_none_or(|kind| self.scanner.is_pragma(kind) || can_come(kind.index())));
        fits |= self.scanner.driver().is_some_and(|driver| driver.continuations(piece).into_iter().any(can_come));
        fits
    }
}
