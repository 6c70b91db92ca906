//! The words with which two grammars are compared: one for each way in which their two scanners can
//! take a piece of text.

use std::collections::BTreeSet;

use cocor_runtime::internal::with_line_feeds;
use rustc_hash::FxHashSet;

use super::spelling::SEPARATORS;
use super::{Language, words};
use crate::generator::grammar::{Grammar, Notation, TerminalId};

/// How many texts are tried for each pair of scanner states. They differ where one scanner takes as
/// several tokens what the other takes as one.
const VISITS: usize = 12;

/// Under `IGNORECASE`, a literal is tried with each case of so many letters. The rest go with the last.
const CASED_LETTERS: usize = 4;

/// Nested comments are tried up to this depth.
const DEEPEST_COMMENT: usize = 10;

pub struct Word {
    pub text: String,
    /// What keeps it apart from the next word.
    pub separator: &'static str,
    /// Its tokens in each grammar.
    pub kinds: [Vec<TerminalId>; 2],
}

impl Word {
    /// Whether one of the scanners skips it.
    pub fn is_layout(&self) -> bool {
        self.kinds.iter().any(Vec::is_empty)
    }
}

/// Texts that the walk through the automata does not come to: keywords, comments and invalid text.
fn suspects(grammar: &Grammar) -> Vec<String> {
    let mut texts = Vec::new();
    let strangers = || ('!'..='~').chain(['é', '§', '\t', '\n', '\u{1}']);
    for literal in grammar.terminals.iter().filter_map(|terminal| terminal.literal()) {
        texts.push(literal.into());
        texts.extend(["", "  "].iter().filter(|_| literal.contains(' ')).map(|gap| literal.replace(' ', gap)));
        if grammar.ignore_case && literal.contains(char::is_alphabetic) {
            let cased = |capitals: usize| -> String {
                let is_capital = |index: usize| capitals >> index.min(CASED_LETTERS - 1) & 1 == 1;
                let case = |(index, c): (usize, char)| {
                    if is_capital(index) { c.to_uppercase().to_string() } else { c.to_lowercase().to_string() }
                };
                literal.chars().enumerate().map(case).collect()
            };
            texts.extend((0..1 << CASED_LETTERS.min(literal.len())).rev().map(cased));
        }
    }
    for comment in &grammar.comments {
        let (open, close) = (&comment.open, comment.close.as_deref().unwrap_or("\n"));
        texts.extend([format!("{open} {close}"), format!("{open} {open} {close}")]);
        texts.extend(strangers().map(|c| format!("{open} {c} {close}")));
        let nested =
            |depth: usize| format!("{}{}", format!("{open} ").repeat(depth), format!(" {close}").repeat(depth));
        texts.extend((2..DEEPEST_COMMENT).filter(|_| comment.is_nested).map(nested));
    }
    texts.extend(strangers().filter(|_| grammar.any_count > 0).map(String::from));
    texts
}

/// Whether the words stand for every text: both scanners cut each at the same places, unless one skips
/// it or fails on it, and they have the same comments.
pub fn is_complete(languages: [&Language; 2], words: &[Word]) -> bool {
    let comments = languages.map(|language| {
        BTreeSet::from_iter(
            language.grammar.comments.iter().map(|comment| (&comment.open, &comment.close, comment.is_nested)),
        )
    });
    let fails = |word: &Word, side: usize| word.kinds[side].iter().any(|&kind| is_fatal(languages[side], kind));
    let is_aligned = |word: &Word| {
        word.kinds[0].len() == word.kinds[1].len() || word.is_layout() || fails(word, 0) || fails(word, 1)
    };
    comments[0] == comments[1] && words.iter().all(is_aligned)
}

/// The shortest and plainest first.
pub fn vocabulary(languages: [&Language; 2]) -> Vec<Word> {
    let mut texts: Vec<String> = languages.iter().flat_map(|language| suspects(language.grammar)).collect();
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
