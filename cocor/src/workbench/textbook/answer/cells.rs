//! Cuts a line of a table into its cells.

use crate::generator::grammar::Span;

/// How the cells of a table are kept apart.
#[derive(Clone, Copy, PartialEq)]
pub enum Rulings {
    Bars,
    Tabs,
    Commas,
    Spaces,
}

pub struct Cell {
    pub text: String,
    /// Its index; or, between spaces, the columns that it covers.
    pub columns: (usize, usize),
    pub span: Span,
}

pub fn cells(line: &str, at: usize, rulings: Rulings, is_head: bool) -> Vec<Cell> {
    let place = |piece: &str| {
        let start = at + piece.trim().as_ptr().addr() - line.as_ptr().addr();
        Span::from(start..start + piece.trim().len())
    };
    let indexed = |(index, (text, span)): (usize, (String, Span))| Cell { text, columns: (index, index + 1), span };
    match rulings {
        Rulings::Bars => {
            let mut previous = ' ';
            let is_bar = |c: char| std::mem::replace(&mut previous, c) != '\\' && c == '|';
            let pieces = line.trim().strip_prefix('|').unwrap_or(line).split(is_bar);
            pieces.map(|piece| (unescaped(piece.trim()), place(piece))).enumerate().map(indexed).collect()
        }
        Rulings::Tabs => {
            line.split('\t').map(|piece| (piece.trim().to_owned(), place(piece))).enumerate().map(indexed).collect()
        }
        Rulings::Commas => {
            let record = csv::ReaderBuilder::new()
                .has_headers(false)
                .from_reader(line.as_bytes())
                .into_records()
                .flatten()
                .next();
            let field = |field: &str| {
                field
                    .strip_prefix('\'')
                    .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
                    .unwrap_or(field)
                    .trim()
                    .to_owned()
            };
            record.iter().flatten().map(|own| (field(own), place(line))).enumerate().map(indexed).collect()
        }
        Rulings::Spaces => {
            let pieces = line.split(if is_head { " " } else { "  " }).map(str::trim).filter(|piece| !piece.is_empty());
            let cell = |piece: &str| {
                let column = line[..place(piece).start - at].chars().count();
                Cell { text: piece.into(), columns: (column, column + piece.chars().count()), span: place(piece) }
            };
            pieces.map(cell).collect()
        }
    }
}

/// Without Markdown's backslashes.
fn unescaped(text: &str) -> String {
    let (mut plain, mut chars) = (String::new(), text.chars().peekable());
    while let Some(c) = chars.next() {
        plain.push(chars.next_if(|next| c == '\\' && next.is_ascii_punctuation()).unwrap_or(c));
    }
    plain
}
