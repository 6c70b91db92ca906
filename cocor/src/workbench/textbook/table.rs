//! The predictive parsing table, with productions in its cells, and the parser that runs by it.

use std::collections::BTreeMap;

use super::rules::Production;
use super::working::{Set, Working};
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::{Symbol, VariableId};

pub struct Table(BTreeMap<(VariableId, TerminalId), Vec<Production>>);

pub enum Move<'a> {
    /// By the first of these.
    Expand(&'a [Production]),
    Match(TerminalId),
    Accept,
    /// With what could have come.
    Error(Vec<TerminalId>),
}

impl Table {
    pub fn new(working: &Working) -> Table {
        let mut cells: BTreeMap<_, Vec<Production>> = BTreeMap::new();
        for production in working.rules.productions() {
            let right = working.rules.right(production);
            let mut director = working.first_of(right);
            if working.are_nullable(right) {
                director.add(working.terminals(Set::Follow(production.0)));
            }
            director.iter().for_each(|terminal| cells.entry((production.0, terminal)).or_default().push(production));
        }
        Table(cells)
    }

    pub fn cell(&self, id: VariableId, terminal: TerminalId) -> &[Production] {
        self.0.get(&(id, terminal)).map_or(&[], Vec::as_slice)
    }

    /// The cells with more than one production.
    pub fn conflicts(&self) -> impl Iterator<Item = (VariableId, TerminalId)> {
        self.0.iter().filter(|(_, productions)| productions.len() > 1).map(|(&cell, _)| cell)
    }

    /// Shows each move to `observe`, with the stack, whose top is last, and the index of the next token. It goes on for as
    /// long as that says so. `contextual` has the keywords that are also names where they cannot come.
    pub fn parse(
        &self,
        working: &Working,
        tokens: &[TerminalId],
        contextual: &[(TerminalId, TerminalId)],
        mut observe: impl FnMut(&[Symbol], usize, &Move) -> bool,
    ) {
        let rules = working.rules;
        let (mut stack, mut position) = (vec![Symbol::Terminal(TerminalId::EOF), Symbol::Variable(rules.goals[0])], 0);
        while let Some(&top) = stack.last() {
            let is_marker = |token: &TerminalId| Some(*token) == rules.end_marker && position + 1 == tokens.len();
            let token = tokens.get(position).copied().filter(|token| !is_marker(token)).unwrap_or(TerminalId::EOF);
            let mut kinds =
                [token].into_iter().chain(contextual.iter().filter(|pair| pair.0 == token).map(|pair| pair.1));
            let next = match top {
                Symbol::Terminal(id) if !kinds.any(|kind| kind == id) => Move::Error(vec![id]),
                Symbol::Terminal(_) if stack.len() == 1 => Move::Accept,
                Symbol::Terminal(id) => Move::Match(id),
                Symbol::Variable(id) => match kinds.map(|kind| self.cell(id, kind)).find(|cell| !cell.is_empty()) {
                    Some(cell) => Move::Expand(cell),
                    None => Move::Error(
                        rules.columns().into_iter().filter(|&kind| !self.cell(id, kind).is_empty()).collect(),
                    ),
                },
            };
            if !observe(&stack, position, &next) {
                return;
            }
            stack.pop();
            match next {
                Move::Expand(cell) => stack.extend(rules.right(cell[0]).iter().rev()),
                Move::Match(id) => position += usize::from(id != TerminalId::EOF),
                Move::Accept | Move::Error(_) => return,
            }
        }
    }
}
