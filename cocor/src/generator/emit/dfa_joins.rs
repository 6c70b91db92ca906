//! Takes a part of the DFA, and gives the states at which its paths meet again, so that they are written only once.
//!
//! Such a state stands after its immediate dominator's `match`, as in Ramsey's translation to structured control flow.

use std::collections::HashMap;

use petgraph::algo::dominators;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, DfsPostOrder, Walker};

use crate::generator::automaton::Automaton;

/// With fewer states from it on, copies of a state read better.
const FEWEST_STATES: usize = 6;

pub struct Paths(DiGraph<(), ()>);

/// For a state, those that stand after it. Each of them leads on only to later ones, unless there is a loop.
pub type Joins = HashMap<usize, Vec<usize>>;

impl Paths {
    pub fn new(automaton: &Automaton) -> Paths {
        let mut graph = DiGraph::new();
        let nodes = Vec::from_iter(automaton.states.iter().map(|_| graph.add_node(())));
        for (&node, state) in nodes.iter().zip(&automaton.states) {
            state.edges.iter().for_each(|edge| _ = graph.update_edge(node, nodes[usize::from(edge.2)], ()));
        }
        Paths(graph)
    }

    pub fn joins(&self, start: usize) -> Joins {
        let (graph, start, mut joins) = (&self.0, NodeIndex::new(start), Joins::new());
        let (dominators, mut entries) = (dominators::simple_fast(graph, start), HashMap::<NodeIndex, usize>::new());
        for state in Vec::from_iter(DfsPostOrder::new(graph, start).iter(graph)).into_iter().rev() {
            if entries.get(&state).is_some_and(|&count| count > 1)
                && Dfs::new(graph, state).iter(graph).take(FEWEST_STATES).count() == FEWEST_STATES
                && let Some(owner) = dominators.immediate_dominator(state)
            {
                joins.entry(owner.index()).or_default().push(state.index());
            }
            graph.neighbors(state).for_each(|next| *entries.entry(next).or_default() += 1);
        }
        joins
    }
}
