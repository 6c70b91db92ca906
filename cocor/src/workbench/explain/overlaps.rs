//! Finds the texts that two derivations may cut into different tokens, because `CONTEXT` lists one of them.
//!
//! The searches compare tokens. With this table they also see that `"yield"` is a `name`, and that `">>"` is `">" ">"`.
//! Where the table cannot list all such texts it says so, and a search that comes there proves nothing.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use cocor_runtime::abi::Accept;
use indexmap::IndexMap;

use super::Spelling;
use crate::generator::analysis::TerminalSet;
use crate::generator::analysis::hiding::{self, HidingPair};
use crate::generator::automaton::{Placed, State};
use crate::generator::grammar::TerminalId;

/// The most ways to cut one token that begin with the same other token, and the most beginnings tried for them.
const MOST_RECUTS: usize = 16;
const MOST_ATTEMPTS: usize = 200;

/// Two tokens that can match at the same start: `whole`, which is listed or longer, and `first`.
pub struct Overlap {
    /// Whether `whole` hides `first`, so that a text can be either even where both can come.
    pub hides: bool,
    pub recuts: Vec<Recut>,
    /// If one of these comes after `first`, a text may be both in a way that is not among `recuts`.
    pub unlisted_before: TerminalSet,
}

/// A text that is the token `whole`, and also the tokens `parts`.
#[derive(Clone)]
pub struct Recut {
    pub whole: TerminalId,
    pub parts: Vec<TerminalId>,
    /// The text of each part.
    pub words: Vec<String>,
    /// Whether `whole` ends with the last part, and not within it.
    pub is_flush: bool,
}

#[derive(Default)]
pub struct Overlaps {
    /// By `whole` and `first`.
    pairs: BTreeMap<(TerminalId, TerminalId), Overlap>,
    /// For each `whole`, every `first`.
    firsts: IndexMap<TerminalId, TerminalSet>,
}

impl Overlaps {
    pub fn new(spelling: &Spelling) -> Overlaps {
        let (grammar, automaton) = (spelling.language.grammar, spelling.language.automaton);
        if grammar.contextual.is_empty() {
            return Overlaps::default();
        }
        let mut everything = TerminalSet::new(grammar);
        grammar.terminals().for_each(|(id, _)| everything.insert(id));
        let successors = spelling.language.sets.successors(grammar);
        let mut finder = Finder { spelling, successors, everything, overlaps: Overlaps::default() };
        automaton.hiding.iter().for_each(|pair| finder.add_hiding(pair));
        automaton.placed.iter().for_each(|placed| finder.add_unhidden(placed));
        if let Some(layout) = grammar.layout.as_ref().filter(|_| grammar.has_placed_line_end()) {
            finder.add_skipped(layout.line_end);
        }
        finder.overlaps.firsts.sort_keys();
        finder.overlaps
    }

    pub fn get(&self, whole: TerminalId, first: TerminalId) -> Option<&Overlap> {
        self.pairs.get(&(whole, first))
    }

    /// Those of `token`, each with the other token.
    pub fn of(&self, token: TerminalId) -> impl Iterator<Item = (TerminalId, &Overlap)> {
        let own = self.firsts.get(&token).into_iter().flat_map(TerminalSet::iter);
        let as_whole = own.filter_map(move |first| Some((first, self.get(token, first)?)));
        as_whole.chain(self.firsts.keys().filter_map(move |&whole| Some((whole, self.get(whole, token)?))))
    }

    /// Whether one text can begin with a token of each set.
    pub fn meet(&self, one: &TerminalSet, other: &TerminalSet) -> bool {
        let overlap = |(&whole, firsts): (&TerminalId, &TerminalSet)| {
            one.contains(whole) && other.meets(firsts) || other.contains(whole) && one.meets(firsts)
        };
        one.meets(other) || self.firsts.iter().any(overlap)
    }
}

impl Overlap {
    /// Whether each text that is both is all of both.
    pub fn is_token_for_token(&self) -> bool {
        self.unlisted_before.is_empty() && self.recuts.iter().all(|recut| recut.parts.len() == 1)
    }
}

struct Finder<'a> {
    spelling: &'a Spelling<'a>,
    /// For each terminal, what can come after it.
    successors: Vec<TerminalSet>,
    everything: TerminalSet,
    overlaps: Overlaps,
}

impl Finder<'_> {
    fn entry(&mut self, whole: TerminalId, first: TerminalId) -> &mut Overlap {
        let none = || self.spelling.language.sets.none();
        self.overlaps.firsts.entry(whole).or_insert_with(none).insert(first);
        let new = || Overlap { hides: false, recuts: Vec::new(), unlisted_before: none() };
        self.overlaps.pairs.entry((whole, first)).or_insert_with(new)
    }

    fn add_same_text(&mut self, whole: TerminalId, other: TerminalId, text: &str) {
        let recuts = &mut self.entry(whole, other).recuts;
        if recuts.iter().all(|recut| recut.parts.len() > 1) {
            recuts.push(Recut { whole, parts: vec![other], words: vec![text.into()], is_flush: true });
        }
    }

    fn add_unlisted(&mut self, whole: TerminalId, first: TerminalId) {
        self.entry(whole, first).unlisted_before = self.everything.clone();
    }

    /// Where `token` cannot come its text is skipped, and any token may be next.
    fn add_skipped(&mut self, token: TerminalId) {
        let others = Vec::from_iter(self.everything.iter().filter(|&other| other != token));
        others.into_iter().for_each(|other| self.add_unlisted(token, other));
    }

    fn add_hiding(&mut self, &HidingPair { hider, hidden, ref overlap }: &HidingPair) {
        let grammar = self.spelling.language.grammar;
        self.entry(hider, hidden).hides = true;
        let hiding::Overlap::Prefix { followers } = overlap else {
            return self.add_same_text(hider, hidden, self.spelling.word(hider));
        };
        // A literal that is just the rest of the hider leaves no other way to go on.
        let rest =
            grammar[hider].literal().zip(grammar[hidden].literal()).and_then(|(all, part)| all.strip_prefix(part));
        let mut unlisted_before = self.spelling.language.sets.none();
        let recuts = self.recuts(hider, hidden);
        let is_listed = |follower: TerminalId| {
            rest.is_some()
                && grammar[follower].literal() == rest
                && recuts.iter().any(|recut| recut.parts == [hidden, follower])
        };
        followers.iter().filter(|&follower| !is_listed(follower)).for_each(|follower| unlisted_before.insert(follower));
        let overlap = self.entry(hider, hidden);
        overlap.recuts.extend(recuts);
        overlap.unlisted_before.add(&unlisted_before);
    }

    /// Some ways to cut a text of the placed token `whole` into `first` and further tokens, the shortest first.
    fn recuts(&self, whole: TerminalId, first: TerminalId) -> Vec<Recut> {
        let language = self.spelling.language;
        let Some(placed) = language.automaton.placed.iter().find(|placed| placed.kind == whole) else {
            return Vec::new();
        };
        let mut found = Vec::new();
        let mut pending = VecDeque::from([Recut { whole, parts: Vec::new(), words: Vec::new(), is_flush: false }]);
        for _ in 0..MOST_ATTEMPTS {
            let Some(begun) = pending.pop_front().filter(|_| found.len() < MOST_RECUTS) else { break };
            let text = begun.words.concat();
            let candidates = match begun.parts.last() {
                Some(last) => Vec::from_iter(self.successors[last.0].iter()),
                None => vec![first],
            };
            for part in candidates {
                let Some(word) = self.word_within(whole, &text, part) else { continue };
                if begun.parts.last().zip(begun.words.last()).is_some_and(|(&id, last)| self.runs_into(id, last, &word))
                {
                    continue;
                }
                let (joined, mut longer) = (format!("{text}{word}"), begun.clone());
                longer.parts.push(part);
                longer.words.push(word);
                match longest_match(&placed.states, &joined) {
                    Some((length, _)) if length > text.len() && !text.is_empty() => {
                        found.push(Recut { is_flush: length == joined.len(), ..longer });
                    }
                    _ if walk(&placed.states, &joined).is_some() => pending.push_back(longer),
                    _ => {}
                }
            }
        }
        found
    }

    /// A text for `part` where it comes after `before` within the token `whole`.
    fn word_within(&self, whole: TerminalId, before: &str, part: TerminalId) -> Option<String> {
        let language = self.spelling.language;
        let rest = language.grammar[whole].literal().and_then(|text| text.strip_prefix(before)).unwrap_or_default();
        let word = match longest_match(&language.automaton.states, rest) {
            Some((length, Some(token))) if token == part => &rest[..length],
            _ if part != TerminalId::EOF && self.spelling.can_spell(part) => self.spelling.word(part),
            _ => "",
        };
        (!word.is_empty()).then(|| word.into())
    }

    /// Whether the scanner would take more than `word`, a text of `token`, if `next` came straight after it.
    fn runs_into(&self, token: TerminalId, word: &str, next: &str) -> bool {
        let automaton = self.spelling.language.automaton;
        let own = automaton.placed.iter().find(|placed| placed.kind == token);
        let states = own.map_or(&automaton.states, |placed| &placed.states);
        longest_match(states, &format!("{word}{next}")).is_some_and(|(length, _)| length > word.len())
    }

    /// What matches as much as `placed`, or more, or is skipped. A derivation has that where `placed` cannot come.
    fn add_unhidden(&mut self, placed: &Placed) {
        let (grammar, automaton) = (self.spelling.language.grammar, self.spelling.language.automaton);
        let is_other_literal = |text: &str, token: TerminalId| {
            grammar.terminals().any(|(id, other)| id != token && id != placed.kind && other.literal() == Some(text))
        };
        let later = automaton.placed.iter().filter(|other| other.kind > placed.kind);
        for states in later.map(|other| &other.states).chain([&automaton.states]) {
            let mut going_on = Vec::new();
            for (own, other, text) in common_texts(&placed.states, states) {
                let (is_whole, accept) = (placed.states[own].accept != Accept::Nothing, states[other].accept);
                match accept.token().filter(|&token| !grammar[token].is_pragma()) {
                    Some(token) if is_whole && is_other_literal(&text, token) => self.add_unlisted(placed.kind, token),
                    Some(token) if is_whole => self.add_same_text(placed.kind, token, &text),
                    None if accept.token().is_some() || accept.is_skipped() => self.add_skipped(placed.kind),
                    _ => {}
                }
                if is_whole {
                    going_on.push(other);
                }
            }
            // A longer token that is placed too is a hider.
            for accept in
                accepts_after(states, going_on).into_iter().filter(|_| std::ptr::eq(states, &automaton.states))
            {
                match accept.token().filter(|&token| !grammar[token].is_pragma()) {
                    Some(token) => self.add_unlisted(token, placed.kind),
                    None => self.add_skipped(placed.kind),
                }
            }
        }
        for keyword in &automaton.keywords {
            match longest_match(&placed.states, &keyword.text) {
                _ if keyword.kind == placed.kind => {}
                Some((length, _)) if length == keyword.text.len() => {
                    self.add_same_text(placed.kind, keyword.kind, &keyword.text);
                }
                Some(_) => self.add_unlisted(keyword.kind, placed.kind),
                None => {}
            }
        }
    }
}

fn walk(states: &[State], text: &str) -> Option<usize> {
    text.chars().try_fold(0, |state, c| states[state].after(c))
}

/// The length of the longest start of `text` that the DFA accepts, and its token unless it is skipped.
fn longest_match(states: &[State], text: &str) -> Option<(usize, Option<TerminalId>)> {
    let (mut state, mut longest) = (0, None);
    for (offset, c) in text.char_indices() {
        let Some(next) = states[state].after(c) else { break };
        state = next;
        if states[state].accept != Accept::Nothing {
            longest = Some((offset + c.len_utf8(), states[state].accept.token()));
        }
    }
    longest
}

/// Each pair of states to which one text leads in both DFAs, with a shortest such text that is not empty.
fn common_texts(first: &[State], second: &[State]) -> Vec<(usize, usize, String)> {
    let (mut found, mut seen, mut done) = (vec![(0, 0, String::new())], BTreeSet::new(), 0);
    while let Some((one, other, text)) = found.get(done).cloned() {
        done += 1;
        for &(low, high, target) in &first[one].edges {
            for edge in second[other].edges.iter().filter(|edge| edge.0 <= high && low <= edge.1) {
                let shared = low.max(edge.0)..=high.min(edge.1);
                let plainest = ['a', 'A', '0', '!'].into_iter().find(|c| shared.contains(c)).unwrap_or(*shared.start());
                if seen.insert((target, edge.2)) {
                    found.push((target.into(), edge.2.into(), format!("{text}{plainest}")));
                }
            }
        }
    }
    found.split_off(1)
}

/// What the DFA accepts one or more characters after one of the states `pending`.
fn accepts_after(states: &[State], mut pending: Vec<usize>) -> Vec<Accept<TerminalId>> {
    let mut reached = BTreeSet::new();
    while let Some(state) = pending.pop() {
        let targets = states[state].edges.iter().map(|edge| usize::from(edge.2));
        pending.extend(targets.filter(|&target| reached.insert(target)));
    }
    reached.into_iter().map(|state| states[state].accept).filter(|&accept| accept != Accept::Nothing).collect()
}
