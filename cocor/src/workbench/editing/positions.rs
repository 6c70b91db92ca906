//! Converts between offsets and the protocol's positions, whose columns count units of an agreed encoding.

use cocor_runtime::{Lines, Source};
use serde_json::{Value, json};

use crate::generator::grammar::Span;

#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    /// The first that the client offers. Every client knows UTF-16.
    pub fn chosen_from(offers: &Value) -> Encoding {
        let known = |offer: &Value| {
            [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32].into_iter().find(|known| offer == known.name())
        };
        offers.as_array().into_iter().flatten().find_map(known).unwrap_or(Encoding::Utf16)
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "utf-8",
            Encoding::Utf16 => "utf-16",
            Encoding::Utf32 => "utf-32",
        }
    }

    pub fn units(self, c: char) -> usize {
        match self {
            Encoding::Utf8 => c.len_utf8(),
            Encoding::Utf16 => c.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }
}

pub struct Positions<'a> {
    text: &'a str,
    lines: Lines<'a>,
    encoding: Encoding,
}

impl<'a> Positions<'a> {
    pub fn new(text: &'a str, encoding: Encoding) -> Positions<'a> {
        Positions { text, lines: Lines::new(text), encoding }
    }

    /// A position past the end of its line, or of the text, is that end.
    pub fn offset(&self, position: &Value) -> usize {
        let number = |field: &str| position[field].as_u64().unwrap_or(0) as usize;
        let Some(line) = self.lines.span(number("line").saturating_add(1)) else { return self.text.len() };
        let mut left = number("character");
        let mut is_past = |c: char| left.checked_sub(self.encoding.units(c)).map(|rest| left = rest).is_none();
        self.text[line.clone()].char_indices().find(|&(_, c)| is_past(c)).map_or(line.end, |(at, _)| line.start + at)
    }

    pub fn span(&self, range: &Value) -> Span {
        let start = self.offset(&range["start"]);
        Span { start, end: self.offset(&range["end"]).max(start) }
    }

    fn position(&self, offset: usize) -> Value {
        let position = self.lines.position(offset);
        let start = self.lines.span(position.line).map_or(0, |line| line.start);
        let before = self.text[start..].char_indices().take_while(|(at, c)| start + at + c.len_utf8() <= offset);
        json!({ "line": position.line - 1, "character": before.map(|(_, c)| self.encoding.units(c)).sum::<usize>() })
    }

    /// The line of an offset, counted from 0.
    pub fn line(&self, offset: usize) -> usize {
        self.lines.position(offset).line - 1
    }

    pub fn range(&self, span: impl Into<Span>) -> Value {
        let span = span.into();
        json!({ "start": self.position(span.start), "end": self.position(span.end) })
    }
}

/// The positions of a grammar and of the files that it includes, whose names are their URIs.
pub struct Locations<'a>(Vec<File<'a>>);

struct File<'a> {
    start: usize,
    uri: &'a str,
    positions: Positions<'a>,
}

impl<'a> Locations<'a> {
    pub fn new(source: &'a Source, encoding: Encoding) -> Locations<'a> {
        let file = |(start, file): (usize, &'a Source)| File {
            start,
            uri: file.name(),
            positions: Positions::new(file.text(), encoding),
        };
        Locations(source.files().map(file).collect())
    }

    /// That of the `position` in a request. Unless the request names an included file, it is in the grammar's own.
    pub fn offset(&self, parameters: &Value) -> usize {
        let named = self.0.iter().find(|file| parameters["textDocument"]["uri"] == file.uri);
        let file = named.unwrap_or(&self.0[0]);
        file.start + file.positions.offset(&parameters["position"])
    }

    fn file(&self, span: Span) -> &File<'a> {
        &self.0[self.0.partition_point(|file| file.start <= span.start) - 1]
    }

    pub fn uri(&self, span: impl Into<Span>) -> &'a str {
        self.file(span.into()).uri
    }

    /// Within the file where `span` begins.
    pub fn range(&self, span: impl Into<Span>) -> Value {
        let span = span.into();
        let file = self.file(span);
        file.positions.range(span.start - file.start..span.end.max(span.start) - file.start)
    }

    pub fn location(&self, span: impl Into<Span>) -> Value {
        let span = span.into();
        json!({ "uri": self.uri(span), "range": self.range(span) })
    }
}
