//! A relation between nonterminals, or between states. Every algorithm here is iterative.

use std::collections::{HashMap, VecDeque};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef, Walker};

use crate::generator::grammar::Grammar;

/// Nodes are numbered from 0. An edge carries an `E`, such as the place that causes it.
pub struct Graph<E = ()>(DiGraph<(), E>);

impl<E: Copy> Graph<E> {
    pub fn new(nodes: usize) -> Self {
        let mut graph = DiGraph::with_capacity(nodes, 0);
        for _ in 0..nodes {
            graph.add_node(());
        }
        Graph(graph)
    }

    pub fn add_edge(&mut self, from: usize, to: usize, label: E) {
        self.0.add_edge(NodeIndex::new(from), NodeIndex::new(to), label);
    }

    /// In the order in which they were added.
    pub fn edges(&self, from: usize) -> impl Iterator<Item = (usize, E)> + use<E> {
        let edges: Vec<_> =
            self.0.edges(NodeIndex::new(from)).map(|edge| (edge.target().index(), *edge.weight())).collect();
        edges.into_iter().rev()
    }

    /// The strongly connected components, each sorted, and each after all that it has edges to.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let sorted = |component: Vec<NodeIndex>| {
            let mut nodes: Vec<usize> = component.into_iter().map(NodeIndex::index).collect();
            nodes.sort_unstable();
            nodes
        };
        kosaraju_scc(&self.0).into_iter().map(sorted).collect()
    }

    /// The components that have a cycle.
    pub fn cycles(&self) -> Vec<Vec<usize>> {
        let has_cycle = |nodes: &Vec<usize>| nodes.len() > 1 || self.edges(nodes[0]).any(|(to, _)| to == nodes[0]);
        self.components().into_iter().filter(has_cycle).collect()
    }

    /// The edges of a shortest cycle through the first node of `component`, as targets and labels.
    pub fn shortest_cycle(&self, component: &[usize]) -> Vec<(usize, E)> {
        let start = component[0];
        let mut reached_by: HashMap<usize, (usize, E)> = HashMap::new();
        let mut queue = VecDeque::from([start]);
        while let Some(node) = queue.pop_front().filter(|_| !reached_by.contains_key(&start)) {
            for (to, label) in self.edges(node).filter(|(to, _)| component.binary_search(to).is_ok()) {
                reached_by.entry(to).or_insert_with(|| {
                    queue.push_back(to);
                    (node, label)
                });
            }
        }
        let (mut cycle, mut node) = (Vec::new(), start);
        while let Some((from, label)) = reached_by.remove(&node) {
            cycle.push((node, label));
            node = from;
        }
        cycle.reverse();
        cycle
    }

    pub fn reachable(&self, start: usize) -> Vec<bool> {
        let mut reached = vec![false; self.0.node_count()];
        for node in Dfs::new(&self.0, NodeIndex::new(start)).iter(&self.0) {
            reached[node.index()] = true;
        }
        reached
    }

    /// Merges into each node's value the values of all nodes that it reaches. This is DeRemer and
    /// Pennello's digraph algorithm: one merge for each edge.
    pub fn propagate<T: Clone>(&self, values: &mut [T], merge: impl Fn(&mut T, &T)) {
        for component in self.components() {
            let mut total = values[component[0]].clone();
            for &node in &component {
                merge(&mut total, &values[node]);
                for next in self.0.neighbors(NodeIndex::new(node)) {
                    merge(&mut total, &values[next.index()]);
                }
            }
            for &node in &component {
                values[node].clone_from(&total);
            }
        }
    }
}

impl Graph {
    /// Has an edge from each production to each that it uses.
    pub fn of_calls(grammar: &Grammar) -> Graph {
        let mut graph = Graph::new(grammar.productions.len());
        for (id, production) in grammar.productions() {
            production.body.calls().into_iter().for_each(|(called, _)| graph.add_edge(id.0, called.0, ()));
        }
        graph
    }
}

#[cfg(test)]
mod tests {
    use super::Graph;

    #[test]
    fn components_agree_with_the_transitive_closure() {
        const NODES: usize = 4;
        let pairs = || (0..NODES).flat_map(|from| (0..NODES).map(move |to| (from, to)));
        for edges in 0..1 << (NODES * NODES) {
            let (mut graph, mut reaches) = (Graph::new(NODES), [[false; NODES]; NODES]);
            for (from, to) in pairs().filter(|(from, to)| edges >> (from * NODES + to) & 1 == 1) {
                graph.add_edge(from, to, ());
                reaches[from][to] = true;
            }
            for via in 0..NODES {
                reaches[via][via] = true;
                pairs().for_each(|(from, to)| reaches[from][to] |= reaches[from][via] && reaches[via][to]);
            }
            let components = graph.components();
            let place = |node| components.iter().position(|component| component.contains(&node)).unwrap();
            for (from, to) in pairs() {
                assert_eq!(place(from) == place(to), reaches[from][to] && reaches[to][from], "{edges:b}");
                assert!(!reaches[from][to] || place(to) <= place(from), "{edges:b}");
            }
            assert_eq!(graph.reachable(0), reaches[0]);
        }
    }
}
