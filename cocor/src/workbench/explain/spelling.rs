//! Takes tokens and gives a text that the grammar's scanner turns into just those.

use cocor_runtime::abi::Accept;
use cocor_runtime::internal::with_line_feeds;
use fastrand::Rng;

use super::chance::{below, one_of};
use super::{Language, words};
use crate::generator::automaton::Automaton;
use crate::generator::grammar::{Definition, TerminalId};
use crate::workbench::bnf::{Cost, Shortest};
use crate::workbench::machine::{self, Drive};

/// How many texts are tried for each state of the scanner, as the first ones may be keywords.
const VISITS: usize = 6;

/// What is put between two tokens: the first of these that keeps them apart and as they are.
pub const SEPARATORS: [&str; 3] = [" ", "", "\n"];

/// The steps of all scans that choose the separators of one sentence.
const MOST_SCANNING: usize = 2_000_000;

/// Of each block, where there is a layout.
const INDENTATION: &str = "    ";

pub struct Spelling<'a> {
    pub language: &'a Language<'a>,
    /// The plainest text for each terminal that the scanner can give.
    texts: Vec<Option<String>>,
    /// By a count of tokens, in which one that cannot be typed is only a last resort.
    pub shortest: Shortest,
}

impl<'a> Spelling<'a> {
    pub fn new(language: &'a Language<'a>) -> Spelling<'a> {
        let grammar = language.grammar;
        let mut texts = vec![None; grammar.terminals.len()];
        let literals = grammar.terminals.iter().filter_map(|terminal| terminal.literal().map(String::from));
        let closed = |automaton: &Automaton, word: String| match automaton.accept_after(&word) {
            Accept::Opener(_, index) => format!("{word}{}", machine::closer(grammar, language.automaton, index, &word)),
            _ => word,
        };
        for word in literals.chain(words::words(&[language.automaton], VISITS)) {
            let adapted = with_line_feeds(&closed(language.automaton, word)).replace('\n', language.line_ends.text);
            let tokens = machine::tokens(grammar, language.automaton, Drive::Not, &adapted);
            // Only a token with a `CONTEXT` is shorter than its word.
            if let Some(token) = tokens
                .iter()
                .find(|token| !grammar[token.kind].is_pragma())
                .filter(|token| token.kind < grammar.invalid())
            {
                texts[token.kind.0].get_or_insert_with(|| with_line_feeds(token.text()));
            }
        }
        for placed in &language.automaton.placed {
            let own = Automaton { states: placed.states.clone(), ..Automaton::default() };
            let is_free = |word: &String| grammar.terminals.iter().all(|terminal| terminal.literal() != Some(word));
            let is_token = |word: &String| own.accept_after(word).token().is_some();
            let word = grammar[placed.kind]
                .literal()
                .map(String::from)
                .or_else(|| words::words(&[&own], VISITS).into_iter().filter(is_token).find(is_free));
            texts[placed.kind.0] = word.map(|word| match own.accept_after(&word) {
                Accept::InContext(..) => machine::tokens(grammar, &own, Drive::Not, &word)[0].text().into(),
                _ => closed(&own, word),
            });
        }
        if let Some(layout) = &grammar.layout {
            layout.blocks.iter().flatten().for_each(|id| texts[id.0] = Some(String::new()));
            texts[layout.line_end.0] = Some("\n".into());
        }
        grammar.hooks.iter().for_each(|(id, _)| texts[id.0] = None);
        // EOF weighs a little more than a token, so that it comes only where it must: at the end.
        let weight = |id: TerminalId| match (&texts[id.0], &grammar[id].definition) {
            _ if id == TerminalId::EOF => Cost(17),
            _ if id >= grammar.invalid() => Cost::NEVER,
            (Some(_), _) | (None, Definition::External) => Cost(16),
            (None, _) => Cost(16 << 10),
        };
        Spelling { language, shortest: Shortest::new(&language.bnf, weight), texts }
    }

    pub fn can_spell(&self, terminal: TerminalId) -> bool {
        terminal == TerminalId::EOF || self.texts[terminal.0].is_some()
    }

    /// The plainest text of a terminal, or else its name.
    pub fn word(&self, id: TerminalId) -> &str {
        let terminal = &self.language.grammar[id];
        self.texts[id.0].as_deref().or(terminal.literal()).or(terminal.name.as_deref()).unwrap_or_default()
    }

    /// The text of a sentence, and whether the scanner gives the sentence back.
    pub fn text(&self, sentence: &[TerminalId], line_ends: &[bool]) -> (String, bool) {
        self.join_lines(sentence, &sentence.iter().map(|&id| self.word(id).into()).collect::<Vec<_>>(), line_ends)
    }

    /// The same, with random texts for the token classes.
    pub fn random_text(&self, sentence: &[TerminalId], line_ends: &[bool], random: &mut Rng) -> (String, bool) {
        let word = |&id: &TerminalId| self.random_word(id, random).unwrap_or_else(|| self.word(id).into());
        let joined = self.join_lines(sentence, &sentence.iter().map(word).collect::<Vec<_>>(), line_ends);
        if joined.1 { joined } else { self.text(sentence, line_ends) }
    }

    /// The same, with the given text for each token.
    pub(super) fn join(&self, sentence: &[TerminalId], words: &[String]) -> (String, bool) {
        let is_exact = |text: &str, kinds: &[TerminalId]| self.language.is_read_as(text, kinds);
        if self.language.automaton.is_layered(self.language.grammar) {
            let steps = self.language.meter();
            let plain = self.join_in_order(sentence, words, |_, _| true);
            if is_exact(&plain, sentence) {
                return (plain, true);
            }
            let text = self.join_in_order(sentence, words, |text, kinds| {
                steps() > MOST_SCANNING || self.language.kinds(text).starts_with(kinds)
            });
            return (text.clone(), is_exact(&text, sentence));
        }
        let spaced = words.join(" ");
        if is_exact(&spaced, sentence) {
            return (spaced, true);
        }
        let mut text = words.first().cloned().unwrap_or_default();
        for (pair, kinds) in words.windows(2).zip(sentence.windows(2)) {
            let first_kind = |separator: &str| self.language.kinds(&pair.join(separator)).first().copied();
            let separator = SEPARATORS.into_iter().find(|separator| is_exact(&pair.join(separator), kinds));
            text += separator.or(SEPARATORS.into_iter().find(|s| first_kind(s) == Some(kinds[0]))).unwrap_or(" ");
            text += &pair[1];
        }
        if is_exact(&text, sentence) { (text, true) } else { (spaced, false) }
    }

    /// Where a token depends on all before it, takes the first separator with which the text so far `gives` its tokens.
    fn join_in_order(
        &self,
        sentence: &[TerminalId],
        words: &[String],
        gives: impl Fn(&str, &[TerminalId]) -> bool,
    ) -> String {
        let layout = self.language.grammar.layout.as_ref();
        let (mut text, mut depth, mut begins_line) = (String::new(), 0_usize, true);
        for (index, (&id, word)) in sentence.iter().zip(words).enumerate() {
            match layout.and_then(|layout| layout.blocks?.iter().position(|&own| own == id)) {
                Some(0) => depth += 1,
                Some(_) => depth = depth.saturating_sub(1),
                None => {
                    let (indentation, ends_line) =
                        (INDENTATION.repeat(depth), layout.is_some_and(|layout| layout.line_end == id));
                    let fits = |separator: &&str| gives(&format!("{text}{separator}{word}"), &sentence[..=index]);
                    let is_tight = word.starts_with(['\n', '\r']) || text.ends_with('\n');
                    let separators = if is_tight { ["", " ", "\n"] } else { SEPARATORS };
                    let separator =
                        if begins_line { &indentation } else { separators.into_iter().find(fits).unwrap_or(" ") };
                    (text, begins_line) = (format!("{text}{separator}{word}"), ends_line);
                }
            }
        }
        text
    }

    /// Changes and lengthens the plainest text at random, for as long as it stays that token.
    fn random_word(&self, id: TerminalId, random: &mut Rng) -> Option<String> {
        const TRIES: usize = 4;
        let Definition::Class(_) = self.language.grammar[id].definition else { return None };
        let mut word: Vec<char> = self.texts[id.0].as_ref()?.chars().collect();
        for _ in 0..TRIES {
            let (mut changed, at) = (word.clone(), below(random, word.len() + 1));
            let Some(c) = self.random_character(&word[..at], random) else { continue };
            changed.splice(at..word.len().min(at + below(random, 2)), [c]);
            let text = String::from_iter(&changed).replace('\n', self.language.line_ends.text);
            let tokens = machine::tokens(self.language.grammar, self.language.automaton, Drive::Not, &text);
            if tokens.iter().map(|token| token.kind).filter(|&kind| !self.language.grammar[kind].is_pragma()).eq([id]) {
                word = changed;
            }
        }
        Some(String::from_iter(word))
    }

    /// A visible ASCII character with which the scanner can go on after `prefix`.
    fn random_character(&self, prefix: &[char], random: &mut Rng) -> Option<char> {
        let automaton = self.language.automaton;
        let state = prefix.iter().try_fold(0, |state, &c| automaton.step(state, c))?;
        let is_token = |next: u16| !matches!(automaton.states[usize::from(next)].accept, Accept::Ignored);
        let characters: Vec<char> = ('!'..='~').filter(|&c| automaton.step(state, c).is_some_and(is_token)).collect();
        one_of(random, &characters)
    }
}
