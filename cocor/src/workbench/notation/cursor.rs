//! A place in a text, with the small steps that every notation's reader needs.

use std::fmt::Display;

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::quote;

use crate::generator::grammar::Span;
use crate::generator::read::strings::Backslash;
use crate::generator::read::syntax::Spelled;

/// Reading ends at the first syntax error.
pub type Reading<T> = Result<T, Box<Diagnostic>>;

pub fn error<T>(span: impl Into<Span>, message: impl Display) -> Reading<T> {
    Err(Diagnostic::error(span.into(), message).with_code("syntax").into())
}

/// How a comment opens and closes.
pub type Delimiters = (&'static str, &'static str);

pub const C_COMMENTS: [Delimiters; 2] = [("/*", "*/"), ("//", "\n")];

#[derive(Clone)]
pub struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
    pub comments: &'a [Delimiters],
    /// Comments and host code so far, without their delimiters.
    pub remarks: Vec<Span>,
    /// The closers that the rest of the text is known to lack.
    absent: Vec<&'static str>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, comments: &'a [Delimiters]) -> Cursor<'a> {
        Cursor { text, at: 0, comments, remarks: Vec::new(), absent: Vec::new() }
    }

    /// The same place, for looking ahead.
    pub fn scout(&self) -> Cursor<'a> {
        Cursor { at: self.at, ..Cursor::new(self.text, self.comments) }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn since(&self, start: usize) -> Span {
        (start..self.at).into()
    }

    /// Skips white space and comments, and gives the rest. It stops at a comment that is never closed.
    pub fn skip(&mut self) -> &'a str {
        loop {
            self.at =
                self.text.len() - self.rest().trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}').len();
            if !self.comments.iter().any(|&(open, close)| self.remark(open, close)) {
                return self.rest();
            }
        }
    }

    /// Passes from `open` to `close`, if both are there.
    pub fn remark(&mut self, open: &str, close: &'static str) -> bool {
        let Some(inner) = self.rest().strip_prefix(open) else { return false };
        let found = (!self.absent.contains(&close)).then(|| inner.find(close)).flatten();
        let Some(length) = found.or((close == "\n").then_some(inner.len())) else {
            self.absent.extend((!self.absent.contains(&close)).then_some(close));
            return false;
        };
        let start = self.at + open.len();
        self.remarks.push((start..start + length).into());
        self.at = start + length + if close == "\n" { 0 } else { close.len() };
        true
    }

    pub fn take(&mut self, sign: &str) -> bool {
        let is_there = self.skip().starts_with(sign);
        self.at += if is_there { sign.len() } else { 0 };
        is_there
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> Spelled {
        let (start, rest) = (self.at, self.rest());
        self.at += rest.len() - rest.trim_start_matches(belongs).len();
        Spelled { text: self.text[start..self.at].into(), span: self.since(start) }
    }

    /// A letter or `_`, and then letters, digits and `others`.
    pub fn name(&mut self, others: &str) -> Option<Spelled> {
        let is_there = self.skip().starts_with(|c: char| c.is_alphabetic() || c == '_');
        is_there.then(|| self.take_while(|c| c.is_alphanumeric() || c == '_' || others.contains(c)))
    }

    pub fn number(&mut self) -> Option<usize> {
        self.skip();
        let digits = self.take_while(|c| c.is_ascii_digit()).text;
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
    }

    /// A string in either kind of quotes, with C's escapes.
    pub fn string(&mut self) -> Reading<Option<Spelled>> {
        let (rest, start) = (self.skip(), self.at);
        if !rest.starts_with(['"', '\'']) {
            return Ok(None);
        }
        let Some(length) = Backslash::Escapes.string_length(rest) else {
            return error(start..start + 1, "this string is not closed on its line");
        };
        self.at += length;
        Ok(Some(Spelled { text: Backslash::Escapes.value(&rest[..length]).0, span: self.since(start) }))
    }

    /// Passes a bracket of host code and all up to its partner, and gives the inside.
    pub fn balanced(&mut self, open: char, close: char) -> Reading<Span> {
        let (start, mut depth) = (self.at, 0_usize);
        let mut code = Cursor { at: start, ..Cursor::new(self.text, &C_COMMENTS) };
        while let Some(c) = code.skip().chars().next() {
            let string = if c == '"' || c == '\'' { Backslash::Escapes.string_length(code.rest()) } else { None };
            code.at += string.unwrap_or(c.len_utf8());
            depth = depth + usize::from(c == open) - usize::from(c == close);
            if depth == 0 {
                self.at = code.at;
                return Ok((start + 1..code.at - 1).into());
            }
        }
        error(start..start + 1, format!("this `{open}` is never closed"))
    }

    /// The error for what is next, where `expected` should be.
    pub fn unexpected<T>(&mut self, expected: &str) -> Reading<T> {
        let rest = self.skip();
        if let Some((open, _)) = self.comments.iter().find(|(open, _)| rest.starts_with(open)) {
            return error(self.at..self.at + open.len(), "this comment is never closed");
        }
        let word = self.scout().take_while(char::is_alphanumeric).text.len();
        let length = word.max(rest.chars().next().map_or(0, char::len_utf8));
        let found = if length == 0 { "the end of the file".into() } else { quote(&rest[..length]) };
        error(self.at..self.at + length, format!("expected {expected}, found {found}"))
    }
}
