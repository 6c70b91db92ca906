//! A stored parser. Source from release 0.1 calls the steps, and its actions their helpers, as methods of this trait.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Display;

use super::code::Code;
use super::network::Network;
use super::scan::Scan;
use crate::abi::{self, Actions, Engine, Hints, Parts, Program, Recovery, Strategy, TokenKind};
use crate::{Diagnostic, Span, Token};

/// What a parser that has its `code` does after its first syntax error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Policy {
    GoOn,
    BeginAgain,
    Stop,
}

/// Each is the step of `abi` with that name.
macro_rules! steps {
    ($($name:ident($($parameter:ident: $ty:ty),*) $(-> $result:ty)?;)*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $name(&mut self $(, $parameter: $ty)*) $(-> $result)? {
            abi::$name(self $(, $parameter)*)
        }
    )*};
}

pub trait Descent<'src>: Sized {
    type Kind: TokenKind;
    type Scanner: Scan<'src, Kind = Self::Kind>;
    type Set: AsRef<[u64]> + AsMut<[u64]>;

    const BUILDS_TREE: bool = false;
    const MAY_REPAIR: bool = false;
    const IS_PURE: bool = false;

    #[expect(clippy::type_complexity)]
    fn parts(&self) -> (&Token<'src, Self::Kind>, &Token<'src, Self::Kind>, &Engine<'src, Self::Scanner, Self::Set>);

    #[expect(clippy::type_complexity)]
    fn parts_mut(
        &mut self,
    ) -> (&mut Token<'src, Self::Kind>, &mut Token<'src, Self::Kind>, &mut Engine<'src, Self::Scanner, Self::Set>);

    fn successors(&self) -> &[(Self::Kind, Self::Set)] {
        &[]
    }

    fn code(&self) -> Option<Code<'_>> {
        None
    }

    fn hints(_parser: &Self) -> Hints<'_> {
        Hints::new(&[], &[], &[])
    }

    #[inline(always)]
    fn policy(_parser: &Self) -> Policy {
        Policy::GoOn
    }

    fn while_parsing(_parser: &Self, _active: &mut dyn FnMut() -> Vec<usize>) -> Option<String> {
        None
    }

    fn run_pragma(&mut self) {}

    #[inline]
    fn text(&self) -> &'src str {
        Actions::text(self)
    }

    fn peek(&self, n: usize) -> Token<'src, Self::Kind> {
        Actions::peek(self, n)
    }

    fn error(&mut self, message: impl Display) {
        Actions::error(self, message);
    }

    fn warning(&mut self, message: impl Display) {
        Actions::warning(self, message);
    }

    fn error_at(&mut self, span: Span, message: impl Display) {
        Actions::error_at(self, span, message);
    }

    fn warning_at(&mut self, span: Span, message: impl Display) {
        Actions::warning_at(self, span, message);
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        Actions::report(self, diagnostic);
    }

    fn has_errors(&self) -> bool {
        Actions::has_errors(self)
    }

    steps! {
        start();
        viable(kinds: &[u64]) -> &mut Self;
        goes_on(kind: Self::Kind, next: &[u64]) -> bool;
        resolved(holds: bool) -> bool;
        open_node(rule: usize) -> usize;
        close_node(node: usize);
        hide();
        advance_to_any();
        skip();
        at(kind: Self::Kind) -> bool;
        at_any(kinds: &[u64]) -> bool;
        pass(kinds: &[u64]);
        expect(kind: Self::Kind);
        expect_any(kinds: &[u64]);
        reject(kinds: &[u64]);
        sync(kinds: &[u64]);
        expect_weak(kind: Self::Kind, stops: &[u64]);
        weak_separator(separator: Self::Kind, inside: &[u64], after: &[u64], stops: &[u64]) -> bool;
        is_too_deep() -> bool;
        refuse_nesting();
        expect_end();
    }

    /// Stored parsers override this, to call `advance_to` with what can follow the lookahead.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self) {
        abi::advance_usually(self);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance_to<const LIKELY: u64>(&mut self) {
        abi::advance_to::<LIKELY>(self);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lookahead(&self) -> Self::Kind {
        abi::lookahead(self)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_in(&self, kinds: &[u64]) -> bool {
        abi::is_in(self, kinds)
    }

    #[inline]
    fn progress(&self) -> Option<usize> {
        abi::progress(self)
    }

    #[inline]
    fn is_stuck(&self, before: Option<usize>) -> bool {
        abi::is_stuck(self, before)
    }

    /// In place of a resolver: whether the coming tokens fit `branch` as well as they fit `rival`.
    fn prefers(&self, network: &Network, branch: u32, rival: u32) -> bool {
        let (_, _, engine) = self.parts();
        network.prefers(branch, rival, |distance| {
            let (kind, buffer) = (Actions::peek(self, distance).kind, engine.buffer.borrow());
            let class = buffer.scanner.lexicon().contextual.iter().find(|(keyword, _)| *keyword == kind);
            [kind.index(), class.map_or(kind, |&(_, class)| class).index()]
        })
    }
}

impl<'src, P: Descent<'src>> abi::Parser<'src> for P {
    type Kind = P::Kind;
    type Scanner = P::Scanner;
    type Set = P::Set;

    #[inline(always)]
    fn strategy(&self) -> Strategy {
        let recovery = match P::policy(self) {
            _ if !P::MAY_REPAIR => Recovery::Sync,
            Policy::GoOn => Recovery::Steer,
            Policy::BeginAgain => Recovery::Restart,
            Policy::Stop => Recovery::Stop,
        };
        Strategy {
            builds_tree: P::BUILDS_TREE,
            keeps_last_token: !P::IS_PURE,
            takes_patches: false,
            ..Strategy::new(recovery)
        }
    }

    #[inline(always)]
    fn parts(&self) -> Parts<&Token<'src, P::Kind>, &Engine<'src, P::Scanner, P::Set>> {
        let (last, la, engine) = Descent::parts(self);
        Parts { last, la, engine }
    }

    #[inline(always)]
    fn parts_mut(&mut self) -> Parts<&mut Token<'src, P::Kind>, &mut Engine<'src, P::Scanner, P::Set>> {
        let (last, la, engine) = Descent::parts_mut(self);
        Parts { last, la, engine }
    }

    fn program(&self) -> Option<Program<'_>> {
        self.code().map(Code::program)
    }

    fn successors(&self) -> &[(P::Kind, P::Set)] {
        Descent::successors(self)
    }

    fn hints(&self) -> Hints<'_> {
        <P as Descent>::hints(self)
    }

    fn while_parsing(&self, active: &mut dyn FnMut() -> Vec<usize>) -> Option<String> {
        <P as Descent>::while_parsing(self, active)
    }

    fn run_pragma(&mut self) {
        Descent::run_pragma(self);
    }

    #[inline(always)]
    fn advance_quickly(&mut self) -> bool {
        Descent::advance(self);
        true
    }
}
