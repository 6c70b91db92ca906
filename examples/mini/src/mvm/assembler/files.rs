//! Takes the first file and gives the lines of it and of all that it includes, up to `END`.

use std::path::{Path, PathBuf};

use cocor_runtime::{Diagnostic, Source};
use kit::Stop;

use super::parser::{self, Command, Line};

/// Files that each include the next one twice would otherwise never end.
const MOST_FILES: usize = 1000;

pub struct File {
    pub path: PathBuf,
    pub source: Source,
    pub diagnostics: Vec<Diagnostic>,
}

/// A line's file, as an index, and its number there.
#[derive(Clone, Copy)]
pub struct Place {
    pub file: usize,
    pub number: usize,
}

pub struct Files(pub Vec<File>);

impl Files {
    pub fn report(&mut self, file: usize, diagnostic: Diagnostic) {
        self.0[file].diagnostics.push(diagnostic);
    }

    pub fn has_errors(&self) -> bool {
        self.0.iter().flat_map(|file| &file.diagnostics).any(Diagnostic::is_error)
    }

    /// Shows the diagnostics of every file, and goes on if none is an error.
    pub fn accept(&mut self) -> Result<(), Stop> {
        for file in &mut self.0 {
            file.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
            file.diagnostics.dedup();
            file.source.report(&file.diagnostics);
        }
        if self.has_errors() { Err(Stop::Rejected) } else { Ok(()) }
    }

    fn parse(&mut self, path: PathBuf, source: Source) -> impl Iterator<Item = (Place, Line)> + use<> {
        let (file, (mut lines, diagnostics)) = (self.0.len(), parser::parse(source.text()).into_parts());
        lines.truncate(source.text().lines().count());
        self.0.push(File { path, source, diagnostics });
        (1..).map(move |number| Place { file, number }).zip(lines)
    }

    /// Looks beside the including file, and then in the current folder.
    fn find(&self, name: &str, open: impl Iterator<Item = usize>, from: usize) -> Result<(PathBuf, Source), String> {
        let beside = self.0[from].path.parent().unwrap_or(Path::new("")).join(name);
        let path = [beside, Path::new(".").join(name)].into_iter().find(|path| path.is_file());
        let path = path.ok_or_else(|| format!("there is no file `{name}`"))?;
        if open.map(|file| self.0[file].path.canonicalize().ok()).any(|other| other == path.canonicalize().ok()) {
            return Err(format!("`{name}` includes itself"));
        }
        if self.0.len() == MOST_FILES {
            return Err(format!("a program has at most {MOST_FILES} files"));
        }
        Source::read(&path).map(|source| (path, source)).map_err(|error| error.to_string())
    }
}

pub fn read(path: &Path, source: Source) -> (Files, Vec<(Place, Line)>) {
    let (mut files, mut lines) = (Files(Vec::new()), Vec::new());
    let (mut open, mut has_ended) = (vec![(0, files.parse(path.into(), source))], false);
    while let Some((_, rest)) = open.last_mut() {
        let Some((place, line)) = rest.next() else {
            open.pop();
            continue;
        };
        match &line.command {
            _ if has_ended && !line.span.is_empty() => {
                files.report(place.file, Diagnostic::warning(line.span, "all that comes after `END` is ignored"));
                break;
            }
            Command::End(_) => has_ended = true,
            Command::Include(name) if !files.has_errors() => {
                match files.find(&String::from_utf8_lossy(name), open.iter().map(|(file, _)| *file), place.file) {
                    Ok((path, source)) => open.push((files.0.len(), files.parse(path, source))),
                    Err(problem) => files.report(place.file, Diagnostic::error(line.span.clone(), problem)),
                }
            }
            _ => {}
        }
        lines.push((place, line));
    }
    if !has_ended && !files.has_errors() {
        let end = files.0[0].source.text().trim_end().len();
        let warning = Diagnostic::warning(end..end, "there is no `END`, so the program starts at 0000");
        files.report(0, warning.with_help("name the first instruction in a last line: `END start`"));
    }
    (files, lines)
}
