//! What a generated scanner, or cocor, tells the layer around the plain scanner.

use alloc::string::String;

use super::automaton::State;
use super::layout::Layout;
use super::run::Run;

/// What a byte can begin, as the bits of [`Rules::new`]'s `leads`. A space is skipped by itself.
pub const SPACE: u8 = 1;
pub const TRIVIA: u8 = 2;
pub const PLACED: u8 = 4;
pub const LINE_END: u8 = 8;
/// The byte alone is a token of the lexicon.
pub const WHOLE: u8 = 16;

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
    /// Each has the bits of placed tokens, as in an [`Outlook`]: those that a byte can begin, those that can come after a kind
    /// with this low byte, and those before which nothing is skipped.
    begins: [u8; 256],
    follows: [u8; 256],
    pub(super) verbatim: u8,
}

/// A token that counts only where it can come.
pub struct Placed<'a, K> {
    pub(super) kind: K,
    pub(super) states: &'a [State<'a, K>],
    /// The kinds that can come before it. EOF stands for the start of the input.
    pub(super) after: &'a [u64],
    /// Whether nothing is skipped where it can come.
    pub(super) is_verbatim: bool,
    /// Whether a token that it hides can come beside it.
    pub(super) hides: bool,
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

/// What the parser knows in advance of the placed tokens at some place in the grammar. Each has a bit, and all from the
/// eighth on share the last.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(align(2))]
pub struct Outlook {
    /// Those that can come for some stack of active productions.
    pub(crate) possible: u8,
    /// Those that can come for any, and have no rival there.
    pub(crate) certain: u8,
}

impl Outlook {
    /// Only the token before tells what can come.
    pub const UNKNOWN: Outlook = Outlook { possible: u8::MAX, certain: 0 };

    /// The bit of the placed token with this index.
    #[inline(always)]
    pub const fn bit(index: usize) -> u8 {
        1 << if index < 7 { index } else { 7 }
    }
}

impl<'a, K> Rules<'a, K> {
    pub const fn new(
        leads: &'a [u8; 256],
        placed: &'a [Placed<'a, K>],
        layout: Option<Layout<'a, K>>,
        hooked: &'a [K],
    ) -> Self {
        let mut rules = Rules { leads, placed, layout, hooked, begins: [0; 256], follows: [0; 256], verbatim: 0 };
        let mut index = 0;
        while index < placed.len() {
            rules.add(&placed[index], Outlook::bit(index));
            index += 1;
        }
        rules
    }

    const fn add(&mut self, placed: &Placed<'a, K>, bit: u8) {
        const fn lead(character: char) -> usize {
            character.encode_utf8(&mut [0; 4]).as_bytes()[0] as usize
        }
        let mut edges = placed.states[0].edges;
        while let [(low, high, _), rest @ ..] = edges {
            let mut byte = lead(*low);
            while byte <= lead(*high) {
                self.begins[byte] |= bit;
                byte += 1;
            }
            edges = rest;
        }
        let mut kind = 0;
        while kind < placed.after.len() * 64 {
            self.follows[kind % 256] |= if placed.after[kind / 64] >> (kind % 64) & 1 == 1 { bit } else { 0 };
            kind += 1;
        }
        self.verbatim |= if placed.is_verbatim { bit } else { 0 };
    }

    #[inline(always)]
    pub(super) fn begins_at(&self, bytes: &[u8], at: usize) -> u8 {
        bytes.get(at).map_or(0, |&byte| self.begins[usize::from(byte)])
    }

    #[inline(always)]
    pub(super) fn follows(&self, previous: usize) -> u8 {
        self.follows[previous % 256]
    }
}

impl<'a, K> Placed<'a, K> {
    pub const fn new(kind: K, states: &'a [State<'a, K>], after: &'a [u64], is_verbatim: bool) -> Self {
        Placed { kind, states, after, is_verbatim, hides: false, form: Form::Other }
    }

    #[must_use]
    pub const fn hiding(mut self) -> Self {
        self.hides = true;
        self
    }

    #[must_use]
    pub const fn with_form(mut self, form: Form<'a>) -> Self {
        self.form = form;
        self
    }
}
