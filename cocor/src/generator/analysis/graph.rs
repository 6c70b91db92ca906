//! A relation between nonterminals, or between states. Every algorithm here is iterative.

use std::collections::{HashMap, VecDeque};
use std::mem::replace;

use crate::generator::grammar::Grammar;

/// Nodes are numbered from 0. An edge carries an `E`, such as the place that causes it.
pub struct Graph<E = ()>(Vec<Vec<(usize, E)>>);

impl<E: Copy> Graph<E> {
    pub fn new(nodes: usize) -> Self {
        Graph(vec![Vec::new(); nodes])
    }

    pub fn add_edge(&mut self, from: usize, to: usize, label: E) {
        self.0[from].push((to, label));
    }

    /// In the order in which they were added.
    pub fn edges(&self, from: usize) -> impl Iterator<Item = (usize, E)> + use<E> {
        self.0[from].clone().into_iter()
    }

    fn reversed(&self) -> Graph {
        let mut reversed = Graph::new(self.0.len());
        for (from, edges) in self.0.iter().enumerate() {
            edges.iter().for_each(|&(to, _)| reversed.add_edge(to, from, ()));
        }
        reversed
    }

    /// The nodes that `start` reaches through those that are not `seen`, in postorder. They are then seen.
    fn explore(&self, start: usize, seen: &mut [bool]) -> Vec<usize> {
        let (mut order, mut path) = (Vec::new(), Vec::new());
        if !replace(&mut seen[start], true) {
            path.push((start, 0));
        }
        while let Some((node, index)) = path.pop() {
            let Some(&(to, _)) = self.0[node].get(index) else {
                order.push(node);
                continue;
            };
            path.push((node, index + 1));
            if !replace(&mut seen[to], true) {
                path.push((to, 0));
            }
        }
        order
    }

    /// The strongly connected components, each sorted, and each after all that it has edges to. This is Kosaraju's algorithm.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let (reversed, mut seen, mut order) = (self.reversed(), vec![false; self.0.len()], Vec::new());
        (0..self.0.len()).for_each(|node| order.append(&mut reversed.explore(node, &mut seen)));
        seen.fill(false);
        let mut components = Vec::from_iter(order.iter().rev().map(|&node| self.explore(node, &mut seen)));
        components.retain(|nodes| !nodes.is_empty());
        components.iter_mut().for_each(|nodes| nodes.sort_unstable());
        components
    }

    /// Each other node that `start` reaches, in reverse postorder, with its immediate dominator. This is the
    /// algorithm of Cooper, Harvey and Kennedy.
    pub fn dominators(&self, start: usize) -> Vec<(usize, usize)> {
        let order = self.explore(start, &mut vec![false; self.0.len()]);
        let (reversed, last, mut ranks) = (self.reversed(), order.len() - 1, vec![None; self.0.len()]);
        order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = Some(rank));
        // By rank. A dominator has a higher one, so 0 stands for one that is not known yet.
        let (mut owners, mut has_changed) = (vec![0; order.len()], true);
        owners[last] = last;
        while replace(&mut has_changed, false) {
            for rank in (0..last).rev() {
                let sources = reversed.0[order[rank]].iter().filter_map(|&(from, _)| ranks[from]);
                let owner = sources.filter(|&from| owners[from] > 0).reduce(|mut a, mut b| {
                    while a != b {
                        (a, b) = (owners[a.min(b)], a.max(b));
                    }
                    a
                });
                let owner = owner.unwrap_or(last);
                has_changed |= replace(&mut owners[rank], owner) != owner;
            }
        }
        (0..last).rev().map(|rank| (order[rank], order[owners[rank]])).collect()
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
        let mut reached = vec![false; self.0.len()];
        self.explore(start, &mut reached);
        reached
    }

    /// Merges into each node's value the values of all nodes that it reaches. This is DeRemer and
    /// Pennello's digraph algorithm: one merge for each edge.
    pub fn propagate<T: Clone>(&self, values: &mut [T], merge: impl Fn(&mut T, &T)) {
        for component in self.components() {
            let mut total = values[component[0]].clone();
            for &node in &component {
                merge(&mut total, &values[node]);
                for &(next, _) in &self.0[node] {
                    merge(&mut total, &values[next]);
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
    fn a_dominator_is_the_last_node_without_which_another_is_not_reached() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let nodes = random.usize(1..9);
            let edges = Vec::from_iter((0..2 * nodes).map(|_| (random.usize(..nodes), random.usize(..nodes))));
            let without = |left_out| {
                let mut graph = Graph::new(nodes);
                edges.iter().filter(|edge| edge.0 != left_out).for_each(|&(from, to)| graph.add_edge(from, to, ()));
                graph
            };
            let all = |node: usize| (0..nodes).filter(move |&other| !without(other).reachable(0)[node]);
            let reached = (1..nodes).filter(|&node| without(nodes).reachable(0)[node]);
            let plain = reached.map(|node| (node, all(node).max_by_key(|&other| all(other).count()).unwrap()));
            let mut found = without(nodes).dominators(0);
            found.sort_unstable();
            assert_eq!(found, Vec::from_iter(plain), "{edges:?}");
        }
    }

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
