//! Finds a shortest sentence that takes a given rule with several given tokens next, as `">" ">"` where `">>"` hides them.
//!
//! It is an A* search over the stacks of a top-down parser. The context below them is chosen only when one runs empty.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::example::Witness;
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::{Bnf, Cost, Place, RuleId, Shortest, Symbol, VariableId};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct State {
    /// What is still to be matched, the next symbol first.
    symbols: Vec<Symbol>,
    /// The variable that those finish.
    context: VariableId,
    /// How many of the tokens have been matched.
    matched: usize,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Attempt {
    state: State,
    /// The length of the text that is settled.
    length: Cost,
    /// The steps from the decision on.
    steps: Vec<RuleId>,
    /// The uses that lead out from the decision to the context.
    uses: Vec<Place>,
}

/// Also gives the length of the sentence.
pub fn taking(
    bnf: &Bnf,
    shortest: &Shortest,
    rules: &[RuleId],
    tokens: &[TerminalId],
    fuel: &mut usize,
) -> Option<(Cost, Witness)> {
    let begin = |&rule: &RuleId| Attempt {
        state: State { symbols: bnf[rule].right.clone(), context: bnf[rule].left, matched: 0 },
        length: Cost::ZERO,
        steps: vec![rule],
        uses: Vec::new(),
    };
    let mut offers = Vec::from_iter(rules.iter().map(begin));
    let (mut queue, mut seen) = (BinaryHeap::new(), FxHashSet::default());
    loop {
        for attempt in offers.drain(..) {
            let State { symbols, context, matched } = &attempt.state;
            *fuel = fuel.checked_sub(1 + symbols.len() + attempt.steps.len())?;
            let can_come = |&token: &TerminalId| {
                bnf.first_of(symbols).contains(token)
                    || bnf.are_nullable(symbols) && bnf[*context].follow.contains(token)
            };
            let total = attempt.length + shortest.sum(symbols) + shortest.around(*context);
            if total != Cost::NEVER && tokens.get(*matched).is_none_or(can_come) {
                queue.push(Reverse((total, Reverse(*matched), attempt)));
            }
        }
        let Reverse((total, _, attempt)) = queue.pop()?;
        if attempt.state.matched == tokens.len() {
            return Some((total, attempt.finish(bnf, shortest)?));
        }
        if seen.insert(attempt.state.clone()) {
            offers = attempt.successors(bnf, shortest);
        }
    }
}

impl Attempt {
    /// A terminal that is next has been found to be the wanted one.
    fn successors(mut self, bnf: &Bnf, shortest: &Shortest) -> Vec<Attempt> {
        match self.state.symbols.first().copied() {
            Some(token @ Symbol::Terminal(_)) => {
                self.state.symbols.remove(0);
                self.state.matched += 1;
                self.length = self.length + shortest.symbol(token);
                vec![self]
            }
            Some(Symbol::Variable(variable)) => {
                let expand = |&rule: &RuleId| {
                    let mut next = self.clone();
                    next.state.symbols.splice(..1, bnf[rule].right.iter().copied());
                    next.steps.push(rule);
                    next
                };
                bnf[variable].rules.iter().map(expand).collect()
            }
            None => {
                let widen = |&place: &Place| {
                    let mut next = self.clone();
                    (next.state.symbols, next.state.context) = (bnf.after(place.next()).into(), bnf[place.rule].left);
                    next.length = self.length + shortest.sum(bnf.before(place));
                    next.uses.push(place);
                    next
                };
                bnf[self.state.context].uses.iter().map(widen).collect()
            }
        }
    }

    fn finish(self, bnf: &Bnf, shortest: &Shortest) -> Option<Witness> {
        let outer = Vec::from_iter(shortest.context(bnf, self.state.context));
        let mut derivation = shortest.descend(bnf, &[&self.uses[..], &outer].concat())?;
        let step = derivation.0.len();
        derivation.0.extend(self.steps);
        shortest.derive(bnf, &self.state.symbols, &mut derivation)?;
        shortest.ascend(bnf, &outer, &mut derivation)?;
        Some(Witness { derivation, step })
    }
}
