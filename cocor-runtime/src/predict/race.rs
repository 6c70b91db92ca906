//! Runs two sides over the coming tokens until one is left behind. Each follows every way through later decisions, and
//! cuts the text as it would alone.

use alloc::vec::Vec;

use super::strand::{Position, Progress, Side, Strand, Track};
use super::summary::Summaries;
use crate::lex::Text;

/// Most races end within so many tokens, often inside a bracket. Only a longer one reads brackets whole.
const SHORT_RACE: usize = 12;

pub enum Outcome {
    /// The branch gets at least as far as the rival, or else not.
    Won(Side),
    /// Both fail at the token after this position.
    Tie(Position),
    /// The fuel has ended.
    TooHard,
}

/// The room for a race, which is kept for the next.
#[derive(Clone, Default)]
pub struct Race {
    pub summaries: Summaries,
    /// Those that have not yet tried their next token, the nearest first.
    waiting: Vec<Strand>,
    /// Those that have tried it last.
    pub latest: Vec<Strand>,
}

impl Race {
    /// `starts` has the branch, and then the rival.
    pub fn run(&mut self, track: &mut Track, text: &mut dyn Text, starts: [Strand; 2]) -> Outcome {
        self.begin(track, starts);
        let mut reach = starts.map(|start| start.position);
        for lap in 0.. {
            let is_running = |side: Side| self.waiting.iter().any(|strand| strand.side == side);
            let [branch, rival] = reach.map(|position| position.progress);
            if track.states.fuel == 0 {
                break;
            } else if branch == Progress::WHOLE {
                return Outcome::Won(Side::Branch);
            } else if branch == rival && self.waiting.is_empty() {
                return Outcome::Tie(reach[0]);
            } else if branch >= rival && !is_running(Side::Rival) {
                return Outcome::Won(Side::Branch);
            } else if branch < rival && !is_running(Side::Branch) {
                return Outcome::Won(Side::Rival);
            }
            self.lap(track, text, lap >= SHORT_RACE, &mut reach);
        }
        Outcome::TooHard
    }

    pub fn begin(&mut self, track: &mut Track, starts: impl IntoIterator<Item = Strand>) {
        self.waiting.clear();
        self.waiting.extend(starts);
        track.tidy(&mut self.waiting);
    }

    /// Runs one lap, and gives the strands that are left, unless one has accepted the input or the fuel has ended.
    pub fn go_on(&mut self, track: &mut Track, text: &mut dyn Text) -> Option<&[Strand]> {
        let mut reach = [self.waiting.first()?.position; 2];
        self.lap(track, text, true, &mut reach);
        let has_ended = track.states.fuel == 0 || reach.iter().any(|reach| reach.progress == Progress::WHOLE);
        (!has_ended).then_some(&self.waiting)
    }

    /// Moves the nearest strands on.
    fn lap(&mut self, track: &mut Track, text: &mut dyn Text, reads_groups: bool, reach: &mut [Position; 2]) {
        let nearest = self.waiting[0].position.progress;
        let count = self.waiting.partition_point(|strand| strand.position.progress == nearest);
        self.latest.clear();
        self.latest.extend(self.waiting.drain(..count));
        track.returns.clear();
        for side in [Side::Branch, Side::Rival] {
            let reach = &mut reach[side as usize];
            for strand in self.latest.iter().filter(|strand| strand.side == side) {
                let first_new = self.waiting.len();
                if reads_groups && strand.bracket > 0 {
                    *reach = self.summaries.read_group(track, text, strand, &mut self.waiting).max(*reach);
                } else if track.advance(text, strand, &mut self.waiting) {
                    reach.progress = Progress::WHOLE;
                }
                *reach = self.waiting[first_new..].iter().map(|new| new.position).fold(*reach, Position::max);
            }
        }
        track.tidy(&mut self.waiting);
    }
}
