//! Writes a set of files whole or not at all, and never over someone's own work.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use cocor_runtime::internal::save_all;

use super::{Status, say, shown};
use crate::generator::emit::MARK;

const CARGO_NEW_MAIN: &str = "fn main() {\n    println!(\"Hello, world!\");\n}\n";

pub struct File {
    pub path: PathBuf,
    pub text: String,
}

fn failure(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot write {}: {error}", shown(path)))
}

/// The file that is at `path` now, with LF line ends, as git may have changed them.
fn present(path: &Path) -> io::Result<Option<String>> {
    match fs::metadata(path).and_then(|found| found.is_file().then(|| fs::read(path)).transpose()) {
        Ok(bytes) => Ok(bytes.map(|bytes| String::from_utf8_lossy(&bytes).replace("\r\n", "\n"))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(failure(path)(error)),
    }
}

/// Whether each of `files` is there, with its text.
pub fn are_current(files: &[File]) -> io::Result<bool> {
    files.iter().try_fold(true, |are_all, file| Ok(are_all && present(&file.path)?.as_ref() == Some(&file.text)))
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

/// Files that would not change are left alone, so that cargo does not rebuild.
pub fn write(files: &[File], force: bool) -> io::Result<()> {
    let mut changed = Vec::new();
    for file in files {
        match present(&file.path)? {
            Some(text) if text == file.text => {}
            Some(text) if !force && !is_replaceable(&file.path, &text) => return Err(refusal(&file.path)),
            _ => changed.push(file),
        }
    }
    for file in &changed {
        let folder = Path::new(".").join(file.path.parent().unwrap_or(Path::new("")));
        fs::create_dir_all(folder).map_err(failure(&file.path))?;
    }
    save_all(&Vec::from_iter(changed.iter().map(|file| (&*file.path, file.text.as_bytes()))))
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
