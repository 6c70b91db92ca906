//! Chooses the productions that check the depth of the stack: one on every recursive cycle, and one
//! now and then on very long chains of calls.

use crate::grammar::Grammar;

/// How many calls may follow one another without a check.
const LONGEST_UNCHECKED: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    New,
    Open,
    Done,
}

/// A depth-first search: every cycle has an edge back to a production that is still open.
pub fn needed(grammar: &Grammar) -> Vec<bool> {
    let count = grammar.productions.len();
    let calls: Vec<_> = grammar.productions.iter().map(|production| production.body.calls()).collect();
    let (mut is_guarded, mut visits, mut unchecked) = (vec![false; count], vec![Visit::New; count], vec![0; count]);
    for root in grammar.goal.iter().map(|goal| goal.0).chain(0..count) {
        let mut path = if visits[root] == Visit::New { vec![(root, 0)] } else { Vec::new() };
        while let Some((node, next)) = path.pop() {
            visits[node] = Visit::Open;
            if let Some(&(called, _)) = calls[node].get(next) {
                path.push((node, next + 1));
                match visits[called.0] {
                    Visit::New => path.push((called.0, 0)),
                    Visit::Open => is_guarded[called.0] = true,
                    Visit::Done => {}
                }
                continue;
            }
            visits[node] = Visit::Done;
            let below = calls[node].iter().map(|(called, _)| unchecked[called.0]).max().unwrap_or(0);
            is_guarded[node] |= below >= LONGEST_UNCHECKED;
            unchecked[node] = if is_guarded[node] { 0 } else { below + 1 };
        }
    }
    is_guarded
}
