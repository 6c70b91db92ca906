//! Reads a text with the parser's automaton, from any point at which it has been.

use alloc::string::String;
use alloc::vec::Vec;

use super::states::{State, States};
use crate::support::Terminal;
use crate::support::code::EOF;
use crate::support::driven::Mark;
use crate::support::piece::{Piece, Text};
use crate::support::vocabulary::Vocabulary;

/// What recovery needs to know of the kinds of token.
pub struct Terms {
    /// For each kind that can be inserted, and for EOF: its text, if it has only one.
    pub literals: Vec<Option<String>>,
    pub contextual: Vec<(usize, usize)>,
    pub unclosed: usize,
    /// The kinds that the grammar marks as `WEAK`.
    pub weak: Vec<u16>,
}

impl Terms {
    pub(super) fn new(lexicon: &dyn Vocabulary, weak: &[u16]) -> Terms {
        let literal =
            |terminal: &Terminal| if let Terminal::Literal(text) = *terminal { Some(text.into()) } else { None };
        Terms {
            literals: lexicon.terminals()[..lexicon.invalid()].iter().map(literal).collect(),
            contextual: lexicon.contextual_indices(),
            unclosed: lexicon.unclosed_comment(),
            weak: weak.into(),
        }
    }

    pub fn is_mark(&self, kind: usize) -> bool {
        self.literals[kind].as_deref().is_some_and(crate::text::is_mark)
    }
}

/// A place between two tokens, in the text and in the parser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Point {
    pub mark: Mark,
    pub state: State,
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
    /// The pragmas that have been passed, if they are wanted.
    pub pragmas: Option<Vec<Piece>>,
}

impl<'a, 's> Reader<'a, 's> {
    pub fn new(states: &'a mut States<'s>, text: &'a mut dyn Text, terms: &'a Terms, source: &'a str) -> Self {
        Reader { states, text, terms, source, horizon: usize::MAX, pragmas: None }
    }

    /// The token after `mark`, as it is cut in `state`.
    pub fn cut(&mut self, mark: &mut Mark, state: State) -> Piece {
        loop {
            let (before, states) = (mark.at, &mut *self.states);
            let piece = self.text.cut(mark, &mut |kind| states.after(state, kind).is_some());
            self.states.spend(1 + mark.at.saturating_sub(before) / 16);
            if !piece.is_pragma {
                return piece;
            }
            self.pragmas.iter_mut().for_each(|pragmas| pragmas.push(piece));
        }
    }

    /// Whether no repair may skip `piece`.
    pub fn is_last(&self, piece: Piece) -> bool {
        piece.kind() == EOF || piece.end() > self.horizon
    }

    /// Moves `point` over the next token, if that is `Taken`.
    pub fn step(&mut self, point: &mut Point) -> (Piece, Outcome) {
        let mut mark = point.mark;
        let piece = self.cut(&mut mark, point.state);
        let outcome = match self.states.after(point.state, piece.kind()) {
            _ if piece.end() > self.horizon => Outcome::Ended,
            Some(_) if piece.kind() == EOF => Outcome::Ended,
            Some(state) => {
                *point = Point { mark, state };
                Outcome::Taken
            }
            None => Outcome::Refused,
        };
        (piece, outcome)
    }

    /// Adds up to `count` tokens to `pieces`, and moves `point` over them. A token that is not `Taken` is the last.
    pub fn read(&mut self, point: &mut Point, count: usize, pieces: &mut Vec<Piece>) -> Outcome {
        for _ in 0..count {
            let (piece, outcome) = self.step(point);
            pieces.push(piece);
            if outcome != Outcome::Taken {
                return outcome;
            }
        }
        Outcome::Taken
    }
}
