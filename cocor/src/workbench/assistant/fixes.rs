//! Takes a syntax error, and gives the repair with which the parser has gone on, as a change to the text.

use cocor_runtime::internal::{Repair, quote, repairs};
use cocor_runtime::{Diagnostic, Span};

use super::classes::Class;
use super::roles::Roles;
use crate::generator::grammar::{Definition, TerminalId};
use crate::workbench::explain::Spelling;

pub struct Fix {
    pub title: String,
    /// In the order of the text.
    pub edits: Vec<(Span, String)>,
}

impl Fix {
    pub fn applied_to(&self, text: &str) -> String {
        let mut mended = text.to_owned();
        self.edits.iter().rev().for_each(|(span, new)| mended.replace_range(span.clone(), new));
        mended
    }
}

/// The ways to write the repairs of `error`, the likeliest first. Not each need mend the text.
pub fn candidates(spelling: &Spelling, roles: &Roles, text: &str, error: &Diagnostic) -> impl Iterator<Item = Fix> {
    let styles = [true, false].into_iter().flat_map(|uses_names| ["", " ", "\n"].map(|gap| (uses_names, gap)));
    styles.filter_map(move |(uses_names, gap)| {
        let writer = Writer { spelling, roles, text, uses_names, gap };
        let changes = repairs(error).iter().filter(|repair| !repair.skipped.is_empty() || !repair.inserted.is_empty());
        let (titles, edits): (Vec<_>, Vec<_>) = changes.map(|repair| writer.change(repair)).collect::<Option<_>>()?;
        let title = titles.join(", and ");
        let title = title.get(..1)?.to_uppercase() + &title[1..];
        let are_apart = edits.windows(2).all(|pair: &[(Span, String)]| pair[0].0.end <= pair[1].0.start);
        are_apart.then_some(Fix { title, edits })
    })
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
    fn change(&self, Repair { skipped, inserted }: &Repair) -> Option<(String, (Span, String))> {
        let whole = self.text.get(skipped.clone())?;
        let old = if whole.trim().is_empty() { whole } else { whole.trim_end() };
        let mut span = skipped.start..skipped.start + old.len();
        let (before, after) = (&self.text[..span.start], &self.text[span.end..]);
        let words = Vec::from_iter(inserted.iter().map(|&kind| self.word(TerminalId(kind), before)));
        let new = words.iter().fold(String::new(), |all, word| format!("{all}{}{word}", self.between(&all, word)));
        let shown = |text: &str| if text.trim().is_empty() { "a line end".into() } else { quote(text.trim()) };
        let title = match (old, &*new) {
            ("", "") => return None,
            ("", new) => format!("insert {}", shown(new)),
            (old, "") => format!("remove {}", shown(old)),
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
