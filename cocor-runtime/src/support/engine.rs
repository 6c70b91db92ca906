//! The part of a parser's state that actions do not see: the supply of tokens, and the errors.

use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::Lexicon;
use crate::{Diagnostic, Parsed, Token, stack};

/// The `LIKELY` that has every kind.
pub const ANY_KIND: u64 = u64::MAX;

/// Grows with every token. For a generated scanner it is the token's offset, so that nothing need be
/// counted. The spans of a user's own scanner may be empty or out of order, so those are counted.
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

    #[inline(always)]
    fn is_pragma(&self, _kind: Self::Kind) -> bool {
        false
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
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl<'src, S: Scan<'src>, Set> Engine<'src, S, Set> {
    /// `empty` is the empty set. The tokens come from `scanner` unless `own` has some.
    pub fn new(source: &'src str, scanner: S, own: Option<Tokens<'src, S::Kind>>, empty: Set) -> Self {
        let eof = Token::new(scanner.lexicon().eof, source, source.len()..source.len());
        let (ahead, pragmas) = (VecDeque::new(), VecDeque::new());
        Engine {
            supply: RefCell::new(Supply {
                scanner,
                is_direct: own.is_none(),
                own,
                ahead,
                pragmas,
                fetched: 0,
                handed_on: 0,
                eof,
            }),
            expected: empty,
            stack_floor: stack::floor(),
            quiet_until: 0,
            diagnostics: Vec::new(),
        }
    }

    /// What `token` and `la` are before anything is read.
    pub fn blank_token(&self) -> Token<'src, S::Kind> {
        Token { start: 0, end: 0, ..self.supply.borrow().eof }
    }

    pub fn diagnostics_mut(&mut self) -> &mut [Diagnostic] {
        &mut self.diagnostics
    }

    pub fn finish<T, State>(self, value: T, state: State) -> Parsed<T, State> {
        Parsed::new(self.supply.into_inner().eof.source, value, state, self.diagnostics)
    }

    /// The progress of the last token, and of the lookahead.
    #[inline]
    pub(super) fn progress(&self, last: &Token<'src, S::Kind>, la: &Token<'src, S::Kind>) -> (Progress, Progress) {
        match &*self.supply.borrow() {
            Supply { own: Some(_), handed_on, .. } => (handed_on.saturating_sub(1), *handed_on),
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

    pub(super) fn is_halted(&self) -> bool {
        self.quiet_until == Progress::MAX
    }

    /// Ends the input here, silences all errors, and makes every guarded production return at once.
    /// Gives the EOF token.
    pub(super) fn halt(&mut self) -> Token<'src, S::Kind> {
        (self.quiet_until, self.stack_floor) = (Progress::MAX, usize::MAX);
        let supply = self.supply.get_mut();
        supply.ahead.clear();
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
    /// How many tokens have been read other than directly.
    handed_on: usize,
    eof: Token<'src, S::Kind>,
}

impl<'src, S: Scan<'src>> Supply<'src, S> {
    /// Reads the next token or pragma into `token`.
    #[inline(always)]
    pub(super) fn read<const LIKELY: u64>(&mut self, token: &mut Token<'src, S::Kind>) {
        if self.is_direct { self.scanner.scan::<LIKELY>(token) } else { self.read_indirectly(token) }
    }

    #[cold]
    #[inline(never)]
    fn read_indirectly(&mut self, token: &mut Token<'src, S::Kind>) {
        let is_due = |&(fetched, _): &(usize, _)| fetched == self.fetched - self.ahead.len();
        let waiting = match self.pragmas.front().is_some_and(is_due) {
            true => self.pragmas.pop_front().map(|(_, pragma)| pragma),
            false => self.ahead.pop_front(),
        };
        self.is_direct = self.own.is_none() && self.ahead.is_empty();
        let next = waiting.unwrap_or_else(|| self.fetch());
        self.handed_on += usize::from(!self.scanner.is_pragma(next.kind));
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
