//! An A* search over the prefixes of two languages, which meets each pair of parser states once. It
//! ends at a shortest text that is in only one of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::Language;
use super::judge::{Difference, Judge};
use super::vocabulary::Word;
use crate::generator::grammar::TerminalId;
use crate::workbench::bnf::{Cost, RuleId, Shortest, Stacks, State};

/// What it costs to meet a pair of states.
const MEETING: usize = 6;

/// No longer text is built.
const MOST_WORDS: u32 = 2_000;

pub enum Outcome {
    Found(Difference),
    /// Every pair of states has been met.
    Exhausted,
    /// No text of up to so many words differs.
    Reached(usize),
}

/// `fuel` is for the stacks of each grammar, and again for the search itself.
pub fn search(judge: &Judge, words: &[&Word], fuel: usize) -> Outcome {
    let languages = judge.languages;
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
    let mut search =
        Search { judge, languages, words, widest, stacks, visits, depths, queue, fuel, searched: 0, has_doubts: false };
    match search.run() {
        Some(Some(difference)) => Outcome::Found(difference),
        Some(None) if !search.has_doubts => Outcome::Exhausted,
        _ => Outcome::Reached(search.searched.saturating_sub(1) as usize),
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
    judge: &'a Judge<'a>,
    languages: [&'a Language<'a>; 2],
    words: &'a [&'a Word],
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
    fn run(&mut self) -> Option<Option<Difference>> {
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
                if let Some(accepted_by) = self.judge.sole_taker(&text)? {
                    let is_layout = self.words_to(index).any(Word::is_layout);
                    return Some(Some(Difference { text, accepted_by, is_shortest: true, is_layout }));
                }
                self.has_doubts = true;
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

    /// The words that lead to a visit, the last first.
    fn words_to(&self, last: usize) -> impl Iterator<Item = &Word> {
        let steps = std::iter::successors(self.visits[last].from, |&(visit, _)| self.visits[visit].from);
        steps.map(|(_, word)| self.words[word])
    }

    fn text(&self, last: usize) -> String {
        let mut parts: Vec<&str> = self.words_to(last).flat_map(|word| [word.separator, &word.text]).skip(1).collect();
        parts.reverse();
        parts.concat()
    }
}
