//! The shortest text that each variable derives, by Knuth's generalization of Dijkstra's algorithm,
//! and the shortest sentence around each.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::iter::Sum;
use std::ops::Add;

use super::{Bnf, Derivation, Place, RuleId, Symbol, VariableId};
use crate::generator::grammar::TerminalId;

/// A shortest derivation can be exponentially long. None is built with more steps than this.
const MOST_STEPS: usize = 50_000;

/// A length. Sums stop growing short of `NEVER`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cost(pub u32);

impl Cost {
    pub const ZERO: Cost = Cost(0);
    /// The length of a text that does not exist.
    pub const NEVER: Cost = Cost(u32::MAX);
    const MOST: Cost = Cost(u32::MAX - 1);

    pub fn finite(self) -> Option<Cost> {
        (self != Cost::NEVER).then_some(self)
    }
}

impl Add for Cost {
    type Output = Cost;

    fn add(self, other: Cost) -> Cost {
        match self.max(other) {
            Cost::NEVER => Cost::NEVER,
            _ => Cost(self.0.saturating_add(other.0).min(Cost::MOST.0)),
        }
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Cost>>(costs: I) -> Cost {
        costs.fold(Cost::ZERO, Cost::add)
    }
}

/// Dijkstra's algorithm over `count` variables. An offer is a cost, a variable, and how it is reached.
/// `settled` is told the final cost of each variable, and makes the offers that follow from it.
pub fn cheapest<Way: Copy + Ord>(
    count: usize,
    mut offers: Vec<(Cost, VariableId, Way)>,
    mut settled: impl FnMut(VariableId, Cost, &mut Vec<(Cost, VariableId, Way)>),
) -> Vec<Option<(Cost, Way)>> {
    let (mut best, mut queue) = (vec![None; count], BinaryHeap::new());
    loop {
        queue.extend(offers.drain(..).filter(|offer| offer.0 != Cost::NEVER).map(Reverse));
        let Some(Reverse((cost, variable, way))) = queue.pop() else { return best };
        if best[variable.0].is_none() {
            best[variable.0] = Some((cost, way));
            settled(variable, cost, &mut offers);
        }
    }
}

pub struct Shortest {
    weights: Vec<Cost>,
    /// For each variable, the rule with which its shortest text begins.
    yields: Vec<Option<(Cost, RuleId)>>,
    /// For each variable, the length of the rest of its shortest sentence, and where it is used there.
    contexts: Vec<Option<(Cost, Option<Place>)>>,
}

impl Shortest {
    /// `weight` gives the length of each terminal.
    pub fn new(bnf: &Bnf, weight: impl Fn(TerminalId) -> Cost) -> Shortest {
        let mut shortest = Shortest::yields(bnf, weight);
        shortest.contexts = cheapest(bnf.variables.len(), vec![(Cost::ZERO, bnf.start, None)], |user, cost, offers| {
            for &rule in &bnf[user].rules {
                let Some(whole) = shortest.of(&bnf[rule].right) else { continue };
                for (dot, &symbol) in bnf[rule].right.iter().enumerate() {
                    if let Symbol::Variable(used) = symbol {
                        offers.push((cost + Cost(whole.0 - shortest.symbol(symbol).0), used, Some(rule.at(dot))));
                    }
                }
            }
        });
        shortest
    }

    /// Without the contexts. It reads only `bnf.rules`, so it serves while the rest is being built.
    pub(super) fn yields(bnf: &Bnf, weight: impl Fn(TerminalId) -> Cost) -> Shortest {
        let weights: Vec<Cost> = (0..bnf.none.capacity()).map(TerminalId).map(weight).collect();
        // For each rule: the length so far, and how many of its variables are still to be added.
        let mut sums = vec![(Cost::ZERO, 0); bnf.rules.len()];
        let (mut users, mut offers) = (vec![Vec::new(); bnf.variables.len()], Vec::new());
        for (index, rule) in bnf.rules.iter().enumerate() {
            for symbol in &rule.right {
                match symbol {
                    Symbol::Terminal(id) => sums[index].0 = sums[index].0 + weights[id.0],
                    Symbol::Variable(id) => {
                        users[id.0].push(index);
                        sums[index].1 += 1;
                    }
                }
            }
            offers.extend((sums[index].1 == 0).then_some((sums[index].0, rule.left, RuleId(index))));
        }
        let yields = cheapest(bnf.variables.len(), offers, |variable, cost, offers| {
            for &index in &users[variable.0] {
                sums[index] = (sums[index].0 + cost, sums[index].1 - 1);
                offers.extend((sums[index].1 == 0).then_some((sums[index].0, bnf.rules[index].left, RuleId(index))));
            }
        });
        Shortest { weights, yields, contexts: Vec::new() }
    }

    pub fn symbol(&self, symbol: Symbol) -> Cost {
        match symbol {
            Symbol::Terminal(id) => self.weights[id.0],
            Symbol::Variable(id) => self.yields[id.0].map_or(Cost::NEVER, |(cost, _)| cost),
        }
    }

    pub fn sum(&self, symbols: &[Symbol]) -> Cost {
        symbols.iter().map(|&symbol| self.symbol(symbol)).sum()
    }

    /// `None` if the symbols derive no text.
    pub fn of(&self, symbols: &[Symbol]) -> Option<Cost> {
        self.sum(symbols).finite()
    }

    pub fn rule(&self, variable: VariableId) -> Option<RuleId> {
        self.yields[variable.0].map(|(_, rule)| rule)
    }

    /// The length of all else in the shortest sentence that uses `variable`.
    pub fn around(&self, variable: VariableId) -> Cost {
        self.contexts[variable.0].map_or(Cost::NEVER, |(cost, _)| cost)
    }

    /// The uses that lead out from `variable` to the start in that sentence.
    pub fn context(&self, bnf: &Bnf, variable: VariableId) -> impl Iterator<Item = Place> {
        let outer = |variable: VariableId| self.contexts[variable.0].and_then(|(_, place)| place);
        std::iter::successors(outer(variable), move |place| outer(bnf[place.rule].left))
    }

    /// Adds the steps by which `symbols` derive their shortest text.
    pub fn derive(&self, bnf: &Bnf, symbols: &[Symbol], derivation: &mut Derivation) -> Option<()> {
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            if let Symbol::Variable(variable) = symbol {
                let rule = self.rule(variable).filter(|_| derivation.0.len() < MOST_STEPS)?;
                derivation.0.push(rule);
                pending.extend(bnf[rule].right.iter().rev());
            }
        }
        Some(())
    }

    /// The steps from the start down to the first of `context`, which lists uses from the inside out.
    pub fn descend(&self, bnf: &Bnf, context: &[Place]) -> Option<Derivation> {
        let mut derivation = Derivation::default();
        for &place in context.iter().rev() {
            derivation.0.push(place.rule);
            self.derive(bnf, bnf.before(place), &mut derivation)?;
        }
        Some(derivation)
    }

    /// Adds the steps for all that comes after each of `context`.
    pub fn ascend(&self, bnf: &Bnf, context: &[Place], derivation: &mut Derivation) -> Option<()> {
        context.iter().try_for_each(|place| self.derive(bnf, bnf.after(place.next()), derivation))
    }
}
