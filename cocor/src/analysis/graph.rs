//! A relation between nonterminals, or between states. Every algorithm here is iterative.

use std::collections::{HashMap, VecDeque};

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
    pub fn edges(&self, from: usize) -> impl Iterator<Item = (usize, E)> {
        self.0[from].iter().copied()
    }

    /// The nodes that `start` reaches and that were not `seen`, each when the search leaves it.
    fn postorder(&self, start: usize, seen: &mut [bool]) -> Vec<usize> {
        let (mut order, mut path, mut next) = (Vec::new(), Vec::new(), Some(start));
        loop {
            match next {
                Some(node) if std::mem::replace(&mut seen[node], true) => {}
                Some(node) => path.push((node, self.0[node].iter())),
                None => order.extend(path.pop().map(|(node, _)| node)),
            }
            let Some((_, edges)) = path.last_mut() else { return order };
            next = edges.next().map(|edge| edge.0);
        }
    }

    /// The strongly connected components, each sorted, and each after all that it has edges to. This
    /// is Kosaraju's algorithm.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let (count, mut reversed) = (self.0.len(), Graph::new(self.0.len()));
        for from in 0..count {
            self.edges(from).for_each(|(to, _)| reversed.add_edge(to, from, ()));
        }
        let (mut seen, mut order, mut components) = (vec![false; count], Vec::new(), Vec::new());
        (0..count).for_each(|node| order.append(&mut reversed.postorder(node, &mut seen)));
        seen.fill(false);
        while let Some(node) = order.pop() {
            let mut component = self.postorder(node, &mut seen);
            component.sort_unstable();
            if !component.is_empty() {
                components.push(component);
            }
        }
        components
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
        self.postorder(start, &mut reached);
        reached
    }

    /// Merges into each node's value the values of all nodes that it reaches. This is DeRemer and
    /// Pennello's digraph algorithm: one merge for each edge.
    pub fn propagate<T: Clone>(&self, values: &mut [T], merge: impl Fn(&mut T, &T)) {
        for component in self.components() {
            let mut total = values[component[0]].clone();
            for &node in &component {
                merge(&mut total, &values[node]);
                for (next, _) in self.edges(node) {
                    merge(&mut total, &values[next]);
                }
            }
            for &node in &component {
                values[node].clone_from(&total);
            }
        }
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
