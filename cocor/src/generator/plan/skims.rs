//! Takes the two sides of a `LOOKAHEAD`, and gives a finite automaton that decides it in the usual cases.
//!
//! Its states are the threads of both sides, and a pair of brackets with all between them is one step. So it takes more
//! than the parser does: a side that it drops cannot fit, and on valid input the other then does.

use cocor_runtime::support::descent::Skim;
use indexmap::IndexSet;

use super::threads::{Runner, Threads};
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::TerminalId;

/// Before those that do alike are merged.
const MOST_STATES: usize = 120;

/// `None` stands for rivals that are taken to fit whatever comes.
type State = (Threads, Option<Threads>);

pub struct Decision<'d> {
    /// The kinds at which it is made.
    pub first: &'d TerminalSet,
    /// As for a peek.
    pub echo: Option<usize>,
    pub depths: &'d [i8],
    /// Whether the parser takes the branch where the decision is left open. Then a side that could end its production
    /// is not followed further.
    pub guesses: bool,
}

impl Decision<'_> {
    /// Empty if it would decide nothing. What is left when the fuel ends stays open.
    pub fn table(&self, runner: &mut Runner, [branch, rivals]: [Threads; 2]) -> Vec<u8> {
        let (mut states, mut rows) = (IndexSet::from([(branch, Some(rivals))]), Vec::new());
        while let Some(state) = states.get_index(rows.len()).cloned() {
            let is_first = rows.is_empty();
            let step = |kind: TerminalId| match is_first && !self.first.contains(kind) {
                true => Skim::OPEN,
                false => {
                    self.step(runner, &mut states, &state, kind, self.echo.filter(|_| is_first)).unwrap_or(Skim::OPEN)
                }
            };
            rows.push(Vec::from_iter((0..self.depths.len()).map(TerminalId).map(step)));
        }
        merged(&rows, self.guesses).concat()
    }

    fn step(
        &self,
        runner: &mut Runner,
        states: &mut IndexSet<State>,
        state: &State,
        kind: TerminalId,
        echo: Option<usize>,
    ) -> Option<u8> {
        runner.has_met_chain = false;
        let mut after = |threads, echo| {
            let next = runner.read(threads, kind, echo)?;
            let next = if self.depths[kind.0] > 0 { runner.past_group(&next, self.depths)? } else { next };
            let can_end = self.guesses && (next.iter().any(|thread| !thread.is_sure) || runner.can_end(&next)?);
            Some((runner.settled(next), can_end))
        };
        let (branch, branch_can_end) = after(&state.0, None)?;
        let rivals = state.1.as_ref().map_or(Some(None), |rivals| after(rivals, echo).map(Some))?;
        let rivals = rivals.filter(|(_, can_end)| !can_end).map(|(rivals, _)| rivals);
        match [branch.is_empty(), rivals.as_ref().is_some_and(Threads::is_empty)] {
            [true, true] => None,
            _ if runner.has_met_chain => None,
            [true, false] => Some(Skim::REFUSED),
            [false, true] => Some(Skim::TAKEN),
            _ if kind == TerminalId::EOF || branch_can_end => None,
            _ => {
                let next = (branch, rivals);
                (states.len() < MOST_STATES || states.contains(&next))
                    .then(|| Skim::OPEN + states.insert_full(next).0 as u8)
            }
        }
    }
}

/// Drops the rows that lead to no decision that matters, and merges those that do alike, by Moore's algorithm.
fn merged(rows: &[Vec<u8>], guesses: bool) -> Vec<Vec<u8>> {
    let row_of = |next: u8| (next > Skim::OPEN).then(|| usize::from(next - Skim::OPEN));
    let mut matters = vec![false; rows.len()];
    let decides = |next: u8, matters: &[bool]| {
        row_of(next).map_or(next == Skim::REFUSED || next == Skim::TAKEN && !guesses, |row| matters[row])
    };
    while let Some(row) =
        (0..rows.len()).find(|&row| !matters[row] && rows[row].iter().any(|&next| decides(next, &matters)))
    {
        matters[row] = true;
    }
    let mut classes = vec![1; rows.len()];
    loop {
        let renamed =
            |&next: &u8| row_of(next).map_or(next, |row| Skim::OPEN + if matters[row] { classes[row] } else { 0 });
        // The first row has no number, so no other can be one with it.
        let mut distinct = IndexSet::new();
        let class = |row: usize| {
            let key = (row == 0, Vec::from_iter(rows[row].iter().map(renamed)));
            if matters[row] { distinct.insert_full(key).0 as u8 } else { 0 }
        };
        let refined = Vec::from_iter((0..rows.len()).map(class));
        if refined == classes || !matters[0] {
            return distinct.into_iter().map(|(_, row)| row).collect();
        }
        classes = refined;
    }
}
