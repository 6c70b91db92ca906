//! Mends the rest of a text that has too many errors for the search, so that its tree is whole.
//!
//! At a token that cannot come, it closes the active productions by the shortest way until it can. If that does not help,
//! the token is skipped. It never goes back, so it takes linear time.

use alloc::vec;
use alloc::vec::Vec;

use super::reader::{Outcome, Reader};
use crate::interpret::State;
use crate::lex::{EOF, RawToken};
use crate::predict::Point;

/// How many tokens are inserted before one that is not the end, at most.
const LONGEST_ESCAPE: usize = 12;

/// And before the end, for each byte of the input and besides.
const AT_THE_END: usize = 64;

/// Adds the tokens from `point` on to `tokens`, without the end. Tells whether that can come after them.
pub fn hasten(reader: &mut Reader, point: &mut Point, tokens: &mut Vec<RawToken>) -> bool {
    while reader.states.fuel > 0 {
        let outcome = reader.read(point, usize::MAX, tokens);
        let Some(token) = tokens.pop().filter(|_| outcome == Outcome::Refused) else { return true };
        let most =
            if token.kind() == EOF { AT_THE_END.saturating_mul(reader.source.len() + 1) } else { LONGEST_ESCAPE };
        let (mut route, mut stages) = (Vec::new(), vec![point.state]);
        let mut mark = point.mark;
        loop {
            let before = mark;
            let token = reader.cut(&mut mark, point.state);
            if let Some(length) = way_to(reader, token, &mut route, &mut stages, most) {
                let at = tokens.last().map_or(token.start, |last| last.end());
                tokens.extend(route[..length].iter().map(|&kind| RawToken::new(kind, at..at, false)));
                tokens.extend((token.kind() != EOF).then_some(token));
                let inserted = [&route[..length], &[token.kind()]].concat();
                let state = reader.states.after_token(stages[length], token).unwrap_or_default();
                if token.kind() == EOF {
                    return true;
                }
                *point = Point { mark: reader.text.after_repair(point.mark, mark, &inserted), state };
                break;
            } else if reader.is_last(token) && before == point.mark || reader.states.fuel == 0 {
                return false;
            } else if reader.is_last(token) {
                point.mark = reader.text.after_repair(point.mark, before, &[]);
                break;
            }
        }
    }
    false
}

/// How many tokens of the shortest way on must come before `token`. That `route`, with the `stages` before and after each of its
/// tokens, grows as it is needed, up to `most` tokens.
fn way_to(
    reader: &mut Reader,
    token: RawToken,
    route: &mut Vec<usize>,
    stages: &mut Vec<State>,
    most: usize,
) -> Option<usize> {
    for length in 0..=most {
        if length == stages.len() {
            let (kind, next) = reader.escape(stages[length - 1])?;
            route.push(kind);
            stages.push(next);
        }
        if reader.states.after_token(stages[length], token).is_some() {
            return Some(length);
        }
    }
    None
}
