//! The part of a parser's state that actions do not see: the token buffer, the errors, and what prediction must know.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::{Cell, OnceCell, RefCell};

use crate::interpret::{Candidate, Pairs};
use crate::lex::{Input, Lexicon, RawToken, Scan, TokenBuffer, Tokens};
use crate::predict::{Effort, Peeked, Predictor};
use crate::recover::{Foreseen, OpenersSoFar, Repairs};
use crate::token::TokenKind;
use crate::tree::{Tree, TreeStore};
use crate::{Diagnostic, Lines, Parsed, Position, Span, Token, stack};

/// Grows with every token. For a generated scanner it is the token's offset, so that nothing need be
/// counted. The spans from a user's own scanner or from a repair may be empty, so those are counted.
type Progress = usize;

/// What has been settled about the coming tokens. Each note holds for the place that it names.
#[derive(Default)]
pub(super) struct Notes {
    /// The progress of the parse, and how many open rounds of loops began there.
    pub idle_rounds: (Option<Progress>, u16),
    /// The progress at which a prediction has said that the lookahead stays as it is.
    pub pinned: Option<Progress>,
    /// The progress at which a contextual keyword has been taken for a name, and that keyword.
    pub demoted: Option<(Progress, usize)>,
    /// The progress at which an operand has turned the lookahead down as its operator.
    pub declined: Option<Progress>,
    /// The pairs that conditions have forbidden from the lookahead on.
    pub forbidden: Pairs,
    /// A token at which all branches fail, and the kinds that some could have taken.
    pub rivals: Option<(Span, Vec<u64>)>,
    /// The offset after such a token. Until then, a branch runs only for want of a better one.
    pub doomed_until: usize,
}

/// `Set` holds one bit for each kind, in 64-bit words.
pub struct Engine<'src, S: Scan<'src>, Set> {
    /// Some fields are in cells, so that actions need only `&self`. The hot path has `&mut self` and pays nothing.
    pub(crate) buffer: RefCell<TokenBuffer<'src, S>>,
    pub(super) peeked: RefCell<Option<Box<Peeked>>>,
    pub(crate) predictor: Predictor,
    pub(super) notes: Notes,
    /// If conditions ask: where the token before the lookahead ends.
    pub(super) previous_end: usize,
    /// The kind that the lookahead has unless an action has changed it.
    pub(super) scanned_kind: S::Kind,
    /// The kinds that were tried and not found since the last token was read.
    pub(super) expected: Set,
    pub(super) stack_floor: usize,
    /// Errors are dropped while the [`Progress`] of the last token is below this.
    quiet_until: Progress,
    pub(super) diagnostics: RefCell<Vec<Diagnostic>>,
    /// Whether an error has been reported.
    pub(super) has_failed: Cell<bool>,
    pub(super) foreseen: RefCell<Foreseen>,
    pub(crate) repairs: Repairs,
    /// The mended tokens with which to restart.
    pub(crate) mended: Option<Vec<RawToken>>,
    /// The same once it has restarted, until it comes to them.
    pub(super) patch: Option<Vec<RawToken>>,
    /// For the errors of a parser that does not repair.
    pub(super) openers: Option<Box<OpenersSoFar>>,
    /// If actions ask: from the start of the current production to the end of the last token that has a text.
    pub(crate) span: Span,
    /// Made when the first position is asked for.
    lines: OnceCell<Box<Lines<'src>>>,
    pub(super) tree: TreeStore,
}

impl<'src, S: Scan<'src>, Set> Engine<'src, S, Set> {
    /// `empty` is the empty set. The tokens come from `scanner` unless `own` has some.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new(source: &'src str, scanner: S, own: Option<Tokens<'src, S::Kind>>, empty: Set) -> Self {
        Engine {
            scanned_kind: scanner.lexicon().eof,
            buffer: RefCell::new(TokenBuffer::new(source, scanner, own)),
            peeked: RefCell::default(),
            predictor: Predictor::default(),
            notes: Notes::default(),
            previous_end: 0,
            expected: empty,
            stack_floor: stack::floor(),
            quiet_until: 0,
            diagnostics: RefCell::default(),
            has_failed: Cell::new(false),
            foreseen: RefCell::default(),
            repairs: Repairs::default(),
            mended: None,
            patch: None,
            openers: None,
            span: 0..0,
            lines: OnceCell::new(),
            tree: TreeStore::default(),
        }
    }

    /// What `token` and `la` are before anything is read.
    pub fn blank_token(&self) -> Token<'src, S::Kind> {
        Token { start: 0, end: 0, ..self.buffer.borrow().eof }
    }

    /// What its predictions have taken so far.
    pub fn effort(&self) -> Effort {
        self.predictor.effort
    }

    pub fn diagnostics_mut(&mut self) -> &mut [Diagnostic] {
        self.diagnostics.get_mut()
    }

    /// Before any token: the parse is of a further goal, whose call has the address `entry`.
    pub fn begin_at(&mut self, entry: u32, has_lines: bool) {
        self.repairs.begin_at(entry);
        self.buffer.get_mut().scanner.begin_at(entry, has_lines);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish<T, State>(mut self, value: T, state: State) -> Parsed<T, State> {
        Parsed::new(self.buffer.get_mut().eof.source, value, state, (), self.all_diagnostics())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn finish_with_tree<T, State, R: Copy>(
        mut self,
        value: T,
        state: State,
        rules: &'static [R],
        lexicon: &'static Lexicon<'static, S::Kind>,
    ) -> Parsed<T, State, Tree<'src, R, S::Kind>> {
        let (diagnostics, buffer) = (self.all_diagnostics(), self.buffer.get_mut());
        let source = buffer.eof.source;
        let pragmas = lexicon.kinds.iter().copied().filter(|&kind| buffer.scanner.is_pragma(kind)).collect();
        Parsed::new(source, value, state, Tree::new(source, self.tree.finished(), rules, lexicon, pragmas), diagnostics)
    }

    fn all_diagnostics(&mut self) -> Vec<Diagnostic> {
        self.foreseen.get_mut().release(usize::MAX, self.diagnostics.get_mut());
        core::mem::take(self.diagnostics.get_mut())
    }

    /// Keeps `diagnostic`, unless it comes so soon after a syntax error as to be its echo.
    pub(super) fn report(&self, last: &Token<'src, S::Kind>, la: &Token<'src, S::Kind>, diagnostic: Diagnostic) {
        if !self.is_recovering(last, la) && la.start >= self.notes.doomed_until {
            self.has_failed.set(self.has_failed.get() || diagnostic.is_error());
            self.diagnostics.borrow_mut().push(diagnostic);
        }
    }

    /// Where `token` begins.
    pub(super) fn position(&self, token: &Token<'src, S::Kind>) -> Position {
        self.lines.get_or_init(|| Box::new(Lines::new(self.buffer.borrow().eof.source))).position(token.start)
    }

    /// Whether an error has been reported or foreseen.
    pub(super) fn has_errors(&self) -> bool {
        self.foreseen.borrow().has_errors() || self.diagnostics.borrow().iter().any(Diagnostic::is_error)
    }

    #[inline(always)]
    pub(super) fn expect_also(&mut self, kinds: &[u64])
    where
        Set: AsMut<[u64]>,
    {
        self.expected.as_mut().iter_mut().zip(kinds).for_each(|(expected, more)| *expected |= more);
    }

    /// Makes `tokens` the coming ones, in the place of `la` and after `read`.
    pub(super) fn read_on_from(&mut self, la: &Token<'src, S::Kind>, read: Vec<RawToken>, tokens: Vec<RawToken>) {
        let (count, resume) = (self.progress(la).saturating_sub(1), self.repairs.resume());
        self.buffer.get_mut().replace(count, Some(read).filter(|_| resume.is_none()), tokens, resume);
        self.predictor.forget_tokens();
        self.notes = Notes { idle_rounds: self.notes.idle_rounds, ..Notes::default() };
        self.quiet_until = 0;
    }

    /// Gets ready to read from the start, with `tokens` from the origin of the repairs on.
    pub(super) fn restart(&mut self, tokens: Vec<RawToken>) {
        if let Some(origin) = &self.repairs.origin {
            (self.repairs.checkpoints.due, self.patch) = (origin.last.end(), Some(tokens));
            self.buffer.get_mut().rewind();
        } else {
            self.buffer.get_mut().replace(0, None, tokens, self.repairs.resume());
        }
        self.diagnostics.get_mut().clear();
        self.predictor.restart();
        (self.stack_floor, self.notes, self.quiet_until) = (stack::floor(), Notes::default(), 0);
    }

    /// Tells recovery if an action has changed the kind of the lookahead, which the text does not show.
    #[inline]
    pub(super) fn note_retag(&mut self, la: &Token<'src, S::Kind>) {
        if core::mem::replace(&mut self.scanned_kind, la.kind) != la.kind {
            (self.repairs.has_resolvers, self.notes.demoted) = (true, None);
            self.repairs.replay.retagged.push_back(RawToken::of(la, false));
        }
    }

    /// That of the lookahead.
    #[inline]
    pub(super) fn progress(&self, la: &Token<'src, S::Kind>) -> Progress {
        let buffer = self.buffer.borrow();
        if buffer.is_counted() { buffer.handed_on() } else { la.start }
    }

    /// Whether a line ends before the lookahead. Only a parser knows whose conditions ask.
    #[inline]
    pub(super) fn is_after_line_end(&self, la: &Token<'src, S::Kind>) -> bool {
        let buffer = self.buffer.borrow();
        buffer.is_after_line_end(buffer.handed_on(), self.previous_end..la.start)
    }

    /// The lookahead, as a condition sees it.
    pub(super) fn candidate(&self, la: &Token<'src, S::Kind>) -> Candidate {
        Candidate::new(la.kind.index(), self.is_after_line_end(la))
    }

    /// Lets the lookahead stay as it is.
    pub(super) fn pin(&mut self, la: &Token<'src, S::Kind>) {
        self.notes.pinned = Some(self.progress(la));
        self.buffer.get_mut().forget_hidden();
    }

    /// Whether a prediction or a condition has said so.
    #[inline(always)]
    pub(super) fn is_pinned(&self, la: &Token<'src, S::Kind>) -> bool {
        self.notes.pinned.is_some_and(|at| at == self.progress(la))
    }

    /// Whether an error now would probably be an echo of the last one.
    pub(super) fn is_recovering(&self, last: &Token<'src, S::Kind>, la: &Token<'src, S::Kind>) -> bool {
        // What is foreseen must wait, since the parser may restart.
        if self.is_halted() {
            return true;
        }
        let (mut foreseen, buffer) = (self.foreseen.borrow_mut(), self.buffer.borrow());
        foreseen.release(la.start, &mut self.diagnostics.borrow_mut());
        let progress_of_last = if buffer.is_counted() { buffer.handed_on().saturating_sub(1) } else { last.start };
        progress_of_last < self.quiet_until || foreseen.is_quiet(last.start)
    }

    /// No more errors are believed until the token after the lookahead is consumed.
    pub(super) fn start_recovering(&mut self, la: &Token<'src, S::Kind>) {
        self.quiet_until = self.quiet_until.max(self.progress(la) + 1);
    }

    pub(crate) fn is_halted(&self) -> bool {
        self.quiet_until == Progress::MAX
    }

    /// Reports `error` at `la` as the last, and halts.
    pub(super) fn stop_with(&mut self, la: &mut Token<'src, S::Kind>, error: Diagnostic) {
        if !self.is_halted() {
            core::mem::take(self.foreseen.get_mut()).release(la.start, self.diagnostics.get_mut());
            self.diagnostics.get_mut().push(error);
            *la = self.halt();
        }
    }

    /// Ends the input here, silences all errors, and makes every guarded production return at once.
    /// Gives the EOF token.
    pub(super) fn halt(&mut self) -> Token<'src, S::Kind> {
        (self.quiet_until, self.stack_floor) = (Progress::MAX, usize::MAX);
        self.has_failed.set(true);
        self.buffer.get_mut().end()
    }
}
