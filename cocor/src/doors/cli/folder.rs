//! Lists a folder and all below it.

use std::io;
use std::path::{Path, PathBuf};

use cocor_runtime::{Source, escape};

use crate::workbench::marking::archive::is_hidden;

/// Files and folders in order of their names, without hidden ones. What cannot be listed is kept, so that reading it
/// gives the error.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let visible = entries.filter_entry(|entry| entry.depth() == 0 || !is_hidden(&entry.file_name().to_string_lossy()));
    let paths = visible.filter_map(|entry| match entry {
        Ok(entry) => {
            (entry.file_type().is_file() || entry.file_type().is_dir() && entry.depth() > 0).then(|| entry.into_path())
        }
        Err(error) => error.path().filter(|_| error.loop_ancestor().is_none()).map(Path::to_owned),
    });
    paths.collect()
}

pub fn files(folder: &Path) -> Vec<PathBuf> {
    entries(folder).into_iter().filter(|path| !path.is_dir() || path.read_dir().is_err()).map(tidy).collect()
}

/// The ending of the file in which `cocor test` stores what it expects of an input.
pub const EXPECTED: &str = "expected";

/// The files of a folder that are texts in the language of `grammar`: all but its own files, and what tests expect.
pub fn inputs(folder: &Path, grammar: &Source) -> io::Result<Vec<PathBuf>> {
    let own = Vec::from_iter(grammar.files().filter_map(|(_, file)| Path::new(file.name()).canonicalize().ok()));
    let mut inputs = files(folder);
    inputs.retain(|path| path.extension().is_none_or(|ending| ending != EXPECTED));
    inputs.retain(|path| !path.canonicalize().is_ok_and(|path| own.contains(&path)));
    match inputs.is_empty() {
        true => Err(io::Error::other(format!("{} has no inputs", escape(&folder.to_string_lossy())))),
        false => Ok(inputs),
    }
}

/// Without `./`, unless it would then mean standard input.
pub fn tidy(path: PathBuf) -> PathBuf {
    path.strip_prefix(".").ok().filter(|&rest| rest != Path::new("-")).map_or(path.clone(), Path::to_owned)
}
