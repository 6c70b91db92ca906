//! Prediction for a real parser: what it must know of the parser's place, and what it keeps between decisions.

use alloc::vec;
use alloc::vec::Vec;

use super::automaton::Entry;
use super::frames::Frames;
use super::learning::Learner;
use super::memory::{Loan, Memory};
use super::race::{Outcome, Race};
use super::strand::{Position, Side, Strand, Track};
use super::upcoming::Upcoming;
use super::walk::{Walk, walk_in_buffer, walk_quickly};
use crate::interpret::{Program, States, Status, Thread};
use crate::lex::{Buffered, Input, RawToken, Scan, Text, TokenBuffer};
use crate::token::TokenKind;

/// The steps of one prediction, and of all together, before those that each byte of the input adds.
pub const MOST_STEPS: u64 = 20_000_000;
const STEPS_FOR_A_BYTE: u64 = 20;
const STEPS_FOR_A_BYTE_IN_ALL: u64 = 1_000;

pub enum Prediction {
    /// Whether the branch is taken.
    Decided(bool),
    /// Both sides fail at this token, where they could have taken the kinds of this set.
    Tie(RawToken, Vec<u64>),
    TooHard,
}

/// What the predictions of a parse have taken so far, apart from those that `recall` has made.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    /// The tokens after the lookahead that they have read or stepped over.
    pub tokens: u64,
    /// The automaton's look-ups.
    pub look_ups: u64,
    pub races: u64,
    /// The interpreter's operations, for races and to fill the automaton.
    pub steps: u64,
}

#[derive(Default)]
pub struct Predictor {
    /// Where each active production returns to, if a prediction can begin in it.
    pub frames: Frames,
    pub memory: Loan,
    pub effort: Effort,
    /// The steps that races have taken. Those of the automaton leave them their whole limit.
    raced: u64,
    /// The offset up to which predictions have read the text past a stall.
    pub horizon: usize,
}

impl Predictor {
    /// The coming tokens have changed.
    #[inline]
    pub fn forget_tokens(&mut self) {
        self.memory.peek_mut().into_iter().for_each(Memory::forget_input);
    }

    /// Forgets what lies past stalls, if the parser has come beyond it.
    #[inline]
    fn pass(&mut self, offset: usize) {
        if let Some(memory) = self.memory.peek_mut().filter(|_| self.horizon > 0 && offset > self.horizon) {
            self.horizon = 0;
            memory.forget_input();
        }
    }

    /// Keeps only what holds for any input.
    pub fn restart(&mut self) {
        self.forget_tokens();
        self.frames.truncate(0);
        (self.effort.steps, self.raced, self.horizon) = (0, 0, 0);
    }

    /// As `walk`, by the usual entries alone.
    #[inline(always)]
    pub fn recall<K: TokenKind>(&self, thread: Thread, la: K, coming: &[Buffered<K>]) -> Option<bool> {
        let automaton = &self.memory.peek()?.automaton;
        walk_quickly(automaton, automaton.starts.get(thread)?, la, coming)
    }

    /// The same, by more of its entries.
    #[inline(always)]
    pub fn recall_further<'src, S: Scan<'src>>(
        &mut self,
        program: &Program,
        (thread, la): (Thread, S::Kind),
        buffer: &mut TokenBuffer<'src, S>,
    ) -> Option<bool> {
        // Where groups end past a stall, the buffer would be searched for their closers in vain.
        let automaton = &self.memory.peek().filter(|memory| memory.closers.is_empty())?.automaton;
        walk_in_buffer(automaton, (automaton.starts.get(thread)?, la), (program.depths, self.frames.as_slice()), buffer)
    }

    /// Whether the parser, which is `thread`, is to take the branch of its fork, if the automaton can tell.
    pub fn walk(&mut self, program: &Program, input: &mut dyn Input, la: RawToken, thread: Thread) -> Option<bool> {
        let fuel = fuel(input, self.effort.steps - self.raced);
        self.pass(la.start);
        let Memory { cache, automaton, closers, race, .. } = self.memory.get(program, input);
        let (start, mut states) = (automaton.start(thread), States { program: *program, cache, fuel });
        let learner = Learner::new(automaton, &mut states, self.frames.as_slice());
        let mut walk = Walk::new(learner, input, (closers, race), la);
        let outcome = walk.run(start);
        self.horizon = self.horizon.max(walk.horizon);
        self.effort.tokens += walk.passed as u64;
        self.effort.look_ups += walk.look_ups;
        self.effort.steps += fuel - states.fuel;
        Entry::of(outcome).outcome()
    }

    /// The same by a race, which can always tell.
    pub fn race(&mut self, program: &Program, input: &mut dyn Input, la: RawToken, thread: Thread) -> Prediction {
        let (fuel, kinds) = (fuel(input, self.raced), input.vocabulary().invalid());
        self.pass(la.start);
        let Memory { cache, race, returns, .. } = self.memory.get(program, input);
        let stall = input.cutter().map(|cutter| cutter.mark().at);
        let (mut states, mut text) =
            (States { program: *program, cache, fuel }, Upcoming::new(input, la, program.asks_about_lines()));
        let (start, symbol) = (text.start(), states.symbol(&text.lookahead()));
        let Some([branch, rival]) = states.sides(thread, symbol) else { return Prediction::Decided(false) };
        let frames = self.frames.as_slice();
        let starts = [(branch, Side::Branch), (rival, Side::Rival)].map(|(Thread { place, status }, side)| Strand {
            position: Position::of(start),
            depth: frames.len(),
            side,
            state: states.of([place]),
            status,
            bracket: 0,
        });
        race.summaries.pass(start.at, stall);
        let mut track = Track { states: &mut states, frames, returns: core::mem::take(returns) };
        let prediction = decide(race, &mut track, &mut text, starts, kinds);
        *returns = track.returns;
        self.horizon = self.horizon.max(text.horizon);
        self.effort.tokens += text.cuts;
        self.effort.races += 1;
        self.raced += fuel - states.fuel;
        self.effort.steps += fuel - states.fuel;
        prediction
    }
}

/// The steps for one prediction, after so many have been `spent`.
#[inline]
fn fuel(input: &dyn Input, spent: u64) -> u64 {
    let length = input.source().len() as u64;
    let left = (MOST_STEPS + STEPS_FOR_A_BYTE_IN_ALL * length).saturating_sub(spent);
    left.min(MOST_STEPS + STEPS_FOR_A_BYTE * length)
}

/// `kinds` is the number of those that are tokens.
fn decide(race: &mut Race, track: &mut Track, text: &mut dyn Text, starts: [Strand; 2], kinds: usize) -> Prediction {
    let mut outcome = race.run(track, text, starts);
    // If both fail at a chain that `NONASSOC` forbids, the parser will go on after that.
    if let Outcome::Tie(_) = outcome {
        let lenient = starts.map(|start| Strand { status: Status { is_lenient: true, ..start.status }, ..start });
        outcome = race.run(track, text, lenient);
    }
    match outcome {
        Outcome::Won(side) => Prediction::Decided(side == Side::Branch),
        Outcome::TooHard => Prediction::TooHard,
        Outcome::Tie(position) => {
            let mut expected = vec![0; track.states.program.width];
            for strand in race.latest.iter().filter(|strand| strand.position == position) {
                for kind in (0..kinds).filter(|&kind| track.takes(strand, kind)) {
                    expected[kind / 64] |= 1 << (kind % 64);
                }
            }
            Prediction::Tie(text.cut(&mut { position.mark }, &mut |_| None), expected)
        }
    }
}
