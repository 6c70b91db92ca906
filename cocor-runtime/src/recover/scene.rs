//! What a parser tells recovery when it has failed.

use super::openers::Pair;
use crate::Token;
use crate::lex::Input;

/// For a production: what its start is called, and what can continue it. Either may be empty.
pub type Phrase<'a> = [&'a str; 2];

/// What a grammar tells its parser's errors.
#[derive(Clone, Copy)]
pub struct Hints<'a> {
    pub(super) phrases: &'a [Phrase<'a>],
    pub(crate) pairs: &'a [Pair],
    /// The kinds that are marked `WEAK`.
    pub(super) weak: &'a [u16],
}

impl<'a> Hints<'a> {
    pub const fn new(phrases: &'a [Phrase<'a>], pairs: &'a [Pair], weak: &'a [u16]) -> Self {
        Hints { phrases, pairs, weak }
    }
}

/// Where a parser has failed. The tokens have indices for their kinds.
pub struct Scene<'a> {
    pub input: &'a mut dyn Input,
    pub last: Token<'a, usize>,
    pub found: Token<'a, usize>,
    /// The set of the kinds that the parser has tried.
    pub expected: &'a [u64],
    /// The kind that it needs most.
    pub wanted: Option<usize>,
    pub hints: Hints<'a>,
}

/// How a parser goes on after a syntax error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    /// As Coco/R does: an error consumes nothing, and tokens are skipped only at `SYNC` and `WEAK`.
    Sync,
    /// It repairs the input, and reads that from the start. It has no Rust that would run twice.
    Restart,
    /// It repairs the input, and is steered onto that from where it stands.
    Steer,
    /// It does not.
    Stop,
}
