//! Knuth's construction of the item sets, for LR(0) or for canonical LR(1).

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::generator::analysis::TerminalSet;
use crate::workbench::bnf::{Bnf, Place, Symbol, VariableId};
use crate::workbench::limits;

pub struct State {
    /// The kernel, and then what the closure adds.
    pub items: Vec<Place>,
    kernel_size: usize,
    /// One for each item. They are empty in an LR(0) state.
    pub lookaheads: Vec<TerminalSet>,
    /// Sorted. There is none for the EOF that ends the start's rule, as that accepts.
    pub edges: Vec<(Symbol, usize)>,
}

/// Whether this is an item that accepts.
pub fn is_last(bnf: &Bnf, item: Place) -> bool {
    bnf[item.rule].left == bnf.start && item.dot == 1
}

type Kernel = Vec<(Place, TerminalSet)>;

impl State {
    pub fn lookahead(&self, item: usize) -> &TerminalSet {
        &self.lookaheads[item]
    }

    pub fn kernel(&self) -> &[Place] {
        &self.items[..self.kernel_size]
    }

    pub fn target(&self, symbol: Symbol) -> Option<usize> {
        self.edges.binary_search_by_key(&symbol, |edge| edge.0).ok().map(|index| self.edges[index].1)
    }
}

/// States are numbered as a textbook would: in the order in which their symbols come in the items. Each goal has a
/// first state of its own.
pub fn build(bnf: &Bnf, has_lookaheads: bool) -> Option<Vec<State>> {
    let none = if has_lookaheads { bnf.none.clone() } else { TerminalSet::default() };
    let mut kernels: IndexSet<Kernel, FxBuildHasher> =
        bnf[bnf.start].rules.iter().map(|rule| vec![(rule.at(0), none.clone())]).collect();
    let (mut states, mut size) = (Vec::new(), 0);
    while let Some(kernel) = kernels.get_index(states.len()) {
        let (items, kernel_size) = (close(bnf, kernel, has_lookaheads), kernel.len());
        size += items.len() * (1 + bnf.none.capacity() / 512);
        if size > limits::LR_ITEMS {
            return None;
        }
        let mut successors: IndexMap<Symbol, Kernel, FxBuildHasher> = IndexMap::default();
        for (place, lookahead) in items.iter().filter(|(place, _)| !is_last(bnf, *place)) {
            if let Some(symbol) = bnf.at(*place) {
                successors.entry(symbol).or_default().push((place.next(), lookahead.clone()));
            }
        }
        let mut edges = Vec::new();
        for (symbol, mut kernel) in successors {
            kernel.sort_by_key(|(place, _)| *place);
            edges.push((symbol, kernels.insert_full(kernel).0));
        }
        edges.sort_unstable();
        let (items, lookaheads) = items.into_iter().unzip();
        states.push(State { items, kernel_size, lookaheads, edges });
    }
    Some(states)
}

fn close(bnf: &Bnf, kernel: &Kernel, has_lookaheads: bool) -> Kernel {
    let mut predicted: IndexMap<VariableId, TerminalSet, FxBuildHasher> = IndexMap::default();
    let mut pending: std::collections::VecDeque<_> = kernel.iter().cloned().collect();
    while let Some((place, lookahead)) = pending.pop_front() {
        let Some(Symbol::Variable(variable)) = bnf.at(place) else { continue };
        let rest = bnf.after(place.next());
        let mut after = if has_lookaheads { bnf.first_of(rest) } else { TerminalSet::default() };
        if bnf.are_nullable(rest) {
            after.add(&lookahead);
        }
        let known = predicted.get(&variable);
        let grown = known.into_iter().fold(after, TerminalSet::union);
        if known != Some(&grown) {
            pending.extend(bnf[variable].rules.iter().map(|rule| (rule.at(0), grown.clone())));
            predicted.insert(variable, grown);
        }
    }
    let added = predicted
        .iter()
        .flat_map(|(&variable, after)| bnf[variable].rules.iter().map(|rule| (rule.at(0), after.clone())));
    kernel.iter().cloned().chain(added).collect()
}
