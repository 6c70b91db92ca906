//! Finds which tokens each token of `CONTEXT` hides, by walking its DFA and another side by side.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use cocor_runtime::abi::Accept;

use super::{Automaton, Placed, State};
use crate::generator::analysis::TerminalSet;
use crate::generator::analysis::hiding::{HidingPair, Overlap};
use crate::generator::grammar::{CharSet, Grammar, TerminalId};

/// The keywords first, and then the placed tokens.
pub fn pairs(grammar: &Grammar, automaton: &Automaton) -> Vec<HidingPair> {
    let of_keyword = |&(hider, hidden)| HidingPair { hider, hidden, overlap: Overlap::Keyword };
    let mut pairs: Vec<HidingPair> = automaton.contextual.iter().map(of_keyword).collect();
    for hider in &automaton.placed {
        pairs.extend(Search { grammar, automaton, hider }.pairs());
    }
    pairs
}

/// A text that begins the hider, and that another token matches.
struct Match<'a> {
    token: TerminalId,
    /// The DFA of `token`.
    states: &'a [State],
    /// Where the text leads in that DFA.
    state: usize,
    /// Where it leads in the hider's.
    hider_state: usize,
}

struct Search<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    hider: &'a Placed,
}

impl<'a> Search<'a> {
    fn pairs(&self) -> Vec<HidingPair> {
        let (grammar, hider) = (self.grammar, self.hider.kind);
        let mut equally_long = BTreeSet::new();
        let mut shorter = BTreeMap::new();
        for found in self.matches() {
            if found.token == hider || grammar[found.token].is_pragma() {
                continue;
            }
            let is_whole = self.hider.states[found.hider_state].accept != Accept::Nothing;
            if is_whole && grammar[hider].literal().is_some() && grammar[found.token].literal().is_none() {
                equally_long.insert(found.token);
            }
            let followers = self.followers(&found);
            if !followers.is_empty() {
                shorter.entry(found.token).or_insert_with(|| TerminalSet::new(grammar)).add(&followers);
            }
        }
        shorter.retain(|token, _| !equally_long.contains(token));
        let equally_long = equally_long.into_iter().map(|hidden| (hidden, Overlap::SameText));
        let shorter = shorter.into_iter().map(|(hidden, followers)| (hidden, Overlap::Prefix { followers }));
        equally_long.chain(shorter).map(|(hidden, overlap)| HidingPair { hider, hidden, overlap }).collect()
    }

    /// The scanner's DFA, and that of each placed token.
    fn dfas(&self) -> impl Iterator<Item = &'a [State]> + use<'a> {
        let placed = self.automaton.placed.iter().map(|placed| &placed.states[..]);
        std::iter::once(&self.automaton.states[..]).chain(placed)
    }

    fn matches(&self) -> Vec<Match<'a>> {
        let mut matches = Vec::new();
        for states in self.dfas() {
            for (hider_state, state) in product(&self.hider.states, states, vec![(0, 0)]) {
                let token = states[state].accept.token();
                matches.extend(token.map(|token| Match { token, states, state, hider_state }));
            }
        }
        let states = &self.automaton.states[..];
        for keyword in &self.automaton.keywords {
            let hider_state = walk(&self.hider.states, 0, &keyword.text);
            if let Some((hider_state, state)) = hider_state.zip(walk(states, 0, &keyword.text)) {
                matches.push(Match { token: keyword.kind, states, state, hider_state });
            }
        }
        matches
    }

    /// The tokens that can come after `found`, with a text that lets the hider match further.
    fn followers(&self, found: &Match) -> TerminalSet {
        let (grammar, hider) = (self.grammar, &self.hider.states[..]);
        let mut followers = TerminalSet::new(grammar);
        let own = &found.states[found.state];
        let is_hooked = grammar.hooks.iter().any(|&(hooked, _)| hooked == found.token);
        let ends_here = matches!(own.accept, Accept::Token(_)) && !is_hooked;

        // A character that makes a longer match of the same DFA does not begin the next token.
        let lengthening = own.edges.iter().filter(|edge| found.states[usize::from(edge.2)].accept != Accept::Nothing);
        let onward = characters(hider[found.hider_state].edges.iter()).minus(&characters(lengthening));
        if onward.is_empty() {
            return followers;
        }
        let ends_line = grammar.layout.is_some() && (onward.contains('\n') || onward.contains('\r'));
        let mut is_open = !ends_here || ends_line;
        for states in self.dfas() {
            for accept in self.next_matches(found.hider_state, &onward, states) {
                match accept.token() {
                    Some(token) if !grammar[token].is_pragma() => followers.insert(token),
                    _ => is_open = true,
                }
            }
        }
        for keyword in &self.automaton.keywords {
            if followers.contains(keyword.class) && self.agrees_with(found.hider_state, &keyword.text) {
                followers.insert(keyword.kind);
            }
        }
        // Anything can come after what is skipped, and after a token whose end the DFA does not know.
        if is_open {
            grammar.terminals().for_each(|(id, _)| followers.insert(id));
        }
        followers
    }

    /// What `states` accepts of the texts that begin with one of `first`, and on which the hider goes on from
    /// `hider_state`. Either of the two may end first.
    fn next_matches(&self, hider_state: usize, first: &CharSet, states: &[State]) -> Vec<Accept<TerminalId>> {
        let hider = &self.hider.states[..];
        let ranges = Vec::from_iter(first.ranges());
        let is_allowed = |step: &Step| {
            ranges.get(ranges.partition_point(|range| range.1 < step.low)).is_some_and(|range| range.0 <= step.high)
        };
        let starts = steps(&hider[hider_state], &states[0]).into_iter().filter(is_allowed);
        let both = product(hider, states, starts.map(|step| step.targets).collect());

        let mut reached: BTreeSet<usize> = both.iter().map(|&(_, state)| state).collect();
        let past_hider = both.iter().filter(|&&(hider_state, _)| hider[hider_state].accept != Accept::Nothing);
        let mut pending: Vec<usize> = past_hider.map(|&(_, state)| state).collect();
        let mut seen = HashSet::new();
        while let Some(state) = pending.pop() {
            if seen.insert(state) {
                reached.insert(state);
                pending.extend(states[state].edges.iter().map(|edge| usize::from(edge.2)));
            }
        }
        reached
            .into_iter()
            .map(|state| states[state].accept)
            .filter(|accept| accept.token().is_some() || accept.is_skipped())
            .collect()
    }

    /// Whether the hider, from `state`, takes all of `text` or ends within it.
    fn agrees_with(&self, mut state: usize, text: &str) -> bool {
        for c in text.chars() {
            let Some(next) = self.hider.states[state].after(c) else { return false };
            if self.hider.states[next].accept != Accept::Nothing {
                return true;
            }
            state = next;
        }
        true
    }
}

fn walk(states: &[State], start: usize, text: &str) -> Option<usize> {
    text.chars().try_fold(start, |state, c| states[state].after(c))
}

fn characters<'a>(edges: impl Iterator<Item = &'a (char, char, u16)>) -> CharSet {
    CharSet::from_ranges(edges.map(|&(low, high, _)| (low, high)))
}

/// A range of characters on which two states both go on.
struct Step {
    low: char,
    high: char,
    targets: (usize, usize),
}

fn steps(first: &State, second: &State) -> Vec<Step> {
    let mut steps = Vec::new();
    for &(low, high, target) in &first.edges {
        let start = second.edges.partition_point(|other| other.1 < low);
        for other in second.edges[start..].iter().take_while(|other| other.0 <= high) {
            let targets = (usize::from(target), usize::from(other.2));
            steps.push(Step { low: low.max(other.0), high: high.min(other.1), targets });
        }
    }
    steps
}

/// The pairs of states to which one text leads from one of `pending`.
fn product(first: &[State], second: &[State], mut pending: Vec<(usize, usize)>) -> BTreeSet<(usize, usize)> {
    let mut reached = BTreeSet::new();
    // A class of Unicode has hundreds of ranges, which all lead to one state.
    pending.dedup();
    while let Some(pair) = pending.pop() {
        if reached.insert(pair) {
            pending.extend(steps(&first[pair.0], &second[pair.1]).into_iter().map(|step| step.targets));
            pending.dedup();
        }
    }
    reached
}
