//! The part of a parser's state that actions do not see: the supply of tokens, and the errors.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::driven::{Driver, Mark};
use super::lookahead::Lookahead;
use super::repair::Recovery;
use super::{Lexicon, TreeStore};
use crate::tree::Tree;
use crate::{Diagnostic, Parsed, Token, stack};

/// The `LIKELY` that has every kind.
pub const ANY_KIND: u64 = u64::MAX;

/// Grows with every token. For a generated scanner it is the token's offset, so that nothing need be
/// counted. The spans from a user's own scanner or from a repair may be empty, so those are counted.
pub(super) type Progress = usize;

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

/// `Set` holds one bit for each kind, in 64-bit words.
pub struct Engine<'src, S: Scan<'src>, Set> {
    /// In a cell so that `peek` needs only `&self`. The hot path has `&mut self` and pays nothing.
    pub(super) supply: RefCell<Supply<'src, S>>,
    /// The kinds that were tried and not found since the last token was read.
    pub(super) expected: Set,
    pub(super) stack_floor: usize,
    /// Errors are dropped while the [`Progress`] of the last token is below this.
    quiet_until: Progress,
    /// In a cell so that actions report with `&self`.
    pub(super) diagnostics: RefCell<Vec<Diagnostic>>,
    pub(super) recovery: Recovery,
    pub(super) lookahead: Lookahead,
    pub(super) tree: TreeStore,
}

impl<'src, S: Scan<'src>, Set> Engine<'src, S, Set> {
    /// `empty` is the empty set. The tokens come from `scanner` unless `own` has some.
    pub fn new(source: &'src str, mut scanner: S, own: Option<Tokens<'src, S::Kind>>, empty: Set) -> Self {
        let eof = Token::new(scanner.lexicon().eof, source, source.len()..source.len());
        let (ahead, pragmas) = (VecDeque::new(), VecDeque::new());
        let is_driven = scanner.driver().is_some();
        Engine {
            supply: RefCell::new(Supply {
                scanner,
                is_direct: own.is_none() && !is_driven,
                own,
                ahead,
                pragmas,
                fetched: 0,
                handed_on: 0,
                inserted: VecDeque::new(),
                history: is_driven.then(Vec::new),
                marks: VecDeque::new(),
                mark: Mark::default(),
                eof,
            }),
            expected: empty,
            stack_floor: stack::floor(),
            quiet_until: 0,
            diagnostics: RefCell::default(),
            recovery: Recovery::default(),
            lookahead: Lookahead::default(),
            tree: TreeStore::default(),
        }
    }

    /// What `token` and `la` are before anything is read.
    pub fn blank_token(&self) -> Token<'src, S::Kind> {
        Token { start: 0, end: 0, ..self.supply.borrow().eof }
    }

    pub fn diagnostics_mut(&mut self) -> &mut [Diagnostic] {
        self.diagnostics.get_mut()
    }

    /// Keeps `diagnostic`, unless it comes so soon after a syntax error as to be its echo.
    pub(super) fn report(&self, last: &Token<'src, S::Kind>, la: &Token<'src, S::Kind>, diagnostic: Diagnostic) {
        if !self.is_recovering(last, la) {
            self.diagnostics.borrow_mut().push(diagnostic);
        }
    }

    pub fn finish<T, State>(self, value: T, state: State) -> Parsed<T, State> {
        Parsed::new(self.supply.into_inner().eof.source, value, state, (), self.diagnostics.into_inner())
    }

    pub fn finish_with_tree<T, State, R>(
        self,
        value: T,
        state: State,
        rules: &'static [R],
        lexicon: &'static Lexicon<'static, S::Kind>,
    ) -> Parsed<T, State, Tree<'src, R, S::Kind>> {
        let Supply { scanner, eof: Token { source, .. }, .. } = self.supply.into_inner();
        let pragmas = lexicon.kinds.iter().copied().filter(|&kind| scanner.is_pragma(kind)).collect();
        Parsed::new(
            source,
            value,
            state,
            Tree { source, store: self.tree.finished(), rules, lexicon, pragmas },
            self.diagnostics.into_inner(),
        )
    }

    /// Puts empty tokens of these kinds, at `offset`, before the lookahead. No error is believed until
    /// the parser is past them and two more.
    pub(super) fn insert(&mut self, kinds: &[usize], offset: usize, la: &mut Token<'src, S::Kind>) {
        let supply = self.supply.get_mut();
        for &kind in kinds.iter().rev() {
            supply.inserted.push_front(*la);
            la.set(supply.scanner.lexicon().kinds[kind], offset..offset);
        }
        (supply.is_direct, supply.history) = (false, Some(alloc::vec![la.kind.index() as u16]));
        self.quiet_until = supply.handed_on + kinds.len() + 1;
    }

    /// As `insert`, where the scanner has gone back to the lookahead. That is to be read again.
    pub(super) fn insert_and_rescan(&mut self, kinds: &[usize], offset: usize, mark: Mark) {
        let supply = self.supply.get_mut();
        let token = |&kind: &usize| Token::new(supply.scanner.lexicon().kinds[kind], supply.eof.source, offset..offset);
        supply.inserted = kinds.iter().map(token).collect();
        supply.ahead.clear();
        supply.marks.clear();
        supply.pragmas.clear();
        (supply.mark, supply.history) = (mark, Some(Vec::new()));
        self.quiet_until = supply.handed_on + kinds.len() + 2;
    }

    /// What the scanner says is wrong with `token`.
    pub(super) fn fault(&mut self, token: &Token<'src, S::Kind>) -> Option<Diagnostic> {
        let scanner = &mut self.supply.get_mut().scanner;
        let is_invalid = token.kind.index() >= scanner.lexicon().invalid.index();
        scanner.driver().filter(|_| is_invalid)?.fault(token.span())
    }

    /// The progress of the last token, and of the lookahead.
    #[inline]
    pub(super) fn progress(&self, last: &Token<'src, S::Kind>, la: &Token<'src, S::Kind>) -> (Progress, Progress) {
        match &*self.supply.borrow() {
            supply if supply.is_counted() => (supply.handed_on.saturating_sub(1), supply.handed_on),
            _ => (last.start, la.start),
        }
    }

    /// Whether an error now would probably be an echo of the last one.
    pub(super) fn is_recovering(&self, last: &Token<'src, S::Kind>, la: &Token<'src, S::Kind>) -> bool {
        self.progress(last, la).0 < self.quiet_until
    }

    /// No more errors are believed until the token after the lookahead is consumed.
    pub(super) fn start_recovering(&mut self, last: &Token<'src, S::Kind>, la: &Token<'src, S::Kind>) {
        self.quiet_until = self.quiet_until.max(self.progress(last, la).1 + 1);
    }

    /// Adds what the other branches of a `LOOKAHEAD` could have taken, if they too failed at `found`.
    pub(super) fn expect_what_rivals_did(&mut self, found: &Token<'src, S::Kind>)
    where
        Set: AsMut<[u64]>,
    {
        if let Some((_, kinds)) = self.lookahead.rivals.take_if(|(span, _)| *span == found.span()) {
            self.expected.as_mut().iter_mut().zip(kinds).for_each(|(expected, more)| *expected |= more);
        }
    }

    pub(super) fn is_halted(&self) -> bool {
        self.quiet_until == Progress::MAX
    }

    /// Ends the input here, silences all errors, and makes every guarded production return at once.
    /// Gives the EOF token.
    pub(super) fn halt(&mut self) -> Token<'src, S::Kind> {
        (self.quiet_until, self.stack_floor) = (Progress::MAX, usize::MAX);
        let supply = self.supply.get_mut();
        supply.ahead.clear();
        supply.inserted.clear();
        supply.pragmas.clear();
        supply.is_direct = false;
        supply.own = Some(Tokens::new(core::iter::from_fn(|| None)));
        supply.eof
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
    handed_on: usize,
    eof: Token<'src, S::Kind>,
}

impl<'src, S: Scan<'src>> Supply<'src, S> {
    fn is_counted(&self) -> bool {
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
