//! The part of a parser's state that actions do not see: the supply of tokens, and the errors.

use alloc::vec::Vec;
use core::cell::RefCell;

use super::driven::Mark;
use super::lookahead::Lookahead;
use super::repair::Recovery;
use super::supply::Supply;
use super::{Lexicon, Scan, TokenKind, Tokens, TreeStore};
use crate::tree::Tree;
use crate::{Diagnostic, Parsed, Token, stack};

/// Grows with every token. For a generated scanner it is the token's offset, so that nothing need be
/// counted. The spans from a user's own scanner or from a repair may be empty, so those are counted.
pub(super) type Progress = usize;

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
    pub fn new(source: &'src str, scanner: S, own: Option<Tokens<'src, S::Kind>>, empty: Set) -> Self {
        Engine {
            supply: RefCell::new(Supply::new(source, scanner, own)),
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
        supply.insert(kinds, offset, la);
        self.quiet_until = supply.handed_on + kinds.len() + 1;
    }

    /// As `insert`, where the scanner has gone back to the lookahead. That is to be read again.
    pub(super) fn insert_and_rescan(&mut self, kinds: &[usize], offset: usize, mark: Mark) {
        let supply = self.supply.get_mut();
        supply.restart(kinds, offset, mark);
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
        self.supply.get_mut().end()
    }
}
