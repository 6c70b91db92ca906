//! Takes an [`Nfa`] and gives a deterministic automaton, by the subset construction.

use std::collections::{BTreeMap, HashSet};

use cocor_runtime::abi::Accept;
use indexmap::IndexSet;

use super::alphabet::{Alphabet, oddness};
use super::nfa::{Nfa, Node, Rank};
use crate::generator::grammar::{CharSet, TerminalId};
use crate::generator::limits;

/// A bound on the total size of the subsets, which few but huge states could reach first.
const MOST_WORK: usize = 2_000 * limits::DFA_STATES;

/// The first states are those of [`Nfa::starts`], in order.
pub struct Dfa {
    pub alphabet: Alphabet,
    pub accepts: Vec<Accept<TerminalId>>,
    /// For each state: letters in order, each with the state that it leads to.
    pub edges: Vec<Vec<(usize, usize)>>,
    pub clashes: Vec<Clash>,
}

/// Two token classes, and a shortest text that both match.
pub struct Clash {
    pub tokens: (TerminalId, TerminalId),
    pub example: String,
}

/// The error is the token with the largest part in the state that passed the limit.
pub fn determinize(nfa: &Nfa) -> Result<Dfa, Option<TerminalId>> {
    let alphabet = Alphabet::new(&nfa.sets);
    let mut dfa = Dfa { alphabet, accepts: Vec::new(), edges: Vec::new(), clashes: Vec::new() };
    let mut closure = Closure { nfa, seen_in: vec![0; nfa.nodes.len()], round: 0, work: 0 };
    // A start has a marker of its own in its subset, so it is never met again, and accepts nothing.
    let start_subset = |(index, &start)| [closure.of(vec![start]), vec![nfa.nodes.len() + index]].concat();
    let mut subsets: IndexSet<Vec<usize>> = nfa.starts.iter().enumerate().map(start_subset).collect();
    // For each state, the state and letter by which it was first reached.
    let mut origins = vec![None; subsets.len()];
    let mut clashing = HashSet::new();

    while let Some(subset) = subsets.get_index(dfa.edges.len()) {
        let state = dfa.edges.len();
        let nodes = || subset.iter().filter_map(|&node| nfa.nodes.get(node));
        if subsets.len() > limits::DFA_STATES || closure.work > MOST_WORK {
            let mut parts = indexmap::IndexMap::new();
            nodes().filter_map(|node| node.token).for_each(|token| *parts.entry(token).or_insert(0) += 1);
            return Err(parts.into_iter().max_by_key(|&(_, count)| count).map(|(token, _)| token));
        }
        let mut accepts: Vec<_> =
            nodes().filter_map(|node| node.accept).filter(|_| state >= nfa.starts.len()).collect();
        accepts.sort_by_key(|&(rank, _)| rank);
        dfa.accepts.push(accepts.first().map_or(Accept::Nothing, |&(_, accept)| accept));
        let mut classes = accepts.iter().filter_map(|(rank, accept)| accept.token().filter(|_| *rank >= Rank::Opener));
        if let Some(first) = classes.next() {
            for tokens in classes.filter(|&other| other != first).map(|other| (first.min(other), first.max(other))) {
                if clashing.insert(tokens) {
                    dfa.clashes.push(Clash { tokens, example: example(state, &origins, &dfa.alphabet) });
                }
            }
        }

        let mut targets: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (set, next) in nodes().filter(|node| node.accept.is_none()).filter_map(|node| node.edge) {
            dfa.alphabet.letters_of[set].iter().for_each(|&letter| targets.entry(letter).or_default().push(next));
        }
        if let Some((letters, error)) = forbidden(nodes(), &dfa.alphabet).filter(|_| state >= nfa.starts.len()) {
            letters.into_iter().for_each(|letter| targets.entry(letter).or_default().push(error));
        }
        let mut targets: Vec<_> = targets.into_iter().collect();
        targets.sort_by_key(|&(letter, _)| oddness(&dfa.alphabet.examples[letter]));
        let mut edges = Vec::with_capacity(targets.len());
        for (letter, seeds) in targets {
            let (target, is_new) = subsets.insert_full(closure.of(seeds));
            if is_new {
                origins.push(Some((state, letter)));
            }
            edges.push((letter, target));
        }
        edges.sort_unstable();
        dfa.edges.push(edges);
    }
    Ok(dfa)
}

/// The letters that must not come after the class that `nodes` accept, and the node for that error. If several of its
/// rules match, all must forbid a letter.
fn forbidden<'n>(nodes: impl Iterator<Item = &'n Node>, alphabet: &Alphabet) -> Option<(Vec<usize>, usize)> {
    let mut ends = nodes.filter(|node| matches!(node.accept, Some((Rank::Class, _))));
    let (set, error) = ends.next()?.edge?;
    let mut letters = alphabet.letters_of[set].clone();
    for end in ends {
        let (other, _) = end.edge?;
        letters.retain(|letter| alphabet.letters_of[other].contains(letter));
    }
    Some((letters, error))
}

fn example(mut state: usize, origins: &[Option<(usize, usize)>], alphabet: &Alphabet) -> String {
    let mut reversed = Vec::new();
    while let Some((from, letter)) = origins[state] {
        reversed.push(alphabet.examples[letter]);
        state = from;
    }
    reversed.into_iter().rev().collect()
}

struct Closure<'a> {
    nfa: &'a Nfa,
    seen_in: Vec<usize>,
    round: usize,
    work: usize,
}

impl Closure<'_> {
    /// The nodes that read or accept among those that `pending` reach without reading, sorted.
    fn of(&mut self, mut pending: Vec<usize>) -> Vec<usize> {
        self.round += 1;
        let (mut subset, mut best) = (Vec::new(), Rank::Forbidden);
        while let Some(index) = pending.pop() {
            self.work += 1;
            if std::mem::replace(&mut self.seen_in[index], self.round) != self.round {
                let node = &self.nfa.nodes[index];
                pending.extend(&node.skips);
                best = node.accept.map_or(best, |(rank, _)| rank.min(best));
                if node.edge.is_some() || node.accept.is_some() {
                    subset.push(index);
                }
            }
        }
        // No token begins with an ignored character or with a comment's opener.
        match best {
            Rank::Ignored => subset.retain(|&index| self.nfa.nodes[index].accept.is_some_and(|(rank, _)| rank == best)),
            Rank::Comment => subset.retain(|&index| self.nfa.nodes[index].token.is_none()),
            _ => {}
        }
        subset.sort_unstable();
        subset
    }
}

impl Dfa {
    /// What the automaton accepts once it has read all of `text`.
    pub fn accept_after(&self, text: &str) -> Accept<TerminalId> {
        let step = |state: usize, c| {
            let (edges, letter) = (&self.edges[state], self.alphabet.letter(c)?);
            edges.binary_search_by_key(&letter, |edge| edge.0).ok().map(|index| edges[index].1)
        };
        text.chars().try_fold(0, step).map_or(Accept::Nothing, |state| self.accepts[state])
    }

    /// The characters with which a complete match can go on.
    pub fn continuations(&self) -> CharSet {
        let accepting = self.edges.iter().zip(&self.accepts).filter(|(_, accept)| **accept != Accept::Nothing);
        let letters: HashSet<usize> = accepting.flat_map(|(edges, _)| edges).map(|edge| edge.0).collect();
        CharSet::from_ranges(
            self.alphabet.ranges.iter().filter(|range| letters.contains(&range.2)).map(|range| (range.0, range.1)),
        )
    }
}
