//! Where a parser's tokens come from: a scanner, those that were peeked at, and those of a repair.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::Lexicon;
use super::driven::{Driver, Mark};
use crate::Token;

/// The `LIKELY` that has every kind.
pub const ANY_KIND: u64 = u64::MAX;

/// A generated `Kind`.
pub trait TokenKind: Copy + Eq {
    /// The kind's bit in a set of kinds, and its place in [`Lexicon::terminals`].
    fn index(self) -> usize;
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

pub(super) struct Supply<'src, S: Scan<'src>> {
    pub(super) scanner: S,
    /// Whether the next token is simply the scanner's next.
    is_direct: bool,
    own: Option<Tokens<'src, S::Kind>>,
    /// Tokens that were peeked at, without the pragmas among them.
    ahead: VecDeque<Token<'src, S::Kind>>,
    /// Those pragmas, each with the value of `fetched` when it was met.
    pragmas: VecDeque<(usize, Token<'src, S::Kind>)>,
    /// How many tokens have ever entered `ahead`.
    fetched: usize,
    /// What a repair has put before all of those.
    inserted: VecDeque<Token<'src, S::Kind>>,
    /// The kinds that have been read since the last repair, where they cannot be scanned again.
    pub(super) history: Option<Vec<u16>>,
    /// For a driven scanner, its place before the lookahead, and before each of `ahead`.
    mark: Mark,
    marks: VecDeque<Mark>,
    /// How many tokens have been read other than directly.
    pub(super) handed_on: usize,
    pub(super) eof: Token<'src, S::Kind>,
}

impl<'src, S: Scan<'src>> Supply<'src, S> {
    pub(super) fn new(source: &'src str, mut scanner: S, own: Option<Tokens<'src, S::Kind>>) -> Self {
        let is_driven = scanner.driver().is_some();
        Supply {
            eof: Token::new(scanner.lexicon().eof, source, source.len()..source.len()),
            scanner,
            is_direct: own.is_none() && !is_driven,
            own,
            ahead: VecDeque::new(),
            pragmas: VecDeque::new(),
            fetched: 0,
            inserted: VecDeque::new(),
            history: is_driven.then(Vec::new),
            mark: Mark::default(),
            marks: VecDeque::new(),
            handed_on: 0,
        }
    }

    /// Puts empty tokens of these kinds, at `offset`, before the lookahead.
    pub(super) fn insert(&mut self, kinds: &[usize], offset: usize, la: &mut Token<'src, S::Kind>) {
        for &kind in kinds.iter().rev() {
            self.inserted.push_front(*la);
            la.set(self.scanner.lexicon().kinds[kind], offset..offset);
        }
        (self.is_direct, self.history) = (false, Some(alloc::vec![la.kind.index() as u16]));
    }

    /// Puts such tokens in place of all that has been scanned since `mark`.
    pub(super) fn restart(&mut self, kinds: &[usize], offset: usize, mark: Mark) {
        let token = |&kind: &usize| Token::new(self.scanner.lexicon().kinds[kind], self.eof.source, offset..offset);
        self.inserted = kinds.iter().map(token).collect();
        self.ahead.clear();
        self.marks.clear();
        self.pragmas.clear();
        (self.mark, self.history) = (mark, Some(Vec::new()));
    }

    /// Ends the input here, and gives the EOF token.
    pub(super) fn end(&mut self) -> Token<'src, S::Kind> {
        self.ahead.clear();
        self.inserted.clear();
        self.pragmas.clear();
        self.is_direct = false;
        self.own = Some(Tokens::new(core::iter::from_fn(|| None)));
        self.eof
    }

    pub(super) fn is_counted(&self) -> bool {
        self.own.is_some() || self.history.is_some()
    }

    /// Keeps a history if the tokens are a user's own.
    pub(super) fn prepare_for_repairs(&mut self) {
        self.history = self.is_counted().then(Vec::new);
    }

    /// The scanner, if it is driven and gives the tokens.
    #[inline(always)]
    pub(super) fn driver(&mut self) -> Option<&mut dyn Driver> {
        self.scanner.driver().filter(|_| self.own.is_none())
    }

    /// A driven scanner's place before the lookahead and each peeked token.
    pub(super) fn marks(&self) -> Vec<Mark> {
        core::iter::once(self.mark).chain(self.marks.iter().copied()).collect()
    }

    pub(super) fn drop_inserted(&mut self) {
        self.inserted.clear();
    }

    /// Reads the next token or pragma into `token`.
    #[inline(always)]
    pub(super) fn read<const LIKELY: u64>(&mut self, token: &mut Token<'src, S::Kind>) {
        match self.scanner.driver() {
            Some(_) => self.read_driven(token),
            None if self.is_direct => self.scanner.scan::<LIKELY>(token),
            None => self.read_indirectly(token),
        }
    }

    #[inline(never)]
    fn read_driven(&mut self, token: &mut Token<'src, S::Kind>) {
        let (ahead, mark) = (self.ahead.len(), self.scanner.driver().map(|driver| driver.mark()));
        let is_next = ahead == 0 && self.inserted.is_empty() && self.pragmas.is_empty() && self.own.is_none();
        if let Some(mark) = mark.filter(|_| is_next) {
            self.mark = mark;
            self.scanner.scan::<ANY_KIND>(token);
            return self.hand_on(token.kind);
        }
        self.read_indirectly(token);
        if self.ahead.len() < ahead {
            self.mark = self.marks.pop_front().unwrap_or_default();
        }
    }

    #[inline]
    fn hand_on(&mut self, kind: S::Kind) {
        if !self.scanner.is_pragma(kind) {
            self.handed_on += 1;
            self.history.iter_mut().for_each(|history| history.push(kind.index() as u16));
        }
    }

    #[cold]
    #[inline(never)]
    fn read_indirectly(&mut self, token: &mut Token<'src, S::Kind>) {
        let is_due = |&(fetched, _): &(usize, _)| fetched == self.fetched - self.ahead.len();
        let waiting = match self.pragmas.front().is_some_and(is_due) {
            _ if !self.inserted.is_empty() => self.inserted.pop_front(),
            true => self.pragmas.pop_front().map(|(_, pragma)| pragma),
            false => self.ahead.pop_front(),
        };
        self.is_direct = !self.is_counted() && self.ahead.is_empty();
        let next = waiting.unwrap_or_else(|| self.fetch());
        self.hand_on(next.kind);
        token.set(next.kind, next.span());
    }

    #[inline(never)]
    fn fetch(&mut self) -> Token<'src, S::Kind> {
        let mut token = self.eof;
        match &mut self.own {
            Some(tokens) => token = tokens.0.next().unwrap_or(token),
            None => self.scanner.scan::<ANY_KIND>(&mut token),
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

    /// A number for the lookahead, such that the peeked tokens have the next ones and keep them. There is
    /// none while a repair has put tokens in.
    pub(super) fn number(&self) -> Option<usize> {
        self.inserted.is_empty().then(|| self.fetched - self.ahead.len())
    }

    /// The token that `index + 1` more reads would give, not counting pragmas.
    pub(super) fn peek(&mut self, index: usize) -> Token<'src, S::Kind> {
        let Some(index) = index.checked_sub(self.inserted.len()) else { return self.inserted[index] };
        self.is_direct = false;
        while self.ahead.len() <= index && self.ahead.back().is_none_or(|last| last.kind != self.eof.kind) {
            let (mark, token) = (self.driver().map(|driver| driver.mark()), self.fetch());
            if self.scanner.is_pragma(token.kind) {
                self.pragmas.push_back((self.fetched, token));
            } else {
                self.ahead.push_back(token);
                self.marks.extend(mark);
                self.fetched += 1;
            }
        }
        self.ahead.get(index).copied().unwrap_or(self.eof)
    }
}
