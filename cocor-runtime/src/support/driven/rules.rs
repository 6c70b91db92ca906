//! What a generated scanner, or cocor, tells the layer around the plain scanner.

use alloc::string::String;

use super::Layout;
use super::route::Route;
use crate::support::{Run, State};

/// What a byte can begin, as the bits of [`Rules::new`]'s `leads`. A space is skipped by itself.
pub const SPACE: u8 = 1;
pub const TRIVIA: u8 = 2;
pub const PLACED: u8 = 4;
pub const LINE_END: u8 = 8;

/// Takes a token's kind, and the input from its opener on.
pub type Hook<K> = fn(K, &str) -> Scanned;

/// The token's length in bytes, or what is wrong with it.
pub type Scanned = Result<usize, String>;

/// What a grammar says of its tokens beyond its lexicon.
#[derive(Clone, Copy)]
pub struct Rules<'a, K> {
    pub(super) leads: &'a [u8; 256],
    pub(super) placed: &'a [Placed<'a, K>],
    pub(super) layout: Option<Layout<'a, K>>,
    /// The tokens of which the automata match only an opener, and a hook the rest.
    pub(super) hooked: &'a [K],
    pub(super) route: Route<'a>,
}

/// A token that counts only where it can come.
pub struct Placed<'a, K> {
    pub(super) kind: K,
    pub(super) states: &'a [State<'a, K>],
    /// The kinds that can come before it. EOF stands for the start of the input.
    pub(super) after: &'a [u64],
    /// Whether nothing is skipped where it can come.
    pub(super) is_verbatim: bool,
    pub(super) form: Form<'a>,
}

/// What a placed token is, if that is quicker to match than its automaton.
#[derive(Clone, Copy)]
pub enum Form<'a> {
    Text(&'a str),
    /// A byte of the first set, and any number of the second.
    Run(&'a Run, &'a Run),
    Other,
}

impl<'a, K> Rules<'a, K> {
    pub const fn new(
        leads: &'a [u8; 256],
        placed: &'a [Placed<'a, K>],
        layout: Option<Layout<'a, K>>,
        hooked: &'a [K],
        route: Route<'a>,
    ) -> Self {
        Rules { leads, placed, layout, hooked, route }
    }
}

impl<'a, K> Placed<'a, K> {
    pub const fn new(kind: K, states: &'a [State<'a, K>], after: &'a [u64], is_verbatim: bool) -> Self {
        Placed { kind, states, after, is_verbatim, form: Form::Other }
    }

    #[must_use]
    pub const fn with_form(mut self, form: Form<'a>) -> Self {
        self.form = form;
        self
    }
}
