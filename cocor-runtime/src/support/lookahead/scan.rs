//! Runs both ways of a decision over the coming tokens, side by side, until one is left behind.
//!
//! Every way through later resolvers is followed, as a thread. Threads that call a production at the same token share
//! that call, as in GLL and Earley's parser, so their number is polynomial. The parser's own stack is read only by a
//! thread that leaves the production of the decision. A rival that meets a thread of the branch is dropped, as it can
//! get no further than that: this ends the scan of an ambiguous choice where its two readings join.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::memory::{Memory, SHORTEST, Summary};
use crate::support::code::{Code, EOF, Move, Op, Place};

/// A grammar may name EOF, which is then read again and again. This many decide.
const MOST_ENDS: usize = 4;

const FEWEST_BUCKETS: usize = 256;

const NONE: u32 = u32::MAX;

/// The reach of what has accepted the input, or is still running.
const ENDLESS: usize = usize::MAX;

/// The two sides, as bits.
const BRANCH: u8 = 1;
const RIVAL: u8 = 2;

/// A coming token.
#[derive(Clone, Copy)]
pub struct Ahead {
    pub kind: usize,
    /// What it also is, if it is a contextual keyword.
    pub class: Option<usize>,
    /// How many steps the scan may have taken after it.
    pub fuel: u64,
}

pub enum Outcome {
    Decided(bool),
    /// Both sides fail at the token with this distance.
    Tie(usize),
    TooHard,
}

impl Outcome {
    pub fn holds(self) -> Option<bool> {
        match self {
            Outcome::Decided(holds) => Some(holds),
            Outcome::Tie(_) => Some(true),
            Outcome::TooHard => None,
        }
    }
}

/// What a thread returns to.
#[derive(Clone, Copy, PartialEq)]
enum Frame {
    /// The parser's own, with so many below it.
    Active(u32),
    /// The index of a `Call`.
    Call(u32),
    /// Marks the entry of a call among the visits.
    Entry,
}

#[derive(Clone, Copy)]
struct Thread {
    place: Place,
    frame: Frame,
    /// How many open rounds have consumed nothing.
    idle_rounds: u32,
    /// Whether it has taken the token for the class that it also is.
    is_demoted: bool,
    /// In an active frame, whose thread it is. A call may serve both.
    side: u8,
}

/// A production, as called at one token.
#[derive(Clone)]
struct Call {
    entry: Place,
    start: usize,
    /// How many tokens it has got to.
    reach: usize,
    /// The latest of its callers.
    callers: u32,
    sides: u8,
    /// Whether it has ended at its first token, and whether a thread had demoted that.
    is_empty: [bool; 2],
    /// Whether it is worth remembering: it is not remembered already, and took its first token as it came.
    is_new: bool,
}

#[derive(Clone, Default)]
pub struct Scanning {
    /// The token that the threads are at, counted from the lookahead.
    distance: usize,
    /// The threads as they came to this token, and those that have consumed it.
    arrived: Vec<Thread>,
    consumed: Vec<Thread>,
    /// What is still to run at this token. The branch's own go first, so that it is a rival that is dropped.
    pending: Vec<Thread>,
    pending_rivals: Vec<Thread>,
    calls: Vec<Call>,
    /// Each with its call, and the caller before it.
    callers: Vec<(Thread, u32, u32)>,
    /// Each call that has ended, and where.
    ends: Vec<(u32, usize)>,
    /// The same for remembered calls, whose ends are still to come.
    due: BinaryHeap<Reverse<(usize, u32)>>,
    /// A hash table of the visits: for each bucket, the last token at which it had one, and the latest visit then.
    latest: Vec<(u64, u32)>,
    /// Each with the visit before it in its bucket, and the call that it has made.
    visits: Vec<(Thread, u32, u32)>,
    clock: u64,
    /// The sides that have accepted the input.
    accepted: u8,
    memory: Memory,
    /// The number of the lookahead, by which the memory goes.
    number: Option<usize>,
    pub steps: u64,
    /// Whether a chain that `NONASSOC` forbids is passed, as the parser does once it has reported it.
    pub is_lenient: bool,
    /// Whether a thread has failed at one.
    pub has_met_chain: bool,
}

impl Scanning {
    /// `place` is that of a `Resolve`. `frames` and `idle_rounds` are the parser's own.
    pub fn run(
        &mut self,
        code: &Code,
        place: Place,
        frames: &[Place],
        idle_rounds: u32,
        number: Option<usize>,
        token: &mut dyn FnMut(usize) -> Ahead,
    ) -> Outcome {
        self.reset(number);
        let frame = Frame::Active(frames.len() as u32);
        let starts = [(code.decode(place.address()).2, BRANCH), (place.address() + 1, RIVAL)];
        let thread =
            |(address, side)| Thread { place: place.moved(address), frame, idle_rounds, is_demoted: false, side };
        self.arrived.extend(starts.map(thread));
        // For each side: how many tokens it is known to fit, and the last token at which it will have a thread.
        let (mut reach, mut life, mut ends) = ([0; 2], [0; 2], 0);
        loop {
            let (ahead, first_call, first_caller) = (token(self.distance), self.calls.len(), self.callers.len());
            if !self.advance(code, frames, ahead) {
                return Outcome::TooHard;
            }
            self.share_sides(first_caller);
            let mut note = |sides: u8, far: usize, last: usize| {
                for side in (0..2).filter(|side| sides >> side & 1 == 1) {
                    (reach[side], life[side]) = (reach[side].max(far), life[side].max(last));
                }
            };
            note(self.accepted, ENDLESS, 0);
            note(
                self.consumed.iter().fold(0, |sides, thread| sides | self.sides(thread)),
                self.distance + 1,
                self.distance + 1,
            );
            for call in &self.calls[first_call..] {
                if let Some(known) = self.known(call.entry).filter(|_| !call.is_new && call.reach > call.start) {
                    note(call.sides, call.reach, known.ends.last().map_or(0, |end| call.start + end));
                }
            }
            ends += usize::from(ahead.kind == EOF);
            let [is_alive, has_rival] = life.map(|last| last > self.distance && ends < MOST_ENDS);
            let holds = reach[0] >= reach[1];
            if reach[0] == ENDLESS || if holds { !has_rival } else { !is_alive } {
                self.remember();
                let is_tie = reach == [self.distance; 2];
                return if is_tie { Outcome::Tie(self.distance) } else { Outcome::Decided(holds) };
            }
            self.move_on();
        }
    }

    /// Begins to follow all ways from `place`, with `depth` frames below it, one token at a time.
    pub fn begin(&mut self, place: Place, depth: usize, idle_rounds: u32) {
        self.reset(None);
        self.arrived.push(Thread {
            place,
            frame: Frame::Active(depth as u32),
            idle_rounds,
            is_demoted: false,
            side: BRANCH,
        });
    }

    /// Whether some way takes the token. If it `moves`, those that do are then the ways.
    pub fn takes(&mut self, code: &Code, frames: &[Place], ahead: Ahead, moves: bool) -> bool {
        let (calls, callers) = (self.calls.len(), self.callers.len());
        (self.steps, self.accepted) = (0, 0);
        let takes = self.advance(code, frames, ahead) && (self.accepted != 0 || !self.consumed.is_empty());
        self.ends.clear();
        if takes && moves {
            self.move_on();
        } else {
            self.calls.truncate(calls);
            self.callers.truncate(callers);
        }
        takes
    }

    /// What `begin` would take, if one way is left and it has no calls of its own.
    pub fn sole_way(&self) -> Option<(Place, usize, u32)> {
        let [Thread { place, frame: Frame::Active(depth), idle_rounds, .. }] = self.arrived[..] else { return None };
        Some((place, depth as usize, idle_rounds))
    }

    fn reset(&mut self, number: Option<usize>) {
        (self.distance, self.accepted, self.steps, self.number) = (0, 0, 0, number);
        self.has_met_chain = false;
        number.inspect(|&number| self.memory.forget(number));
        self.arrived.clear();
        self.calls.clear();
        self.callers.clear();
        self.ends.clear();
        self.due.clear();
    }

    /// Goes to the next token at which anything happens.
    fn move_on(&mut self) {
        core::mem::swap(&mut self.arrived, &mut self.consumed);
        let next_due = self.due.peek().map(|Reverse((distance, _))| *distance);
        self.distance = next_due.filter(|_| self.arrived.is_empty()).unwrap_or(self.distance + 1);
        while let Some(&Reverse((_, call))) =
            self.due.peek().filter(|Reverse((distance, _))| *distance == self.distance)
        {
            self.due.pop();
            self.end(call, false, |this, thread| this.arrived.push(thread));
        }
    }

    /// After a tie, the kinds up to `count` that some thread could have taken instead.
    pub fn expected(&mut self, code: &Code, frames: &[Place], count: usize) -> Vec<u64> {
        let mut kinds = vec![0; code.width];
        self.number = None;
        for kind in 0..count {
            self.advance(code, frames, Ahead { kind, class: None, fuel: u64::MAX });
            let can_come = !self.consumed.is_empty() || core::mem::take(&mut self.accepted) != 0;
            kinds[kind / 64] |= u64::from(can_come) << (kind % 64);
        }
        kinds
    }

    /// Runs the threads that have arrived, until each has consumed the token or failed. Tells whether the fuel lasted.
    fn advance(&mut self, code: &Code, frames: &[Place], ahead: Ahead) -> bool {
        self.clock += 1;
        self.latest.resize(self.latest.len().max(self.visits.len().next_power_of_two()).max(FEWEST_BUCKETS), (0, NONE));
        self.visits.clear();
        self.consumed.clear();
        (0..self.arrived.len()).for_each(|index| self.offer(self.arrived[index]));
        while let Some(thread) = self.pending.pop().or_else(|| self.pending_rivals.pop()) {
            if self.steps <= ahead.fuel && self.visit(thread, 0).is_none() {
                self.follow(code, frames, thread, ahead);
            }
        }
        self.steps <= ahead.fuel
    }

    fn offer(&mut self, thread: Thread) {
        let is_rival = matches!(thread.frame, Frame::Active(_)) && thread.side == RIVAL;
        if is_rival { &mut self.pending_rivals } else { &mut self.pending }.push(thread);
    }

    /// Notes that `thread` is here, unless one like it was at this token. Then it gives what that noted.
    fn visit(&mut self, thread: Thread, note: u32) -> Option<u32> {
        let frame = if let Frame::Active(index) | Frame::Call(index) = thread.frame { index } else { 0 };
        let bucket = (thread.place.address.wrapping_add(frame.wrapping_mul(61)) as usize) & (self.latest.len() - 1);
        let latest = &mut self.latest[bucket];
        let first = if latest.0 == self.clock { latest.1 } else { NONE };
        let mut index = first;
        while let Some((other, before, noted)) = self.visits.get(index as usize) {
            let key = |thread: &Thread| (thread.place, thread.frame, thread.idle_rounds, thread.is_demoted);
            if key(other) == key(&thread) {
                return Some(*noted);
            }
            (index, self.steps) = (*before, self.steps + 1);
        }
        *latest = (self.clock, self.visits.len() as u32);
        self.visits.push((thread, first, note));
        None
    }

    /// Runs one thread for as long as it has one way to go.
    fn follow(&mut self, code: &Code, frames: &[Place], mut thread: Thread, ahead: Ahead) {
        let mut kind = ahead.class.filter(|_| thread.is_demoted).unwrap_or(ahead.kind);
        loop {
            self.steps += 1;
            let step = code.step(thread.place, &mut kind, ahead.class);
            thread.is_demoted = kind != ahead.kind;
            thread.place = match step {
                Move::Go(next) => next,
                Move::Consume(place) => {
                    if let Frame::Call(call) = thread.frame {
                        self.calls[call as usize].reach = self.distance + 1;
                    }
                    let idle_rounds = if kind == EOF { thread.idle_rounds } else { 0 };
                    return self.consumed.push(Thread { place, idle_rounds, is_demoted: false, ..thread });
                }
                Move::Call { entry, back } => return self.call(entry, Thread { place: back, ..thread }),
                Move::Return => return self.leave(frames, thread),
                Move::Fork { taken, refused } => {
                    return [taken, refused].into_iter().for_each(|place| self.offer(Thread { place, ..thread }));
                }
                Move::End if kind == EOF => return self.accepted |= thread.side,
                Move::Reject(next) if code.decode(thread.place.address()).0 == Op::Apply => match self.is_lenient {
                    true => next,
                    false => return self.has_met_chain = true,
                },
                Move::Fail | Move::Reject(_) | Move::End => return,
                Move::Round(next) => {
                    thread.idle_rounds += 1;
                    next
                }
                Move::Again { again, .. } if thread.idle_rounds == 0 => again,
                Move::Again { exit, .. } | Move::Leave(exit) => {
                    thread.idle_rounds = thread.idle_rounds.saturating_sub(1);
                    exit
                }
            };
        }
    }

    fn known(&self, entry: Place) -> Option<&Summary> {
        self.memory.get(self.number? + self.distance, entry)
    }

    /// `back` is the thread as it goes on after the call.
    fn call(&mut self, entry: Place, back: Thread) {
        if self.visit(back.waiting(), 0).is_some() {
            return;
        }
        let (new, first) =
            (self.calls.len() as u32, Thread { place: entry, frame: Frame::Entry, idle_rounds: 0, ..back });
        let index = self.visit(first, new).unwrap_or_else(|| {
            let (start, is_new) = (self.distance, !back.is_demoted);
            let mut call = Call { entry, start, reach: start, callers: NONE, sides: 0, is_empty: [false; 2], is_new };
            match self.number.and_then(|number| self.memory.get(number + start, entry)).filter(|_| is_new) {
                Some(known) => {
                    (call.reach, call.is_new, call.is_empty[0]) = (start + known.reach, false, known.ends.contains(&0));
                    self.due.extend(known.ends.iter().filter(|&&end| end > 0).map(|end| Reverse((start + end, new))));
                    self.steps += known.ends.len() as u64;
                }
                None => self.pending.push(Thread { frame: Frame::Call(new), ..first }),
            }
            self.calls.push(call);
            new
        });
        let call = &mut self.calls[index as usize];
        let (before, is_empty) = (core::mem::replace(&mut call.callers, self.callers.len() as u32), call.is_empty);
        self.callers.push((back, index, before));
        for is_demoted in [false, true].into_iter().filter(|&is_demoted| is_empty[usize::from(is_demoted)]) {
            self.offer(Thread { is_demoted, ..back });
        }
    }

    fn leave(&mut self, frames: &[Place], thread: Thread) {
        match thread.frame {
            Frame::Call(call) => self.end(call, thread.is_demoted, Scanning::offer),
            Frame::Active(depth @ 1..) => {
                self.offer(Thread { place: frames[depth as usize - 1], frame: Frame::Active(depth - 1), ..thread })
            }
            _ => self.offer(Thread { place: Place::at(1), ..thread }),
        }
    }

    /// Ends a call here, and hands each of its callers to `resume`.
    fn end(&mut self, index: u32, is_demoted: bool, resume: fn(&mut Scanning, Thread)) {
        let call = &mut self.calls[index as usize];
        let (mut next, is_empty) = (call.callers, call.start == self.distance);
        call.is_empty[usize::from(is_demoted)] |= is_empty;
        self.ends.push((index, self.distance));
        while let Some(&(back, _, before)) = self.callers.get(next as usize) {
            resume(self, Thread { idle_rounds: if is_empty { back.idle_rounds } else { 0 }, is_demoted, ..back });
            (next, self.steps) = (before, self.steps + 1);
        }
    }

    fn sides(&self, thread: &Thread) -> u8 {
        if let Frame::Call(call) = thread.frame { self.calls[call as usize].sides } else { thread.side }
    }

    /// Gives each call of this token the sides of its callers.
    fn share_sides(&mut self, first_caller: usize) {
        let mut has_changed = true;
        while core::mem::take(&mut has_changed) {
            for (back, call, _) in &self.callers[first_caller..] {
                let sides = self.sides(back) | self.calls[*call as usize].sides;
                has_changed |= core::mem::replace(&mut self.calls[*call as usize].sides, sides) != sides;
            }
        }
    }

    /// Keeps a summary of each long call of which no thread is left.
    fn remember(&mut self) {
        let Some(number) = self.number.filter(|_| self.distance >= SHORTEST) else { return };
        let running = self.consumed.iter().filter_map(|thread| match thread.frame {
            Frame::Call(call) => Some(call),
            _ => None,
        });
        running
            .chain(self.due.iter().map(|Reverse((_, call))| *call))
            .for_each(|call| self.calls[call as usize].reach = ENDLESS);
        let mut has_changed = true;
        while core::mem::take(&mut has_changed) {
            for (back, call, _) in self.callers.iter().rev() {
                let reach = self.calls[*call as usize].reach;
                if let Frame::Call(caller) = back.frame
                    && self.calls[caller as usize].reach < reach
                {
                    (self.calls[caller as usize].reach, has_changed) = (reach, true);
                }
            }
        }
        let is_kept =
            |call: &&Call| call.is_new && call.start > 0 && (call.start + SHORTEST..ENDLESS).contains(&call.reach);
        for call in self.calls.iter().filter(is_kept) {
            self.memory.insert(number + call.start, call.entry, call.reach - call.start);
        }
        for &(index, end) in &self.ends {
            if let Some(call) = Some(&self.calls[index as usize]).filter(is_kept) {
                self.memory.add_end(number + call.start, call.entry, end - call.start);
            }
        }
    }
}

impl Thread {
    /// What is noted of a thread that waits for a call. It is unlike any that runs.
    fn waiting(self) -> Thread {
        Thread { idle_rounds: self.idle_rounds | 1 << 31, ..self }
    }
}
