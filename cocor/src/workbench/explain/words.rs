//! Finds short, plain texts for tokens, by walking the automata of one or two scanners together.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use cocor_runtime::abi::Accept;
use cocor_runtime::internal::is_hidden;
use rustc_hash::FxHashMap;

use crate::generator::automaton::{self, Automaton};

/// How many texts are looked at, beyond one for each combination of states.
const MOST_REPEATS: usize = 20_000;

/// How many combinations of states are looked at.
const MOST_COMBINATIONS: usize = 60_000;

/// The state of each automaton. `None` is after text that it cannot scan.
type States = Vec<Option<u16>>;

/// Texts that at least one automaton accepts, the plainest first, and up to `visits` for each
/// combination of states. An automaton whose token ends starts again, for as long as another goes on.
pub fn words(automata: &[&Automaton], visits: usize) -> Vec<String> {
    let keywords = automata.iter().flat_map(|automaton| &automaton.keywords);
    let reserved: BTreeSet<char> = keywords.filter_map(|keyword| keyword.text.parse().ok()).collect();
    let mut queue = BinaryHeap::from([Reverse((0, 0, String::new(), vec![Some(0); automata.len()]))]);
    let mut counts: FxHashMap<States, usize> = FxHashMap::default();
    let (mut words, mut repeats, mut order) = (Vec::new(), 0, 0);
    while let Some(Reverse((cost, _, text, states))) = queue.pop().filter(|_| counts.len() < MOST_COMBINATIONS) {
        let count = counts.entry(states.clone()).or_default();
        if *count >= if repeats < MOST_REPEATS { visits } else { 1 } {
            continue;
        }
        repeats += usize::from(*count > 0);
        *count += 1;
        for (c, next) in steps(automata, &states, &reserved) {
            if counts.get(&next).is_none_or(|&count| count < visits) {
                order += 1;
                queue.push(Reverse((cost + weight(c), order, format!("{text}{c}"), next)));
            }
        }
        if !text.is_empty() && automata.iter().zip(&states).any(|(automaton, &state)| accepts(automaton, state)) {
            words.push(text);
        }
    }
    words
}

/// Text that can be seen is worth several more characters.
fn weight(c: char) -> usize {
    match c {
        '!'..='~' => 2,
        _ if !is_hidden(c) && !c.is_whitespace() => 3,
        ' ' | '\n' => 9,
        _ => 12,
    }
}

fn accepts(automaton: &Automaton, state: Option<u16>) -> bool {
    state.is_some_and(|state| automaton.states[usize::from(state)].accept != Accept::Nothing)
}

/// For each way on, its plainest character. If that is a keyword by itself, also the next that is none.
fn steps(automata: &[&Automaton], states: &States, reserved: &BTreeSet<char>) -> Vec<(char, States)> {
    let mut candidates = BTreeSet::from(['a', 'A', '0', '!', ' ', '\n', 'À']);
    candidates.extend(reserved.iter().filter_map(|&c| automaton::alphabet::after(c)));
    for (automaton, state) in automata.iter().zip(states) {
        for state in state.iter().copied().chain((automata.len() > 1).then_some(0)) {
            let edges = automaton.states[usize::from(state)].edges.iter();
            candidates
                .extend(edges.flat_map(|&(low, high, _)| [Some(low), automaton::alphabet::after(high)]).flatten());
        }
    }
    let mut candidates: Vec<char> = candidates.into_iter().collect();
    candidates.sort_by_key(|c| (weight(*c), automaton::alphabet::oddness(c)));

    let mut steps: Vec<(char, States)> = Vec::new();
    for c in candidates {
        let onward = || automata.iter().zip(states).map(|(automaton, state)| automaton.step((*state)?, c));
        if onward().all(|next| next.is_none()) {
            continue;
        }
        let again = |index: usize| automata[index].step(0, c).filter(|_| accepts(automata[index], states[index]));
        let next: States = onward().enumerate().map(|(index, next)| next.or_else(|| again(index))).collect();
        let is_served =
            |(other, known): &(char, States)| *known == next && (reserved.contains(&c) || !reserved.contains(other));
        if !steps.iter().any(is_served) {
            steps.push((c, next));
        }
    }
    steps
}
