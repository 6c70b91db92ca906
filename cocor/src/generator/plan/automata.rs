//! Takes the two sides of a `LOOKAHEAD`, and gives a lookahead automaton that decides it in the usual cases.
//!
//! Its states are the threads of both sides, and a pair of brackets with all between them is one step. So it takes more
//! than the parser does: a side that it drops cannot fit, and on valid input the other then does.

use cocor_runtime::abi::LookaheadAutomaton;
use indexmap::IndexSet;

use super::sides::{Runner, Side};
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::TerminalId;

const REFUSED: u8 = LookaheadAutomaton::REFUSED;
const TAKEN: u8 = LookaheadAutomaton::TAKEN;
const OPEN: u8 = LookaheadAutomaton::OPEN;

/// Before those that do alike are merged.
const MOST_STATES: usize = 120;

/// In the runtime's form. The table is empty if it would decide nothing.
#[derive(Default)]
pub struct Automaton {
    pub table: Vec<u8>,
    pub plain_rows: u128,
}

#[derive(PartialEq, Eq, Hash)]
struct Row {
    entries: Vec<u8>,
    /// Whether the grammar has placed tokens, and none can come in it.
    is_plain: bool,
}

/// `first` has the kinds at which the decision is made. What is left when the fuel ends stays open.
pub fn build(
    runner: &mut Runner,
    sides: [Side; 2],
    first: &TerminalSet,
    depths: &[i8],
    placed: Option<&TerminalSet>,
) -> Automaton {
    let (mut states, mut rows) = (IndexSet::from([sides]), Vec::new());
    while let Some(&state) = states.get_index(rows.len()) {
        let is_first = rows.is_empty();
        let is_admitted = |kind| state.iter().any(|&side| runner.admits(side, kind));
        let is_plain = placed.is_some_and(|placed| !is_first && !placed.iter().any(is_admitted));
        let entry = |kind: TerminalId| match is_first && !first.contains(kind) {
            true => OPEN,
            false => step(runner, &mut states, state, kind, depths).unwrap_or(OPEN),
        };
        rows.push(Row { entries: (0..depths.len()).map(TerminalId).map(entry).collect(), is_plain });
    }
    let rows = merged(&rows);
    Automaton {
        plain_rows: rows.iter().enumerate().map(|(index, row)| u128::from(row.is_plain) << index).sum(),
        table: rows.into_iter().flat_map(|row| row.entries).collect(),
    }
}

fn step(
    runner: &mut Runner,
    states: &mut IndexSet<[Side; 2]>,
    [branch, rival]: [Side; 2],
    kind: TerminalId,
    depths: &[i8],
) -> Option<u8> {
    let mut after = |side| {
        let next = runner.read(side, kind)?;
        let next = runner.united(next);
        if depths[kind.0] > 0 { runner.past_group(next, depths) } else { Some(next) }
    };
    let next = [after(branch)?, after(rival)?];
    match next.map(|side| side.is_empty()) {
        [true, true] => None,
        [true, false] => Some(REFUSED),
        [false, true] => Some(TAKEN),
        // Sides that are alike stay so.
        _ if kind == TerminalId::EOF || next[0] == next[1] => None,
        _ => (states.len() < MOST_STATES || states.contains(&next)).then(|| OPEN + states.insert_full(next).0 as u8),
    }
}

/// Drops the rows that lead to no outcome, and merges those that do alike, by Moore's algorithm.
fn merged(rows: &[Row]) -> Vec<Row> {
    let row_of = |entry: u8| (entry > OPEN).then(|| usize::from(entry - OPEN));
    let mut matters = vec![false; rows.len()];
    let decides = |entry: u8, matters: &[bool]| row_of(entry).map_or(entry != OPEN, |row| matters[row]);
    while let Some(row) =
        (0..rows.len()).find(|&row| !matters[row] && rows[row].entries.iter().any(|&entry| decides(entry, &matters)))
    {
        matters[row] = true;
    }
    let mut classes = vec![1; rows.len()];
    loop {
        let renamed =
            |&entry: &u8| row_of(entry).map_or(entry, |row| OPEN + if matters[row] { classes[row] } else { 0 });
        // The first row has no number, so no other can be one with it.
        let mut distinct = IndexSet::new();
        let class = |row: usize| {
            let key = (row == 0, Row { entries: rows[row].entries.iter().map(renamed).collect(), ..rows[row] });
            if matters[row] { distinct.insert_full(key).0 as u8 } else { 0 }
        };
        let refined = Vec::from_iter((0..rows.len()).map(class));
        if refined == classes || !matters[0] {
            return distinct.into_iter().map(|(_, row)| row).collect();
        }
        classes = refined;
    }
}
