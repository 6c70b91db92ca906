//! Reads `S → aSb | ε`, where each letter is a symbol and nothing keeps them apart.

use super::words::{Kind, Rules, Word};

/// Words that stay whole even so.
const WORDS: [&str; 12] = ["id", "num", "int", "if", "then", "else", "while", "do", "not", "and", "eps", "epsilon"];

/// Splits the words of a grammar whose nonterminals are single letters, if one is inside a word.
pub fn spread(rules: &mut Rules) {
    let is_letter =
        |name: &String| name.starts_with(char::is_uppercase) && name.chars().filter(|c| c.is_alphabetic()).count() == 1;
    if rules.is_bracketed || !rules.names.iter().all(is_letter) {
        return;
    }
    let names = &rules.names;
    let is_run = |word: &Word| {
        let pieces = pieces(word, names);
        let is_name = |piece: &Word| names.contains(&piece.text);
        pieces.len() > 1
            && pieces.iter().any(is_name)
            && pieces.iter().all(|piece| is_name(piece) || !piece.text.starts_with(char::is_uppercase))
    };
    // `Expr` in `E → Expr` could be four symbols, but hardly if the other words are spaced out.
    let is_telling = |word: &Word| word.text.chars().count() < 4 || word.text.chars().skip(1).any(char::is_uppercase);
    if rules.rules.iter().flat_map(|rule| &rule.words).any(|word| is_run(word) && is_telling(word)) {
        for rule in &mut rules.rules {
            rule.words = rule.words.iter().flat_map(|word| pieces(word, names)).collect();
        }
    }
}

fn pieces(word: &Word, names: &indexmap::IndexSet<String>) -> Vec<Word> {
    if word.kind != Kind::Word {
        return vec![word.clone()];
    }
    let (mut pieces, mut at) = (Vec::new(), 0);
    while let Some(first) = word.text[at..].chars().next() {
        let rest = &word.text[at..];
        let name = names.iter().filter(|name| rest.starts_with(*name)).map(String::len).max();
        let lower = &rest[..rest.len() - rest.trim_start_matches(char::is_lowercase).len()];
        let starts_run = !word.text[..at].ends_with(char::is_lowercase);
        let length = name.or((starts_run && WORDS.contains(&lower)).then_some(lower.len())).unwrap_or(first.len_utf8());
        let start = word.span.start + at;
        pieces.push(Word { kind: Kind::Word, text: rest[..length].into(), span: (start..start + length).into() });
        at += length;
    }
    pieces
}
