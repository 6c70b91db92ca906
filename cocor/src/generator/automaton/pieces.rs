//! Takes the DFA, and gives the tokens that a scanner can sweep for: the words of one class, and signs of one byte.

use std::collections::BTreeSet;

use cocor_runtime::abi::{Accept, Sweep};
use cocor_runtime::internal::LINE_END;
use indexmap::IndexMap;

use super::Automaton;
use crate::generator::grammar::{CharSet, Grammar, TerminalId};

pub struct Pieces {
    pub space: CharSet,
    pub word: CharSet,
    /// The first characters of a piece, its kind, and the characters that must not come after it.
    pub tokens: Vec<(CharSet, TerminalId, CharSet)>,
}

impl Automaton {
    /// The words are those of `class`.
    pub fn pieces(&self, grammar: &Grammar, class: TerminalId) -> Option<Pieces> {
        let leads = self.is_layered(grammar).then(|| self.leads(grammar));
        let free = || ('\0'..='\x7F').filter(|&c| leads.as_ref().is_none_or(|leads| leads[c as usize] & LINE_END == 0));
        // The scanner asks whether a placed token can begin where a piece does, and never sweeps before a verbatim one.
        let skipping = self.placed.iter().filter(|placed| !grammar.verbatim.contains(&placed.kind));
        let placed = skipping.flat_map(|placed| &placed.states[0].edges).map(|&(low, high, _)| (low, high));
        let placed = CharSet::from_ranges(placed);
        let is_hooked = |kind: TerminalId| grammar.hooks.iter().any(|&(hooked, _)| hooked == kind);
        (!self.keywords.iter().any(|keyword| is_hooked(keyword.kind))).then_some(())?;

        let space = set(free().filter(|&c| grammar.ignored.contains(c))).minus(&placed);
        let run = |state: usize| set(('\0'..='\x7F').filter(|&c| self.after(state, c) == Some(state)));
        let runs = (0..self.states.len()).filter(|&state| self.states[state].accept == Accept::Token(class)).map(run);
        let word = runs.max_by_key(|run| ascii(run).count())?.minus(&grammar.ignored);

        let mut tokens = IndexMap::<_, Vec<char>>::new();
        for first in free().filter(|&c| !grammar.ignored.contains(c)) {
            let token = self.after(0, first).and_then(|state| {
                self.word_from(state, class, &word)
                    .filter(|_| word.contains(first))
                    .or_else(|| self.sign(state, first, &word))
            });
            if let Some(token) = token.filter(|&(kind, _)| !is_hooked(kind) && !grammar[kind].is_pragma()) {
                tokens.entry(token).or_default().push(first);
            }
        }
        let mut open = 0;
        tokens.retain(|(_, next), _| {
            open += usize::from(!next.is_empty());
            next.is_empty() || open <= Sweep::<()>::MOST_OPEN
        });
        let tokens = Vec::from_iter(
            tokens.into_iter().map(|((kind, next), first)| (set(first), kind, CharSet::from_ranges(next))),
        );
        tokens.iter().any(|(first, kind, _)| *kind == class && ascii(first).count() > 1).then_some(Pieces {
            space,
            word,
            tokens,
        })
    }

    fn after(&self, state: usize, c: char) -> Option<usize> {
        self.states[state].after(c)
    }

    /// The characters on which `state` goes on. One beyond ASCII stands for all of those.
    fn onward(&self, state: usize) -> CharSet {
        let (narrow, wide) =
            CharSet::from_ranges(self.states[state].edges.iter().map(|&(low, high, _)| (low, high))).split_ascii();
        if wide.is_empty() { narrow } else { narrow.union(&CharSet::range('\u{80}', char::MAX)) }
    }

    /// If any run of `word` leads from `state` to a token of `class`.
    fn word_from(&self, state: usize, class: TerminalId, word: &CharSet) -> Option<Token> {
        let (mut seen, mut pending, mut next) = (BTreeSet::from([state]), vec![state], CharSet::default());
        while let Some(state) = pending.pop() {
            (self.states[state].accept == Accept::Token(class)).then_some(())?;
            next = next.union(&self.onward(state));
            for c in ascii(word) {
                pending.extend(Some(self.after(state, c)?).filter(|&later| seen.insert(later)));
            }
        }
        Some((class, next.minus(word).ranges().collect()))
    }

    /// If `first` is a piece and a token by itself.
    fn sign(&self, state: usize, first: char, word: &CharSet) -> Option<Token> {
        let Accept::Token(kind) = self.states[state].accept else { return None };
        let is_keyword = self.keywords.iter().any(|keyword| keyword.text.eq_ignore_ascii_case(&first.to_string()));
        (!is_keyword && !word.contains(first)).then(|| (kind, self.onward(state).ranges().collect()))
    }
}

/// A kind, and the characters that must not come after it.
type Token = (TerminalId, Vec<(char, char)>);

fn set(characters: impl IntoIterator<Item = char>) -> CharSet {
    CharSet::from_ranges(characters.into_iter().map(|c| (c, c)))
}

fn ascii(set: &CharSet) -> impl Iterator<Item = char> {
    ('\0'..='\x7F').filter(|&c| set.contains(c))
}
