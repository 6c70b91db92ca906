//! Takes a syntax error, and gives the repair with which the parser has gone on, as a change to the text.
//!
//! A parser may skip much to get on. A fix must not lose what the user has typed, so it removes one token at most.

use cocor_runtime::internal::{Repair, quote, repairs};
use cocor_runtime::{Diagnostic, Span};

use super::classes::{Class, QUOTES};
use super::roles::Roles;
use crate::generator::grammar::{Definition, Grammar, TerminalId};
use crate::workbench::explain::Spelling;

/// Each place at which a closer is tried costs a parse.
const MOST_CLOSINGS: usize = 4;

pub struct Fix {
    pub title: String,
    /// In the order of the text.
    pub edits: Vec<(Span, String)>,
    /// Whether it is only one of several that fit.
    pub is_guess: bool,
}

impl Fix {
    pub fn applied_to(&self, text: &str) -> String {
        let mut mended = text.to_owned();
        self.edits.iter().rev().for_each(|(span, new)| mended.replace_range(span.clone(), new));
        mended
    }
}

/// The ways to mend `error`, the likeliest first. Not each need work.
pub fn candidates(spelling: &Spelling, roles: &Roles, text: &str, error: &Diagnostic) -> Vec<Fix> {
    let grammar = spelling.language.grammar;
    let unfinished = text.get(error.span.start..).and_then(|rest| closer(grammar, error.found()?, rest));
    if let Some(closer) = unfinished {
        return closings(text, error.span.start, &closer);
    }
    let changes = Vec::from_iter(repairs(error).iter().filter(|repair| !is_idle(repair)));
    let is_class = |&kind: &usize| matches!(grammar[TerminalId(kind)].definition, Definition::Class(_));
    let is_placeholder = |kind: &usize| is_class(kind) && roles.class(TerminalId(*kind)) != Class::Other;
    let is_guess = changes.iter().any(|repair| repair.is_guess || repair.inserted.iter().any(is_placeholder));
    let styles = [true, false].into_iter().flat_map(|uses_names| ["", " ", "\n"].map(|gap| (uses_names, gap)));
    let written = styles.filter_map(|(uses_names, gap)| {
        let writer = Writer { spelling, roles, text, uses_names, gap };
        let (titles, edits): (Vec<_>, Vec<_>) =
            changes.iter().map(|repair| writer.change(repair)).collect::<Option<_>>()?;
        let title = titles.join(", and ") + if is_guess { ", for example" } else { "" };
        let title = title.get(..1).filter(|_| !titles.is_empty())?.to_uppercase() + &title[1..];
        let are_apart = edits.windows(2).all(|pair: &[(Span, String)]| pair[0].0.end <= pair[1].0.start);
        are_apart.then_some(Fix { title, edits, is_guess })
    });
    written.collect()
}

fn is_idle(repair: &Repair) -> bool {
    repair.inserted.is_empty() && repair.skipped.as_ref().is_some_and(Span::is_empty)
}

/// What ends the comment or the string with which `rest` begins, if the scanner has `found` that to be unfinished.
fn closer(grammar: &Grammar, found: TerminalId, rest: &str) -> Option<String> {
    let comments = grammar.comments.iter().filter(|comment| rest.starts_with(&comment.open));
    let of_comment = comments.max_by_key(|comment| comment.open.len()).and_then(|comment| comment.close.as_ref());
    let quotes = rest.trim_start_matches(char::is_alphabetic);
    let quote = quotes.chars().next().filter(|c| QUOTES.contains(c)).map(String::from);
    let quote = quote.map(|quote| if quotes.starts_with(&quote.repeat(3)) { quote.repeat(3) } else { quote });
    of_comment.map(|close| format!(" {close}")).or(quote).filter(|_| found >= grammar.invalid())
}

/// Puts `closer` on the line of `start`: before the signs that end that, among them, or after them.
fn closings(text: &str, start: usize, closer: &str) -> Vec<Fix> {
    let line = text[start..].lines().next().unwrap_or_default().trim_end();
    let first =
        if closer.starts_with(' ') { line.len() } else { line.trim_end_matches([';', ',', ')', ']', '}', ' ']).len() };
    let title = format!("Insert {}", quote(closer.trim()));
    let fix =
        |at: usize| Fix { title: title.clone(), edits: vec![(start + at..start + at, closer.into())], is_guess: false };
    (first..=line.len()).take(MOST_CLOSINGS).map(fix).collect()
}

struct Writer<'a> {
    spelling: &'a Spelling<'a>,
    roles: &'a Roles,
    text: &'a str,
    /// Whether a name is written as what the grammar calls it, or as the shortest there is.
    uses_names: bool,
    /// What is put around new tokens, even where they would not run into their neighbours.
    gap: &'static str,
}

impl Writer<'_> {
    /// With its title.
    fn change(&self, Repair { skipped, inserted, .. }: &Repair) -> Option<(String, (Span, String))> {
        let mut span = skipped.clone()?;
        let old = self.text.get(span.clone()).filter(|old| !old.trim().contains(char::is_whitespace))?;
        let (before, after) = (&self.text[..span.start], &self.text[span.end..]);
        let words = Vec::from_iter(inserted.iter().map(|&kind| self.word(TerminalId(kind), before)));
        let new = words.iter().fold(String::new(), |all, word| format!("{all}{}{word}", self.between(&all, word)));
        let shown = |text: &str| if text.trim().is_empty() { "a line end".into() } else { quote(text.trim()) };
        let title = match (old, &*new) {
            ("", "") => return None,
            ("", new) => format!("insert {}", shown(new)),
            (old, "") => format!("remove {}", shown(old)),
            // A word is seldom mistaken for a sign.
            (old, new) if old.contains(is_in_word) != new.contains(is_in_word) => return None,
            (old, new) => format!("replace {} with {}", shown(old), shown(new)),
        };
        if new.is_empty() && before.ends_with([' ', '\t', '\n']) {
            span.end += after.len() - after.trim_start_matches([' ', '\t']).len();
        }
        let spaced = match &*new {
            "" if before.ends_with(is_in_word) && after.starts_with(is_in_word) => " ".into(),
            "" => new,
            _ => format!("{}{new}{}", self.between(before, &new), self.between(&new, after)),
        };
        Some((title, (span, spaced)))
    }

    /// The text of a token that comes after `before`.
    fn word(&self, kind: TerminalId, before: &str) -> String {
        let (terminal, line) = (&self.spelling.language.grammar[kind], before.rsplit('\n').next().unwrap_or(before));
        match (&terminal.definition, &terminal.name, self.spelling.word(kind)) {
            (Definition::Class(_), Some(name), _) if self.uses_names && self.roles.class(kind) == Class::Name => {
                name.clone()
            }
            (_, _, "\n") => format!("\n{}", &line[..line.len() - line.trim_start().len()]),
            (_, _, word) => word.into(),
        }
    }

    fn between(&self, left: &str, right: &str) -> &'static str {
        let is_open = |c: Option<char>| c.is_none_or(char::is_whitespace);
        let (last, first) = (left.chars().next_back(), right.chars().next());
        let is_tight = last.is_some_and(|c| "([{.".contains(c)) || first.is_some_and(|c| "()[]},;.:".contains(c));
        match self.gap {
            _ if is_open(last) || is_open(first) => "",
            "" if is_tight => "",
            "" => " ",
            gap => gap,
        }
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
