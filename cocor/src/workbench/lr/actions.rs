//! Fills the action table. Conflicts are settled and counted as Yacc and Bison do it.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::State;
use super::items::is_last;
use crate::generator::analysis::{Graph, TerminalSet};
use crate::generator::grammar::notation::Associativity;
use crate::generator::grammar::{Precedences, TerminalId};
use crate::workbench::bnf::{Bnf, RuleId, Symbol};

/// In a conflict the least wins: a shift, or else the earliest rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    /// What `%nonassoc` asks for.
    Error,
    Accept,
    Shift(usize),
    Reduce(RuleId),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Conflicts {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
    /// The first state that has one.
    pub first_state: Option<usize>,
}

impl Conflicts {
    pub fn is_none(self) -> bool {
        self.first_state.is_none()
    }
}

pub struct Table {
    /// For each state and terminal, the actions in order.
    pub rows: Vec<BTreeMap<TerminalId, Vec<Action>>>,
    pub conflicts: Conflicts,
    /// How many conflicts the precedences have settled.
    pub settled: usize,
}

impl Table {
    /// `lookahead` gives the terminals on which a state reduces by one of its items.
    pub fn new<'a>(
        bnf: &Bnf,
        states: &'a [State],
        precedences: &Precedences,
        lookahead: impl Fn(&'a State, usize) -> &'a TerminalSet,
    ) -> Table {
        let mut table = Table { rows: Vec::new(), conflicts: Conflicts::default(), settled: 0 };
        let mut graph = Graph::new(states.len());
        for (number, state) in states.iter().enumerate() {
            let mut row: BTreeMap<TerminalId, Vec<Action>> = BTreeMap::new();
            for &(symbol, target) in &state.edges {
                match symbol {
                    Symbol::Terminal(terminal) => _ = row.insert(terminal, vec![Action::Shift(target)]),
                    Symbol::Variable(_) => graph.add_edge(number, target, ()),
                }
            }
            row.extend(
                state.kernel().iter().any(|&item| is_last(bnf, item)).then(|| (TerminalId::EOF, vec![Action::Accept])),
            );
            for (index, item) in state.items.iter().enumerate().filter(|(_, item)| bnf.at(**item).is_none()) {
                let demand = bnf.demand(bnf[item.rule].left);
                lookahead(state, index)
                    .iter()
                    .filter(|&id| demand.is_none_or(|demand| demand.admitted.contains(id)))
                    .for_each(|id| row.entry(id).or_default().push(Action::Reduce(item.rule)));
            }
            for (&terminal, actions) in &mut row {
                actions.sort_unstable();
                table.settled += settle(bnf, precedences, terminal, actions);
                if let Action::Shift(target) = actions[0] {
                    graph.add_edge(number, target, ());
                }
            }
            table.rows.push(row);
        }
        // Each further goal has a state of its own to begin in.
        (1..bnf[bnf.start].rules.len()).for_each(|further| graph.add_edge(0, further, ()));
        // A shift that a precedence has overruled may have been the only way into a state.
        let is_reachable = graph.reachable(0);
        for (number, row) in table.rows.iter().enumerate().filter(|&(number, _)| is_reachable[number]) {
            for actions in row.values().filter(|actions| is_conflict(actions)) {
                let reductions = actions.iter().filter(|action| matches!(action, Action::Reduce(_))).count();
                table.conflicts.shift_reduce += usize::from(matches!(actions[0], Action::Accept | Action::Shift(_)));
                table.conflicts.reduce_reduce += reductions - 1;
                table.conflicts.first_state.get_or_insert(number);
            }
        }
        table
    }

    pub fn action(&self, state: usize, terminal: TerminalId) -> Action {
        self.rows[state].get(&terminal).map_or(Action::Error, |actions| actions[0])
    }

    /// The same, where only the tokens tell whether a condition `holds`. One that does comes before other reductions.
    pub fn action_where(&self, state: usize, terminal: TerminalId, holds: impl Fn(RuleId) -> Option<bool>) -> Action {
        let verdict = |action: Action| if let Action::Reduce(rule) = action { holds(rule) } else { Some(true) };
        let actions = || self.rows[state].get(&terminal).into_iter().flatten().copied();
        let first_with = |wanted| actions().find(|&action| verdict(action) == wanted);
        first_with(Some(true)).or_else(|| first_with(None)).unwrap_or(Action::Error)
    }

    /// The cells of a state that have more than one action.
    pub fn conflicts_in(&self, state: usize) -> impl Iterator<Item = (TerminalId, &[Action])> {
        self.rows[state].iter().filter(|(_, actions)| is_conflict(actions)).map(|(&id, actions)| (id, &actions[..]))
    }
}

fn is_conflict(actions: &[Action]) -> bool {
    actions.iter().filter(|&&action| action != Action::Error).count() > 1
}

/// Holds the shift against each reduction in turn, and gives how often a precedence decided.
fn settle(bnf: &Bnf, precedences: &Precedences, terminal: TerminalId, actions: &mut Vec<Action>) -> usize {
    let (mut index, mut settled) = (1, 0);
    while let (Action::Shift(_), Some(&Action::Reduce(rule))) = (actions[0], actions.get(index)) {
        let level = bnf[rule].level.or(precedences.of_alternative(bnf[rule].span.start).map(|rule| rule.level));
        let (token, stated) = (precedences.of_token(terminal), bnf.stated_level(bnf[rule].left));
        let comparison = match stated {
            Some(stated) => token.map(|token| (token.level.cmp(&stated.loosest), Associativity::Right)),
            None => token.zip(level).map(|(token, level)| (token.level.cmp(&level), token.associativity)),
        };
        match comparison {
            None | Some((Ordering::Equal, Associativity::Unstated)) => {
                index += 1;
                continue;
            }
            Some((Ordering::Greater, _) | (Ordering::Equal, Associativity::Right)) => _ = actions.remove(index),
            Some((Ordering::Less, _) | (Ordering::Equal, Associativity::Left)) => _ = actions.remove(0),
            Some((Ordering::Equal, Associativity::None)) => {
                actions.remove(index);
                actions[0] = Action::Error;
            }
        }
        settled += 1;
    }
    settled
}
