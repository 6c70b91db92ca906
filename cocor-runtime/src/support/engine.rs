//! The part of a parser's state that actions do not see: the supply of tokens, and the errors.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::foreseen::Foreseen;
use super::lookahead::Lookahead;
use super::openers::Openers;
use super::piece::Piece;
use super::repair::Recovery;
use super::supply::Supply;
use super::witness::Rereading;
use super::{Lexicon, Scan, Tokens, TreeStore};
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
    /// Whether an error has been reported.
    pub(super) has_failed: Cell<bool>,
    pub(super) foreseen: RefCell<Foreseen>,
    pub(super) recovery: Recovery,
    /// For the errors of a parser that does not repair.
    pub(super) openers: Option<Box<(Openers, Rereading)>>,
    /// Where the current production begins, if its actions ask.
    pub(super) production_start: usize,
    pub(super) lookahead: Lookahead,
    pub(super) tree: TreeStore,
}

impl<'src, S: Scan<'src>, Set> Engine<'src, S, Set> {
    /// `empty` is the empty set. The tokens come from `scanner` unless `own` has some.
    #[inline(always)]
    pub fn new(source: &'src str, scanner: S, own: Option<Tokens<'src, S::Kind>>, empty: Set) -> Self {
        Engine {
            supply: RefCell::new(Supply::new(source, scanner, own)),
            expected: empty,
            stack_floor: stack::floor(),
            quiet_until: 0,
            diagnostics: RefCell::default(),
            has_failed: Cell::new(false),
            foreseen: RefCell::default(),
            recovery: Recovery::default(),
            openers: None,
            production_start: 0,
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
        if !self.is_recovering(last, la) && la.start >= self.lookahead.doomed_until {
            self.has_failed.set(self.has_failed.get() || diagnostic.is_error());
            self.diagnostics.borrow_mut().push(diagnostic);
        }
    }

    /// Before any token: the parse is of a further goal, whose call has the address `entry`.
    pub fn begin_at(&mut self, entry: u32, has_lines: bool) {
        self.recovery.begin_at(entry);
        self.supply.get_mut().driver().into_iter().for_each(|driver| driver.begin_at(entry, has_lines));
    }

    fn all_diagnostics(&mut self) -> Vec<Diagnostic> {
        self.foreseen.get_mut().release(usize::MAX, self.diagnostics.get_mut());
        core::mem::take(self.diagnostics.get_mut())
    }

    #[inline(always)]
    pub fn finish<T, State>(mut self, value: T, state: State) -> Parsed<T, State> {
        Parsed::new(self.supply.get_mut().eof.source, value, state, (), self.all_diagnostics())
    }

    #[inline(always)]
    pub fn finish_with_tree<T, State, R: Copy>(
        mut self,
        value: T,
        state: State,
        rules: &'static [R],
        lexicon: &'static Lexicon<'static, S::Kind>,
    ) -> Parsed<T, State, Tree<'src, R, S::Kind>> {
        let diagnostics = self.all_diagnostics();
        let &mut Supply { ref scanner, eof: Token { source, .. }, .. } = self.supply.get_mut();
        let pragmas = lexicon.kinds.iter().copied().filter(|&kind| scanner.is_pragma(kind)).collect();
        Parsed::new(source, value, state, Tree::new(source, self.tree.finished(), rules, lexicon, pragmas), diagnostics)
    }

    /// Makes `pieces` the coming tokens, after `read`.
    pub(super) fn read_on_from(&mut self, read: Vec<Piece>, pieces: Vec<Piece>) {
        self.supply.get_mut().replace(read, pieces);
        self.lookahead.forget();
        self.quiet_until = 0;
    }

    /// Gets ready to read `pieces` from the start.
    pub(super) fn begin_again(&mut self, pieces: Vec<Piece>, lookahead: Lookahead) {
        self.read_on_from(Vec::new(), pieces);
        self.diagnostics.get_mut().clear();
        (self.stack_floor, self.lookahead) = (stack::floor(), lookahead);
    }

    /// The progress of the last token, and of the lookahead.
    #[inline]
    pub(super) fn progress(&self, last: &Token<'src, S::Kind>, la: &Token<'src, S::Kind>) -> (Progress, Progress) {
        match &*self.supply.borrow() {
            supply if supply.is_counted() => (supply.handed_on().saturating_sub(1), supply.handed_on()),
            _ => (last.start, la.start),
        }
    }

    /// Whether an error now would probably be an echo of the last one.
    pub(super) fn is_recovering(&self, last: &Token<'src, S::Kind>, la: &Token<'src, S::Kind>) -> bool {
        // What is foreseen must wait, since the parser may begin again.
        if self.is_halted() {
            return true;
        }
        let mut foreseen = self.foreseen.borrow_mut();
        foreseen.release(la.start, &mut self.diagnostics.borrow_mut());
        self.progress(last, la).0 < self.quiet_until || foreseen.is_quiet(last.start)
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

    /// Reports `error` at `la` as the last, and halts.
    pub(super) fn stop_with(&mut self, la: &Token<'src, S::Kind>, error: Diagnostic) -> Token<'src, S::Kind> {
        core::mem::take(self.foreseen.get_mut()).release(la.start, self.diagnostics.get_mut());
        self.diagnostics.get_mut().push(error);
        self.halt()
    }

    /// Ends the input here, silences all errors, and makes every guarded production return at once.
    /// Gives the EOF token.
    pub(super) fn halt(&mut self) -> Token<'src, S::Kind> {
        (self.quiet_until, self.stack_floor) = (Progress::MAX, usize::MAX);
        self.has_failed.set(true);
        self.supply.get_mut().end()
    }
}
