//! Nullable, FIRST and FOLLOW, found by going through the rules in order until a round adds nothing. Each member keeps the
//! round in which it came, and the rule that put it there.

use rustc_hash::FxHashMap;

use super::rules::{Production, Rules};
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::{Symbol, VariableId};
use crate::workbench::limits;

/// What it costs to note a member, in steps.
const NOTING: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Set {
    First(VariableId),
    Follow(VariableId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Member {
    Terminal(TerminalId),
    Empty,
}

#[derive(Clone, Copy)]
pub struct Fact {
    /// From 1 on.
    pub round: usize,
    /// `None` for the end of the input after a goal.
    pub cause: Option<Cause>,
}

/// The symbols of `production` from `from` up to `to` can be empty. The member is the symbol at `to`, or is in its FIRST;
/// or, if there is none, in the FOLLOW of the left side.
#[derive(Clone, Copy)]
pub struct Cause {
    pub production: Production,
    pub from: usize,
    pub to: usize,
}

pub struct Working<'a> {
    pub rules: &'a Rules,
    facts: FxHashMap<(Set, Member), Fact>,
    nullable: Vec<bool>,
    /// FIRST and then FOLLOW.
    sets: [Vec<TerminalSet>; 2],
    /// For nullable, FIRST and FOLLOW, with the last one, which adds nothing.
    pub rounds: [usize; 3],
    fuel: usize,
}

impl Set {
    pub fn name(self, rules: &Rules) -> String {
        match self {
            Set::First(id) => format!("FIRST({})", rules.name(id)),
            Set::Follow(id) => format!("FOLLOW({})", rules.name(id)),
        }
    }
}

impl Member {
    pub fn name(self, rules: &Rules) -> String {
        if let Member::Terminal(id) = self { rules.terminal(id) } else { "ε".into() }
    }
}

impl<'a> Working<'a> {
    /// There is none past [`limits::WORKING_STEPS`].
    pub fn new(rules: &'a Rules) -> Option<Working<'a>> {
        let (count, facts) = (rules.nonterminals.len(), FxHashMap::default());
        let sets = [0; 2].map(|_| vec![rules.none.clone(); count]);
        let mut working =
            Working { rules, facts, nullable: vec![false; count], sets, rounds: [0; 3], fuel: limits::WORKING_STEPS };
        working.repeat(0, |working, production, round| {
            let (right, Production(left, _)) = (rules.right(production), production);
            if !working.nullable[left.0] && working.are_nullable(right) {
                working.nullable[left.0] = true;
                let cause = Some(Cause { production, from: 0, to: right.len() });
                working.facts.insert((Set::First(left), Member::Empty), Fact { round, cause });
            }
        })?;
        working
            .repeat(1, |working, production, round| working.pass_on(Set::First(production.0), production, 0, round))?;
        for &goal in &rules.goals {
            working.sets[1][goal.0].insert(TerminalId::EOF);
            working
                .facts
                .insert((Set::Follow(goal), Member::Terminal(TerminalId::EOF)), Fact { round: 1, cause: None });
        }
        working.repeat(2, |working, production, round| {
            for (index, symbol) in rules.right(production).iter().enumerate() {
                if let Symbol::Variable(id) = symbol {
                    working.pass_on(Set::Follow(*id), production, index + 1, round);
                }
            }
        })?;
        // The goal's `$` belongs to the first round, which is therefore never the last.
        working.rounds[2] = working.rounds[2].max(2);
        Some(working)
    }

    fn repeat(&mut self, phase: usize, visit: impl Fn(&mut Self, Production, usize)) -> Option<()> {
        loop {
            let before = self.facts.len();
            self.rounds[phase] += 1;
            for production in self.rules.productions() {
                visit(self, production, self.rounds[phase]);
                self.fuel = self.fuel.checked_sub(1 + self.rules.right(production).len())?;
            }
            if self.facts.len() == before {
                return Some(());
            }
        }
    }

    /// Adds to `set` what can begin the symbols of `production` from `from` on; and to a FOLLOW, what comes after them all.
    fn pass_on(&mut self, set: Set, production: Production, from: usize, round: usize) {
        let right = self.rules.right(production);
        for to in (from..=right.len()).take(self.fuel) {
            let mut found = match (right.get(to), set) {
                (Some(&symbol), _) => self.first_of(&[symbol]),
                (None, Set::Follow(_)) => self.terminals(Set::Follow(production.0)).clone(),
                (None, Set::First(_)) => return,
            };
            found.remove(self.terminals(set));
            let fact = Fact { round, cause: Some(Cause { production, from, to }) };
            self.facts.extend(found.iter().map(|id| ((set, Member::Terminal(id)), fact)));
            self.fuel = self.fuel.saturating_sub(1 + NOTING * found.len() + found.capacity() / 512);
            match set {
                Set::First(id) => self.sets[0][id.0].add(&found),
                Set::Follow(id) => self.sets[1][id.0].add(&found),
            }
            if !right.get(to).is_some_and(|&symbol| self.is_nullable(symbol)) {
                return;
            }
        }
    }

    pub fn is_nullable(&self, symbol: Symbol) -> bool {
        matches!(symbol, Symbol::Variable(id) if self.nullable[id.0])
    }

    pub fn are_nullable(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.is_nullable(symbol))
    }

    /// The symbols up to and with the first that is not nullable.
    pub fn leading<'s>(&self, symbols: &'s [Symbol]) -> &'s [Symbol] {
        symbols.iter().position(|&symbol| !self.is_nullable(symbol)).map_or(symbols, |end| &symbols[..=end])
    }

    /// Without ε.
    pub fn first_of(&self, symbols: &[Symbol]) -> TerminalSet {
        let mut set = self.rules.none.clone();
        for &symbol in self.leading(symbols) {
            match symbol {
                Symbol::Terminal(id) => set.insert(id),
                Symbol::Variable(id) => set.add(&self.sets[0][id.0]),
            }
        }
        set
    }

    /// Without ε.
    pub fn terminals(&self, set: Set) -> &TerminalSet {
        match set {
            Set::First(id) => &self.sets[0][id.0],
            Set::Follow(id) => &self.sets[1][id.0],
        }
    }

    pub fn members(&self, set: Set) -> impl Iterator<Item = Member> {
        self.terminals(set).iter().map(Member::Terminal).chain(self.fact(set, Member::Empty).map(|_| Member::Empty))
    }

    pub fn fact(&self, set: Set, member: Member) -> Option<Fact> {
        self.facts.get(&(set, member)).copied()
    }

    pub fn shown(&self, set: Set) -> String {
        self.rules.set(self.terminals(set), self.fact(set, Member::Empty).is_some())
    }

    /// The set after a round, unless that has added nothing. FIRST has its ε from the start.
    pub fn shown_after(&self, set: Set, round: usize) -> Option<String> {
        let round_of = |id| self.fact(set, Member::Terminal(id)).map_or(0, |fact| fact.round);
        let mut so_far = self.rules.none.clone();
        self.terminals(set).iter().filter(|&id| round_of(id) <= round).for_each(|id| so_far.insert(id));
        (round == 1 || so_far.iter().any(|id| round_of(id) == round))
            .then(|| self.rules.set(&so_far, self.fact(set, Member::Empty).is_some()))
    }
}
