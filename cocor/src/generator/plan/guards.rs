//! Chooses the productions that check the depth of the stack: one on every recursive cycle, and one
//! now and then on very long chains of calls.
//!
//! A cycle is guarded where it is likely to be entered least often, as at JSON's `Object` rather
//! than `Value`. The other productions on it can then be inlined.

use crate::generator::grammar::{Bracket, Choice, Grammar, ItemKind, NonterminalId};

/// How many calls may follow one another without a check.
const LONGEST_UNCHECKED: usize = 24;

/// How many searches choose with care. The next one guards whatever it finds recursive.
const CAREFUL_SEARCHES: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    New,
    /// On the path, at this depth.
    Open(usize),
    Done,
}

/// For each production whether it is guarded, and all of them with unguarded callees first.
pub fn place(grammar: &Grammar) -> (Vec<bool>, Vec<NonterminalId>) {
    let mut calls = vec![Vec::new(); grammar.productions.len()];
    calls.iter_mut().zip(&grammar.productions).for_each(|(calls, production)| add_calls(&production.body, 0, calls));
    let mut is_guarded = vec![false; calls.len()];
    let roots = || grammar.goals().map(|goal| goal.0).chain(0..calls.len());
    let orders =
        (0..=CAREFUL_SEARCHES).map(|number| search(&calls, roots(), number < CAREFUL_SEARCHES, &mut is_guarded));
    let order = orders.fold(Vec::new(), |_, latest| latest);

    let mut unchecked = vec![0; calls.len()];
    for index in order.iter().map(|id| id.0) {
        let below = calls[index].iter().map(|&(called, _)| unchecked[called]).max().unwrap_or(0);
        is_guarded[index] |= below >= LONGEST_UNCHECKED;
        unchecked[index] = if is_guarded[index] { 0 } else { below + 1 };
    }
    (is_guarded, order)
}

/// Each call with a guess at how often it is made, as a logarithm.
fn add_calls(choice: &Choice, often: i32, calls: &mut Vec<(usize, i32)>) {
    let often = often - choice.alternatives.len().ilog2() as i32;
    for item in choice.alternatives.iter().flat_map(|sequence| &sequence.items) {
        match &item.kind {
            ItemKind::Call { id, .. } => calls.push((id.0, often)),
            ItemKind::Nested(bracket, inner) => add_calls(inner, often + i32::from(*bracket == Bracket::Repeat), calls),
            _ => {}
        }
    }
}

/// A depth-first search that does not enter guarded productions. Every cycle that is left has a call
/// back to the path. Gives the productions in the order in which they are finished.
fn search(
    calls: &[Vec<(usize, i32)>],
    roots: impl Iterator<Item = usize>,
    is_careful: bool,
    is_guarded: &mut [bool],
) -> Vec<NonterminalId> {
    let (mut visits, mut order) = (vec![Visit::New; calls.len()], Vec::new());
    for root in roots {
        // Each production with its next call, and how often it is entered.
        let mut path = if visits[root] == Visit::New { vec![(root, 0, 0)] } else { Vec::new() };
        while let Some(&(node, next, often)) = path.last() {
            let depth = path.len() - 1;
            (visits[node], path[depth].1) = (Visit::Open(depth), next + 1);
            match calls[node].get(next).map(|&(called, more)| (called, more, visits[called])) {
                None => {
                    visits[node] = Visit::Done;
                    order.extend(path.pop().map(|_| NonterminalId(node)));
                }
                Some((called, more, Visit::New)) if !is_guarded[called] => path.push((called, 0, often + more)),
                Some((called, _, Visit::Open(start))) if !is_guarded[called] => {
                    let cycle = &path[start..path.len().min(start + if is_careful { LONGEST_UNCHECKED } else { 1 })];
                    if !cycle.iter().any(|step| is_guarded[step.0]) {
                        is_guarded[cycle.iter().min_by_key(|step| step.2).map_or(called, |step| step.0)] = true;
                    }
                }
                Some(_) => {}
            }
        }
    }
    order
}
