//! A parse as a textbook sets it out: stack, input and action, up to the first error. Each row also says where the parser
//! looks in the input, the table and the grammar.

use cocor_runtime::escape;

use super::grid::{Cell, Grid};
use super::lr::Report;
use super::textbook::{BottomUp, one, with_rules};
use crate::generator::grammar::{Span, TerminalId};
use crate::workbench::bnf::{Row, Symbol};
use crate::workbench::lr::{self, Action, Event};
use crate::workbench::machine::Token;
use crate::workbench::textbook::{Move, Rules, Table, Working};

/// The most symbols that a trace shows of the stack, and of the input.
const MOST_SYMBOLS: usize = 30;

pub struct Trace {
    /// The rows are in the last.
    pub grids: Vec<Grid>,
    /// One for each row.
    pub foci: Vec<Focus>,
    pub ending: Ending,
}

pub struct Focus {
    /// The index of the next token.
    pub token: usize,
    /// The row and the column in the parser's table.
    pub cell: Option<(usize, usize)>,
    /// In the grammar.
    pub place: Option<Span>,
}

/// Where and why a trace has ended.
pub enum Ending {
    Accepted,
    /// Before the token at this index, with what could have come.
    Rejected(usize, Vec<TerminalId>),
    /// It would have more rows than it may.
    Cut,
}

/// What is traced.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub tokens: &'a [Token<'a>],
    /// Whether a line ends before each, if a condition can ask.
    pub line_ends: &'a [bool],
    /// The keywords that are also names where they cannot come.
    pub contextual: &'a [(TerminalId, TerminalId)],
    pub most_rows: usize,
}

impl Input<'_> {
    fn kinds(self) -> Vec<TerminalId> {
        self.tokens.iter().map(|token| token.kind).collect()
    }

    /// What the token at `position` can be taken for.
    pub(super) fn readings(self, position: usize) -> impl Iterator<Item = TerminalId> + Clone {
        let kind = self.tokens.get(position).map_or(TerminalId::EOF, |token| token.kind);
        [kind].into_iter().chain(self.contextual.iter().filter(move |pair| pair.0 == kind).map(|pair| pair.1))
    }

    /// The reading that `fits`, or else the first.
    pub(super) fn reading(self, position: usize, fits: impl FnMut(&TerminalId) -> bool) -> TerminalId {
        self.readings(position).find(fits).or(self.readings(position).next()).unwrap_or(TerminalId::EOF)
    }

    pub(super) fn rest(self, rules: &Rules, position: usize) -> Cell {
        let tokens = &self.tokens[position..];
        let word = |token: &Token| {
            if token.kind.0 + 2 >= rules.terminals.len() { escape(token.text()) } else { rules.terminal(token.kind) }
        };
        let has_end = tokens.last().is_some_and(|last| Some(last.kind) == rules.end_marker);
        one(abridged(tokens.iter().map(word).chain((!has_end).then(|| "$".into()))).join(" "))
    }
}

fn abridged(words: impl Iterator<Item = String>) -> Vec<String> {
    let mut words = Vec::from_iter(words.take(MOST_SYMBOLS + 1));
    words.get_mut(MOST_SYMBOLS).into_iter().for_each(|word| *word = "…".into());
    words
}

/// A stack with its top on the right, from words that begin with the top.
pub(super) fn from_top(words: impl Iterator<Item = String>) -> Cell {
    one(Vec::from_iter(abridged(words).into_iter().rev()).join(" "))
}

/// The top of the stack is on the left.
pub fn top_down(working: &Working, table: &Table, input: Input) -> Trace {
    let (rules, mut rows, mut foci, mut ending) = (working.rules, Vec::new(), Vec::new(), Ending::Cut);
    // Where each symbol on the stack is written, apart from the two that it begins with.
    let (columns, mut places) = (rules.columns(), Vec::new());
    table.parse(working, &input.kinds(), input.contextual, |stack, position, next| {
        let mut place = places.pop();
        let action = match next {
            Move::Expand(cell) => {
                let (whole, symbols) = rules.places(cell[0]);
                places.extend(symbols.iter().rev());
                place = Some(*whole);
                let choice = (cell.len() > 1).then(|| format!(", the first of {} in its cell", cell.len()));
                rules.production(cell[0]) + &choice.unwrap_or_default()
            }
            Move::Match(id) => format!("match {}", rules.terminal(*id)),
            Move::Accept => {
                ending = Ending::Accepted;
                "accept".into()
            }
            Move::Error(expected) => {
                ending = Ending::Rejected(position, expected.clone());
                "error".into()
            }
        };
        let cell = || {
            let Symbol::Variable(id) = *stack.last()? else { return None };
            let kind = input.reading(position, |&kind| !table.cell(id, kind).is_empty());
            let kind = if Some(kind) == rules.end_marker { TerminalId::EOF } else { kind };
            Some((rules.order.iter().position(|&own| own == id)?, 1 + columns.iter().position(|&own| own == kind)?))
        };
        foci.push(Focus { token: position, cell: cell(), place });
        let stack = abridged(stack.iter().rev().map(|&symbol| rules.symbol(symbol))).join(" ");
        rows.push(vec![one(stack), input.rest(rules, position), one(action)]);
        rows.len() < input.most_rows
    });
    let grid = Grid { flush_right: Some(1), ..Grid::new("Trace", ["stack", "input", "action"], rows) };
    Trace { grids: with_rules(rules, [grid]), foci, ending }
}

/// The top of the stack is on the right.
pub fn bottom_up(parser: &BottomUp, input: Input) -> Trace {
    let (Report { bnf, tables, .. }, mut rows, mut foci) = (parser.report, Vec::new(), Vec::new());
    let (columns, mut ending) = (parser.columns(), Ending::Cut);
    let entry = |&state: &usize| bnf.before(tables.states[state].items[0]).last().map(|&symbol| parser.symbol(symbol));
    let stop = || Err(std::io::ErrorKind::Interrupted.into());
    let row = Row { kinds: &input.kinds(), line_ends: input.line_ends, contextual: input.contextual };
    let _ = lr::parse(bnf, tables, row, &mut |event| {
        let Event::Step { stack, position, action, .. } = event else { return stop() };
        let state = stack[stack.len() - 1];
        let (words, place) = match action {
            Action::Reduce(rule) => (format!("reduce by {}", parser.rule(rule, None)), Some(bnf.span_of_rule(rule))),
            Action::Shift(target) => {
                let item = tables.states[target].items[0];
                (parser.report.action(action), Some(bnf.span_of_symbol(item.rule.at(item.dot - 1))))
            }
            Action::Accept | Action::Error => (parser.report.action(action), None),
        };
        let kind = Symbol::Terminal(input.reading(position, |&kind| tables.table.action(state, kind) == action));
        let cell = columns.iter().position(|&own| own == kind).map(|column| (state, 1 + column));
        foci.push(Focus { token: position, cell, place });
        let (states, symbols) = (stack.iter().rev().map(usize::to_string), stack.iter().rev().filter_map(entry));
        rows.push(vec![from_top(states), from_top(symbols), input.rest(parser.rules, position), one(words)]);
        match action {
            Action::Accept => ending = Ending::Accepted,
            Action::Error => {
                let entries = tables.table.rows[state].iter().filter(|(_, own)| own[0] != Action::Error);
                ending = Ending::Rejected(position, entries.map(|(&id, _)| id).collect())
            }
            _ if rows.len() < input.most_rows => return Ok(()),
            _ => {}
        }
        stop()
    });
    let grid = Grid { flush_right: Some(2), ..Grid::new("Trace", ["stack", "symbols", "input", "action"], rows) };
    Trace { grids: vec![grid], foci, ending }
}
