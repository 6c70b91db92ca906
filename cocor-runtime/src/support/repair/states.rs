//! Takes a parser as data, and gives an automaton over tokens, whose states are made as they are needed.
//!
//! A state has every way that the parser can be in, since it follows both sides of each resolver and `LOOKAHEAD`.
//! Ways at one place share a graph of stacks, as in ANTLR's ALL(*). Each stack exists once, so a state is a number:
//! cheap to keep, to go back to, and to compare.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use crate::support::code::{Code, EOF, Move, Op, Place};
use crate::support::order::sort_by_key;
use crate::support::shadow::Cursor;

/// The steps that all work on an input may take, and those that each of its bytes adds.
const MOST_STEPS: u64 = 200_000_000;
const STEPS_FOR_A_BYTE: u64 = 2_000;

/// The steps for one token in one state.
const MOST_STEPS_AT_ONCE: u64 = 1_000_000;

/// A set of stacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct State(u32);

impl State {
    /// Has no stack. It is what the goal is called from, and where the accepted input leads.
    pub const END: State = State(0);
}

/// The top of some stacks, and what is below it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    pub place: Place,
    pub below: State,
}

/// The lists here end at the index 0.
#[derive(Default)]
struct Entry {
    links: Range<u32>,
    /// The latest of its transitions.
    transitions: u32,
    /// The latest state of one link that has this below it, and the one before this in such a list.
    above: u32,
    sibling: u32,
}

#[derive(Clone, Copy, Default)]
struct Transition {
    kind: u16,
    is_synchronized: bool,
    to: Option<State>,
    before: u32,
}

/// A way to a token.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Way {
    pub link: Link,
    /// How many of its active productions began at this token.
    pub entered: u32,
    /// How many open rounds have consumed nothing.
    idle_rounds: u32,
    kind: usize,
    is_synchronized: bool,
}

/// What the ways of a state do with one token.
#[derive(Default)]
pub struct Ways {
    pub consumed: Vec<Way>,
    /// The stacks that they returned to, other than those that they made.
    pub left: Vec<State>,
    /// Where the first of those that fail does so.
    pub failed: Option<Link>,
    pub is_accepted: bool,
}

pub struct States<'a> {
    pub code: Code<'a>,
    /// Each contextual keyword, and the class that it is also in.
    contextual: &'a [(usize, usize)],
    entries: Vec<Entry>,
    links: Vec<Link>,
    merged: BTreeMap<Vec<Link>, State>,
    transitions: Vec<Transition>,
    /// Worked out when it is first needed.
    distances: Vec<u32>,
    pub fuel: u64,
}

impl<'a> States<'a> {
    /// `input` is its length.
    pub fn new(code: Code<'a>, contextual: &'a [(usize, usize)], input: usize) -> Self {
        States {
            code,
            contextual,
            entries: vec![Entry::default()],
            links: Vec::new(),
            merged: BTreeMap::new(),
            transitions: vec![Transition::default()],
            distances: Vec::new(),
            fuel: MOST_STEPS + STEPS_FOR_A_BYTE * input as u64,
        }
    }

    pub fn of(&mut self, cursor: &Cursor) -> State {
        cursor.own.iter().chain([&cursor.place]).fold(State::END, |below, &place| self.single(Link { place, below }))
    }

    pub fn links(&self, state: State) -> &[Link] {
        let Range { start, end } = self.entries[state.0 as usize].links;
        &self.links[start as usize..end as usize]
    }

    fn add(&mut self, links: &[Link], sibling: u32) -> State {
        let start = self.links.len() as u32;
        self.links.extend(links);
        self.entries.push(Entry { links: start..self.links.len() as u32, sibling, ..Entry::default() });
        State(self.entries.len() as u32 - 1)
    }

    fn single(&mut self, link: Link) -> State {
        let latest = self.entries[link.below.0 as usize].above;
        let mut known = core::iter::successors(Some(latest), |&index| Some(self.entries[index as usize].sibling))
            .take_while(|&index| index != 0);
        known.find(|&index| self.links(State(index))[0] == link).map(State).unwrap_or_else(|| {
            let new = self.add(&[link], latest);
            self.entries[link.below.0 as usize].above = new.0;
            new
        })
    }

    fn union(&mut self, mut links: Vec<Link>) -> State {
        sort_by_key(&mut links, Clone::clone);
        links.dedup();
        self.spend(links.len());
        match (&links[..], self.merged.get(&links)) {
            (&[only], _) => self.single(only),
            (_, Some(&known)) => known,
            _ => {
                let new = self.add(&links, 0);
                self.merged.insert(links, new);
                new
            }
        }
    }

    pub fn spend(&mut self, steps: usize) {
        self.fuel = self.fuel.saturating_sub(steps as u64);
    }

    /// The state after a token of `kind`, if that can come.
    pub fn after(&mut self, state: State, kind: usize) -> Option<State> {
        self.transition(state, kind).to
    }

    /// Whether the way to that token passes a `SYNC`.
    pub fn is_synchronized(&mut self, state: State, kind: usize) -> bool {
        self.transition(state, kind).is_synchronized
    }

    fn transition(&mut self, state: State, kind: usize) -> Transition {
        let latest = self.entries[state.0 as usize].transitions;
        let mut index = latest;
        while index != 0 {
            let known = self.transitions[index as usize];
            if usize::from(known.kind) == kind {
                return known;
            }
            index = known.before;
        }
        let Ways { mut consumed, is_accepted, .. } = self.ways(state, kind, true);
        sort_by_key(&mut consumed, |way| way.link);
        let mut tops = Vec::new();
        for ways in consumed.chunk_by(|a, b| a.link.place == b.link.place) {
            let below = match ways {
                [only] => only.link.below,
                _ => self.union(ways.iter().flat_map(|way| self.links(way.link.below)).copied().collect()),
            };
            tops.push(Link { place: ways[0].link.place, below });
        }
        let to = if tops.is_empty() { is_accepted.then_some(State::END) } else { Some(self.union(tops)) };
        let is_synchronized = consumed.iter().any(|way| way.is_synchronized);
        if self.fuel == 0 {
            return Transition::default();
        }
        self.entries[state.0 as usize].transitions = self.transitions.len() as u32;
        self.transitions.push(Transition { kind: kind as u16, is_synchronized, to, before: latest });
        self.transitions[self.transitions.len() - 1]
    }

    /// Runs each way of `state` until it has consumed `kind` or failed. If it `demotes`, a contextual keyword may be
    /// taken for its class. A grammar may name EOF, which ways then consume and go on.
    pub fn ways(&mut self, state: State, kind: usize, demotes: bool) -> Ways {
        let class = self.contextual.iter().find(|(keyword, _)| demotes && *keyword == kind).map(|&(_, class)| class);
        let first = |&link: &Link| Way { link, entered: 0, idle_rounds: 0, kind, is_synchronized: false };
        let mut pending = Vec::from_iter(self.links(state).iter().rev().map(first));
        let (mut ways, mut seen) = (Ways::default(), BTreeSet::new());
        let floor = self.fuel.saturating_sub(MOST_STEPS_AT_ONCE);
        while let Some(mut way) = pending.pop() {
            while self.fuel > floor {
                self.fuel -= 1;
                let Link { place, below } = way.link;
                let (op, index, _) = self.code.decode(place.address());
                way.is_synchronized |= op == Op::Nothing && index != 0;
                way.link.place = match self.code.step(place, &mut way.kind, class) {
                    Move::Go(next) => next,
                    Move::Consume(next) if kind == EOF => next,
                    Move::Consume(place) => {
                        ways.consumed.push(Way { link: Link { place, below }, ..way });
                        break;
                    }
                    Move::Call { entry, back } => {
                        (way.link.below, way.entered) = (self.single(Link { place: back, below }), way.entered + 1);
                        entry
                    }
                    Move::Return => {
                        ways.left.extend((way.entered == 0).then_some(below));
                        let back = |&link: &Link| Way { link, entered: way.entered.saturating_sub(1), ..way };
                        match self.links(below) {
                            [only] => way = back(only),
                            links => {
                                pending.extend(links.iter().rev().map(back).filter(|&way| seen.insert(way)));
                                break;
                            }
                        }
                        way.link.place
                    }
                    Move::Fork { taken, refused } => {
                        let at = |place| Way { link: Link { place, below }, ..way };
                        pending.extend([at(refused), at(taken)].into_iter().filter(|&way| seen.insert(way)));
                        break;
                    }
                    // The parser reports a chain that `NONASSOC` forbids, and goes on.
                    Move::Reject(next) if op == Op::Apply => next,
                    Move::End if kind == EOF => {
                        ways.is_accepted = true;
                        break;
                    }
                    Move::Fail | Move::Reject(_) | Move::End => {
                        ways.failed.get_or_insert(way.link);
                        break;
                    }
                    Move::Round(next) => {
                        way.idle_rounds += 1;
                        next
                    }
                    Move::Again { again, .. } if way.idle_rounds == 0 => again,
                    Move::Again { exit, .. } | Move::Leave(exit) => {
                        way.idle_rounds = way.idle_rounds.saturating_sub(1);
                        exit
                    }
                };
            }
        }
        self.fuel = if self.fuel > floor { self.fuel } else { 0 };
        ways
    }

    /// `stack`, the first of the stacks below that, and so on.
    pub fn chain(&self, stack: State) -> impl Iterator<Item = (State, Link)> {
        let top = |stack: State| Some((stack, *self.links(stack).first()?));
        core::iter::successors(top(stack), move |(_, link)| top(link.below))
    }

    /// The next token on the shortest way from `state` to the end of the input, and whether that way
    /// leaves no choice of it.
    pub fn escape(&mut self, state: State) -> Option<(usize, bool)> {
        if self.distances.is_empty() {
            self.distances = self.code.distances();
        }
        let (code, distances) = (self.code, &self.distances);
        let nearest = |state: State| self.links(state).iter().min_by_key(|link| distances[link.place.address()]);
        let Link { place, mut below } = *nearest(state)?;
        let (mut at, mut own) = (place.address(), Vec::new());
        for _ in 0..MOST_STEPS_AT_ONCE / 100 {
            let (op, index, address) = code.decode(at);
            at += 1;
            match op {
                Op::Match => return Some((index, true)),
                Op::Test | Op::Resolve | Op::Look if distances[address] >= distances[at] => {}
                Op::MatchAny | Op::Test | Op::Resolve | Op::Look => {
                    let set = if op == Op::Look { code.decode(index).1 } else { index };
                    return code.members(set).next().map(|kind| (kind, false));
                }
                Op::Call | Op::CallOperand => own.push(core::mem::replace(&mut at, address)),
                Op::Return => {
                    at = own.pop().or_else(|| {
                        nearest(below).inspect(|link| below = link.below).map(|link| link.place.address())
                    })?;
                }
                Op::Jump | Op::Separate => at = address,
                Op::Take | Op::Reject | Op::End => return None,
                Op::Nothing | Op::Check | Op::Round | Op::Again | Op::Leave | Op::Level | Op::Climb | Op::Apply => {}
            }
        }
        None
    }
}
