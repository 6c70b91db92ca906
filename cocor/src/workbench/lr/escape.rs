//! The escape route of Röhrich's error recovery: the moves that take a parser from where it is stuck to
//! its end with the fewest tokens. Each token on the route is the guide symbol of the state before it.
//!
//! The route is found for the actual stack, by Dijkstra's algorithm, so it ends for every grammar and
//! every order of the rules.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::State;
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::{Bnf, Cost, Place, RuleId, Shortest, Symbol};

/// A route may have this many moves for each state on the stack, and as many as for 100 states more.
const MOVES_FOR_A_STATE: usize = 1_000;

#[derive(Clone, Copy)]
pub enum Move {
    Shift(TerminalId),
    Reduce(RuleId),
}

/// A state on top of the first so many of the stack.
type Point = (usize, usize);

/// The last move reduces to the goal, after which the parser accepts.
pub fn route(bnf: &Bnf, shortest: &Shortest, states: &[State], stack: &[usize]) -> Option<Vec<Move>> {
    let mut queue = BinaryHeap::from([Reverse((Cost::ZERO, (stack.len() - 1, *stack.last()?), None))]);
    let mut reached: FxHashMap<Point, Option<(Point, Place)>> = FxHashMap::default();
    let (mut point, last) = loop {
        let Reverse((cost, point, from)) = queue.pop()?;
        if reached.contains_key(&point) {
            continue;
        }
        reached.insert(point, from);
        let kernel = states[point.1].kernel();
        if kernel[0].rule == RuleId::START {
            break (point, kernel[0]);
        }
        for &item in kernel {
            let below = point.0 - item.dot;
            let next = (below + 1, states[stack[below]].target(Symbol::Variable(bnf[item.rule].left))?);
            queue.extend(shortest.of(bnf.after(item)).map(|rest| Reverse((cost + rest, next, Some((point, item))))));
        }
    };
    // The items that are still to be finished, the innermost last.
    let mut pending = vec![last];
    while let Some((before, item)) = reached[&point] {
        pending.push(item);
        point = before;
    }
    let mut moves = Vec::new();
    while let Some(item) = pending.pop().filter(|&item| !super::items::is_last(bnf, item)) {
        pending.extend(bnf.at(item).map(|_| item.next()));
        match bnf.at(item) {
            None => moves.push(Move::Reduce(item.rule)),
            Some(Symbol::Terminal(id)) => moves.push(Move::Shift(id)),
            Some(Symbol::Variable(id)) => pending.push(shortest.rule(id)?.at(0)),
        }
        if moves.len() > MOVES_FOR_A_STATE * (stack.len() + 100) {
            return None;
        }
    }
    Some(moves)
}
