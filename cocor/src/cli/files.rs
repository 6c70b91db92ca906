//! Writes a set of files whole or not at all, and never over someone's own work.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{Status, say, shown};
use crate::emit::MARK;

const CARGO_NEW_MAIN: &str = "fn main() {\n    println!(\"Hello, world!\");\n}\n";

pub struct File {
    pub path: PathBuf,
    pub text: String,
}

fn failure(verb: &str, path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot {verb} {}: {error}", shown(path)))
}

/// What is at `path` now, with LF line ends, as git may have changed them.
fn present(path: &Path) -> io::Result<Option<String>> {
    match fs::read(path) {
        Ok(bytes) => Ok(Some(String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(failure("write", path)(error)),
    }
}

pub fn compare(files: &[File]) -> io::Result<Status> {
    let mut status = Status::Fine;
    for file in files {
        let present = present(&file.path)?;
        if present.as_ref() != Some(&file.text) {
            say(format_args!(
                "error: {} is {}",
                shown(&file.path),
                if present.is_some() { "stale" } else { "missing" }
            ));
            status = Status::Rejected;
        }
    }
    if status != Status::Fine {
        say("help: run the same command without `--check`");
    }
    Ok(status)
}

/// Every file is complete beside its place before any is moved into it. Files that would not change
/// are left alone, so that cargo does not rebuild.
pub fn write(files: &[File], force: bool) -> io::Result<()> {
    let mut changed = Vec::new();
    for file in files {
        match present(&file.path)? {
            Some(text) if text == file.text => {}
            Some(text) if !force && !is_replaceable(&file.path, &text) => return Err(refusal(&file.path)),
            _ => changed.push(file),
        }
    }
    let mut staged = Vec::new();
    for file in changed {
        // A link is followed, not replaced.
        let path = file.path.canonicalize().unwrap_or_else(|_| file.path.clone());
        staged.push((stage(&path, file.text.as_bytes()).map_err(failure("write", &file.path))?, path));
    }
    staged.into_iter().try_for_each(|(temporary, path)| {
        temporary.persist(&path).map(drop).map_err(|error| failure("write", &path)(error.error))
    })
}

fn is_replaceable(path: &Path, text: &str) -> bool {
    let first_line = text.lines().next().unwrap_or_default();
    first_line.trim_start_matches(['\u{feff}', '/', ' ']).trim_start_matches("<!DOCTYPE html><!-- ").starts_with(MARK)
        || path.ends_with("main.rs") && text == CARGO_NEW_MAIN
}

fn refusal(path: &Path) -> io::Error {
    let other_way = if path.ends_with("main.rs") {
        "to keep it, leave out `$C` and `--driver`"
    } else {
        "move it, or choose another place"
    };
    io::Error::other(format!(
        "{} was not written by cocor, so nothing was changed\nhelp: {other_way}; to replace it, pass `--force`",
        shown(path)
    ))
}

fn stage(path: &Path, bytes: &[u8]) -> io::Result<tempfile::NamedTempFile> {
    let folder = Path::new(".").join(path.parent().unwrap_or(Path::new("")));
    fs::create_dir_all(&folder)?;
    let create = |path: &Path| fs::OpenOptions::new().write(true).create_new(true).open(path);
    let temporary = tempfile::Builder::new().prefix(".cocor-").make_in(folder, create)?;
    temporary.as_file().write_all(bytes)?;
    Ok(temporary)
}
