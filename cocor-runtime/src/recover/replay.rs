//! Finds out where a parser stands that keeps its active productions on the call stack.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::edits::FARTHEST_BACK;
use crate::interpret::{Cursor, Failure, Fed, States, Status};
use crate::lex::{Lexeme, Lexemes, Mark, RawToken, Text};
use crate::predict::{self, Point};

/// The parser again, as data, at the last error or at its start.
#[derive(Default)]
pub struct Replay {
    /// The outcomes of the resolvers and predictions that it has not come to yet.
    pub outcomes: VecDeque<bool>,
    /// Likewise the tokens to which an action has given another kind.
    pub retagged: VecDeque<RawToken>,
    pub(super) cursor: Cursor,
    /// How many tokens it has consumed.
    count: usize,
}

/// The way that the parser has gone. Each point is with the number of tokens before it.
pub(super) struct Route {
    /// The tokens before the lookahead.
    pub read: Vec<RawToken>,
    /// Since there, nothing was chosen by more than the tokens.
    pub earlier: (Point, usize),
    /// Before the lookahead in the text, and where that has failed in the parser.
    pub failure: (Point, usize),
}

impl Replay {
    /// Runs over `count` tokens from `mark` on, and fails at the last, as the parser has. It does not if an action has left
    /// its production early.
    pub(super) fn catch_up(
        &mut self,
        states: &mut States,
        text: &mut dyn Text,
        mut mark: Mark,
        count: usize,
    ) -> Option<Route> {
        let mut read = Vec::from_iter((0..self.count).map(|_| text.cut(&mut mark, &mut |_| None)));
        let mut earlier = self.point(states, mark);
        loop {
            let (notes, back) = (self.outcomes.len() + self.retagged.len(), count.checked_sub(self.count + 1)?);
            let lexemes = self.lexemes(states, text, mark);
            match self.feed(states, text, &lexemes, back == 0)? {
                Fed::Failed(_) if back == 0 => break,
                Fed::Consumed(candidate) if back > 0 => {
                    let Lexeme { token, after } = lexemes[usize::from(candidate.lexeme)];
                    read.push(token);
                    (mark, self.count) = (after, self.count + 1);
                }
                _ => return None,
            }
            let has_used_note = self.outcomes.len() + self.retagged.len() < notes;
            if back == FARTHEST_BACK + 1 || back <= FARTHEST_BACK && has_used_note {
                earlier = self.point(states, mark);
            }
        }
        // It will go on with another token.
        self.cursor.thread.status = Status { idle_rounds: self.cursor.thread.status.idle_rounds, ..Status::default() };
        Some(Route { read, earlier, failure: self.point(states, mark) })
    }

    fn point(&self, states: &mut States, mark: Mark) -> (Point, usize) {
        (Point { mark, state: states.of(self.cursor.places()) }, self.count)
    }

    /// The token after `mark`, as the parser had it.
    fn lexemes(&mut self, states: &mut States, text: &mut dyn Text, mark: Mark) -> Lexemes {
        let mut can_come = |kind| Some(predict::can_come(states, self.cursor.places(), kind));
        let mut lexemes = text.lexemes(mark, &mut can_come, &mut Vec::new());
        if let Some(&token) = self.retagged.front().filter(|token| token.span() == lexemes[0].token.span()) {
            self.retagged.pop_front();
            lexemes[0].token = token.in_line(lexemes[0].token.is_after_line_end);
        }
        lexemes
    }

    /// The parser has gone on after a chain that `NONASSOC` forbids, unless that `is_last`.
    fn feed(&mut self, states: &mut States, text: &mut dyn Text, lexemes: &[Lexeme], is_last: bool) -> Option<Fed> {
        let symbol = states.symbol(lexemes);
        let candidates = states.candidates(symbol);
        loop {
            match self.cursor.feed(&states.program, &candidates) {
                Fed::Undecided(place, [branch, rest]) => {
                    let own = candidates[usize::from(branch.status.candidate)];
                    let after = lexemes[usize::from(own.lexeme)].after;
                    let kind_at = |distance| kind_after(text, after, distance).unwrap_or(own.kind.into());
                    let holds = states.program.peek(place, kind_at).or_else(|| self.outcomes.pop_front())?;
                    self.cursor.thread = if holds { branch } else { rest };
                }
                Fed::Failed(Failure::Chain) if !is_last => {}
                fed => return Some(fed),
            }
        }
    }
}

/// That of the last of the `count` tokens after `mark`.
fn kind_after(text: &mut dyn Text, mut mark: Mark, count: usize) -> Option<usize> {
    let mut kind = None;
    for _ in 0..count {
        let Lexeme { token, after } = text.lexemes(mark, &mut |_| None, &mut Vec::new())[0];
        (kind, mark) = (Some(token.kind()), after);
    }
    kind
}
