//! The unbounded `LOOKAHEAD`s of source from release 0.1.1.
//!
//! Such a parser without Rust does not note its calls, and so cannot predict. It takes the first branch where its
//! automaton leaves a decision open. If it then fails, it restarts with the outcomes of a run of it as data.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::code::Code;
use super::parser::Descent;
use crate::abi::{self, Place, Program, TokenKind};
use crate::interpret::{Cache, Cursor, Fed, Op, States, Status, Symbol, Thread};
use crate::lex::{Input, RawToken, Scan, TokenBuffer};
use crate::predict::{Prediction, Predictor};

/// A finite automaton over the coming tokens, to which a pair of brackets with all between them is one symbol.
pub struct Skim<'a> {
    /// A row for each state, with an entry for each kind. An entry is 0 for no, 1 for yes, or `OPEN` plus the index of the
    /// next state's row: 5 says to go on with row 3. No entry leads back to row 0, which is the start.
    table: &'a [u8],
    /// What each kind adds to the depth of brackets.
    depths: &'a [i8],
}

/// The entry that leaves the decision open.
const OPEN: u8 = 2;

/// After so many symbols it does so too.
const MOST_SYMBOLS: usize = 64;

impl<'a> Skim<'a> {
    pub const NONE: Skim<'static> = Skim::new(&[], &[]);

    pub const fn new(table: &'a [u8], depths: &'a [i8]) -> Self {
        Skim { table, depths }
    }

    /// `kind` is that of the lookahead.
    #[inline(always)]
    fn run<'src, S: Scan<'src>>(&self, mut kind: S::Kind, buffer: &mut TokenBuffer<'src, S>) -> Option<bool> {
        let (mut entry, mut index) = (*self.table.get(kind.index())?, 0);
        for _ in 0..MOST_SYMBOLS {
            if entry <= OPEN {
                break;
            }
            if self.depths[kind.index()] > 0 {
                index = buffer.past_group(index, self.depths)?;
            }
            (kind, index) = (buffer.buffered(index)?.kind, index + 1);
            entry = self.table[usize::from(entry - OPEN) * self.depths.len() + kind.index()];
        }
        (entry < OPEN).then_some(entry == 1)
    }
}

/// Its operator loops do not decline, so a looser one must be kept from an operator that this one turns down.
fn barred(program: &Program, place: Place) -> u32 {
    let mut before = (0..place.address()).rev().map(|address| program.decode(address).0);
    let is_on_operator = before.find(|op| !matches!(op, Op::Test | Op::Resolve | Op::Look)) == Some(Op::Climb);
    if is_on_operator { place.address() as u32 } else { 0 }
}

#[inline(never)]
pub fn scan_ahead<'src>(parser: &mut impl Descent<'src>, skim: &Skim, code: &Code, place: Place) -> bool {
    let program = code.program().with_depths(skim.depths);
    let (_, la, engine) = parser.parts_mut();
    let holds = skim.run(la.kind, engine.buffer.get_mut()).unwrap_or_else(|| {
        let mut thread = abi::thread_at(parser, place);
        thread.status.barred = barred(&program, place);
        abi::race(parser, &program, thread)
    });
    if parser.code().is_some() {
        parser.parts_mut().2.repairs.replay.outcomes.push_back(holds);
    }
    holds
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn guess<'src>(parser: &mut impl Descent<'src>, skim: &Skim) -> bool {
    let (_, la, engine) = parser.parts_mut();
    if engine.repairs.searches == 0 {
        return skim.run(la.kind, engine.buffer.get_mut()).unwrap_or(true);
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
    buffer.replace(0, None, tokens, None);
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
        let barred = barred(&self.program, place);
        let status = Status { idle_rounds: status.idle_rounds, barred, ..Status::default() };
        match self.predictor.race(&self.program, input, la, Thread { place, status }) {
            Prediction::Decided(holds) => Some(holds),
            Prediction::Tie(..) => Some(true),
            Prediction::TooHard => None,
        }
    }
}
