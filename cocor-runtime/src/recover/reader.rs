//! Reads a text with the parser's automaton, from any point at which it has been.

use alloc::string::String;
use alloc::vec::Vec;

use super::escape::Distances;
use crate::collections::Map;
use crate::interpret::{Cache, Program, State, States, Status};
use crate::lex::{EOF, Mark, RawToken, Terminal, Text, Vocabulary};
use crate::predict::{self, Point, Step};

/// The steps that all work on an error may take, and those that each byte of the input adds.
const MOST_STEPS: u64 = 200_000_000;
const STEPS_FOR_A_BYTE: u64 = 2_000;

/// The automaton for a search in an input of this `length`.
pub fn states<'a>(program: Program<'a>, cache: &'a mut Cache, length: usize) -> States<'a> {
    States { program, cache, fuel: fuel(length) }
}

pub fn fuel(length: usize) -> u64 {
    MOST_STEPS + STEPS_FOR_A_BYTE * length as u64
}

/// What recovery needs to know of the kinds of token.
pub struct Terms {
    /// For each kind that can be inserted, and for EOF: its text, if it has only one.
    pub literals: Vec<Option<String>>,
    pub distances: Distances,
    pub unclosed: usize,
    /// The kinds that the grammar marks as `WEAK`.
    pub weak: Vec<u16>,
}

impl Terms {
    pub fn new(program: &Program, lexicon: &dyn Vocabulary, weak: &[u16]) -> Terms {
        let literal =
            |terminal: &Terminal| if let Terminal::Literal(text) = *terminal { Some(text.into()) } else { None };
        Terms {
            literals: lexicon.terminals()[..lexicon.invalid()].iter().map(literal).collect(),
            distances: Distances::new(program),
            unclosed: lexicon.unclosed_comment(),
            weak: weak.into(),
        }
    }

    pub fn is_mark(&self, kind: usize) -> bool {
        self.literals[kind].as_deref().is_some_and(crate::text::is_mark)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Outcome {
    Taken,
    Refused,
    /// The input is accepted, or the part of it that counts is over.
    Ended,
}

pub struct Reader<'a, 's> {
    pub states: &'a mut States<'s>,
    pub text: &'a mut dyn Text,
    pub terms: &'a Terms,
    pub source: &'a str,
    /// No token that goes past this offset counts.
    pub horizon: usize,
    /// The state in which the text goes on beyond that, if it is known.
    pub beyond: Option<State>,
    /// The pragmas that have been passed.
    pub pragmas: Vec<RawToken>,
    /// Those before the last token that was cut anew, some perhaps twice.
    passed: Vec<RawToken>,
    /// The cuts that a race has picked.
    contested: Map<Point, Step>,
}

impl<'a, 's> Reader<'a, 's> {
    pub fn new(states: &'a mut States<'s>, text: &'a mut dyn Text, terms: &'a Terms, source: &'a str) -> Self {
        let (pragmas, passed, contested) = (Vec::new(), Vec::new(), Map::default());
        Reader { states, text, terms, source, horizon: usize::MAX, beyond: None, pragmas, passed, contested }
    }

    fn next(&mut self, point: Point) -> Step {
        if !self.contested.is_empty()
            && let Some(&known) = self.contested.get(&point)
        {
            return known;
        }
        self.passed.clear();
        let step = predict::step(self.states, self.text, point, &mut self.passed);
        self.states.spend(1 + step.lexeme.after.at.saturating_sub(point.mark.at) / 16);
        if step.is_contested {
            self.contested.insert(point, step);
        }
        step
    }

    /// The token after `mark`, as it is cut in `state`.
    pub fn cut(&mut self, mark: &mut Mark, state: State) -> RawToken {
        let lexeme = self.next(Point { mark: *mark, state }).lexeme;
        *mark = lexeme.after;
        lexeme.token
    }

    /// Notes the pragmas before the token after `point`.
    pub fn note_pragmas(&mut self, point: Point) {
        let states = &mut *self.states;
        let mut can_come =
            |kind| Some(states.in_any_line(kind).any(|symbol| states.after_symbol(point.state, symbol).is_some()));
        self.text.lexemes(point.mark, &mut can_come, &mut self.pragmas);
    }

    /// The token that is refused at `point` and the point after it, if it is an operator that only `NONASSOC` forbids.
    pub fn past_chain(&mut self, point: Point) -> Option<(RawToken, Point)> {
        let (lexeme, lenient) = (self.next(point).lexeme, Status { is_lenient: true, ..Status::default() });
        let state = self.states.transition(point.state, lenient, self.states.symbol_of(lexeme.token), 0).to?;
        Some((lexeme.token, Point { mark: lexeme.after, state }))
    }

    /// The next token on the shortest way from `state` to the end of the input, and the state after it.
    pub fn escape(&mut self, state: State) -> Option<(usize, State)> {
        let (kind, _) = self.terms.distances.escape(self.states, state).filter(|&(kind, _)| kind != EOF)?;
        Some((kind, self.states.after(state, kind)?))
    }

    /// Whether no repair may skip `token`.
    pub fn is_last(&self, token: RawToken) -> bool {
        token.kind() == EOF || token.end() > self.horizon
    }

    /// Moves `point` over the next token, if that is `Taken`.
    pub fn step(&mut self, point: &mut Point) -> (RawToken, Outcome) {
        let step = self.next(*point);
        let token = step.lexeme.token;
        let outcome = match step.point() {
            _ if token.end() > self.horizon => Outcome::Ended,
            Some(_) if token.kind() == EOF => Outcome::Ended,
            Some(next) => {
                *point = next;
                Outcome::Taken
            }
            None => Outcome::Refused,
        };
        (token, outcome)
    }

    /// Adds up to `count` tokens to `tokens`, notes their pragmas, and moves `point` over them. A token that is not `Taken` is the last.
    pub fn read(&mut self, point: &mut Point, count: usize, tokens: &mut Vec<RawToken>) -> Outcome {
        for _ in 0..count {
            let from = *point;
            let (token, outcome) = self.step(point);
            if !self.passed.is_empty() || !self.contested.is_empty() {
                self.note_pragmas(from);
            }
            tokens.push(token);
            if outcome != Outcome::Taken {
                return outcome;
            }
        }
        Outcome::Taken
    }
}
