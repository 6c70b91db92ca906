//! The words with which two grammars are compared: one for each way in which their two scanners can
//! take a piece of text.

use rustc_hash::FxHashSet;

use super::spelling::{SEPARATORS, with_line_feeds};
use super::{Language, words};
use crate::grammar::{Notation, TerminalId};

/// How many texts are tried for each pair of scanner states. They differ where one scanner takes as
/// several tokens what the other takes as one.
const VISITS: usize = 12;

pub struct Word {
    pub text: String,
    /// What keeps it apart from the next word.
    pub separator: &'static str,
    /// Its tokens in each grammar.
    pub kinds: [Vec<TerminalId>; 2],
}

/// The shortest and plainest first.
pub fn vocabulary(languages: [&Language; 2]) -> Vec<Word> {
    let mut texts: Vec<String> = Vec::new();
    for grammar in languages.map(|language| language.grammar) {
        for literal in grammar.terminals.iter().filter_map(|terminal| terminal.literal()) {
            texts.push(literal.into());
            texts.extend([literal.to_uppercase(), literal.to_lowercase()].into_iter().filter(|_| grammar.ignore_case));
        }
        for comment in &grammar.comments {
            let (open, close) = (&comment.open, comment.close.as_deref().unwrap_or("\n"));
            texts.extend([format!("{open} {close}"), format!("{open} {open} {close}")]);
            texts.extend(comment.is_nested.then(|| format!("{open} {open} {close} {close}")));
        }
    }
    texts.extend(words::words(&languages.map(|language| language.automaton), VISITS));
    texts.sort_by_cached_key(|text| (text.contains(|c: char| !c.is_ascii_graphic()), text.chars().count()));

    let (mut seen, mut words) = (FxHashSet::default(), Vec::new());
    for text in texts.iter().map(|text| with_line_feeds(text)) {
        // Most notations cannot say what white space is skipped, so that is not held against them.
        if text.trim().is_empty() && languages.iter().any(|language| language.grammar.notation != Notation::Cocol) {
            continue;
        }
        let kinds = languages.map(|language| kinds(language, &text));
        let is_sound = |side: usize| !kinds[side].iter().any(|&kind| is_fatal(languages[side], kind));
        let separates = |separator: &&str| {
            let twice = format!("{text}{separator}{text}");
            (0..2).all(|side| !is_sound(side) || languages[side].kinds(&twice) == kinds[side].repeat(2))
        };
        if (0..2).any(is_sound) && kinds.iter().any(|kinds| !kinds.is_empty()) && seen.insert(kinds.clone()) {
            let separator =
                if text.ends_with('\n') { "" } else { SEPARATORS.into_iter().find(separates).unwrap_or(" ") };
            words.push(Word { text, separator, kinds });
        }
    }
    words
}

/// Whether no sentence has this token.
fn is_fatal(language: &Language, kind: TerminalId) -> bool {
    let grammar = language.grammar;
    kind == grammar.unclosed_comment() || kind == grammar.invalid() && grammar.any_count == 0
}

/// All texts that the scanner fails on count as one.
fn kinds(language: &Language, text: &str) -> Vec<TerminalId> {
    let kinds = language.kinds(text);
    if kinds.iter().any(|&kind| is_fatal(language, kind)) { vec![language.grammar.unclosed_comment()] } else { kinds }
}
