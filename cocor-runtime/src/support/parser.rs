//! The steps of recursive descent: match a token, test the lookahead, recover from an error.
//!
//! Generated parsers and `cocor run` both implement [`Descent`], so they give the same diagnostics.
//! A parser that gives its `code` recovers by `repair`. Otherwise recovery is Coco/R's: an error consumes nothing, and
//! tokens are skipped only at `SYNC` and `WEAK`.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

use super::openers::Pair;
use super::repair::{Phrase, Policy};
use super::supply::RARELY;
use super::syntax_error::{contains, sole_member, unrepaired};
use super::witness::{Scene, Witness};
use super::{ANY_KIND, Code, Engine, Network, Scan, TokenKind, TreeStore, repair};
use crate::{Diagnostic, Span, Token, stack};

/// What a grammar tells its parser's errors.
#[derive(Clone, Copy)]
pub struct Hints<'a> {
    pub(super) phrases: &'a [Phrase<'a>],
    pub(super) pairs: &'a [Pair],
    /// The kinds that are marked `WEAK`.
    pub(super) weak: &'a [u16],
}

impl<'a> Hints<'a> {
    pub const fn new(phrases: &'a [Phrase<'a>], pairs: &'a [Pair], weak: &'a [u16]) -> Self {
        Hints { phrases, pairs, weak }
    }
}

/// A parser. A set of kinds is a slice with one bit for each kind.
pub trait Descent<'src>: Sized {
    type Kind: TokenKind;
    type Scanner: Scan<'src, Kind = Self::Kind>;
    type Set: AsRef<[u64]> + AsMut<[u64]>;

    /// Whether productions and tokens are recorded in a tree.
    const BUILDS_TREE: bool = false;

    /// Whether `code` can give any. If not, repairing is not even compiled.
    const MAY_REPAIR: bool = false;

    /// Whether it has no Rust and begins again after an error. It then keeps neither the last token nor what was expected.
    const IS_PURE: bool = false;

    /// The last token, the lookahead, and the engine.
    #[expect(clippy::type_complexity)]
    fn parts(&self) -> (&Token<'src, Self::Kind>, &Token<'src, Self::Kind>, &Engine<'src, Self::Scanner, Self::Set>);

    #[expect(clippy::type_complexity)]
    fn parts_mut(
        &mut self,
    ) -> (&mut Token<'src, Self::Kind>, &mut Token<'src, Self::Kind>, &mut Engine<'src, Self::Scanner, Self::Set>);

    /// For each punctuation mark, the kinds that can come after it.
    fn successors(&self) -> &[(Self::Kind, Self::Set)] {
        &[]
    }

    /// The parser as data, if it recovers by repairs.
    fn code(&self) -> Option<Code<'_>> {
        None
    }

    // These three take no `self`, so that they hide no method of a user's trait in source from release 0.1.

    fn hints(_parser: &Self) -> Hints<'_> {
        Hints::new(&[], &[], &[])
    }

    #[inline(always)]
    fn policy(_parser: &Self) -> Policy {
        Policy::GoOn
    }

    /// A note for a syntax error. `active` gives the addresses of the productions that it is in.
    fn while_parsing(_parser: &Self, _active: &mut dyn FnMut() -> Vec<usize>) -> Option<String> {
        None
    }

    /// Runs the action of the pragma that is now both the last token and the lookahead.
    fn run_pragma(&mut self) {}

    // What actions call in source from release 0.1. Later source has `Actions`.

    /// The text of the last token.
    #[inline]
    fn text(&self) -> &'src str {
        self.parts().0.text()
    }

    /// The token `n` after the lookahead.
    fn peek(&self, n: usize) -> Token<'src, Self::Kind> {
        let (_, la, engine) = self.parts();
        n.checked_sub(1).map_or(*la, |index| engine.supply.borrow_mut().peek(index))
    }

    /// Reports an error at the last token.
    fn error(&mut self, message: impl Display) {
        self.error_at(self.parts().0.span(), message);
    }

    /// Reports a warning at the last token.
    fn warning(&mut self, message: impl Display) {
        self.warning_at(self.parts().0.span(), message);
    }

    /// Reports an error at `span`.
    fn error_at(&mut self, span: Span, message: impl Display) {
        self.report(Diagnostic::error(span, message));
    }

    /// Reports a warning at `span`.
    fn warning_at(&mut self, span: Span, message: impl Display) {
        self.report(Diagnostic::warning(span, message));
    }

    /// Reports `diagnostic`, unless it comes so soon after a syntax error as to be its echo.
    fn report(&mut self, diagnostic: Diagnostic) {
        let (last, la, engine) = self.parts();
        engine.report(last, la, diagnostic);
    }

    /// Whether an error has been reported so far.
    fn has_errors(&self) -> bool {
        let engine = self.parts().2;
        engine.foreseen.borrow().has_errors() || engine.diagnostics.borrow().iter().any(Diagnostic::is_error)
    }

    // What productions call.

    /// Reads the first token.
    fn start(&mut self) {
        let looks_back = self.code().is_some() || !Self::hints(self).pairs.is_empty();
        let (_, la, engine) = self.parts_mut();
        if looks_back {
            engine.supply.get_mut().prepare_for_errors();
        }
        if Self::BUILDS_TREE && la.source.len() > TreeStore::LIMIT {
            engine.stop_with(la, Diagnostic::error(0..0, "a tree can hold at most 4 GiB of input").with_code("limit"));
        } else if Self::BUILDS_TREE {
            engine.tree = TreeStore::for_input(la.source.len());
        }
        self.skip();
    }

    /// Makes sure that the lookahead is one of `kinds`, which are all that can come before a decision.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn viable(&mut self, kinds: &[u64]) -> &mut Self {
        if !self.is_in(kinds) {
            not_viable(self, kinds);
        }
        self
    }

    /// `viable(next).at(kind)`, in the order that is quickest for valid input.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn goes_on(&mut self, kind: Self::Kind, next: &[u64]) -> bool {
        let index = self.lookahead().index();
        // Where one other kind can come, this folds to a comparison, which the scanner can jump past.
        let fits = match next {
            [word] if word.count_ones() == 2 => index == (word & !(1 << kind.index())).trailing_zeros() as usize,
            _ => self.is_in(next),
        };
        if index == kind.index() {
            true
        } else if fits {
            self.at(kind)
        } else {
            not_viable(self, next);
            self.at(kind)
        }
    }

    /// Passes on the outcome of a resolver, and keeps it for recovery.
    #[inline]
    fn resolved(&mut self, holds: bool) -> bool {
        if self.code().is_some() {
            let recovery = &mut self.parts_mut().2.recovery;
            recovery.has_resolvers = true;
            recovery.replay.outcomes.push_back(holds);
        }
        holds
    }

    /// Begins the tree's node for the rule with this number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open_node(&mut self, rule: usize) -> usize {
        self.parts_mut().2.tree.open(rule)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close_node(&mut self, node: usize) {
        self.parts_mut().2.tree.close(node);
    }

    /// Leaves the last token out of the tree's view.
    #[inline]
    fn hide(&mut self) {
        self.parts_mut().2.tree.hide_last_token();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lookahead(&self) -> Self::Kind {
        self.parts().1.kind
    }

    /// Makes the lookahead the last token, and reads a new one. Generated parsers override this to
    /// call `advance_to` with what can follow the lookahead.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self) {
        if Self::Scanner::IS_BATCHED { self.advance_to::<ANY_KIND>() } else { self.advance_to_any() }
    }

    #[inline(never)]
    fn advance_to_any(&mut self) {
        self.advance_to::<ANY_KIND>();
    }

    /// As `advance`, with the scanner's code for the `LIKELY` kinds inlined.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance_to<const LIKELY: u64>(&mut self) {
        if Self::BUILDS_TREE {
            let (_, la, engine) = self.parts_mut();
            engine.tree.add_token(la.kind.index(), la.span());
        }
        read::<Self, LIKELY>(self);
    }

    /// As `advance`, for a token that no production wants.
    #[inline(never)]
    fn skip(&mut self) {
        read::<Self, RARELY>(self);
    }

    /// Whether the lookahead is `kind`. If not, an error here will list `kind` as expected.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at(&mut self, kind: Self::Kind) -> bool {
        let (_, la, engine) = self.parts_mut();
        if la.kind != kind && !Self::IS_PURE {
            engine.expected.as_mut()[kind.index() / 64] |= 1 << (kind.index() % 64);
        }
        la.kind == kind
    }

    /// As `at`, for a set.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at_any(&mut self, kinds: &[u64]) -> bool {
        let found = self.is_in(kinds);
        if !found {
            self.pass(kinds);
        }
        found
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_in(&self, kinds: &[u64]) -> bool {
        contains(kinds, self.lookahead().index())
    }

    /// Notes that `kinds` could have come here, but need not.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass(&mut self, kinds: &[u64]) {
        for (expected, more) in self.parts_mut().2.expected.as_mut().iter_mut().zip(kinds).filter(|_| !Self::IS_PURE) {
            *expected |= more;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect(&mut self, kind: Self::Kind) {
        if self.lookahead() == kind { self.advance() } else { _ = missing(self, kind) }
    }

    /// `ANY`.
    #[inline]
    fn expect_any(&mut self, kinds: &[u64]) {
        if self.is_in(kinds) {
            if Self::Scanner::IS_BATCHED { self.advance() } else { self.advance_to_any() }
        } else {
            none_of(self, kinds)
        }
    }

    /// Reports that one of `kinds` had to come here.
    #[cold]
    #[inline(never)]
    fn reject(&mut self, kinds: &[u64]) {
        self.pass(kinds);
        match Self::MAY_REPAIR && Self::policy(self) != Policy::GoOn {
            true => repair::recover(self, sole_member(kinds)),
            false => syntax_error(self, sole_member(kinds)),
        }
    }

    /// `SYNC`: skips to one of `kinds`.
    #[inline]
    fn sync(&mut self, kinds: &[u64]) {
        while !self.is_in(kinds) && !is_at_end(self) && !demote(self, |kind| contains(kinds, kind)) {
            self.reject(kinds);
            self.skip();
        }
    }

    /// `WEAK`: if `kind` is missing, skips to one of `stops`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn expect_weak(&mut self, kind: Self::Kind, stops: &[u64]) {
        if self.lookahead() == kind {
            self.advance();
        } else if missing(self, kind) {
            self.sync(stops);
        }
    }

    /// `{ WEAK separator … }`: whether the loop goes round again. `inside` can follow the separator
    /// and `after` the loop. `stops` holds both, and what any `SYNC` waits for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn weak_separator(&mut self, separator: Self::Kind, inside: &[u64], after: &[u64], stops: &[u64]) -> bool {
        if self.at(separator) {
            self.advance();
            return true;
        }
        if self.is_in(after) || demote(self, |kind| contains(after, kind)) {
            return false;
        }
        self.pass(after);
        syntax_error(self, sole_member(after).filter(|_| !self.is_in(inside)).or(Some(separator.index())));
        self.sync(stops);
        self.is_in(inside)
    }

    /// In place of a resolver, in source from release 0.1: whether the coming tokens fit `branch` as well as they fit `rival`.
    fn prefers(&self, network: &Network, branch: u32, rival: u32) -> bool {
        network.prefers(branch, rival, |distance| {
            let (kind, supply) = (self.peek(distance).kind, self.parts().2.supply.borrow());
            let class = supply.scanner.lexicon().contextual.iter().find(|(keyword, _)| *keyword == kind);
            [kind.index(), class.map_or(kind, |&(_, class)| class).index()]
        })
    }

    /// How far the parse has come, for `is_stuck`.
    #[inline]
    fn progress(&self) -> Option<usize> {
        let (last, la, engine) = self.parts();
        (!is_at_end(self)).then(|| engine.progress(last, la).1)
    }

    /// Whether nothing has been consumed since `progress` gave `before`.
    #[inline]
    fn is_stuck(&self, before: Option<usize>) -> bool {
        before.is_none() || before == self.progress()
    }

    /// Whether the stack is used up. If so, the parse is over and productions must return.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_too_deep(&mut self) -> bool {
        let is_too_deep = stack::address() < self.parts().2.stack_floor;
        if is_too_deep {
            self.refuse_nesting();
        }
        is_too_deep
    }

    /// Reports that the input is nested too deeply, and ends it.
    #[cold]
    #[inline(never)]
    fn refuse_nesting(&mut self) {
        let (_, la, engine) = self.parts_mut();
        if !engine.is_halted() {
            let error = Diagnostic::error(la.span(), "the input is nested too deeply").with_code("too-deep");
            *la = engine.stop_with(la, error.with_label("the parser stops here"));
        }
    }

    /// Reports any text after the goal.
    fn expect_end(&mut self) {
        let eof = self.parts().2.blank_token().kind;
        match self.at(eof) {
            true => {}
            false if Self::MAY_REPAIR && self.code().is_some() => repair::recover(self, None),
            false => syntax_error(self, None),
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn read<'src, P: Descent<'src>, const LIKELY: u64>(parser: &mut P) {
    let (token, la, engine) = parser.parts_mut();
    if !P::IS_PURE {
        token.set(la.kind, la.span());
        engine.expected.as_mut().fill(0);
    }
    let supply = engine.supply.get_mut();
    supply.read::<LIKELY>(la);
    if !P::Scanner::IS_BATCHED && supply.scanner.is_pragma(la.kind) {
        read_past_pragmas(parser);
    }
}

#[inline]
fn is_at_end<'src>(parser: &impl Descent<'src>) -> bool {
    let (_, la, engine) = parser.parts();
    la.kind == engine.blank_token().kind
}

#[cold]
#[inline(never)]
fn read_past_pragmas<'src>(parser: &mut impl Descent<'src>) {
    let last = *parser.parts().0;
    loop {
        let (token, la, engine) = parser.parts_mut();
        if !engine.supply.get_mut().scanner.is_pragma(la.kind) {
            *token = last;
            return;
        }
        *token = *la;
        parser.run_pragma();
        let (_, la, engine) = parser.parts_mut();
        engine.supply.get_mut().read::<RARELY>(la);
    }
}

/// Makes a contextual keyword the name that it also is, if that `fits`. Tells whether it did.
#[cold]
pub(super) fn demote<'src>(parser: &mut impl Descent<'src>, fits: impl Fn(usize) -> bool) -> bool {
    let (_, la, engine) = parser.parts_mut();
    let contextual = engine.supply.get_mut().scanner.lexicon().contextual;
    let class = contextual.iter().find(|(keyword, class)| *keyword == la.kind && fits(class.index()));
    class.inspect(|(_, class)| la.kind = *class).is_some()
}

/// Makes the lookahead fit, if it is a contextual keyword or if the parser repairs its input.
fn make_fit<'src, P: Descent<'src>>(parser: &mut P, wanted: Option<usize>, fits: impl Fn(usize) -> bool) -> bool {
    if !demote(parser, &fits) && P::MAY_REPAIR && parser.code().is_some() {
        repair::recover(parser, wanted);
    }
    fits(parser.lookahead().index()) || demote(parser, fits)
}

#[cold]
#[inline(never)]
fn not_viable<'src, P: Descent<'src>>(parser: &mut P, kinds: &[u64]) {
    let fits = |kind| contains(kinds, kind);
    // A parser that stops must run no more actions, so it leaves the error to a step that can fail.
    _ = if P::policy(parser) == Policy::Stop { demote(parser, fits) } else { make_fit(parser, None, fits) };
}

#[cold]
#[inline(never)]
fn none_of<'src>(parser: &mut impl Descent<'src>, kinds: &[u64]) {
    if make_fit(parser, None, |kind| contains(kinds, kind)) { parser.advance_to_any() } else { parser.reject(kinds) }
}

/// Tells whether `kind` stays missing. Actions then see an empty token of that kind as the last one.
#[cold]
#[inline(never)]
fn missing<'src, P: Descent<'src>>(parser: &mut P, kind: P::Kind) -> bool {
    if make_fit(parser, Some(kind.index()), |found| found == kind.index()) {
        parser.advance_to_any();
        return false;
    }
    parser.at(kind);
    syntax_error(parser, Some(kind.index()));
    let (token, _, engine) = parser.parts_mut();
    (token.kind, token.start) = (kind, token.end);
    if P::BUILDS_TREE {
        engine.tree.add_token(kind.index(), token.span());
    }
    true
}

pub(super) fn scene<'a, 'src: 'a, P: Descent<'src, Scanner: 'a>>(
    parser: &'a P,
    supply: &'a mut dyn Witness,
    wanted: Option<usize>,
) -> Scene<'a> {
    let (last, found, engine) = parser.parts();
    let numbered = |token: &Token<'src, P::Kind>| Token::new(token.kind.index(), token.source, token.span());
    let (last, found) = (numbered(last), numbered(found));
    Scene { supply, last, found, expected: engine.expected.as_ref(), wanted, hints: P::hints(parser) }
}

/// Reports that the lookahead is none of what was expected. `wanted` is the index of the kind that
/// the parser needs most.
#[cold]
pub(super) fn syntax_error<'src, P: Descent<'src>>(parser: &mut P, wanted: Option<usize>) {
    let (_, found, engine) = parser.parts_mut();
    engine.expect_what_rivals_did(found);
    let mut openers = engine.openers.take().unwrap_or_default();
    let (last, found, engine) = parser.parts();
    let is_final = found.kind == engine.supply.borrow().scanner.lexicon().unclosed_comment && !engine.is_halted();
    let is_believed = is_final || !engine.is_recovering(last, found);
    let diagnostic = is_believed.then(|| {
        let successors = parser.successors().iter().find(|(kind, _)| Some(kind.index()) == wanted);
        let follows_wanted = successors.is_some_and(|(_, set)| contains(set.as_ref(), found.kind.index()));
        unrepaired(scene(parser, &mut *engine.supply.borrow_mut(), wanted), follows_wanted, &mut openers)
    });
    let (last, la, engine) = parser.parts_mut();
    engine.diagnostics.get_mut().extend(diagnostic);
    engine.openers = Some(openers);
    engine.start_recovering(last, la);
    if is_final {
        *la = engine.halt();
    }
}
