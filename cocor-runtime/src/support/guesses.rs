//! The unbounded `LOOKAHEAD`s of source from release 0.1.1.
//!
//! Such a parser without Rust does not note its calls, and so cannot predict. It takes the first branch where its
//! automaton leaves a decision open. If it then fails, it restarts with the outcomes of a run of it as data.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::code::Code;
use super::parser::Descent;
use crate::abi::{self, LookaheadAutomaton, Place, Program};
use crate::interpret::{Cache, Cursor, Fed, Op, States, Status, Symbol, Thread};
use crate::lex::{Input, RawToken, Scan, TokenBuffer};
use crate::predict::{Prediction, Predictor};

pub struct Skim<'a>(LookaheadAutomaton<'a>, &'a [i8]);

impl<'a> Skim<'a> {
    pub const NONE: Skim<'static> = Skim::new(&[], &[]);

    pub const fn new(table: &'a [u8], depths: &'a [i8]) -> Self {
        Skim(LookaheadAutomaton::new(table), depths)
    }
}

/// Its operator loops do not decline, so a looser one must be kept from an operator that this one turns down.
fn is_on_operator(program: &Program, place: Place) -> bool {
    let mut before = (0..place.address()).rev().map(|address| program.decode(address).0);
    before.find(|op| !matches!(op, Op::Test | Op::Resolve | Op::Look)) == Some(Op::Climb)
}

#[inline(never)]
pub fn scan_ahead<'src>(
    parser: &mut impl Descent<'src>,
    Skim(automaton, depths): &Skim,
    code: &Code,
    place: Place,
) -> bool {
    let program = code.program().with_depths(depths);
    let (_, la, engine) = parser.parts_mut();
    let holds = automaton
        .run(depths, la.kind, engine.buffer.get_mut())
        .unwrap_or_else(|| abi::predict_in_full(parser, &program, place, is_on_operator(&program, place)));
    if parser.code().is_some() {
        parser.parts_mut().2.repairs.replay.outcomes.push_back(holds);
    }
    holds
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn guess<'src>(parser: &mut impl Descent<'src>, Skim(automaton, depths): &Skim) -> bool {
    let (_, la, engine) = parser.parts_mut();
    if engine.repairs.searches == 0 {
        return automaton.run(depths, la.kind, engine.buffer.get_mut()).unwrap_or(true);
    }
    engine.repairs.replay.outcomes.pop_front().unwrap_or_else(|| abi::give_up(parser))
}

pub fn begins_again<'src>(parser: &mut impl Descent<'src>) -> bool {
    let (_, _, engine) = parser.parts();
    let Some((tokens, code)) = engine.mended.clone().zip(parser.code()) else { return false };
    let outcomes = outcomes(code.program(), engine.repairs.entry(), &mut engine.buffer.borrow_mut(), tokens);
    parser.parts_mut().2.repairs.replay.outcomes = outcomes;
    abi::restarts(parser)
}

fn outcomes<'src>(
    program: Program,
    entry: u32,
    buffer: &mut TokenBuffer<'src, impl Scan<'src>>,
    tokens: Vec<RawToken>,
) -> VecDeque<bool> {
    let count = tokens.len();
    buffer.replace(Vec::new(), tokens);
    let mut run =
        Run { program, cursor: Cursor::at(entry), predictor: Predictor::default(), outcomes: VecDeque::new() };
    let mut cache = Cache::new(buffer.vocabulary().contextual_indices());
    let states = States { program, cache: &mut cache, fuel: 0 };
    (0..count).try_for_each(|_| run.take_token(&states, buffer));
    run.outcomes
}

/// The parser as data, with the outcomes of its predictions so far.
struct Run<'a> {
    program: Program<'a>,
    cursor: Cursor,
    predictor: Predictor,
    outcomes: VecDeque<bool>,
}

impl Run<'_> {
    /// `None` if it is over, or if a prediction takes too long.
    fn take_token(&mut self, states: &States, input: &mut dyn Input) -> Option<()> {
        let token = input.next_token();
        let candidates = states.candidates(Symbol::of(token.kind()));
        loop {
            let (place, [branch, rest]) = match self.cursor.feed(&self.program, &candidates) {
                Fed::Consumed(_) => return Some(()),
                Fed::Failed(crate::interpret::Failure::Chain) => continue,
                Fed::Accepted | Fed::Failed(_) => return None,
                Fed::Undecided(place, threads) => (place, threads),
            };
            let la = RawToken::new(candidates[usize::from(rest.status.candidate)].kind.into(), token.span(), false);
            let kind_at =
                |distance: usize| distance.checked_sub(1).and_then(|index| input.coming(index)).unwrap_or(la).kind();
            let holds = match self.program.peek(place, kind_at) {
                Some(holds) => holds,
                None => self.predict(input, la, place, rest.status).inspect(|&holds| self.outcomes.push_back(holds))?,
            };
            self.cursor.thread = if holds { branch } else { rest };
        }
    }

    fn predict(&mut self, input: &mut dyn Input, la: RawToken, place: Place, status: Status) -> Option<bool> {
        self.predictor.frames.truncate(0);
        self.cursor.frames.iter().for_each(|&frame| _ = self.predictor.frames.push(frame));
        let barred = if is_on_operator(&self.program, place) { place.address() as u32 } else { 0 };
        let status = Status { idle_rounds: status.idle_rounds, barred, ..Status::default() };
        match self.predictor.predict(self.program, input, la, Thread { place, status }) {
            Prediction::Decided(holds) => Some(holds),
            Prediction::Tie(..) => Some(true),
            Prediction::TooHard => None,
        }
    }
}
