//! Full prediction for a real parser: what it must know of the parser's place, and what it keeps between decisions.

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::frames::Frames;
use super::race::{Outcome, Race};
use super::strand::{Position, Returns, Side, Strand, Track};
use super::upcoming::Upcoming;
use crate::interpret::{Cache, Move, Program, Set, States, Status, Thread};
use crate::lex::{Input, RawToken};

/// The steps of one prediction, and of all together, before those that each byte of the input adds.
pub const MOST_STEPS: u64 = 20_000_000;
const STEPS_FOR_A_BYTE: u64 = 20;
const STEPS_FOR_A_BYTE_IN_ALL: u64 = 1_000;

/// A cache of this size is dropped before the next prediction.
const LARGEST_CACHE: usize = 1 << 18;

pub enum Prediction {
    /// Whether the branch is taken.
    Decided(bool),
    /// Both sides fail at this token, where they could have taken the kinds of this set.
    Tie(RawToken, Vec<u64>),
    TooHard,
}

#[derive(Default)]
pub struct Predictor {
    /// Where each active production returns to, if a prediction can begin in it.
    pub frames: Frames,
    memory: Option<Box<Memory>>,
    steps: u64,
}

struct Memory {
    cache: Box<Cache>,
    race: Race,
    returns: Returns,
}

impl Predictor {
    /// The coming tokens have changed, or have other marks.
    #[inline]
    pub fn forget_tokens(&mut self) {
        if let Some(memory) = &mut self.memory {
            memory.race.summaries.clear();
        }
    }

    /// Which side of its fork the parser, which is `thread`, is to take. What that has barred holds for the rival.
    pub fn predict(
        &mut self,
        program: Program,
        input: &mut dyn Input,
        lookahead: RawToken,
        thread: Thread,
    ) -> Prediction {
        self.memory.take_if(|memory| memory.cache.size() > LARGEST_CACHE);
        let (vocabulary, length) = (input.vocabulary(), input.source().len() as u64);
        let Memory { cache, race, returns } = &mut **self.memory.get_or_insert_with(|| {
            let cache = Cache::new(vocabulary.contextual_indices());
            Box::new(Memory { cache, race: Race::default(), returns: Set::default() })
        });
        let left = (MOST_STEPS + STEPS_FOR_A_BYTE_IN_ALL * length).saturating_sub(self.steps);
        let (fuel, kinds) = (left.min(MOST_STEPS + STEPS_FOR_A_BYTE * length), vocabulary.invalid());
        let (mut states, mut text) =
            (States { program, cache, fuel }, Upcoming::new(input, lookahead, program.asks_about_lines()));
        let (start, symbol) = (text.start(), states.symbol(&text.lookahead()));
        let mut at_fork = Thread { status: Status { barred: 0, ..thread.status }, ..thread };
        let moved = program.run(&mut at_fork, &states.candidates(symbol), &mut 0);
        let (Move::Fork([branch, mut rival]), true) = (moved, at_fork.place.address() == thread.place.address() + 1)
        else {
            // An earlier resolver of the decision has given the lookahead a kind that the branch does not take.
            return Prediction::Decided(false);
        };
        rival.status.barred = thread.status.barred;
        let frames = self.frames.as_slice();
        let starts = [(branch, Side::Branch), (rival, Side::Rival)].map(|(Thread { place, status }, side)| Strand {
            position: Position::of(start),
            depth: frames.len(),
            side,
            state: states.of([place]),
            status,
            bracket: 0,
        });
        race.summaries.pass(start.at);
        let mut track = Track { states: &mut states, text: &mut text, frames, returns: core::mem::take(returns) };
        let prediction = decide(race, &mut track, starts, kinds);
        *returns = track.returns;
        self.steps += fuel - states.fuel;
        prediction
    }
}

/// `kinds` is the number of those that are tokens.
fn decide(race: &mut Race, track: &mut Track, starts: [Strand; 2], kinds: usize) -> Prediction {
    let mut outcome = race.run(track, starts);
    // If both fail at a chain that `NONASSOC` forbids, the parser will go on after that.
    if let Outcome::Tie(_) = outcome {
        let lenient = starts.map(|start| Strand { status: Status { is_lenient: true, ..start.status }, ..start });
        outcome = race.run(track, lenient);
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
            Prediction::Tie(track.text.cut(&mut { position.mark }, &mut |_| None), expected)
        }
    }
}
