//! Takes a part of the DFA, and gives the states at which its paths meet again, so that they are written only once.
//!
//! Such a state stands after its immediate dominator's `match`, as in Ramsey's translation to structured control flow.

use std::collections::HashMap;

use indexmap::IndexSet;

use crate::generator::analysis::Graph;
use crate::generator::automaton::Automaton;

/// With fewer states from it on, copies of a state read better.
const FEWEST_STATES: usize = 6;

pub struct Paths(Graph);

/// For a state, those that stand after it. Each of them leads on only to later ones, unless there is a loop.
pub type Joins = HashMap<usize, Vec<usize>>;

impl Paths {
    pub fn new(automaton: &Automaton) -> Paths {
        let mut graph = Graph::new(automaton.states.len());
        for (from, state) in automaton.states.iter().enumerate() {
            let targets = IndexSet::<usize>::from_iter(state.edges.iter().map(|edge| edge.2.into()));
            targets.into_iter().for_each(|to| graph.add_edge(from, to, ()));
        }
        Paths(graph)
    }

    pub fn joins(&self, start: usize) -> Joins {
        let (mut joins, mut entries) = (Joins::new(), HashMap::<usize, usize>::new());
        for (state, owner) in [(start, start)].into_iter().chain(self.0.dominators(start)) {
            if entries.get(&state).is_some_and(|&count| count > 1) && self.leads_far(state) {
                joins.entry(owner).or_default().push(state);
            }
            self.0.edges(state).for_each(|(next, ())| *entries.entry(next).or_default() += 1);
        }
        joins
    }

    fn leads_far(&self, state: usize) -> bool {
        let (mut reached, mut done) = (IndexSet::from([state]), 0);
        while done < reached.len() && reached.len() < FEWEST_STATES {
            reached.extend(self.0.edges(reached[done]).map(|(next, ())| next));
            done += 1;
        }
        reached.len() >= FEWEST_STATES
    }
}
