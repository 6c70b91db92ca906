//! Finds a shortest sentence with two leftmost derivations that part at a given decision.
//!
//! It is an A* search over pairs of stacks, one for each branch, which must match the same tokens
//! until they are equal. The context below them is chosen only when a stack runs empty. The estimate
//! is the longer of their shortest texts, and the shortest sentence around that context.
//!
//! Where the two sides have different tokens for one text, the whole token is replaced by its parts on its stack.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::example::{Examples, Witness};
use super::overlaps::Overlaps;
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::{Bnf, Cost, Derivation, Place, RuleId, Symbol, VariableId};

pub enum Ambiguity<T> {
    Found(T),
    /// There is none at this decision.
    Absent,
    NotFound,
}

/// On one side the next token must be one of `examples.terminals`, unless that is empty. The search goes on until
/// `conclude` makes something of two derivations.
pub fn find<T>(
    examples: &Examples,
    overlaps: &Overlaps,
    rules: &[Vec<RuleId>; 2],
    fuel: &mut usize,
    conclude: impl Fn(&[Witness; 2]) -> Option<T>,
) -> Ambiguity<T> {
    let mut search = Search::new(examples, overlaps);
    let found = search.run(rules, *fuel, conclude);
    *fuel = fuel.saturating_sub(search.steps);
    match found {
        Some(found) => Ambiguity::Found(found),
        None if search.queue.is_empty() && !search.has_passed_over => Ambiguity::Absent,
        None => Ambiguity::NotFound,
    }
}

/// One more than the index of its top, or 0 if it is empty.
type Stack = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    stacks: [Stack; 2],
    /// The variable that both stacks finish.
    context: VariableId,
    /// Whether the token of the conflict is still to come.
    is_at_decision: bool,
    /// For each side, the index of the set that the conditions which it has passed leave for the next token.
    admitted: [u32; 2],
}

#[derive(Clone, Copy)]
enum Move {
    Begin([RuleId; 2]),
    Expand(usize, RuleId),
    /// Both match the shortest text of the symbol on their tops.
    Share(Symbol),
    /// The same, with a text that starts with the token of the conflict.
    ShareStart(Symbol),
    /// One has a token, and the other the first part of it.
    Recut,
    /// The context is used at this place.
    Widen(Place),
}

struct Visit {
    state: State,
    /// The length of the text that is settled.
    length: Cost,
    from: usize,
    by: Move,
}

struct Search<'a> {
    examples: &'a Examples<'a>,
    overlaps: &'a Overlaps,
    bnf: &'a Bnf,
    tops: IndexSet<(Symbol, Stack), FxBuildHasher>,
    /// For each stack, the length of its shortest text, and its depth.
    sizes: Vec<(Cost, u32)>,
    visits: Vec<Visit>,
    lengths: FxHashMap<State, Cost>,
    /// By the least length of a sentence; then the nearest to their end first, unless they only grow.
    queue: BinaryHeap<Reverse<(Cost, Cost, u32)>>,
    scratch: [TerminalSet; 2],
    /// The first has all tokens.
    admitted: IndexSet<TerminalSet, FxBuildHasher>,
    steps: usize,
    /// Whether two derivations met but gave no sentence, or may have met in a text that `overlaps` does not list.
    has_passed_over: bool,
}

impl<'a> Search<'a> {
    fn new(examples: &'a Examples<'a>, overlaps: &'a Overlaps) -> Search<'a> {
        let (bnf, (tops, visits, lengths, queue)) = (examples.bnf, Default::default());
        Search {
            examples,
            overlaps,
            bnf,
            tops,
            sizes: vec![(Cost::ZERO, 0)],
            visits,
            lengths,
            queue,
            scratch: [bnf.none.clone(), bnf.none.clone()],
            admitted: IndexSet::from_iter([bnf.none.complement()]),
            steps: 0,
            has_passed_over: false,
        }
    }

    fn run<T>(
        &mut self,
        rules: &[Vec<RuleId>; 2],
        fuel: usize,
        conclude: impl Fn(&[Witness; 2]) -> Option<T>,
    ) -> Option<T> {
        for pair in rules[0].iter().flat_map(|&first| rules[1].iter().map(move |&second| [first, second])) {
            let stacks = pair.map(|rule| self.push(&self.bnf[rule].right, 0));
            let is_at_decision = !self.examples.terminals.is_empty();
            self.offer(
                State { stacks, context: self.bnf[pair[0]].left, is_at_decision, admitted: [0; 2] },
                Cost::ZERO,
                0,
                Move::Begin(pair),
            );
        }
        while self.steps < fuel {
            let Reverse((.., index)) = self.queue.pop()?;
            let Visit { state, length, .. } = self.visits[index as usize];
            if self.lengths[&state] < length {
                continue;
            }
            let is_at_end =
                state.stacks.iter().all(|&stack| self.top(stack) == Some(Symbol::Terminal(TerminalId::EOF)));
            if is_at_end || state.stacks[0] == state.stacks[1] && !state.is_at_decision {
                match self.witnesses(index as usize).as_ref().and_then(&conclude) {
                    Some(found) => return Some(found),
                    None => self.has_passed_over = true,
                }
            } else {
                self.advance(index as usize);
            }
        }
        None
    }

    fn advance(&mut self, from: usize) {
        let (bnf, shortest) = (self.bnf, self.examples.shortest);
        let Visit { state, length, .. } = self.visits[from];
        let [Some(first), Some(second)] = state.stacks.map(|stack| self.top(stack)) else {
            for &place in &bnf[state.context].uses {
                let rest = self.push(bnf.after(place.next()), 0);
                let stacks = state.stacks.map(|stack| self.push(&self.symbols(stack), rest));
                let wider = State { stacks, context: bnf[place.rule].left, ..state };
                self.offer(wider, length + shortest.sum(bnf.before(place)), from, Move::Widen(place));
            }
            return;
        };
        let rests = state.stacks.map(|stack| self.tops[stack as usize - 1].1);
        if first == second {
            if state.is_at_decision {
                let past = State { stacks: rests, is_at_decision: false, admitted: [0; 2], ..state };
                self.offer(past, length + self.examples.starting(&[first]).0, from, Move::ShareStart(first));
            }
            if !state.is_at_decision || bnf.is_nullable(first) {
                let admitted = state.admitted.map(|admitted| self.past_condition(admitted, first).unwrap_or(0));
                self.offer(
                    State { stacks: rests, admitted, ..state },
                    length + shortest.symbol(first),
                    from,
                    Move::Share(first),
                );
            }
            if rests[0] == rests[1] {
                return;
            }
        }
        // The higher variable is opened, as the other may be what it begins with.
        let (side, variable) = match (first, second) {
            (Symbol::Variable(first), Symbol::Variable(second)) if bnf[first].height < bnf[second].height => {
                (1, second)
            }
            (Symbol::Variable(first), _) => (0, first),
            (_, Symbol::Variable(second)) => (1, second),
            (Symbol::Terminal(first), Symbol::Terminal(second)) => return self.recut(from, [first, second], rests),
        };
        for &rule in &bnf[variable].rules {
            let (mut next, admitted) = (state, state.admitted[side]);
            next.admitted[side] = self.past_condition(admitted, Symbol::Variable(variable)).unwrap_or(admitted);
            next.stacks[side] = self.push(&bnf[rule].right, rests[side]);
            self.offer(next, length, from, Move::Expand(side, rule));
        }
    }

    /// What is left of the set with the index `admitted`, if `symbol` is a condition.
    fn past_condition(&mut self, admitted: u32, symbol: Symbol) -> Option<u32> {
        let Symbol::Variable(variable) = symbol else { return None };
        let left = self.bnf.demand(variable)?.admitted.intersection(&self.admitted[admitted as usize]);
        Some(self.admitted.insert_full(left).0 as u32)
    }

    /// Goes on where the two sides have `tokens` next, and `rests` below them.
    fn recut(&mut self, from: usize, tokens: [TerminalId; 2], rests: [Stack; 2]) {
        let Visit { state, length, .. } = self.visits[from];
        for side in 0..2 {
            let Some(overlap) = self.overlaps.get(tokens[side], tokens[1 - side]) else { continue };
            // At the decision both tokens can come, so the scanner's rules leave a choice only if one hides the other.
            if state.is_at_decision && !overlap.hides {
                continue;
            }
            self.find_next_tokens(rests, state.context);
            self.has_passed_over |= self.scratch[1 - side].meets(&overlap.unlisted_before);
            for recut in overlap.recuts.iter().filter(|recut| recut.is_flush) {
                let parts = Vec::from_iter(recut.parts.iter().copied().map(Symbol::Terminal));
                let mut past = State { stacks: rests, is_at_decision: false, admitted: [0; 2], ..state };
                past.stacks[side] = self.push(&parts[1..], rests[side]);
                self.offer(past, length + self.examples.shortest.symbol(parts[0]), from, Move::Recut);
            }
        }
    }

    fn offer(&mut self, state: State, length: Cost, from: usize, by: Move) {
        self.steps += 1;
        self.find_next_tokens(state.stacks, state.context);
        for (next, admitted) in self.scratch.iter_mut().zip(state.admitted).filter(|&(_, admitted)| admitted > 0) {
            next.retain(&self.admitted[admitted as usize]);
        }
        let [first, second] = &self.scratch;
        let meets_at_decision =
            |own: &TerminalSet, other| self.overlaps.meet(&own.intersection(self.examples.terminals), other);
        let can_meet = match state.is_at_decision {
            true => meets_at_decision(first, second) || meets_at_decision(second, first),
            false => self.overlaps.meet(first, second),
        };
        if !can_meet {
            return;
        }
        let (rest, depth) = self.estimate(state);
        let total = length + rest + self.examples.shortest.around(state.context);
        if total == Cost::NEVER || self.lengths.get(&state).is_some_and(|&known| known <= length) {
            return;
        }
        self.lengths.insert(state, length);
        self.queue.push(Reverse((total, rest + Cost(4 * depth), self.visits.len() as u32)));
        self.visits.push(Visit { state, length, from, by });
    }

    /// The least that the stacks will add to the text, and their depths together.
    fn estimate(&self, state: State) -> (Cost, u32) {
        let [first, second] = state.stacks.map(|stack| self.sizes[stack as usize]);
        (first.0.max(second.0), first.1 + second.1)
    }

    /// Leaves in `scratch` what can come next on each side.
    fn find_next_tokens(&mut self, stacks: [Stack; 2], context: VariableId) {
        for (mut stack, set) in stacks.into_iter().zip(&mut self.scratch) {
            set.clear();
            loop {
                let Some(index) = stack.checked_sub(1) else { break set.add(&self.bnf[context].follow) };
                let (symbol, rest) = self.tops[index as usize];
                self.bnf.add_first(symbol, set);
                self.steps += usize::from(self.sizes[stack as usize].1 > 64);
                if !self.bnf.is_nullable(symbol) {
                    break;
                }
                stack = rest;
            }
        }
    }

    fn top(&self, stack: Stack) -> Option<Symbol> {
        stack.checked_sub(1).map(|index| self.tops[index as usize].0)
    }

    fn symbols(&self, stack: Stack) -> Vec<Symbol> {
        let top = |stack: Stack| stack.checked_sub(1).map(|index| self.tops[index as usize]);
        std::iter::successors(top(stack), |&(_, rest)| top(rest)).map(|(symbol, _)| symbol).collect()
    }

    fn push(&mut self, symbols: &[Symbol], rest: Stack) -> Stack {
        self.steps += symbols.len() / 2;
        symbols.iter().rfold(rest, |rest, &symbol| {
            let (index, is_new) = self.tops.insert_full((symbol, rest));
            if is_new {
                let (length, depth) = self.sizes[rest as usize];
                self.sizes.push((length + self.examples.shortest.symbol(symbol), depth + 1));
            }
            index as Stack + 1
        })
    }

    /// The two derivations that lead to a visit, each finished in the shortest way.
    fn witnesses(&mut self, last: usize) -> Option<[Witness; 2]> {
        let (bnf, shortest, state) = (self.bnf, self.examples.shortest, self.visits[last].state);
        let earlier = |visit: &&Visit| (!matches!(visit.by, Move::Begin(_))).then(|| &self.visits[visit.from]);
        let mut moves: Vec<Move> =
            std::iter::successors(Some(&self.visits[last]), earlier).map(|visit| visit.by).collect();
        moves.reverse();
        let widened = moves.iter().filter_map(|by| if let Move::Widen(place) = by { Some(*place) } else { None });
        let outer: Vec<Place> = shortest.context(bnf, state.context).collect();
        let context: Vec<Place> = widened.chain(outer.iter().copied()).collect();
        self.steps += context.len() + moves.len();

        let witness = |side: usize| {
            let mut derivation: Derivation = shortest.descend(bnf, &context)?;
            let step = derivation.0.len();
            for by in &moves {
                match *by {
                    Move::Begin(rules) => derivation.0.push(rules[side]),
                    Move::Expand(expanded, rule) if expanded == side => derivation.0.push(rule),
                    Move::Share(symbol) => shortest.derive(bnf, &[symbol], &mut derivation)?,
                    Move::ShareStart(symbol) => self.examples.derive_starting(&[symbol], &mut derivation)?,
                    Move::Expand(..) | Move::Recut | Move::Widen(_) => {}
                }
            }
            shortest.derive(bnf, &self.symbols(state.stacks[side]), &mut derivation)?;
            shortest.ascend(bnf, &outer, &mut derivation)?;
            Some(Witness { derivation, step })
        };
        let witnesses = witness(0).zip(witness(1));
        self.steps += witnesses.as_ref().map_or(10_000, |(first, _)| first.derivation.0.len());
        witnesses.map(<[Witness; 2]>::from)
    }
}
