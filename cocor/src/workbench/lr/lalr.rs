//! Gives LR(0) states their LALR(1) lookaheads, by propagating sets through a graph with a node for
//! each kernel item and for each variable that a state predicts.

use rustc_hash::FxHashMap;

use super::State;
use crate::generator::analysis::{Graph, TerminalSet};
use crate::workbench::bnf::{Bnf, Place, Symbol, VariableId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Kernel(Place),
    Predicted(VariableId),
}

pub fn add_lookaheads(bnf: &Bnf, states: &mut [State]) {
    let key = |item: Place| match item {
        Place { rule, dot: 0 } if bnf[rule].left != bnf.start => Key::Predicted(bnf[rule].left),
        _ => Key::Kernel(item),
    };
    let mut nodes: FxHashMap<(usize, Key), usize> = FxHashMap::default();
    for (number, state) in states.iter().enumerate() {
        for &item in &state.items {
            let count = nodes.len();
            nodes.entry((number, key(item))).or_insert(count);
        }
    }
    // An edge leads from a node to one whose lookaheads it inherits.
    let (mut graph, mut sets) = (Graph::new(nodes.len()), vec![bnf.none.clone(); nodes.len()]);
    for (number, state) in states.iter().enumerate() {
        for &item in &state.items {
            let (node, Some(symbol)) = (nodes[&(number, key(item))], bnf.at(item)) else { continue };
            if let Some(&moved) = state.target(symbol).and_then(|target| nodes.get(&(target, key(item.next())))) {
                graph.add_edge(moved, node, ());
            }
            if let Symbol::Variable(variable) = symbol
                && let Some(&predicted) = nodes.get(&(number, Key::Predicted(variable)))
            {
                let rest = bnf.after(item.next());
                sets[predicted].add(&bnf.first_of(rest));
                if bnf.are_nullable(rest) {
                    graph.add_edge(predicted, node, ());
                }
            }
        }
    }
    graph.propagate(&mut sets, TerminalSet::add);
    for (number, state) in states.iter_mut().enumerate() {
        state.lookaheads = state.items.iter().map(|&item| sets[nodes[&(number, key(item))]].clone()).collect();
    }
}
