//! Tells a scanner which tokens can come next, by running the parser as data over the tokens so far.
//!
//! It runs no actions and follows every way through a resolver or a `LOOKAHEAD`. So the tokens depend on the text
//! alone, however far the parser peeks. It catches up only when it is asked.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::support::Code;
use crate::support::lookahead::{Ahead, MOST_STEPS, STEPS_FOR_A_BYTE, Scanning};
use crate::support::shadow::{Cursor, Fed, Shadow};

#[derive(Clone)]
pub struct Guide<'a> {
    code: Code<'a>,
    contextual: Vec<(usize, usize)>,
    /// The kinds that it has not run over yet.
    pending: Vec<u16>,
    /// The one way; while there are several, the stack that they share.
    cursor: Cursor,
    trial: Cursor,
    ways: Option<Box<Scanning>>,
    state: State,
    fuel: u64,
    first_fuel: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    OneWay,
    SeveralWays,
    /// After a syntax error.
    Lost,
}

impl<'a> Guide<'a> {
    /// `entry` is the address of the call of the goal, and `input` the length of the input.
    pub fn new(code: Code<'a>, entry: u32, contextual: Vec<(usize, usize)>, input: usize) -> Self {
        let (cursor, fuel) = (Cursor::at(entry), MOST_STEPS + STEPS_FOR_A_BYTE * input as u64);
        Guide {
            code,
            contextual,
            pending: Vec::new(),
            cursor,
            trial: Cursor::default(),
            ways: None,
            state: State::OneWay,
            fuel,
            first_fuel: fuel,
        }
    }

    #[inline]
    pub fn note(&mut self, kind: usize) {
        if self.state != State::Lost {
            self.pending.push(kind as u16);
        }
    }

    pub fn steps(&self) -> u64 {
        self.first_fuel - self.fuel
    }

    pub fn is_spent(&self) -> bool {
        self.fuel == 0
    }

    /// `None` if it is lost.
    pub fn can_come(&mut self, kind: usize) -> Option<bool> {
        for index in 0..self.pending.len() {
            if self.state != State::Lost && !self.takes(self.pending[index].into(), true) {
                self.state = State::Lost;
            }
        }
        self.pending.clear();
        (self.state != State::Lost).then(|| self.takes(kind, false))
    }

    fn takes(&mut self, mut kind: usize, moves: bool) -> bool {
        let code = self.code;
        let (shadow, own_kind) = (Shadow { code, contextual: &self.contextual, stack: &[] }, kind);
        if self.state == State::OneWay {
            let fed = if moves {
                shadow.feed(&mut self.cursor, &mut kind, true, &mut self.fuel)
            } else {
                self.trial.borrow_from(&self.cursor);
                Shadow { stack: &self.cursor.own, ..shadow }.feed(&mut self.trial, &mut { kind }, false, &mut self.fuel)
            };
            if fed != Fed::Undecided {
                return fed != Fed::Failed;
            }
            let Cursor { place, own, idle_rounds, .. } = &self.cursor;
            self.ways.get_or_insert_default().begin(*place, own.len(), *idle_rounds as u32);
            self.state = State::SeveralWays;
        }
        let ways = self.ways.get_or_insert_default();
        let ahead = Ahead { kind, class: shadow.class(own_kind).filter(|&class| class != kind), fuel: self.fuel };
        let takes = [false, true][..1 + usize::from(moves)].iter().any(|&is_lenient| {
            ways.is_lenient = is_lenient;
            ways.takes(&code, &self.cursor.own, ahead, moves)
        });
        self.fuel = self.fuel.saturating_sub(ways.steps);
        if let Some((place, depth, idle_rounds)) = ways.sole_way().filter(|_| moves) {
            self.cursor.own.truncate(depth);
            (self.cursor.place, self.cursor.idle_rounds, self.state) = (place, idle_rounds as usize, State::OneWay);
        }
        takes
    }
}
