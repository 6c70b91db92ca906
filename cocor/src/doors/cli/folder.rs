//! Finds the grammars, or the inputs, in a folder and all below it.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use cocor_runtime::Source;
use cocor_runtime::internal::{count, list};

use super::{say, shown};
use crate::workbench::notation;

/// A file with one of these endings is meant as a grammar, whatever is in it.
const GRAMMARS: [&str; 9] = ["atg", "cocol", "bnf", "ebnf", "ibnf", "ll1", "grammar", "y", "yy"];

/// A file with one of these is none, though it may quote one.
const OTHERS: [&str; 19] = [
    "bak", "c", "cpp", "cs", "csv", "frame", "h", "html", "java", "js", "json", "md", "old", "pas", "pav", "py", "rs",
    "sh", "toml",
];

/// How much of any other file is read to tell.
const GLANCE: u64 = 1 << 20;

/// The most skipped files that are named, beyond those that might be someone's answer.
const MOST_NAMED: usize = 5;

/// In order of their names, without hidden ones. What cannot be listed is kept, so that reading it
/// gives the error.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let is_hidden = |name: &str| name.starts_with('.') || name == "__MACOSX";
    let entries = walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let visible = entries.filter_entry(|entry| entry.depth() == 0 || !is_hidden(&entry.file_name().to_string_lossy()));
    let paths = visible.filter_map(|entry| match entry {
        Ok(entry) => entry.file_type().is_file().then(|| entry.into_path()),
        Err(error) => error.path().filter(|_| error.loop_ancestor().is_none()).map(Path::to_owned),
    });
    paths
        .map(|path| {
            path.strip_prefix(".").ok().filter(|&rest| rest != Path::new("-")).map_or(path.clone(), Path::to_owned)
        })
        .collect()
}

/// The grammars in `folder`, less those in or among `excluded`. It says which files it passes over.
pub fn grammars(folder: &Path, excluded: &[PathBuf]) -> io::Result<Vec<PathBuf>> {
    let own = folder.canonicalize()?;
    let excluded: Vec<PathBuf> =
        excluded.iter().filter_map(|path| path.canonicalize().ok()).filter(|path| !own.starts_with(path)).collect();
    let is_excluded =
        |path: &PathBuf| path.canonicalize().is_ok_and(|path| excluded.iter().any(|other| path.starts_with(other)));
    let (grammars, mut others): (Vec<_>, Vec<_>) =
        files(folder).into_iter().filter(|path| !is_excluded(path)).partition(|path| is_grammar(path));
    if !others.is_empty() {
        others.sort_by_key(|path| by_name(path).is_some());
        let most = MOST_NAMED.max(others.partition_point(|path| by_name(path).is_none()));
        let mut names: Vec<String> = others.iter().take(most).map(|path| shown(path)).collect();
        names.extend((others.len() > most).then(|| format!("{} more", others.len() - most)));
        say(format_args!(
            "note: skipped {} in which no grammar was recognised: {}",
            count(others.len(), "file"),
            list(&names, "and")
        ));
    }
    match grammars.is_empty() {
        true => Err(io::Error::other(format!("there is no grammar in {}", shown(folder)))),
        false => Ok(grammars),
    }
}

/// Whether it is a grammar, if its name tells.
fn by_name(path: &Path) -> Option<bool> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let ends_in = |endings: &[&str]| name.rsplit_once('.').is_some_and(|(_, ending)| endings.contains(&ending));
    let is_other = ends_in(&OTHERS) || name.ends_with('~') || name == "listing.txt" || name == "makefile";
    (is_other || ends_in(&GRAMMARS)).then_some(!is_other)
}

fn is_grammar(path: &Path) -> bool {
    if let Some(is_grammar) = by_name(path) {
        return is_grammar;
    }
    let mut bytes = Vec::new();
    if std::fs::File::open(path).and_then(|file| file.take(GLANCE).read_to_end(&mut bytes)).is_err() {
        return true;
    }
    let source = Source::decode("", bytes);
    let text = source.text();
    let is_cocol = text.contains("PRODUCTIONS") && (text.contains("COMPILER") || text.contains('='));
    !text.contains('\0') && is_cocol || notation::is_recognised(text)
}
