//! Leads a parser that cannot go back onto the mended tokens, by repairs of those that report nothing.

use alloc::vec::Vec;

use super::mended::Mended;
use super::reader::{Outcome, Reader};
use super::search::{self, Pause};
use crate::interpret::State;
use crate::lex::{EOF, Mark, RawToken, Row};
use crate::predict::Point;

/// Repairs the tokens of `mended` from `index` on, for a parser that has failed in `state`.
pub fn steer(reader: &mut Reader, mended: &Mended, index: usize, state: State, retags: bool) -> Mended {
    let mut tokens = Vec::from(&mended.tokens[index.min(mended.tokens.len() - 1)..]);
    let beyond = reader.source.len() + 1;
    tokens.extend(mended.is_paused.then(|| RawToken::new(EOF, beyond..beyond, false)));
    let mut rest = Row(&tokens);
    let mut reader = Reader::new(reader.states, &mut rest, reader.terms, reader.source);
    reader.horizon = reader.source.len();
    reader.beyond = mended.is_paused.then_some(mended.end.state);

    let start = Point { mark: Mark::default(), state };
    let mut steered = search::mend(&mut reader, start, Pause::Never);
    if retags {
        let is_refused = reader.step(&mut { start }).1 == Outcome::Refused;
        steered.keep_repairs(&mut reader, is_refused.into());
    }
    steered.tokens.pop_if(|_| mended.is_paused);
    steered
}
