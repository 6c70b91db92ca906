//! Takes what cocor knows and gives what a person or a program reads: text, JSON, CSV, DOT, SVG and HTML.

pub mod ambiguities;
pub mod descent;
pub mod dfa;
pub mod explanation;
mod figures;
pub mod grades;
pub mod grid;
pub mod html;
pub mod json;
pub mod listing;
pub mod lookaheads;
pub mod lr;
pub mod machine;
pub mod mismatch;
pub mod profile;
pub mod repairs;
pub mod sets;
pub mod sheet;
pub mod steps;
pub mod svg;
pub mod symbols;
pub mod table;
pub mod textbook;
pub mod trace;
pub mod tree;
mod view;

use cocor_runtime::escape;

use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::Grammar;

/// Where lists are wrapped.
const WIDTH: usize = 100;

fn spellings(grammar: &Grammar, set: &TerminalSet) -> Vec<String> {
    set.named(grammar).map(|terminal| grammar[terminal].spelling()).collect()
}

/// The same for a person, who is also told where a token counts only after a line end, or only without one.
fn spellings_with_lines(grammar: &Grammar, set: &TerminalSet) -> Vec<String> {
    let spelling = |terminal| match [false, true].map(|line| set.contains_in_line(terminal, line)) {
        [false, true] => format!("(NEWLINE {})", grammar[terminal].spelling()),
        [true, false] => format!("(NOT NEWLINE {})", grammar[terminal].spelling()),
        _ => grammar[terminal].spelling(),
    };
    set.named(grammar).map(spelling).collect()
}

/// `head` and then `words`, wrapped so that they stay to the right of it. It ends with a line end.
fn wrapped(head: &str, words: &[String]) -> String {
    let (mut text, mut column) = (head.to_owned(), head.chars().count());
    let margin = column.min(WIDTH);
    for word in words {
        let width = 1 + word.chars().count();
        if column > margin && column + width > WIDTH {
            text += &format!("\n{:margin$}", "");
            column = margin;
        }
        text += &format!(" {word}");
        column += width;
    }
    text.trim_end().to_owned() + "\n"
}

/// Rows with their columns lined up.
fn columns(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> =
        (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(|column| width(column).min(WIDTH)).collect();
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
        cells.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// `text` as a DOT string that Graphviz shows as it is. It would take `&lt;` for an entity.
fn dot_string(text: &str) -> String {
    format!("\"{}\"", escape(text).replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;"))
}

/// `text` as the content of an element or a quoted attribute, in XML or HTML.
fn markup(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '"' => escaped += "&quot;",
            '\n' | '\t' => escaped.push(c),
            '\u{fffe}' | '\u{ffff}' => escaped.extend(c.escape_default()),
            _ => escaped += &escape(c.encode_utf8(&mut [0; 4])),
        }
    }
    escaped
}

/// The first `most` characters of `text`, and a sign if there are more.
fn cut(text: &str, most: usize) -> String {
    text.char_indices().nth(most).map_or_else(|| text.into(), |(at, _)| format!("{}…", &text[..at]))
}
