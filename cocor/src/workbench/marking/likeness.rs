//! Tells whether an answer is what was handed out, or what many others have handed in.

use cocor_runtime::Source;
use cocor_runtime::internal::{list, quote};
use indexmap::{IndexMap, IndexSet};

use crate::generator::checked::Overrides;
use crate::generator::read;
use crate::workbench::notation;
use crate::workbench::wording::first_names;

/// Two students may well write the same small grammar in the same way.
const MANY: usize = 3;

const MOST_NAMED: usize = 4;

fn without_spaces(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

/// Its grammar, without comments, layout or any text around it.
pub fn essence(source: &Source) -> String {
    let converted = || {
        let grammar = notation::read(source, Overrides::default())?.0?;
        notation::as_cocol(source, &grammar)
    };
    let tokens = |text: &str| {
        Some(Vec::from_iter(read::parse(text).0?.tokens.iter().map(|token| token.text().trim())).join(" "))
    };
    tokens(source.text()).or_else(|| tokens(&converted()?)).unwrap_or_else(|| without_spaces(source.text()))
}

/// `source` with blank lines in the place of `starter`, if it has all of that in one piece.
pub fn added_to(starter: &Source, source: &Source) -> Option<Source> {
    fn filled(source: &Source) -> (Vec<usize>, Vec<&str>) {
        source.text().lines().map(str::trim).enumerate().filter(|(_, line)| !line.is_empty()).unzip()
    }
    let ((_, given), (numbers, lines)) = (filled(starter), filled(source));
    let first = lines.windows(given.len().max(1)).position(|run| run == given)?;
    let blank = numbers[first]..=numbers[first + given.len() - 1];
    let rest = source.text().lines().enumerate().map(|(number, line)| if blank.contains(&number) { "" } else { line });
    Some(Source::new(source.name(), Vec::from_iter(rest).join("\n")))
}

/// A line for each text that many students have. `answers` are students and their files.
pub fn copies<'a>(answers: impl Iterator<Item = (&'a str, &'a Source)>) -> Vec<String> {
    let mut by_text: IndexMap<String, (&str, IndexSet<&str>)> = IndexMap::new();
    for (student, source) in answers.filter(|(_, source)| !source.text().is_empty()) {
        by_text.entry(without_spaces(source.text())).or_insert((source.name(), IndexSet::new())).1.insert(student);
    }
    let is_many = |(name, students): &(&str, IndexSet<&str>)| {
        students.len() >= if name.to_lowercase().ends_with(".md") { 2 } else { MANY }
    };
    let line = |(name, students): (&str, IndexSet<&str>)| {
        let names = list(&first_names(students.iter().map(|student| quote(student)), MOST_NAMED), "and");
        format!("{} students have the same file as {}: {names}", students.len(), cocor_runtime::escape(name))
    };
    by_text.into_values().filter(is_many).map(line).collect()
}
