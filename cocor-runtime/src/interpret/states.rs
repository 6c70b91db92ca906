//! Takes a program, and gives an automaton over tokens, whose states and transitions are made as they are needed.
//!
//! A state has every way that the parser can be in, since it follows both sides of each resolver and `LOOKAHEAD`.

use alloc::boxed::Box;
use alloc::vec::Vec;

use smallvec::SmallVec;

use super::closure::{Closure, Exit};
use super::place::Place;
use super::program::{Candidate, Program};
use super::stacks::{Stacks, State};
use super::thread::{Move, Status, Thread};
use crate::collections::{Map, Set};
use crate::lex::{Lexeme, RawToken};

/// A token with all that it can be taken for. That of a token which hides no other is its kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

/// The number of the first symbol that is no kind.
const FIRST_LIST: usize = 1 << 16;

/// The bit of a token that comes after a line end.
const AFTER_LINE_END: u32 = 1 << 31;

impl Symbol {
    /// A token on the line of the one before it.
    #[inline]
    pub fn of(kind: usize) -> Symbol {
        Symbol(kind as u32)
    }
}

/// What the threads of a state do with one token.
#[derive(Clone, Copy, Default)]
pub struct Transition {
    /// Where those are that have consumed it.
    pub to: Option<State>,
    /// The first of their exits among all, and the one after the last.
    exits: (u32, u32),
    /// Whether the token is EOF, and one of them has come to the end.
    pub is_accepted: bool,
    /// Whether the way to the token passes a `SYNC`.
    pub is_synchronized: bool,
    /// Whether a conflict has kept a thread from the token.
    pub is_passed: bool,
}

impl Transition {
    pub fn has_exits(&self) -> bool {
        self.exits.0 < self.exits.1
    }
}

/// Whether a kind of token can come at a place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coming {
    Yes,
    No,
    /// The production can end there, so its caller decides.
    IfAfterwards,
}

/// One or two parts of a state, each with whether a token can come to its stacks.
pub type Answers = SmallVec<[(State, bool); 2]>;

/// All that has been worked out about one program.
#[derive(Clone, Default)]
pub struct Cache {
    pub stacks: Stacks,
    /// Each contextual keyword, and the class that it is also in.
    classes: Map<usize, usize>,
    lists: Set<Vec<Candidate>>,
    /// By the state, the status of its threads, the token, and the index of the lexeme that is asked about.
    transitions: Map<(State, Status, Symbol, u16), Transition>,
    exits: Vec<Exit>,
    /// By an address and a kind.
    coming: Vec<Vec<Option<Coming>>>,
    /// By a state, a kind, and whether that can come below the state's bottom.
    pub(crate) answers: Map<(State, (usize, bool)), Answers>,
    closure: Closure,
}

impl Cache {
    pub fn new(contextual: impl IntoIterator<Item = (usize, usize)>) -> Box<Cache> {
        Box::new(Cache { classes: contextual.into_iter().collect(), ..Cache::default() })
    }

    /// About how much room it takes, in states.
    #[inline]
    pub fn size(&self) -> usize {
        self.stacks.count() + self.transitions.len() + self.answers.len()
    }
}

pub struct States<'a> {
    pub program: Program<'a>,
    pub cache: &'a mut Cache,
    /// The steps that are left. Without any, no token can come.
    pub fuel: u64,
}

impl States<'_> {
    pub fn spend(&mut self, steps: usize) {
        self.fuel = self.fuel.saturating_sub(steps as u64);
    }

    /// The state of one stack, whose innermost place is last.
    pub fn of(&mut self, places: impl IntoIterator<Item = Place>) -> State {
        places.into_iter().fold(State::BOTTOM, |below, place| self.cache.stacks.push(place, below))
    }

    #[inline]
    pub fn symbol(&mut self, lexemes: &[Lexeme]) -> Symbol {
        match lexemes {
            [only] => self.symbol_of(only.token),
            _ => self.list(lexemes),
        }
    }

    #[inline]
    pub(crate) fn symbol_of(&self, token: RawToken) -> Symbol {
        self.in_line(token.kind(), token.is_after_line_end)
    }

    #[inline]
    pub(crate) fn in_line(&self, kind: usize, is_after_line_end: bool) -> Symbol {
        Symbol(kind as u32 | if is_after_line_end && self.program.asks_about_lines() { AFTER_LINE_END } else { 0 })
    }

    /// A token of `kind` on the same line, and then, if that can matter, after a line end.
    pub fn in_any_line(&self, kind: usize) -> impl Iterator<Item = Symbol> + use<> {
        let after_line_end = self.program.asks_about_lines().then(|| self.in_line(kind, true));
        [Symbol::of(kind)].into_iter().chain(after_line_end)
    }

    fn list(&mut self, lexemes: &[Lexeme]) -> Symbol {
        let mut all = Vec::new();
        for (index, lexeme) in lexemes.iter().enumerate() {
            let own = self.candidates(self.symbol_of(lexeme.token));
            all.extend(own.into_iter().map(|candidate| Candidate { lexeme: index as u16, ..candidate }));
        }
        Symbol((FIRST_LIST + self.cache.lists.insert_full(all).0) as u32)
    }

    pub fn candidates(&self, Symbol(number): Symbol) -> SmallVec<[Candidate; 4]> {
        let (number, is_after_line_end) = ((number & !AFTER_LINE_END) as usize, number & AFTER_LINE_END != 0);
        if let Some(index) = number.checked_sub(FIRST_LIST) {
            return self.cache.lists[index][..].into();
        }
        let kinds = core::iter::once(number).chain(self.cache.classes.get(&number).copied());
        kinds.map(|kind| Candidate::new(kind, is_after_line_end)).collect()
    }

    /// The branch and the rival of the fork at which `thread` is. What that has barred holds for the rival. There are none
    /// if an earlier resolver of the decision has given the lookahead a kind that the branch does not take.
    pub(crate) fn sides(&self, thread: Thread, symbol: Symbol) -> Option<[Thread; 2]> {
        let mut at_fork = Thread { status: Status { barred: 0, ..thread.status }, ..thread };
        let Move::Fork([branch, mut rival]) = self.program.run(&mut at_fork, &self.candidates(symbol), &mut 0) else {
            return None;
        };
        rival.status.barred = thread.status.barred;
        (at_fork.place.address() == thread.place.address() + 1).then_some([branch, rival])
    }

    /// Runs the threads of `state`, each with `status`, on a token.
    pub fn closure(&mut self, state: State, status: Status, symbol: Symbol) -> (&Closure, &Stacks) {
        let candidates = self.candidates(symbol);
        let Cache { stacks, closure, .. } = &mut *self.cache;
        closure.run(&self.program, stacks, (state, status), &candidates, &mut self.fuel);
        (closure, stacks)
    }

    /// The same, with the state of those that have taken the token as its `lexeme`. It is worked out only once.
    #[inline]
    pub fn transition(&mut self, state: State, status: Status, symbol: Symbol, lexeme: usize) -> Transition {
        let key = (state, status, symbol, lexeme as u16);
        self.cache.transitions.get(&key).copied().unwrap_or_else(|| self.add_transition(key))
    }

    fn add_transition(&mut self, key @ (state, status, symbol, lexeme): (State, Status, Symbol, u16)) -> Transition {
        self.closure(state, status, symbol);
        if self.fuel == 0 {
            return Transition::default();
        }
        let candidates = self.candidates(symbol);
        let Cache { stacks, closure, transitions, exits, .. } = &mut *self.cache;
        let first_exit = exits.len() as u32;
        exits.extend(&closure.exits);
        let transition = Transition {
            to: closure.target(stacks, |index| candidates[index].lexeme == lexeme),
            exits: (first_exit, exits.len() as u32),
            is_accepted: closure.is_accepted,
            is_synchronized: closure.consumed.iter().any(|(thread, _)| thread.status.is_synchronized),
            is_passed: closure.is_passed,
        };
        transitions.insert(key, transition);
        transition
    }

    pub fn exits(&self, transition: Transition) -> &[Exit] {
        &self.cache.exits[transition.exits.0 as usize..transition.exits.1 as usize]
    }

    /// The state after a token of `kind` on the same line, if that can come. After the accepted input it is the bottom.
    #[inline]
    pub fn after(&mut self, state: State, kind: usize) -> Option<State> {
        self.after_symbol(state, Symbol::of(kind))
    }

    /// The same for a token of the text.
    #[inline]
    pub(crate) fn after_token(&mut self, state: State, token: RawToken) -> Option<State> {
        self.after_symbol(state, self.symbol_of(token))
    }

    #[inline]
    pub(crate) fn after_symbol(&mut self, state: State, symbol: Symbol) -> Option<State> {
        let key = (state, Status::default(), symbol, 0);
        let transition = match self.cache.transitions.get(&key).copied() {
            Some(known) => known,
            None if self.may_take(state, symbol) => self.add_transition(key),
            None => return None,
        };
        transition.to.or(transition.is_accepted.then_some(State::BOTTOM))
    }

    /// Most tokens that a repair tries cannot come. What is known of single places shows that for any stack, without a run.
    fn may_take(&mut self, mut state: State, Symbol(number): Symbol) -> bool {
        let kind = (number & !AFTER_LINE_END) as usize;
        while let [only] = *self.cache.stacks.links(state)
            && kind < FIRST_LIST
        {
            match self.coming(only.place, kind) {
                Coming::IfAfterwards => state = only.below,
                coming => return coming == Coming::Yes,
            }
        }
        true
    }

    /// What the scanner is told of a token of `kind` at `place`. Levels do not matter, as an operator that one loop leaves
    /// goes to another, and a chain that `NONASSOC` forbids is the parser's to report. So is a token on the wrong line, or one
    /// that ends a forbidden pair.
    #[inline]
    pub fn coming(&mut self, place: Place, kind: usize) -> Coming {
        let known = self.cache.coming.get(place.address()).and_then(|by_kind| *by_kind.get(kind)?);
        known.unwrap_or_else(|| self.add_coming(place, kind))
    }

    #[cold]
    fn add_coming(&mut self, place: Place, kind: usize) -> Coming {
        let (coming, by_address) = (self.find_coming(place, kind), &mut self.cache.coming);
        by_address.resize_with(by_address.len().max(place.address() + 1), Vec::new);
        let by_kind = &mut by_address[place.address()];
        by_kind.resize(by_kind.len().max(kind + 1), None);
        by_kind[kind] = Some(coming).filter(|_| self.fuel > 0);
        coming
    }

    fn find_coming(&mut self, place: Place, kind: usize) -> Coming {
        let state = self.of([Place::at(place.address() as u32)]);
        let mut coming = Coming::No;
        for symbol in self.in_any_line(kind) {
            let transition = self.transition(state, Status { is_lenient: true, ..Status::default() }, symbol, 0);
            if transition.to.is_some() || transition.is_accepted || transition.is_passed {
                return Coming::Yes;
            } else if transition.has_exits() {
                coming = Coming::IfAfterwards;
            }
        }
        coming
    }
}
