//! The shortest sentence that takes a given rule with a given token next, by two runs of Dijkstra's
//! algorithm: one for what can start with the token, one for what it can follow.

use crate::generator::analysis::TerminalSet;
use crate::workbench::bnf::{Bnf, Cost, Derivation, Place, RuleId, Shortest, Symbol, VariableId, cheapest};

/// A derivation, and which of its steps is the decision.
#[derive(Clone)]
pub struct Witness {
    pub derivation: Derivation,
    pub step: usize,
}

pub struct Examples<'a> {
    pub bnf: &'a Bnf,
    pub shortest: &'a Shortest,
    /// The tokens of which one must be next.
    pub terminals: &'a TerminalSet,
    /// For each variable, its shortest text that starts with one, and the symbol that gives it.
    starts: Vec<Option<(Cost, Place)>>,
    /// For each variable, the shortest context in which one follows it, and where it is used there.
    followed: Vec<Option<(Cost, Place)>>,
}

impl<'a> Examples<'a> {
    pub fn new(bnf: &'a Bnf, shortest: &'a Shortest, terminals: &'a TerminalSet) -> Examples<'a> {
        let count = bnf.variables.len();
        let rest = |place: Place| shortest.sum(bnf.after(place.next()));
        let mut offers = Vec::new();
        for rule in bnf.useful_rules() {
            for (dot, &symbol) in bnf.leading(&bnf[rule].right).iter().enumerate() {
                if matches!(symbol, Symbol::Terminal(id) if terminals.contains(id)) {
                    offers.push((shortest.symbol(symbol) + rest(rule.at(dot)), bnf[rule].left, rule.at(dot)));
                }
            }
        }
        let starts = cheapest(count, offers, |variable, cost, offers| {
            let uses = bnf[variable].uses.iter().filter(|&&place| bnf.are_nullable(bnf.before(place)));
            offers.extend(uses.map(|&place| (cost + rest(place), bnf[place.rule].left, place)));
        });
        let mut examples = Examples { bnf, shortest, terminals, starts, followed: Vec::new() };

        let mut offers = Vec::new();
        for (id, variable) in bnf.variables().filter(|(_, variable)| variable.follow.meets(terminals)) {
            offers.extend(variable.uses.iter().map(|&place| (examples.followed_within(place), id, place)));
        }
        examples.followed = cheapest(count, offers, |user, cost, offers| {
            for &rule in &bnf[user].rules {
                for (dot, &symbol) in bnf[rule].right.iter().enumerate().rev() {
                    if let Symbol::Variable(last) = symbol {
                        offers.push((cost + shortest.sum(bnf.before(rule.at(dot))), last, rule.at(dot)));
                    }
                    if !bnf.is_nullable(symbol) {
                        break;
                    }
                }
            }
        });
        examples
    }

    /// The length of the shortest context in which the rule of `place` has the token just after it.
    fn followed_within(&self, place: Place) -> Cost {
        let bnf = self.bnf;
        match self.starting(bnf.after(place.next())).0 {
            Cost::NEVER => Cost::NEVER,
            rest => self.shortest.sum(bnf.before(place)) + rest + self.shortest.around(bnf[place.rule].left),
        }
    }

    /// The length of the shortest text of `symbols` that starts with the token, and which of them gives it.
    pub fn starting(&self, symbols: &[Symbol]) -> (Cost, usize) {
        let Some(whole) = self.shortest.of(symbols) else { return (Cost::NEVER, 0) };
        let cost = |(index, &symbol): (usize, &Symbol)| {
            let own = match symbol {
                Symbol::Terminal(id) if self.terminals.contains(id) => self.shortest.symbol(symbol),
                Symbol::Terminal(_) => return None,
                Symbol::Variable(id) => self.starts[id.0]?.0,
            };
            Some((own + Cost(whole.0 - self.shortest.symbol(symbol).0), index))
        };
        self.bnf.leading(symbols).iter().enumerate().filter_map(cost).min().unwrap_or((Cost::NEVER, 0))
    }

    /// Adds the steps for that text.
    pub fn derive_starting(&self, symbols: &[Symbol], derivation: &mut Derivation) -> Option<()> {
        let (mut symbols, mut index, mut rests) = (symbols, self.starting(symbols).1, Vec::new());
        loop {
            self.shortest.derive(self.bnf, &symbols[..index], derivation)?;
            rests.push(&symbols[index + 1..]);
            let Symbol::Variable(variable) = symbols[index] else { break };
            let place = self.starts[variable.0]?.1;
            derivation.0.push(place.rule);
            (symbols, index) = (&self.bnf[place.rule].right, place.dot);
        }
        rests.iter().rev().try_for_each(|rest| self.shortest.derive(self.bnf, rest, derivation))
    }

    /// The shortest sentence that takes one of `rules` with the token next.
    pub fn taking(&self, rules: &[RuleId]) -> Option<Witness> {
        let ways = rules.iter().flat_map(|&rule| {
            let (left, right) = (self.bnf[rule].left, &self.bnf[rule].right);
            let followed = self.followed[left.0].filter(|_| self.bnf.are_nullable(right));
            let by_follow = followed.map_or(Cost::NEVER, |(cost, _)| cost);
            [(self.starting(right).0 + self.shortest.around(left), false, rule), (by_follow, true, rule)]
        });
        match ways.min().filter(|way| way.0 != Cost::NEVER)? {
            (_, false, rule) => self.anywhere(rule, |symbols, derivation| self.derive_starting(symbols, derivation)),
            (_, true, rule) => self.empty(rule),
        }
    }

    /// Takes `rule` in its shortest context. `derive` adds the steps for its right side.
    fn anywhere(&self, rule: RuleId, derive: impl Fn(&[Symbol], &mut Derivation) -> Option<()>) -> Option<Witness> {
        let context: Vec<Place> = self.shortest.context(self.bnf, self.bnf[rule].left).collect();
        let mut witness = self.begin(rule, &context)?;
        derive(&self.bnf[rule].right, &mut witness.derivation)?;
        self.shortest.ascend(self.bnf, &context, &mut witness.derivation)?;
        Some(witness)
    }

    /// Takes `rule` and derives nothing from it.
    fn empty(&self, rule: RuleId) -> Option<Witness> {
        let (bnf, shortest) = (self.bnf, self.shortest);
        let (mut context, mut variable): (Vec<Place>, VariableId) = (Vec::new(), bnf[rule].left);
        let giver = loop {
            let (cost, place) = self.followed[variable.0]?;
            variable = bnf[place.rule].left;
            context.push(place);
            if self.followed_within(place) == cost {
                break context.len() - 1;
            }
        };
        context.extend(shortest.context(bnf, variable));
        let mut witness = self.begin(rule, &context)?;
        shortest.derive(bnf, &bnf[rule].right, &mut witness.derivation)?;
        shortest.ascend(bnf, &context[..giver], &mut witness.derivation)?;
        self.derive_starting(bnf.after(context[giver].next()), &mut witness.derivation)?;
        shortest.ascend(bnf, &context[giver + 1..], &mut witness.derivation)?;
        Some(witness)
    }

    fn begin(&self, rule: RuleId, context: &[Place]) -> Option<Witness> {
        let mut derivation = self.shortest.descend(self.bnf, context)?;
        derivation.0.push(rule);
        Some(Witness { step: derivation.0.len() - 1, derivation })
    }
}
