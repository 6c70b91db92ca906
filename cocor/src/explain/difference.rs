//! Finds a shortest text that one grammar accepts and another rejects.
//!
//! No method can always tell whether two grammars are equivalent. This one is an A* search over
//! prefixes, which meets each pair of parser states once, until its fuel ends. Samples of both
//! grammars then probe the longer texts. The general parser confirms each difference on the text itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use cocor_runtime::Source;
use rustc_hash::FxHashMap;

use super::vocabulary::{Word, vocabulary};
use super::{Language, Sampler, Spelling};
use crate::bnf::earley::Parse;
use crate::bnf::{Cost, RuleId, Shortest, Stacks, State};
use crate::grammar::TerminalId;

/// For each so much fuel, one random sentence of each grammar is tried on the other.
const FUEL_FOR_A_SAMPLE: usize = 12_000;

/// What it costs to meet a pair of states.
const MEETING: usize = 6;

/// What it costs to confirm a difference, for each word.
const CONFIRMATION: usize = 200;

/// No longer text is built.
const MOST_WORDS: u32 = 2_000;

pub enum Comparison {
    Different {
        text: String,
        /// The index of the grammar that accepts it.
        accepted_by: usize,
        is_shortest: bool,
    },
    /// Every pair of parser states has been met.
    Same,
    /// No text of up to so many words tells them apart, and none of so many longer samples.
    SameUpTo { words: usize, samples: usize },
}

/// `fuel` is for the stacks of each grammar, and again for the search itself.
pub fn compare(languages: [&Language; 2], fuel: usize) -> Comparison {
    let words = vocabulary(languages);
    let shortest = [0, 1].map(|side| {
        let (bnf, contextual) = (&languages[side].bnf, &languages[side].automaton.contextual);
        let mut is_given = bnf.none.clone();
        words.iter().flat_map(|word| &word.kinds[side]).for_each(|&kind| is_given.insert(kind));
        contextual.iter().for_each(|&(_, class)| is_given.insert(class));
        Shortest::new(bnf, |id| match id {
            TerminalId::EOF => Cost::ZERO,
            _ if is_given.contains(id) => Cost(1),
            _ => Cost::NEVER,
        })
    });
    let stacks = [0, 1].map(|side| Stacks::new(&languages[side].bnf, &shortest[side], fuel));
    let widest = [0, 1].map(|side| words.iter().map(|word| word.kinds[side].len() as u32).max().unwrap_or(0).max(1));
    let (visits, depths, queue) = Default::default();
    let mut search = Search {
        languages,
        words: &words,
        widest,
        stacks,
        visits,
        depths,
        queue,
        fuel,
        searched: 0,
        has_doubts: false,
    };
    match search.run() {
        Some(Some(difference)) => difference,
        Some(None) if !search.has_doubts => Comparison::Same,
        _ => probe(languages, search.searched.saturating_sub(1) as usize, fuel / FUEL_FOR_A_SAMPLE),
    }
}

/// The index of the only grammar that accepts `text`.
fn sole_taker(languages: [&Language; 2], text: &str) -> Option<usize> {
    match languages.map(|language| language.parse_file(Source::new("", text))) {
        [Parse::Accepted(..), Parse::Rejected { .. }] => Some(0),
        [Parse::Rejected { .. }, Parse::Accepted(..)] => Some(1),
        _ => None,
    }
}

/// Tries samples, given that no text of up to `words` words differs.
fn probe(languages: [&Language; 2], words: usize, samples: usize) -> Comparison {
    let mut texts = indexmap::IndexSet::new();
    for language in languages {
        let spelling = Spelling::new(language);
        let mut sampler = Sampler::new(&spelling, 0);
        texts.extend(sampler.cover().0);
        texts.extend((0..samples).map_while(|_| sampler.random(|_| true)));
    }
    texts.sort_by_cached_key(|text| (text.split_whitespace().count(), text.len()));
    let Some((text, accepted_by)) = texts.iter().find_map(|text| Some((text, sole_taker(languages, text)?))) else {
        return Comparison::SameUpTo { words, samples: texts.len() };
    };
    let text = shrink(text, |shorter| sole_taker(languages, shorter) == Some(accepted_by));
    Comparison::Different { is_shortest: text.split(' ').count() == words + 1, text, accepted_by }
}

/// Cuts runs of words out of `text` for as long as `still_differs`.
fn shrink(text: &str, still_differs: impl Fn(&str) -> bool) -> String {
    const LONGEST_CUT: usize = 12;
    const MOST_TRIES: usize = 3_000;
    let (mut words, mut tries): (Vec<&str>, usize) = (text.split(' ').collect(), 0);
    loop {
        let cuts = (1..=LONGEST_CUT.min(words.len()))
            .rev()
            .flat_map(|length| (0..=words.len() - length).map(move |at| at..at + length));
        let mut shorter = cuts.map(|cut| [&words[..cut.start], &words[cut.end..]].concat()).take(MOST_TRIES - tries);
        match shorter.find(|shorter| {
            tries += 1;
            still_differs(&shorter.join(" "))
        }) {
            Some(shorter) => words = shorter,
            None => return words.join(" "),
        }
    }
}

struct Visit {
    states: [State; 2],
    /// The number of words so far.
    depth: u32,
    /// The visit before it, and the word between them.
    from: Option<(usize, usize)>,
}

struct Search<'a> {
    languages: [&'a Language<'a>; 2],
    words: &'a [Word],
    /// The most tokens in one word.
    widest: [u32; 2],
    stacks: [Stacks<'a>; 2],
    visits: Vec<Visit>,
    depths: FxHashMap<[State; 2], u32>,
    /// By the least length of a whole text; then those first whose shortest ends differ in length,
    /// as they lead straight to a difference.
    queue: BinaryHeap<Reverse<(u32, u32, usize)>>,
    fuel: usize,
    /// All texts of fewer words have been searched.
    searched: u32,
    /// Whether a difference in tokens was none in text, as its words ran into each other.
    has_doubts: bool,
}

impl Search<'_> {
    /// Gives nothing if the fuel ends first.
    fn run(&mut self) -> Option<Option<Comparison>> {
        let states = [0, 1].map(|side| self.stacks[side].before_rules(&[RuleId::START]));
        self.offer(Visit { states, depth: 0, from: None });
        while let Some(Reverse((length, _, index))) = self.queue.pop() {
            let Visit { states, depth, .. } = self.visits[index];
            if self.depths[&states] < depth {
                continue;
            }
            self.searched = length.min(MOST_WORDS);
            self.fuel = self.fuel.checked_sub(self.words.len() / 4 + 8).filter(|_| length < MOST_WORDS)?;
            let [first, second] = [0, 1].map(|side| self.stacks[side].length(states[side]) == Cost::ZERO);
            if first != second {
                let text = self.text(index);
                if let Some(accepted_by) = sole_taker(self.languages, &text) {
                    return Some(Some(Comparison::Different { text, accepted_by, is_shortest: true }));
                }
                self.has_doubts = true;
                self.fuel = self.fuel.checked_sub(CONFIRMATION * (depth as usize + 1))?;
            }
            let moves = [self.stacks[0].moves(states[0])?, self.stacks[1].moves(states[1])?];
            for (number, word) in self.words.iter().enumerate() {
                let mut next = states;
                for side in 0..2 {
                    let can_come = |kind: &TerminalId| moves[side].binary_search_by_key(kind, |&(id, _)| id).is_ok();
                    let is_plain = self.languages[side].automaton.contextual.is_empty();
                    next[side] = match word.kinds[side].first() {
                        Some(kind) if is_plain && !can_come(kind) => State::DEAD,
                        _ => self.step(side, states[side], word)?,
                    };
                }
                if next != [State::DEAD; 2] {
                    self.offer(Visit { states: next, depth: depth + 1, from: Some((index, number)) });
                }
            }
        }
        Some(None)
    }

    fn step(&mut self, side: usize, state: State, word: &Word) -> Option<State> {
        let (stacks, contextual) = (&mut self.stacks[side], &self.languages[side].automaton.contextual);
        word.kinds[side].iter().try_fold(state, |state, &kind| {
            match (stacks.step(state, kind)?, contextual.iter().find(|(keyword, _)| *keyword == kind)) {
                (State::DEAD, Some(&(_, class))) => stacks.step(state, class),
                (next, _) => Some(next),
            }
        })
    }

    fn offer(&mut self, visit: Visit) {
        self.fuel = self.fuel.saturating_sub(MEETING);
        if self.depths.get(&visit.states).is_some_and(|&depth| depth <= visit.depth) {
            return;
        }
        let ends = [0, 1].map(|side| self.stacks[side].length(visit.states[side]));
        let least = |side: usize| ends[side].finite().map(|tokens| tokens.0.div_ceil(self.widest[side]));
        let Some(rest) = least(0).into_iter().chain(least(1)).min() else { return };
        let urgency = if ends[0] == ends[1] { u32::MAX } else { rest };
        self.queue.push(Reverse((visit.depth.saturating_add(rest), urgency, self.visits.len())));
        self.depths.insert(visit.states, visit.depth);
        self.visits.push(visit);
    }

    fn text(&self, last: usize) -> String {
        let steps = std::iter::successors(self.visits[last].from, |&(visit, _)| self.visits[visit].from);
        let mut parts: Vec<&str> =
            steps.flat_map(|(_, word)| [self.words[word].separator, &self.words[word].text]).skip(1).collect();
        parts.reverse();
        parts.concat()
    }
}
