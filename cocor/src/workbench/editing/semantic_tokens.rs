//! A document's highlights in the protocol's form. Host code is left to the editor.

use serde_json::{Value, json};

use super::document::Document;
use super::highlights::{Class, highlights};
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

/// Each token lies on one line, and counts its place from the one before.
pub fn all(document: &Document) -> Value {
    let (positions, mut data) = (document.positions(), Vec::new());
    let (mut last_line, mut last_column) = (0, 0);
    for (span, class) in highlights(document) {
        let (text, mut start) = (&document.text[span.range()], span.start);
        let Some(kind) = kind(class, text) else { continue };
        for part in text.split('\n') {
            let range = positions.range(Span { start, end: start + part.len() });
            start += part.len() + 1;
            let number = |end: &str, field: &str| range[end][field].as_u64().unwrap_or(0);
            let (line, column) = (number("start", "line"), number("start", "character"));
            if !part.is_empty() {
                let gap = if line == last_line { column - last_column } else { column };
                data.extend([line - last_line, gap, number("end", "character") - column].into_iter().chain(kind));
                (last_line, last_column) = (line, column);
            }
        }
    }
    json!({ "data": data })
}
