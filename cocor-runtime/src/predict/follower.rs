//! Cuts a token that depends on what can come, where no parser is there to ask: for a `Scanner` by itself, and for an
//! action that peeks. It reads the text up to that token in all ways, and catches up only when it is needed.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::reading::{Point, step};
use crate::interpret::{Cache, Place, Program, States};
use crate::lex::{Cutting, EOF, Input, Mark, RawToken, Vocabulary};

/// The steps that it may take for an input, and those that each byte adds. After those it is lost.
const MOST_STEPS: u64 = 20_000_000;
const STEPS_FOR_A_BYTE: u64 = 1_000;

#[derive(Clone)]
pub struct Follower {
    cache: Box<Cache>,
    /// The address of the call of the goal.
    entry: u32,
    /// How far it has read. `None` before it begins.
    point: Option<Point>,
    fuel: u64,
}

impl Follower {
    /// `length` is that of the input.
    pub fn new(vocabulary: &dyn Vocabulary, entry: u32, length: usize) -> Follower {
        let fuel = MOST_STEPS + STEPS_FOR_A_BYTE * length as u64;
        Follower { cache: Cache::new(vocabulary.contextual_indices()), entry, point: None, fuel }
    }

    /// The token or pragma after `mark`, which moves on. After a syntax error, only the token before decides what can come.
    pub fn cut(&mut self, program: Program, cutter: &mut dyn Cutting, mark: &mut Mark) -> RawToken {
        let (point, mut pragmas) = (self.catch_up(program, cutter, mark), Vec::new());
        let mut states = States { program, cache: &mut self.cache, fuel: self.fuel };
        let next = point.map(|point| step(&mut states, cutter, point, &mut pragmas));
        self.fuel = states.fuel;
        match next.filter(|next| self.fuel > 0 && next.lexeme.token.start >= mark.at) {
            None => cutter.cut(mark, &mut |_| None),
            Some(next) if pragmas.iter().any(|pragma| pragma.start >= mark.at) => {
                cutter.cut(mark, &mut |kind| Some(kind == next.lexeme.token.kind()))
            }
            Some(next) => {
                *mark = next.lexeme.after;
                next.lexeme.token
            }
        }
    }

    /// As `cut`, for the `count` tokens after `mark`, which stays. It is asked again from `mark` or later.
    fn peek(&mut self, program: Program, cutter: &mut dyn Cutting, mut mark: Mark, count: usize) -> Vec<RawToken> {
        let (point, mut tokens) = (self.catch_up(program, cutter, &mark), Vec::<RawToken>::new());
        while tokens.len() < count && tokens.last().is_none_or(|last| last.kind() != EOF) {
            tokens.extend(Some(self.cut(program, cutter, &mut mark)).filter(|token| !token.is_pragma));
        }
        self.point = point.or(self.point);
        tokens
    }

    /// Reads up to `mark`, unless an error comes before that.
    fn catch_up(&mut self, program: Program, cutter: &mut dyn Cutting, mark: &Mark) -> Option<Point> {
        let mut states = States { program, cache: &mut self.cache, fuel: self.fuel };
        let start = cutter.start();
        let point = self.point.get_or_insert_with(|| Point { mark: start, state: states.of([Place::at(self.entry)]) });
        let mut is_lost = false;
        while point.mark != *mark && !is_lost {
            let next = step(&mut states, cutter, *point, &mut Vec::new());
            let token = next.lexeme.token;
            let is_before = token.start < mark.at || token.is_empty() && token.start == mark.at && token.kind() != EOF;
            match next.point() {
                _ if !is_before => break,
                Some(next) => *point = next,
                None => is_lost = true,
            }
        }
        self.fuel = states.fuel;
        // A parser may have cut a token shorter than this reading does.
        (!is_lost && point.mark.at <= mark.at).then_some(*point)
    }
}

/// The tokens past a stall that an action has peeked at.
pub struct Peeked {
    follower: Follower,
    /// Where the stall is.
    mark: Mark,
    tokens: Vec<RawToken>,
}

impl Peeked {
    pub fn new(input: &dyn Input, entry: u32) -> Box<Peeked> {
        let follower = Follower::new(input.vocabulary(), entry, input.source().len());
        Box::new(Peeked { follower, mark: Mark::default(), tokens: Vec::new() })
    }

    /// The one with this index among those after the stall of `input`, or `None` past the end.
    pub fn token(&mut self, program: Program, input: &mut dyn Input, index: usize) -> Option<RawToken> {
        let cutter = input.cutter()?;
        let mark = *cutter.mark();
        let is_whole = self.tokens.last().is_some_and(|last| last.kind() == EOF);
        if mark != self.mark || index >= self.tokens.len() && !is_whole {
            // An action that peeks further and further then takes linear time.
            let count = index.saturating_mul(2).saturating_add(1);
            (self.tokens, self.mark) = (self.follower.peek(program, cutter, mark, count), mark);
        }
        self.tokens.get(index).copied()
    }
}
