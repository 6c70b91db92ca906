//! A document's highlights in the protocol's form. Host code is left to the editor.

use std::ops::Range;

use serde_json::{Value, json};

use super::document::Document;
use super::highlights::{Class, highlights};
use super::positions::Encoding;
use crate::generator::grammar::Span;

/// Its type, by its number in the legend that `Client::offer` gives, and its modifiers as bits.
fn kind(class: Class, text: &str) -> Option<[u64; 2]> {
    Some(match class {
        Class::Keyword => [0, 0],
        Class::Definition => [1, 1],
        Class::Nonterminal => [1, 0],
        Class::Terminal if text.starts_with(['"', '\'']) => [3, 0],
        Class::Terminal => [2, 0],
        Class::Set => [4, 0],
        Class::Parameter => [5, 0],
        Class::Comment if text.starts_with('$') => [0, 0],
        Class::Comment => [6, 0],
        Class::Code => return None,
    })
}

pub fn all(document: &Document) -> Value {
    let typed = |(span, class): (Span, Class)| Some((span.range(), kind(class, &document.text[span.range()])?));
    encode(&document.text, document.client.encoding, highlights(document).into_iter().filter_map(typed))
}

/// `tokens` are in the order of the text. In the protocol each lies on one line, and counts its place from the one before.
pub fn encode(text: &str, encoding: Encoding, tokens: impl Iterator<Item = (Range<usize>, [u64; 2])>) -> Value {
    let units = |text: &str| text.chars().map(|c| encoding.units(c) as u64).sum::<u64>();
    let (mut data, mut last_start) = (Vec::new(), 0);
    for (span, kind) in tokens {
        let mut start = span.start;
        for line in text[span].split_inclusive('\n') {
            let length = units(line.trim_end_matches(['\r', '\n']));
            if let Some(gap) = text.get(last_start..start).filter(|_| length > 0) {
                let in_line = gap.rsplit('\n').next().unwrap_or(gap);
                data.extend([gap.matches('\n').count() as u64, units(in_line), length].into_iter().chain(kind));
                last_start = start;
            }
            start += line.len();
        }
    }
    json!({ "data": data })
}
