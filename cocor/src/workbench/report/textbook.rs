//! The sets and the tables as a textbook sets them out.

use std::collections::HashMap;

use cocor_runtime::escape;

use super::grid::{Cell, Grid};
use super::lr::Report;
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::{RuleId, Symbol, VariableId};
use crate::workbench::limits;
use crate::workbench::lr;
use crate::workbench::textbook::{Member, Rules, Set, Table, Working};

pub(super) fn one(text: impl Into<String>) -> Cell {
    vec![text.into()]
}

pub fn numbered(rules: &Rules) -> Grid {
    let row = |(number, own): (usize, _)| vec![one(number.to_string()), one(rules.production(own))];
    let title = if rules.is_expanded { "Rules, without brackets" } else { "Rules" };
    Grid::new(title, ["", "production"], (1..).zip(rules.productions()).map(row).collect())
}

/// They come first where the grammar does not have them as they are used.
pub(super) fn with_rules(rules: &Rules, grids: impl IntoIterator<Item = Grid>) -> Vec<Grid> {
    rules.is_expanded.then(|| numbered(rules)).into_iter().chain(grids).collect()
}

/// A row for each nonterminal. There is none past [`limits::TABLE_CELLS`].
fn by_nonterminal(
    rules: &Rules,
    title: &str,
    heads: Vec<String>,
    cell: impl Fn(VariableId, usize) -> Cell,
) -> Option<Grid> {
    let row = |&id: &VariableId| {
        [one(rules.name(id))].into_iter().chain((0..heads.len()).map(|column| cell(id, column))).collect()
    };
    let rows =
        (heads.len() * rules.order.len() <= limits::TABLE_CELLS).then(|| rules.order.iter().map(row).collect())?;
    Some(Grid { has_bands: true, ..Grid::new(title, [String::new()].into_iter().chain(heads), rows) })
}

pub fn sets(working: &Working, has_rounds: bool) -> Option<Vec<Grid>> {
    let rules = working.rules;
    let mut grids = Vec::new();
    for (phase, title) in ["nullable", "FIRST", "FOLLOW"].into_iter().enumerate().filter(|_| has_rounds) {
        let heads = (1..=working.rounds[phase]).map(|round| format!("round {round}")).collect();
        let cell = |id, column: usize| match phase {
            0 => working
                .fact(Set::First(id), Member::Empty)
                .filter(|fact| fact.round == column + 1)
                .map(|_| "yes".into()),
            1 => working.shown_after(Set::First(id), column + 1),
            _ => working.shown_after(Set::Follow(id), column + 1),
        };
        let title = format!("{title}, where a round has changed it");
        grids.push(by_nonterminal(rules, &title, heads, |id, column| cell(id, column).into_iter().collect())?);
    }
    let cell = |id, column| match column {
        0 => one(if working.is_nullable(Symbol::Variable(id)) { "yes" } else { "no" }),
        1 => one(working.shown(Set::First(id))),
        _ => one(working.shown(Set::Follow(id))),
    };
    grids.push(by_nonterminal(rules, "Sets", ["nullable", "FIRST", "FOLLOW"].map(String::from).into(), cell)?);
    Some(with_rules(rules, grids))
}

pub fn table(rules: &Rules, table: &Table) -> Option<Vec<Grid>> {
    let columns = rules.columns();
    let cell = |id, column: usize| table.cell(id, columns[column]).iter().map(|&own| rules.production(own)).collect();
    let heads = columns.iter().map(|&id| rules.terminal(id)).collect();
    Some(with_rules(rules, [by_nonterminal(rules, "LL(1) table", heads, cell)?]))
}

/// The LR tables with the spellings of `rules`.
pub struct BottomUp<'a> {
    pub report: &'a Report<'a>,
    pub rules: &'a Rules,
}

impl BottomUp<'_> {
    pub(super) fn symbol(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Terminal(id) if Some(id) == self.rules.end_marker => "\"$\"".into(),
            Symbol::Terminal(id) => self.rules.terminal(id),
            Symbol::Variable(id) => escape(&self.report.bnf[id].name),
        }
    }

    /// The added rule is shown without its end marker.
    pub(super) fn rule(&self, id: RuleId, dot: Option<usize>) -> String {
        let (bnf, rule) = (self.report.bnf, &self.report.bnf[id]);
        let right = &rule.right[..rule.right.len() - usize::from(rule.left == bnf.start)];
        let mut words = Vec::from_iter(right.iter().map(|&symbol| self.symbol(symbol)));
        match dot {
            Some(dot) => words.insert(dot, "•".into()),
            None => words.extend(words.is_empty().then(|| "ε".into())),
        }
        format!("{} → {}", self.symbol(Symbol::Variable(rule.left)), words.join(" "))
    }

    /// Those of the table, after the one for the state.
    pub(super) fn columns(&self) -> Vec<Symbol> {
        let order: HashMap<TerminalId, usize> = self.rules.columns().into_iter().zip(0..).collect();
        let mut heads = self.report.columns();
        heads.sort_by_key(|symbol| {
            if let Symbol::Terminal(id) = symbol { order.get(id).map_or(0, |at| at + 1) } else { usize::MAX }
        });
        heads
    }

    /// The rules, the item sets, and the table.
    pub fn tables(&self) -> Option<Vec<Grid>> {
        let Report { tables, .. } = self.report;
        let rules = self.report.rules().into_iter().map(|id| vec![one(id.0.to_string()), one(self.rule(id, None))]);
        let item = |state: &lr::State, index: usize| {
            let (item, lookahead) = (state.items[index], &state.lookaheads[index]);
            let text = self.rule(item.rule, Some(item.dot));
            match (tables.method.has_lookaheads(), lookahead.is_empty()) {
                (false, _) => text,
                (true, true) => format!("{text}, {{ $ }}"),
                (true, false) => format!("{text}, {}", self.rules.set(lookahead, false)),
            }
        };
        let items = |(number, state): (usize, &lr::State)| {
            vec![one(number.to_string()), (0..state.items.len()).map(|index| item(state, index)).collect()]
        };
        let heads = self.columns();
        let row = |state: usize| {
            let cell = |&head: &Symbol| self.report.cell(state, head).into_iter().collect();
            [one(state.to_string())].into_iter().chain(heads.iter().map(cell)).collect()
        };
        let rows = (heads.len() * tables.states.len() <= limits::TABLE_CELLS)
            .then(|| (0..tables.states.len()).map(row).collect())?;
        let heads = ["state".into()].into_iter().chain(heads.iter().map(|&head| self.symbol(head)));
        Some(vec![
            Grid::new("Rules", ["", "production"], rules.collect()),
            Grid::new("Item sets", ["state", "items"], tables.states.iter().enumerate().map(items).collect()),
            Grid { has_bands: true, ..Grid::new(&format!("{} table", tables.method.name()), heads, rows) },
        ])
    }
}
