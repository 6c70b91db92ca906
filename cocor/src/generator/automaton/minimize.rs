//! Takes a [`Dfa`] and gives the states of the smallest one that does the same, by Hopcroft's
//! algorithm.

use std::collections::BTreeMap;

use cocor_runtime::abi::{Accept, Cut};
use indexmap::IndexSet;

use super::State;
use super::alphabet::after;
use super::subsets::Dfa;

pub fn minimize(dfa: &Dfa) -> Vec<State> {
    let block_of = equivalence(dfa);
    // Blocks are numbered by their first state, which keeps the start at 0.
    let mut numbers = IndexSet::new();
    let representatives: Vec<usize> = (0..block_of.len()).filter(|&state| numbers.insert(block_of[state])).collect();
    let number =
        |state: usize| numbers.get_index_of(&block_of[state]).and_then(|number| number.try_into().ok()).unwrap_or(0);
    let mut ranges_of = vec![Vec::new(); dfa.alphabet.examples.len()];
    for &(low, high, letter) in &dfa.alphabet.ranges {
        ranges_of[letter].push((low, high));
    }
    let build = |&state: &usize| {
        let mut edges: Vec<(char, char, u16)> = Vec::new();
        for &(letter, target) in &dfa.edges[state] {
            edges.extend(ranges_of[letter].iter().map(|&(low, high)| (low, high, number(target))));
        }
        edges.sort_unstable();
        edges.dedup_by(|next, last| {
            let joins = last.2 == next.2 && after(last.1) == Some(next.0);
            last.1 = if joins { next.1 } else { last.1 };
            joins
        });
        let accept = match dfa.accepts[state] {
            Accept::InContext(token, Cut::Head(start)) => Accept::InContext(token, Cut::Head(number(start.into()))),
            accept => accept,
        };
        State { accept, edges }
    };
    representatives.iter().map(build).collect()
}

/// For each state, a number that it shares with just the states that behave like it.
fn equivalence(dfa: &Dfa) -> Vec<usize> {
    let mut sources = vec![Vec::new(); dfa.edges.len()];
    for (source, edges) in dfa.edges.iter().enumerate() {
        edges.iter().for_each(|&(letter, target)| sources[target].push((letter, source)));
    }
    let mut partition = Partition::default();
    let mut accepts = IndexSet::new();
    for (state, accept) in dfa.accepts.iter().enumerate() {
        partition.add(state, accepts.insert_full(accept).0);
    }
    // Edges may be missing, so no first block can be left out.
    let mut splitters: IndexSet<usize> = (0..partition.blocks.len()).collect();
    while let Some(splitter) = splitters.pop() {
        let mut by_letter: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for &(letter, source) in partition.blocks[splitter].iter().flat_map(|&state| &sources[state]) {
            by_letter.entry(letter).or_default().push(source);
        }
        for states in by_letter.into_values() {
            let mut by_block: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
            states.into_iter().for_each(|state| by_block.entry(partition.block_of[state]).or_default().push(state));
            for (old, moving) in by_block {
                if moving.len() < partition.blocks[old].len() {
                    let new = partition.blocks.len();
                    moving.iter().for_each(|&state| partition.relocate(state, new));
                    let takes_new = splitters.contains(&old) || moving.len() < partition.blocks[old].len();
                    splitters.insert(if takes_new { new } else { old });
                }
            }
        }
    }
    partition.block_of
}

#[derive(Default)]
struct Partition {
    blocks: Vec<IndexSet<usize>>,
    block_of: Vec<usize>,
}

impl Partition {
    /// `block` may be one past the last.
    fn insert(&mut self, state: usize, block: usize) {
        if block == self.blocks.len() {
            self.blocks.push(IndexSet::new());
        }
        self.blocks[block].insert(state);
    }

    fn add(&mut self, state: usize, block: usize) {
        self.insert(state, block);
        self.block_of.push(block);
    }

    fn relocate(&mut self, state: usize, block: usize) {
        self.blocks[self.block_of[state]].swap_remove(&state);
        self.insert(state, block);
        self.block_of[state] = block;
    }
}
