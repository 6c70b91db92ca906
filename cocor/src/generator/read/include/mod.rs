//! Takes a grammar and the files that it includes, and gives them as one grammar.
//!
//! A door first [`gather`]s the files into the grammar's [`Source`]. All that follows needs only that source.

mod additions;
mod definitions;
mod family;
mod gather;
mod levels;
mod merge;
mod uses;

use std::collections::HashSet;

use cocor_runtime::{Diagnostic, Source};

use super::damage::Damage;
use super::{Parsed, Reading, headings, resolve};
use crate::generator::grammar::{Host, HostLanguage};
use definitions::Merger;
pub use gather::{Files, gather};

/// `own` is the grammar's own file, with its `diagnostics` so far. `text` is the joined text of `source`.
pub fn resolve_all<'a>(
    source: &Source,
    text: &'a str,
    own: Parsed<'a>,
    goal: Option<&str>,
    mut diagnostics: Vec<Diagnostic>,
) -> Reading {
    let of_own_file = diagnostics.len();
    let Some((mut files, family)) = family::parse_all(source, text, own, &mut diagnostics) else {
        return (None, diagnostics);
    };
    // Past a limit, the search for files has ended early.
    if diagnostics[of_own_file..].iter().any(|found| found.code == "limit") {
        return (None, diagnostics);
    }
    let language = files.iter().map(|file| file.language).find(|&language| language != HostLanguage::Unknown);
    let damage = Damage::joined(files.iter().map(|file| &file.damage));
    let tokens = Vec::from_iter(files.iter_mut().map(|file| std::mem::take(&mut file.tokens)));
    let mut files = Vec::from_iter(files.into_iter().map(Some));
    let mut included = Vec::from_iter(family.order.iter().filter_map(|&number| files[number].take()));
    let Some(Parsed { file, directives, .. }) = included.pop() else { return (None, diagnostics) };
    let aliased: HashSet<usize> =
        included.iter().flat_map(|parsed| &parsed.file.names).map(|name| name.token.span.start).collect();
    let (trees, inherited) = included.into_iter().map(|parsed| (parsed.file, parsed.directives)).unzip();

    let mut found = Vec::new();
    let file = Merger { family: &family, damage: &damage, diagnostics: &mut found }.files(trees, file, goal);
    let (grammar, more) =
        resolve::resolve(file, language.unwrap_or_default(), merge::directives(inherited, directives), &damage);
    // Without one of the files, nothing can be said of the names.
    if is_whole(&diagnostics) {
        let is_alias_of_unused =
            |found: &Diagnostic| found.code == "unused-name" && aliased.contains(&found.span.start);
        found.extend(more.into_iter().filter(|found| !is_alias_of_unused(found)));
        diagnostics.extend(found.into_iter().filter(|found| !damage.covers(found.span.start)));
    }
    match tokens.iter().find_map(|tokens| headings::lacks_characters(tokens, &diagnostics)) {
        Some(cause) => (None, vec![cause]),
        None => (Some(grammar), diagnostics),
    }
}

/// Whether a grammar with these diagnostics has all of its files.
pub fn is_whole(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().all(|found| found.code != gather::NOT_INCLUDED)
}

/// Whether it only warns that the grammar has no use for something in an included file.
pub fn is_about_unused(diagnostic: &Diagnostic, source: &Source) -> bool {
    matches!(diagnostic.code, "unreachable" | "unused-level")
        && !diagnostic.is_error()
        && !source.owns(diagnostic.span.start)
}

/// The host code that stands outside the productions and tokens of the included files, each piece with what messages call
/// it. `text` is the joined text of `source`.
pub fn host_code(source: &Source, text: &str) -> Vec<(Host, &'static str)> {
    let own = source.included().and_then(|_| super::parse(&text[..source.text().len()]).0);
    let Some((files, family)) = own.and_then(|own| family::parse_all(source, text, own, &mut Vec::new())) else {
        return Vec::new();
    };
    let pieces = family.order.iter().filter(|&&number| number > 0).flat_map(|&number| {
        let file = &files[number].file;
        [
            (&file.header, "the text before `COMPILER`"),
            (&file.globals, "the text after the grammar's name"),
            (&file.trailer, "the text after `RUST`"),
        ]
    });
    pieces.filter_map(|(code, what)| Some((code.clone()?, what))).collect()
}
