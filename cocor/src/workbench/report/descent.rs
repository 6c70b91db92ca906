//! A trace of the recursive descent parser itself, for a grammar whose resolvers, `LOOKAHEAD`s or levels a textbook's
//! table cannot follow. Its stack is the active productions, and its table has a row for each decision.

use std::collections::BTreeMap;
use std::io;

use super::cut;
use super::grid::Grid;
use super::table::{self, Row};
use super::textbook::one;
use super::trace::{Ending, Focus, Input, Trace, from_top};
use crate::generator::checked::{Checked, Sound};
use crate::generator::grammar::TerminalId;
use crate::generator::plan::code::Instruction;
use crate::generator::plan::{Code, Options, Place};
use crate::workbench::machine::{self, Event};
use crate::workbench::textbook::Rules;

/// The most characters of a branch.
const LONGEST: usize = 40;

fn branch(row: &Row, index: usize) -> String {
    let (words, _) = &row.branches[index];
    if words.is_empty() { "ε".into() } else { cut(&words.join(" "), LONGEST) }
}

/// With its table. There is none if the grammar has errors. `input` has the tokens of `text`.
pub fn trace(checked: &Checked, rules: &Rules, text: &str, input: Input) -> Option<(Trace, Grid)> {
    let Sound { grammar, automaton, plan, .. } = checked.sound(Options::WATCHED)?;
    let (code, columns) = (Code::with(&plan, true), rules.columns());
    let mut decisions = table::rows(grammar, &checked.analysed.as_ref()?.1.sets);
    decisions.retain(|row| row.branches.len() > 1);
    let mut branches = BTreeMap::new();
    for (number, row) in decisions.iter().enumerate() {
        branches.extend(row.places.iter().enumerate().map(|(index, &span)| (span, (number, index))));
    }

    let (mut rows, mut foci, mut active) = (Vec::new(), Vec::<Focus>::new(), Vec::new());
    // The rows before the current instruction, the index of its lookahead, and the last item that was come to.
    let (mut settled, mut token, mut item) = (0, 0, None);
    let row = |active: &[String], token: usize, action: String| {
        vec![from_top(active.iter().rev().cloned()), input.rest(rules, token.min(input.tokens.len())), one(action)]
    };
    let outcome = machine::run(grammar, automaton, &plan, &code, text, &mut |event| {
        let mut add = |active: &[String], token, action, cell, place| {
            rows.push(row(active, token, action));
            foci.push(Focus { token, cell, place });
        };
        match event {
            Event::Step { address, lookahead, .. } => {
                let is_passed = |own: &machine::Token| own.span().start < lookahead.span().start;
                token = token.max(input.tokens.partition_point(is_passed));
                match code.instructions[address] {
                    Instruction::Arrive(Place::Item(span)) => item = Some(span),
                    Instruction::Arrive(Place::Alternative(span)) => {
                        if let Some(&(number, index)) = branches.get(&span) {
                            let own = &decisions[number];
                            let kind = input.reading(token, |&kind| own.cell(kind).contains(&(index + 1)));
                            let cell = columns.iter().position(|&id| id == kind).map(|column| (number, 1 + column));
                            let choice = match own.cell(kind).len() {
                                0 | 1 => String::new(),
                                rivals => format!(", of {rivals} in its cell"),
                            };
                            add(
                                &active,
                                token,
                                format!("in {}, take {}{choice}", own.name, branch(own, index)),
                                cell,
                                Some(span),
                            );
                        }
                    }
                    _ => {}
                }
                settled = rows.len();
            }
            Event::Enter(id) => {
                add(&active, token, format!("call {}", grammar[id].name), None, item.or(Some(grammar[id].span)));
                active.push(grammar[id].name.clone());
            }
            Event::Leave => _ = active.pop(),
            Event::Match(matched) => {
                add(&active, token, format!("match {}", rules.terminal(matched.kind)), None, item);
                token += usize::from(matched.kind != TerminalId::EOF);
            }
            Event::Wrap | Event::Shape(_) | Event::Restart | Event::Missing(..) => {}
        }
        if rows.len() < input.most_rows { Ok(()) } else { Err(io::ErrorKind::Interrupted.into()) }
    });

    let mut ending = Ending::Cut;
    if let Ok(outcome) = outcome {
        let error = outcome.diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        // The instruction that fails may have seemed to match.
        token = foci.get(settled).map_or(token, |focus| focus.token);
        rows.truncate(settled);
        foci.truncate(settled);
        ending = error.map_or(Ending::Accepted, |error| Ending::Rejected(token, error.expected()));
        rows.push(row(&active, token, if error.is_some() { "error" } else { "accept" }.into()));
        foci.push(Focus { token, cell: None, place: error.and(item) });
    }
    let cells = |row: &Row| {
        let cell = |&id: &TerminalId| row.cell(id).into_iter().map(|number| branch(row, number - 1)).collect();
        [one(&*row.name)].into_iter().chain(columns.iter().map(cell)).collect()
    };
    let heads = [String::new()].into_iter().chain(columns.iter().map(|&id| rules.terminal(id)));
    let grid = Grid { flush_right: Some(1), ..Grid::new("Trace", ["active productions", "input", "action"], rows) };
    Some((
        Trace { grids: vec![grid], foci, ending },
        Grid::new("Decisions", heads, decisions.iter().map(cells).collect()),
    ))
}
