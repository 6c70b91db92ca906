//! Reads a text in all ways at once, one token at a time. Where the ways cut it differently, a race picks the cut.

use alloc::vec::Vec;

use smallvec::SmallVec;

use super::coming::{Party, parties};
use super::race::{Outcome, Race};
use super::strand::{Position, Side, Strand, Track};
use crate::collections::Set;
use crate::interpret::{State, States, Status};
use crate::lex::{EOF, Lexeme, Mark, RawToken, Text};

/// A place between two tokens, in the text and in the parser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    pub mark: Mark,
    pub state: State,
}

/// The next token, and the state after it if it can come.
#[derive(Clone, Copy)]
pub struct Step {
    pub lexeme: Lexeme,
    pub state: Option<State>,
    /// Whether the token could be cut in another way too.
    pub is_contested: bool,
}

impl Step {
    pub fn point(&self) -> Option<Point> {
        Some(Point { mark: self.lexeme.after, state: self.state? })
    }
}

/// The pragmas before the token go to `pragmas`, some perhaps twice.
#[inline]
pub fn step(states: &mut States, text: &mut dyn Text, from: Point, pragmas: &mut Vec<RawToken>) -> Step {
    let (mut after, mut has_asked) = (from.mark, false);
    let token = text.cut(&mut after, &mut |_| {
        has_asked = true;
        Some(false)
    });
    if has_asked || token.is_pragma || text.hides(token.kind()) {
        return step_by_parties(states, text, from, pragmas);
    }
    Step { lexeme: Lexeme { token, after }, state: states.after_token(from.state, token), is_contested: false }
}

/// The same for a token that depends on what can come.
fn step_by_parties(states: &mut States, text: &mut dyn Text, from: Point, pragmas: &mut Vec<RawToken>) -> Step {
    let parties = parties(states, text, (from.mark, from.state), &[], pragmas);
    let preferred = parties[0].lexemes[0];
    if let [Party { lexemes, .. }] = &parties[..]
        && lexemes.len() == 1
    {
        return Step { lexeme: preferred, state: states.after_token(from.state, preferred.token), is_contested: false };
    }
    let mut cuts = SmallVec::<[(Lexeme, State); 2]>::new();
    for Party { state, lexemes } in &parties {
        let symbol = states.symbol(lexemes);
        for (index, &lexeme) in lexemes.iter().enumerate() {
            let transition = states.transition(*state, Status::default(), symbol, index);
            let Some(next) = transition.to.or(transition.is_accepted.then_some(State::BOTTOM)) else { continue };
            match cuts.iter_mut().find(|(other, _)| *other == lexeme) {
                Some((_, state)) => *state = states.cache.stacks.union(*state, next),
                None => cuts.push((lexeme, next)),
            }
        }
    }
    let is_contested = cuts.len() > 1;
    let best = cuts.into_iter().reduce(|best, other| if is_better(states, text, other, best) { other } else { best });
    Step { lexeme: best.map_or(preferred, |(lexeme, _)| lexeme), state: best.map(|(_, state)| state), is_contested }
}

/// Whether the text fits further after the cut `other` than after `best`.
fn is_better(states: &mut States, text: &mut dyn Text, other: (Lexeme, State), best: (Lexeme, State)) -> bool {
    if best.0.token.kind() == EOF || other.0.token.kind() == EOF {
        return other.0.token.kind() == EOF;
    }
    let start = |(lexeme, state): (Lexeme, State), side| Strand {
        position: Position::of(lexeme.after),
        depth: 0,
        side,
        state,
        status: Status::default(),
        bracket: 0,
    };
    let mut track = Track { states, frames: &[], returns: Set::default() };
    let outcome = Race::default().run(&mut track, text, [start(best, Side::Branch), start(other, Side::Rival)]);
    matches!(outcome, Outcome::Won(Side::Rival))
}

/// The first token after `point` that cannot come, unless the text is accepted.
pub fn first_refusal(states: &mut States, text: &mut dyn Text, mut point: Point) -> Option<RawToken> {
    loop {
        let step = step(states, text, point, &mut Vec::new());
        match step.point() {
            None => return Some(step.lexeme.token),
            Some(_) if step.lexeme.token.kind() == EOF => return None,
            Some(next) => point = next,
        }
    }
}
