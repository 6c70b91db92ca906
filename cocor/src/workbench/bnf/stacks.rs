//! What can still come after a prefix, as a set of the stacks that a top-down parser could have.
//!
//! Equal sets are one [`State`], so a search over prefixes visits each only once. Left recursion is
//! entered at its bottom, as by a left-corner parser, which keeps every set finite.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Bnf, Cost, Place, RuleId, Shortest, Symbol, VariableId, cheapest};
use crate::generator::grammar::TerminalId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(u32);

impl State {
    /// Nothing can come, not even the end.
    pub const DEAD: State = State(0);
}

/// One more than the index of its top, or 0 if it is empty.
type Stack = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    Symbol(Symbol),
    /// The rest of `to`, which has begun with a whole `from` in the same left recursion.
    Climb {
        from: VariableId,
        to: VariableId,
    },
    /// Whatever comes after the variable in any sentence.
    After(VariableId),
}

pub struct Stacks<'a> {
    bnf: &'a Bnf,
    shortest: &'a Shortest,
    tops: IndexSet<(Entry, Stack), FxBuildHasher>,
    /// The length of the shortest text for each stack.
    lengths: Vec<Cost>,
    states: IndexSet<Vec<Stack>, FxBuildHasher>,
    moves: FxHashMap<State, Rc<[(TerminalId, State)]>>,
    /// For each `to` of a climb, its length by `from`.
    climbs: FxHashMap<VariableId, Vec<Option<(Cost, ())>>>,
    /// By height, the variables of each left recursion.
    recursions: FxHashMap<usize, Vec<VariableId>>,
    /// How much more may be done. At 0, `moves` gives nothing.
    pub fuel: usize,
}

impl<'a> Stacks<'a> {
    pub fn new(bnf: &'a Bnf, shortest: &'a Shortest, fuel: usize) -> Stacks<'a> {
        let (tops, moves, climbs) = Default::default();
        let mut recursions: FxHashMap<usize, Vec<VariableId>> = FxHashMap::default();
        for (id, variable) in bnf.variables().filter(|(_, variable)| variable.is_left_recursive) {
            recursions.entry(variable.height).or_default().push(id);
        }
        let states = IndexSet::from_iter([Vec::new()]);
        Stacks { bnf, shortest, tops, lengths: vec![Cost::ZERO], states, moves, climbs, recursions, fuel }
    }

    /// The state in which one of `rules` comes next, and then anything that can follow its variable.
    pub fn before_rules(&mut self, rules: &[RuleId]) -> State {
        let stack = |&rule: &RuleId| {
            let left = self.bnf[rule].left;
            let rest = if left == self.bnf.start { 0 } else { self.push(Entry::After(left), 0) };
            self.push_all(&self.bnf[rule].right, rest)
        };
        let stacks = rules.iter().map(stack).collect();
        self.state(stacks)
    }

    /// The length of the shortest text that can come, where what is after a variable counts as empty.
    pub fn length(&self, state: State) -> Cost {
        self.states[state.0 as usize].iter().map(|&stack| self.lengths[stack as usize]).min().unwrap_or(Cost::NEVER)
    }

    /// Whether the two share a stack, so that some text completes both.
    pub fn overlap(&self, first: State, second: State) -> bool {
        let second = &self.states[second.0 as usize];
        self.states[first.0 as usize].iter().any(|stack| second.binary_search(stack).is_ok())
    }

    pub fn step(&mut self, state: State, terminal: TerminalId) -> Option<State> {
        let moves = self.moves(state)?;
        Some(moves.binary_search_by_key(&terminal, |&(id, _)| id).map_or(State::DEAD, |index| moves[index].1))
    }

    /// Each terminal that can come next, in order, with the state after it.
    pub fn moves(&mut self, state: State) -> Option<Rc<[(TerminalId, State)]>> {
        if let Some(known) = self.moves.get(&state) {
            return Some(known.clone());
        }
        let mut found = Vec::new();
        let (mut starts, mut seen) = (self.tops_of(state)?, FxHashSet::default());
        while let Some((symbol, rest)) = starts.pop() {
            self.fuel = self.fuel.checked_sub(1)?;
            match symbol {
                Symbol::Terminal(id) => found.push((id, rest)),
                Symbol::Variable(variable) if seen.insert((variable, rest)) => self.enter(variable, rest, &mut starts),
                Symbol::Variable(_) => {}
            }
        }
        found.sort_unstable();
        let groups = found.chunk_by(|a, b| a.0 == b.0);
        let moves: Rc<[_]> =
            groups.map(|group| (group[0].0, self.state(group.iter().map(|&(_, stack)| stack).collect()))).collect();
        self.moves.insert(state, moves.clone());
        Some(moves)
    }

    /// Each symbol that can give the next token, with the stack below it.
    fn tops_of(&mut self, state: State) -> Option<Vec<(Symbol, Stack)>> {
        let bnf = self.bnf;
        let (mut tops, mut pending, mut seen) =
            (Vec::new(), self.states[state.0 as usize].clone(), FxHashSet::default());
        while let Some(stack) = pending.pop() {
            self.fuel = self.fuel.checked_sub(1)?;
            if stack == 0 || !seen.insert(stack) {
                continue;
            }
            match self.tops[stack as usize - 1] {
                (Entry::Symbol(symbol), rest) => {
                    tops.push((symbol, rest));
                    pending.extend(bnf.is_nullable(symbol).then_some(rest));
                }
                (Entry::Climb { from, to }, rest) => {
                    pending.extend((from == to).then_some(rest));
                    for place in left_uses(bnf, from) {
                        let rest = self.push(Entry::Climb { from: bnf[place.rule].left, to }, rest);
                        pending.push(self.push_all(bnf.after(place.next()), rest));
                    }
                }
                (Entry::After(variable), _) => {
                    for place in &bnf[variable].uses {
                        let rest = self.push(Entry::After(bnf[place.rule].left), 0);
                        pending.push(self.push_all(bnf.after(place.next()), rest));
                    }
                }
            }
        }
        Some(tops)
    }

    /// Adds the symbols by which `variable` can give the next token.
    fn enter(&mut self, variable: VariableId, rest: Stack, starts: &mut Vec<(Symbol, Stack)>) {
        let (bnf, height) = (self.bnf, self.bnf[variable].height);
        let recursion = self.recursions.get(&height).cloned();
        for &corner in recursion.as_deref().unwrap_or(&[variable]) {
            let rest =
                if recursion.is_some() { self.push(Entry::Climb { from: corner, to: variable }, rest) } else { rest };
            for &rule in &bnf[corner].rules {
                for (dot, &symbol) in bnf.leading(&bnf[rule].right).iter().enumerate() {
                    if !matches!(symbol, Symbol::Variable(id) if bnf[id].height == height) {
                        starts.push((symbol, self.push_all(bnf.after(rule.at(dot + 1)), rest)));
                    }
                }
            }
        }
    }

    fn push_all(&mut self, symbols: &[Symbol], rest: Stack) -> Stack {
        self.fuel = self.fuel.saturating_sub(symbols.len());
        symbols.iter().rfold(rest, |rest, &symbol| self.push(Entry::Symbol(symbol), rest))
    }

    fn push(&mut self, entry: Entry, rest: Stack) -> Stack {
        let (index, is_new) = self.tops.insert_full((entry, rest));
        if is_new {
            let length = match entry {
                Entry::Symbol(symbol) => self.shortest.symbol(symbol),
                Entry::Climb { from, to } => self.climb_length(from, to),
                Entry::After(_) => Cost::ZERO,
            };
            self.lengths.push(length + self.lengths[rest as usize]);
        }
        index as Stack + 1
    }

    fn climb_length(&mut self, from: VariableId, to: VariableId) -> Cost {
        let (bnf, shortest) = (self.bnf, self.shortest);
        let lengths = self.climbs.entry(to).or_insert_with(|| {
            self.fuel = self.fuel.saturating_sub(bnf.variables.len());
            cheapest(bnf.variables.len(), vec![(Cost::ZERO, to, ())], |user, cost, offers| {
                for &rule in &bnf[user].rules {
                    for (dot, &symbol) in bnf.leading(&bnf[rule].right).iter().enumerate() {
                        if let Symbol::Variable(corner) = symbol
                            && bnf[corner].height == bnf[to].height
                        {
                            offers.push((cost + shortest.sum(bnf.after(rule.at(dot + 1))), corner, ()));
                        }
                    }
                }
            })
        });
        lengths[from.0].map_or(Cost::NEVER, |(cost, ())| cost)
    }

    /// Stacks that no text completes are left out.
    fn state(&mut self, mut stacks: Vec<Stack>) -> State {
        stacks.retain(|&stack| self.lengths[stack as usize] != Cost::NEVER);
        stacks.sort_unstable();
        stacks.dedup();
        State(self.states.insert_full(stacks).0 as u32)
    }
}

/// The uses of `variable` that carry on its left recursion.
fn left_uses(bnf: &Bnf, variable: VariableId) -> impl Iterator<Item = Place> {
    let is_left = move |place: &Place| {
        bnf[bnf[place.rule].left].height == bnf[variable].height && bnf.are_nullable(bnf.before(*place))
    };
    bnf[variable].uses.iter().copied().filter(is_left)
}
