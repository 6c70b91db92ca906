//! Moves some threads over their next token, each as it cuts the text. A race and its summaries are made of such steps.

use alloc::vec::Vec;

use smallvec::{SmallVec, smallvec};

use super::coming::{Party, parties};
use crate::collections::Set;
use crate::interpret::{Place, State, States, Status, Symbol};
use crate::lex::{Lexeme, Mark, RawToken, Text};

/// How far a text has been read. A later one is greater.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Progress {
    pub at: usize,
    /// The tokens since `at` last grew, such as dedents.
    empty_tokens: u32,
}

impl Progress {
    /// That of one who has accepted the input.
    pub const WHOLE: Progress = Progress { at: usize::MAX, empty_tokens: 0 };
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub progress: Progress,
    pub mark: Mark,
}

impl Position {
    pub fn of(mark: Mark) -> Position {
        Position { progress: Progress { at: mark.at, empty_tokens: 0 }, mark }
    }

    fn moved_to(&self, mark: Mark) -> Position {
        let empty_tokens = if mark.at == self.progress.at { self.progress.empty_tokens + 1 } else { 0 };
        Position { progress: Progress { at: mark.at, empty_tokens }, mark }
    }
}

/// The two sides of a decision. The branch wins a tie, so it goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Branch,
    Rival,
}

/// Threads of one side at one place in the text.
#[derive(Clone, Copy)]
pub struct Strand {
    pub position: Position,
    /// How many of the parser's own frames are below the bottom of `state`.
    pub depth: usize,
    pub side: Side,
    pub state: State,
    pub status: Status,
    /// What the token before it has added to the depth of brackets.
    pub bracket: i8,
}

/// The frames that have been returned to at the tokens in hand: the token's end and symbol, the depth, and the thread's status.
/// Who comes second can get no further than who came first, so this ends a race where its two sides join.
pub type Returns = Set<(usize, Symbol, usize, Status)>;

/// What strands move through.
pub struct Track<'t, 'a> {
    pub states: &'t mut States<'a>,
    /// Where the parser's active productions return to.
    pub frames: &'t [Place],
    pub returns: Returns,
}

/// The goal returns to this.
pub const END: Place = Place::at(1);

impl Track<'_, '_> {
    /// Adds what becomes of `strand` after its next token to `next`. Tells whether it has accepted the input.
    pub fn advance(&mut self, text: &mut dyn Text, strand: &Strand, next: &mut Vec<Strand>) -> bool {
        let (start, frames) = ((strand.position.mark, strand.state), &self.frames[..strand.depth]);
        let mut is_accepted = false;
        for party in parties(self.states, text, start, frames, &mut Vec::new()) {
            is_accepted |= self.take(strand, &party, next);
        }
        is_accepted
    }

    /// Whether `strand` could take a token of `kind`.
    pub fn takes(&mut self, strand: &Strand, kind: usize) -> bool {
        let (lexeme, mut next) =
            (Lexeme { token: RawToken::new(kind, 0..0, false), after: Mark::default() }, Vec::new());
        self.returns.clear();
        self.take(strand, &Party { state: strand.state, lexemes: smallvec![lexeme] }, &mut next) || !next.is_empty()
    }

    /// As `advance`, for a token that is cut.
    pub fn take(&mut self, strand: &Strand, Party { state, lexemes }: &Party, next: &mut Vec<Strand>) -> bool {
        let (symbol, mut is_accepted) = (self.states.symbol(lexemes), false);
        let mut pending: SmallVec<[_; 4]> = smallvec![(strand.depth, *state, strand.status)];
        while let Some((depth, state, status)) = pending.pop() {
            self.states.spend(1);
            for (index, lexeme) in lexemes.iter().enumerate() {
                let transition = self.states.transition(state, status, symbol, index);
                is_accepted |= transition.is_accepted;
                next.extend(transition.to.map(|state| Strand {
                    position: strand.position.moved_to(lexeme.after),
                    depth,
                    side: strand.side,
                    state,
                    status: status.after_token(),
                    bracket: self.states.program.depth(lexeme.token.kind()),
                }));
                // The exits are the same for each lexeme.
                if index > 0 || !transition.has_exits() {
                    continue;
                }
                let statuses =
                    SmallVec::<[Status; 2]>::from_iter(self.states.exits(transition).iter().map(|exit| exit.status));
                for status in statuses {
                    if self.returns.insert((lexeme.after.at, symbol, depth, status)) {
                        let place = depth.checked_sub(1).map_or(END, |top| self.frames[top]);
                        pending.push((depth.saturating_sub(1), self.states.of([place]), status));
                    }
                }
            }
        }
        is_accepted
    }

    /// Puts the nearest strands first, makes one of those that differ only in their states, and drops a rival that has
    /// joined the branch.
    pub fn tidy(&mut self, strands: &mut Vec<Strand>) {
        let stacks = &mut self.states.cache.stacks;
        let key = |strand: &Strand| (strand.position, strand.depth, strand.side);
        for next in 1..strands.len() {
            let place = strands[..next].partition_point(|earlier| key(earlier) <= key(&strands[next]));
            strands[place..=next].rotate_right(1);
        }
        strands.dedup_by(|later, kept| {
            let is_beside = (later.depth, later.status) == (kept.depth, kept.status) && later.position == kept.position;
            if is_beside && later.side == kept.side {
                kept.state = stacks.union(kept.state, later.state);
            }
            is_beside && (later.side == kept.side || stacks.is_within(later.state, kept.state))
        });
    }
}
