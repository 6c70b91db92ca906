//! How the parser moves: what each operation does with the lookahead. Only the stack is left to the caller.

use core::hash::{Hash, Hasher};

use super::level::Level;
use super::place::{Pairs, Place};
use super::program::{Candidate, Op, Program};
use crate::lex::EOF;

/// One way through the parser.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Thread {
    pub place: Place,
    pub status: Status,
}

/// All that has happened to a thread since its last token.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Status {
    /// The index of the candidate that it takes the lookahead for.
    pub candidate: u16,
    /// Whether it has chosen that one for good.
    pub is_pinned: bool,
    /// How many of the open rounds of loops have consumed nothing. They are the innermost.
    pub idle_rounds: u16,
    /// Whether an operand has turned the lookahead down as its operator.
    pub has_declined: bool,
    /// Whether it has passed a `SYNC`.
    pub is_synchronized: bool,
    /// Whether it passes a chain that `NONASSOC` forbids, as the parser does once it has reported it.
    pub is_lenient: bool,
    /// The address of a test whose branch it does not take, or 0.
    pub barred: u32,
    /// The pairs that conditions have forbidden from the lookahead on.
    pub forbidden: Pairs,
}

/// Why a thread has stopped.
#[derive(Clone, Copy)]
pub enum Move {
    /// It has taken the lookahead, and is after it.
    Consume,
    /// It is where this call returns to.
    Call(Place),
    Return,
    /// A resolver or a prediction chooses: between the branch, which wins a tie, and the rest.
    Fork([Thread; 2]),
    /// It has passed the tokens of the set with this index, and can go on.
    Pass(usize),
    Accept,
    Fail(Failure),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    /// The lookahead does not fit the operation at which the thread is.
    Mismatch,
    /// No branch is taken. The thread is after the decision, where the parser goes on.
    NoBranch,
    /// `NONASSOC` forbids the operator. The thread is after that test.
    Chain,
}

/// It is part of most keys, so its fields are not hashed one by one.
impl Hash for Status {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let flags = [self.is_pinned, self.has_declined, self.is_synchronized, self.is_lenient];
        let flags = flags.into_iter().fold(0, |all, flag| all << 1 | u16::from(flag));
        let parts = [self.candidate, self.idle_rounds, self.forbidden, flags ^ (self.barred as u16) << 4];
        state.write_u64(parts.into_iter().fold(0, |all, part| all << 16 | u64::from(part)));
    }
}

impl Status {
    /// What is left of it after a token.
    #[must_use]
    pub fn after_token(self) -> Status {
        Status { is_lenient: self.is_lenient, ..Status::default() }
    }

    /// Takes the lookahead for the first candidate from the current one on that `fits`, and tells whether there is one.
    #[inline]
    fn fit(&mut self, candidates: &[Candidate], fits: impl Fn(Candidate) -> bool) -> bool {
        let first = usize::from(self.candidate);
        let open = if self.is_pinned { &candidates[first..=first] } else { &candidates[first..] };
        let found = open.iter().position(|&candidate| fits(candidate));
        self.candidate += found.unwrap_or(0) as u16;
        found.is_some()
    }

    /// The same for a condition, which must still hold when the token is consumed.
    fn require(&mut self, candidates: &[Candidate], fits: impl Fn(Candidate) -> bool) -> bool {
        let holds = self.fit(candidates, &fits);
        self.is_pinned |= holds && !candidates[usize::from(self.candidate)..].iter().all(|&later| fits(later));
        holds
    }
}

impl Program<'_> {
    /// Runs `thread` for as long as it has one way to go and needs no stack. Each operation takes one of `fuel`.
    ///
    /// A grammar may name EOF. That is matched again and again, so it is no token that a thread consumes.
    pub fn run(&self, thread: &mut Thread, candidates: &[Candidate], fuel: &mut u64) -> Move {
        if let begun @ 1.. = thread.place.begun_pairs() {
            if !thread.status.require(candidates, |token| self.pairs_with(begun, 1, token) == 0) {
                return Move::Fail(Failure::Mismatch);
            }
            thread.place = thread.place.with_begun_pairs(0);
        }
        let moved = self.operations(thread, candidates, fuel);
        if let (Move::Consume, forbidden @ 1..) = (moved, thread.status.forbidden) {
            let token = candidates[usize::from(thread.status.candidate)];
            thread.place = thread.place.with_begun_pairs(self.pairs_with(forbidden, 0, token));
        }
        moved
    }

    #[inline]
    fn operations(&self, thread: &mut Thread, candidates: &[Candidate], fuel: &mut u64) -> Move {
        let mut bound = Level::ANY;
        loop {
            *fuel = fuel.saturating_sub(1);
            let Thread { place, status } = thread;
            let here = *place;
            let (op, index, address) = self.decode(here.address());
            let (next, target) = (here.moved(here.address() + 1), here.moved(address));
            let token = candidates[usize::from(status.candidate)];
            let (kind, is_in) = (usize::from(token.kind), |set: usize| self.has(set, token));
            let (loosest, level) = (here.loosest(), here.level());
            *place = next;
            match op {
                Op::Match | Op::MatchAny | Op::Check => {
                    let fits = |token: Candidate| {
                        if op == Op::Match { usize::from(token.kind) == index } else { self.has(index, token) }
                    };
                    if !status.fit(candidates, fits) {
                        *place = here;
                        return Move::Fail(Failure::Mismatch);
                    } else if op != Op::Check && kind != EOF {
                        return Move::Consume;
                    }
                }
                Op::Require if !status.require(candidates, |token| self.has(index, token)) => {
                    *place = here;
                    return Move::Fail(Failure::Mismatch);
                }
                Op::Forbid => status.forbidden |= 1 << index,
                Op::Bound => bound = Level::from_bits(address as u16),
                Op::Separate if kind != index => *place = target,
                Op::Take | Op::Separate if kind != EOF => return Move::Consume,
                Op::Call => return Move::Call(target.with(bound, Level::ANY)),
                Op::CallOperand => return Move::Call(target.with(level.operand(), Level::ANY)),
                Op::Return => {
                    *place = here;
                    return Move::Return;
                }
                Op::Jump => *place = target,
                Op::Test if is_in(index) => *place = target,
                Op::Resolve | Op::Look => {
                    let set = if op == Op::Look { self.decode(index).1 } else { index };
                    if is_in(set) && status.barred as usize != here.address() {
                        return Move::Fork([Thread { place: target, status: *status }, *thread]);
                    }
                }
                Op::Choose
                    if is_in(index) && !status.is_pinned && usize::from(status.candidate) + 1 < candidates.len() =>
                {
                    let kept = Thread { place: next, status: Status { is_pinned: true, ..*status } };
                    let hidden = Thread { place: here, status: Status { candidate: status.candidate + 1, ..*status } };
                    return Move::Fork(if address == 0 { [kept, hidden] } else { [hidden, kept] });
                }
                Op::Level if is_in(index) => *place = next.with(loosest, level.then(Level::from_bits(address as u16))),
                Op::Climb if level < loosest || status.has_declined => *place = target,
                Op::Decline => status.has_declined = level.is_declined(loosest, status.has_declined),
                Op::Apply if level.is_chained() && !status.is_lenient => return Move::Fail(Failure::Chain),
                Op::Reject => return Move::Fail(Failure::NoBranch),
                Op::Pass => return Move::Pass(index),
                Op::Round => status.idle_rounds = status.idle_rounds.saturating_add(1),
                Op::Again if status.idle_rounds == 0 => *place = target,
                Op::Again | Op::Leave => status.idle_rounds = status.idle_rounds.saturating_sub(1),
                Op::Nothing => status.is_synchronized |= index != 0,
                Op::End => {
                    *place = here;
                    return if kind == EOF { Move::Accept } else { Move::Fail(Failure::Mismatch) };
                }
                Op::Take | Op::Separate | Op::Test | Op::Choose | Op::Level | Op::Climb | Op::Apply | Op::Require => {}
            }
        }
    }

    /// Where a thread at `place` comes by jumps alone. Threads that meet there can be made one a token sooner.
    pub fn past_jumps(&self, mut place: Place) -> Place {
        while let (Op::Jump, _, address) = self.decode(place.address()) {
            place = place.moved(address);
        }
        place
    }
}
