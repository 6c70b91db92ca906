//! Takes a text and a way to other files, and gives the text with all that it includes.
//!
//! It is a search in depth. A file that cannot be included is noted with the reason, which reading then reports.

use std::collections::HashMap;

use cocor_runtime::internal::{Included, quote};
use cocor_runtime::{Diagnostic, Source};

use crate::generator::{limits, read};

/// The code of the errors that say why a file is not included, other than a limit.
pub const NOT_INCLUDED: &str = "include";

/// What a door offers a grammar to include.
pub trait Files {
    /// The name of the file that `path` means in the file `includer`. There need be no such file.
    fn name(&self, includer: &str, path: &str) -> String;

    /// What all names of one file have in common.
    fn identity(&self, name: &str) -> String {
        name.into()
    }

    /// The error completes "cannot include this: …".
    fn read(&self, name: &str) -> Result<Source, String>;
}

pub fn gather(source: Source, files: &dyn Files) -> Source {
    let paths = included_paths(source.text());
    if paths.is_empty() {
        return source;
    }
    let mut search = Search {
        files,
        included: Included::default(),
        numbers: HashMap::from([(files.identity(source.name()), 0)]),
        open: vec![Open { number: 0, name: source.name().into(), paths: paths.into_iter() }],
        attempts: 0,
        bytes: source.text().len(),
    };
    while let Some(Open { number, name, paths }) = search.open.last_mut() {
        let Some(path) = paths.next() else {
            search.open.pop();
            continue;
        };
        let link = (*number, path);
        if search.included.links.contains_key(&link) {
            continue;
        }
        let name = files.name(name, &link.1);
        let outcome = search.follow(&name, &link.1);
        let is_excess = outcome.as_ref().is_err_and(|error| error.code == "limit");
        search.included.links.insert(link, outcome);
        if is_excess {
            break;
        }
    }
    source.including(search.included)
}

fn included_paths(text: &str) -> Vec<String> {
    if text.len() > limits::FILE_BYTES || !text.contains("INCLUDE") {
        return Vec::new();
    }
    read::parse(text).0.into_iter().flat_map(|parsed| parsed.file.includes).map(|path| path.text).collect()
}

struct Search<'a> {
    files: &'a dyn Files,
    included: Included,
    /// By identity.
    numbers: HashMap<String, usize>,
    /// The file in hand, after those that lead to it.
    open: Vec<Open>,
    /// How many files have been asked for, with success or not.
    attempts: usize,
    bytes: usize,
}

struct Open {
    number: usize,
    name: String,
    /// Those that are still to be followed.
    paths: std::vec::IntoIter<String>,
}

impl Search<'_> {
    /// Gives the number of the file `name`, which the file in hand has called `path`. An error has no place yet.
    fn follow(&mut self, name: &str, path: &str) -> Result<usize, Box<Diagnostic>> {
        let identity = self.files.identity(name);
        if let Some(&number) = self.numbers.get(&identity) {
            return match self.open.iter().position(|open| open.number == number) {
                Some(first) => Err(circle(&self.open[first..]).into()),
                None => Ok(number),
            };
        }
        let excess = |message: String| Err(Diagnostic::error(0..0, message).with_code("limit").into());
        self.attempts += 1;
        if self.attempts > limits::INCLUDED_FILES {
            return excess(format!("this grammar includes more than the limit of {} files", limits::INCLUDED_FILES));
        } else if self.open.len() > limits::INCLUDE_DEPTH {
            return excess(format!("files are included deeper than the limit of {}", limits::INCLUDE_DEPTH));
        }
        let source = self.files.read(name).map_err(|reason| {
            let error = Diagnostic::error(0..0, format!("cannot include {}: {reason}", quote(path)));
            let note = format!("a path starts from the folder of the file that has it, so this is {name}");
            (if name == path { error } else { error.with_note(note) }).with_code(NOT_INCLUDED)
        })?;
        self.bytes += source.text().len();
        if self.bytes > limits::FILE_BYTES {
            let most = limits::FILE_BYTES >> 20;
            return excess(format!("with this file, the grammar is larger than the limit of {most} MiB"));
        }
        let number = self.included.files.len() + 1;
        self.numbers.insert(identity, number);
        self.open.push(Open { number, name: name.into(), paths: included_paths(source.text()).into_iter() });
        self.included.files.push(source);
        Ok(number)
    }
}

/// The last of `files` includes the first.
fn circle(files: &[Open]) -> Diagnostic {
    let names = Vec::from_iter(files.iter().chain(&files[..1]).map(|file| &*file.name));
    let error = match files {
        [_] => Diagnostic::error(0..0, "this file includes itself"),
        _ => Diagnostic::error(0..0, format!("these files include each other in a circle: {}", names.join(" → ")))
            .with_help("move what they share to a further file, which each of them includes"),
    };
    error.with_code(NOT_INCLUDED)
}
