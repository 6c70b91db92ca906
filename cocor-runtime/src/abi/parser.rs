//! What the steps ask of a parser. Generated parsers and `cocor run` both answer, so they give the same results.

use alloc::string::String;
use alloc::vec::Vec;

use super::engine::Engine;
use crate::Token;
use crate::interpret::Program;
use crate::lex::Scan;
use crate::recover::{Hints, Recovery};
use crate::token::TokenKind;

/// All that differs between parsers, apart from their grammars. None of it changes what is accepted, or the first error.
#[derive(Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Strategy {
    pub recovery: Recovery,
    /// Whether productions and tokens are recorded in a tree.
    pub builds_tree: bool,
    /// Whether it keeps the last token, and the kinds that it has tried since. One that restarts needs neither.
    pub keeps_last_token: bool,
    /// Whether its actions ask for `self.span()`.
    pub has_spans: bool,
    /// Whether its actions may give the lookahead another kind.
    pub retags: bool,
    /// Whether a condition of its grammar asks about a line end, or about two tokens.
    pub has_conditions: bool,
    /// Whether Rust decides any of its choices.
    pub has_resolvers: bool,
    /// Whether it notes the frame of each call, and now and then all of them, so that a search can begin near an error.
    pub has_checkpoints: bool,
    /// Whether it can go back to its scanner after the tokens of a repair, and restart more than once.
    pub takes_patches: bool,
}

impl Strategy {
    pub const fn new(recovery: Recovery) -> Strategy {
        Strategy {
            recovery,
            builds_tree: false,
            keeps_last_token: true,
            has_spans: false,
            retags: false,
            has_conditions: false,
            has_resolvers: false,
            has_checkpoints: false,
            takes_patches: true,
        }
    }

    #[must_use]
    pub const fn with_tree(self) -> Strategy {
        Strategy { builds_tree: true, ..self }
    }

    #[must_use]
    pub const fn without_last_token(self) -> Strategy {
        Strategy { keeps_last_token: false, ..self }
    }

    #[must_use]
    pub const fn with_spans(self) -> Strategy {
        Strategy { has_spans: true, ..self }
    }

    #[must_use]
    pub const fn with_retags(self) -> Strategy {
        Strategy { retags: true, ..self }
    }

    #[must_use]
    pub const fn with_conditions(self) -> Strategy {
        Strategy { has_conditions: true, ..self }
    }

    #[must_use]
    pub const fn with_resolvers(self) -> Strategy {
        Strategy { has_resolvers: true, ..self }
    }

    #[must_use]
    pub const fn with_checkpoints(self) -> Strategy {
        Strategy { has_checkpoints: true, ..self }
    }

    /// Whether its errors are found and worded by running it as data.
    #[inline(always)]
    pub fn searches(self) -> bool {
        self.recovery != Recovery::Sync
    }

    /// Whether recovery may have to go its way again, and so must know how it has decided.
    #[inline(always)]
    pub(super) fn is_replayed(self) -> bool {
        matches!(self.recovery, Recovery::Steer | Recovery::Stop)
    }
}

/// References to the fields of a parser.
pub struct Parts<T, E> {
    /// The token that was matched last.
    pub last: T,
    /// The lookahead.
    pub la: T,
    pub engine: E,
}

pub trait Parser<'src>: Sized {
    type Kind: TokenKind;
    type Scanner: Scan<'src, Kind = Self::Kind>;
    /// A set of kinds.
    type Set: AsRef<[u64]> + AsMut<[u64]>;

    /// In generated code it is a constant, so each step is compiled with only what that strategy needs.
    fn strategy(&self) -> Strategy;

    #[expect(clippy::type_complexity)]
    fn parts(&self) -> Parts<&Token<'src, Self::Kind>, &Engine<'src, Self::Scanner, Self::Set>>;

    #[expect(clippy::type_complexity)]
    fn parts_mut(&mut self) -> Parts<&mut Token<'src, Self::Kind>, &mut Engine<'src, Self::Scanner, Self::Set>>;

    /// Itself as data, if it searches or looks ahead.
    #[inline(always)]
    fn program(&self) -> Option<Program<'_>> {
        None
    }

    /// If it recovers at `SYNC`: for each punctuation mark, the kinds that can come after it.
    fn successors(&self) -> &[(Self::Kind, Self::Set)] {
        &[]
    }

    fn hints(&self) -> Hints<'_> {
        Hints::new(&[], &[], &[])
    }

    /// A note for a syntax error. `active` gives the addresses of the productions that it is in.
    fn while_parsing(&self, _active: &mut dyn FnMut() -> Vec<usize>) -> Option<String> {
        None
    }

    /// If conditions forbid pairs of tokens: calls the step of this name.
    fn check_pairs(&mut self, _begun: u16) {}

    /// Runs the action of the pragma that is now both the last token and the lookahead.
    fn run_pragma(&mut self) {}

    /// Consumes the lookahead by `advance_to`, with the kinds that can follow it. With `false` it has left that to the caller.
    #[inline(always)]
    fn advance_quickly(&mut self) -> bool {
        false
    }
}
