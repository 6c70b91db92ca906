//! Takes what a parser expected and found, and gives the diagnostic.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::collections::sort_by_number;
use crate::lex::{EOF, Terminal, Vocabulary, literal_name, name, noun, unclosed};
use crate::text::{is_mark, list, quote};
use crate::{Diagnostic, Span, Token};

/// A longer list of expected tokens goes into a note, to keep the first line readable.
const LONGEST_HEADLINE: usize = 7;
const LONGEST_BESIDE_CLOSER: usize = 4;

/// The error for `found` in the place of one of `expected`.
pub fn unexpected(span: Span, found: &str, expected: &[String]) -> Diagnostic {
    let (error, names) = (Diagnostic::error(span.clone(), format!("unexpected {found}")), list(expected, "or"));
    match expected.len() {
        0 => error,
        1..=LONGEST_HEADLINE => Diagnostic::error(span, format!("expected {names}, found {found}")),
        _ => error.with_note(format!("expected {names}")),
    }
}

/// The error for an operator that `NONASSOC` forbids after the one before.
pub fn chained(operator: Span, text: &str) -> Diagnostic {
    Diagnostic::error(operator, format!("{} cannot be chained to the operator before it", quote(text)))
        .with_code("syntax")
        .with_note("the two bind equally, and group neither to the left nor to the right")
        .with_help("say with brackets which comes first, or split the expression")
}

/// What stands for an expected kind. A list has them in this order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Words<'a> {
    /// The phrase of a production that it begins.
    Start(&'a str),
    Own,
    /// That for what continues a production which could also end.
    More(&'a str),
}

pub(super) struct Mismatch<'a> {
    pub lexicon: &'a dyn Vocabulary,
    pub last: &'a Token<'a, usize>,
    pub found: &'a Token<'a, usize>,
    /// In the order of the kinds.
    pub expected: &'a [(usize, Words<'a>)],
    /// The kind that had to come if none of the optional ones did.
    pub wanted: Option<usize>,
    /// Whether the shortest way on has `wanted`, rather than a choice of which that is one.
    pub is_needed: bool,
    /// Whether the input or an open construct could end after `last`.
    pub could_end: bool,
    /// Whether `wanted` closes the innermost opener.
    pub is_closing: bool,
    /// Whether `found` could come after `wanted`, which suggests that `wanted` was left out.
    pub follows_wanted: bool,
    /// Whether a token that is a line end lies between `last` and where `wanted` belongs.
    pub is_after_line_end: bool,
    /// What the scanner has to say of `found`.
    pub fault: Option<Diagnostic>,
    /// Whether more text could mend it.
    pub is_incomplete: bool,
}

impl Mismatch<'_> {
    /// An unclosed comment swallows the rest of the input, so it is never a mere echo of another error.
    pub fn is_final(&self) -> bool {
        self.found.kind == self.lexicon.unclosed_comment()
    }

    pub fn diagnostic(&self) -> Diagnostic {
        let error = if let Some(fault) = self.fault.clone() {
            if fault.code == "limit" {
                return fault;
            }
            fault
        } else if self.is_final() {
            self.unclosed_comment()
        } else if self.found.kind == self.lexicon.invalid() {
            self.lexicon.forbidden(self.found.source, self.found.span()).unwrap_or_else(|| self.invalid_text())
        } else {
            self.wrong_token()
        };
        self.with_kinds(error)
    }

    /// The error for a token that could come, but not after a line end.
    pub fn on_wrong_line(&self) -> Diagnostic {
        let message = format!("a line end cannot come before {}", self.text_of(self.found));
        let error = Diagnostic::error(self.found.span(), message).with_label("this must be on the line before");
        self.with_kinds(error.with_related(self.last.span(), "after this"))
    }

    /// Makes `error` a syntax error that has what was expected and found as data.
    pub fn with_kinds(&self, error: Diagnostic) -> Diagnostic {
        let kinds = self.listed().map(|&(kind, _)| kind);
        error.with_code("syntax").with_kinds(kinds.collect(), self.found.kind, self.is_incomplete)
    }

    fn wrong_token(&self) -> Diagnostic {
        let (expected, found) = (self.expected_names(), self.found_name());
        let wanted = self.wanted.map(|index| self.words_for(index));
        let mut error = unexpected(self.found.span(), &found, &expected);
        // A class, such as a name, is mostly just one of many ways to begin an operand.
        let is_literal = |index: usize| matches!(self.lexicon.terminals()[index], Terminal::Literal(_));
        if let Some(wanted) = &wanted
            && expected.len() > if self.is_closing { LONGEST_BESIDE_CLOSER } else { LONGEST_HEADLINE }
            && self.is_needed
            && self.wanted.is_some_and(is_literal)
        {
            error.message = format!("expected {wanted}, found {found}");
            error.notes = Vec::from([format!("expected {}", list(&expected, "or"))]);
        }

        let is_at_end = self.found.kind == EOF || self.found.start == self.found.source.len();
        let is_missing = self.follows_wanted && self.last.end > 0 && (is_at_end || self.belongs_to_line_before());
        if is_missing || is_at_end {
            error.span = self.last.end..self.last.end;
        }
        if let Some(wanted) = wanted.filter(|_| is_missing) {
            error = error.with_label(format!("{wanted} is missing here"));
            if !is_at_end {
                error = error.with_related(self.found.span(), "before this");
            }
        }
        error
    }

    /// Whether `found` begins a line, and what is wanted before it would rather end the line before.
    fn belongs_to_line_before(&self) -> bool {
        let gap = self.found.source.get(self.last.end..self.found.start).unwrap_or("");
        let is_sign = |kind: usize| matches!(self.lexicon.terminals()[kind], Terminal::Literal(text) if is_mark(text));
        let is_line_whole = self.could_end || matches!(self.last.text(), ";" | "{" | "}");
        let begins_line = is_line_whole && !self.is_closing && !self.wanted.is_some_and(is_sign);
        gap.contains(['\n', '\r']) && !self.is_after_line_end && !begins_line
    }

    fn invalid_text(&self) -> Diagnostic {
        let text = self.found.text();
        let mut completions = Vec::new();
        self.lexicon.completions(text, &mut |kind| completions.push(kind));
        sort_by_number(&mut completions, |&kind| kind as u64);
        let begun = distinct(completions.iter().map(|&kind| noun(self.lexicon, kind)));
        let is_class = |&kind: &usize| matches!(self.lexicon.terminals()[kind], Terminal::Named(_));
        let error = |message: String| Diagnostic::error(self.found.span(), message);
        let error = if completions.iter().any(is_class) && begun.len() <= LONGEST_HEADLINE {
            let label = match self.found.source.get(self.found.end..).and_then(|rest| rest.chars().next()) {
                None => "the input ends before this is complete".into(),
                Some('\n' | '\r') => "the line ends before this is complete".into(),
                Some(next) => format!("{} cannot come next", quote(next.encode_utf8(&mut [0; 4]))),
            };
            error(format!("malformed {}: {}", list(&begun, "or"), quote(text))).with_label(label)
        } else if matches!(text, "\n" | "\r" | "\t") {
            let what = if text == "\t" { "tab" } else { "line end" };
            error(format!("unexpected {what}")).with_help(r"a grammar skips these if it says IGNORE '\t' + '\r' + '\n'")
        } else {
            let what = if text.chars().count() == 1 { "character" } else { "text" };
            let mut error = error(format!("unexpected {what} {}", quote(text)));
            error.help = (1..=3).contains(&begun.len()).then(|| format!("did you mean {}?", list(&begun, "or")));
            error
        };
        match self.expected_names() {
            expected if expected.is_empty() => error,
            expected => error.with_note(format!("expected {}", list(&expected, "or"))),
        }
    }

    fn unclosed_comment(&self) -> Diagnostic {
        let Some((length, token, comment)) = self.lexicon.opener(self.found.text()) else {
            return Diagnostic::error(self.found.span(), "this comment is never closed");
        };
        let what = token.map_or("comment".into(), |kind| noun(self.lexicon, kind));
        unclosed(&what, comment, self.found.source, self.found.start..self.found.start + length)
    }

    /// The found kind is left out: it is in the set only if a resolver turned it down.
    fn listed(&self) -> impl Iterator<Item = &(usize, Words<'_>)> {
        let left_out = [self.found.kind, self.lexicon.invalid()];
        self.expected.chunk_by(|a, b| a.0 == b.0).map(|same| &same[0]).filter(move |(kind, _)| !left_out.contains(kind))
    }

    fn expected_names(&self) -> Vec<String> {
        let mut names = Vec::from_iter(self.listed().map(|&(kind, words)| match words {
            _ if kind == EOF => (3, self.name(kind)),
            Words::Start(phrase) => (0, phrase.into()),
            Words::Own => (1, self.name(kind)),
            Words::More(phrase) => (2, phrase.into()),
        }));
        sort_by_number(&mut names, |&(rank, _)| rank);
        distinct(names.into_iter().map(|(_, name)| name))
    }

    pub fn name(&self, index: usize) -> String {
        name(self.lexicon, index)
    }

    /// Its name, or the phrase of the production that it would begin or continue.
    pub fn words_for(&self, index: usize) -> String {
        match self.expected.iter().find(|&&(kind, _)| kind == index) {
            Some(&(_, Words::Start(phrase) | Words::More(phrase))) => phrase.into(),
            _ => self.name(index),
        }
    }

    /// A token by its text, if it has one to show.
    pub fn text_of(&self, token: &Token<usize>) -> String {
        if token.text().trim_matches(' ').is_empty() { self.name(token.kind) } else { literal_name(token.text()) }
    }

    fn found_name(&self) -> String {
        let index = self.found.kind;
        match self.lexicon.terminals()[index] {
            Terminal::Named(_) if !self.found.text().trim().is_empty() => {
                format!("{} {}", noun(self.lexicon, index), quote(self.found.text()))
            }
            _ => self.name(index),
        }
    }
}

/// The first of each.
fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut all = Vec::new();
    names.for_each(|name| all.extend(Some(name).filter(|name| !all.contains(name))));
    all
}
