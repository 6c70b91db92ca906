//! The files that a grammar includes, behind the offsets of one [`Source`]. Only cocor itself uses this.
//!
//! The source's own text keeps its offsets. Each included text begins one byte after the end of the one before, so the
//! end of a text still belongs to that text. Files are numbered in that order, and the source itself is 0.

use std::borrow::Cow;
use std::boxed::Box;
use std::collections::BTreeMap;
use std::format;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use super::Source;
use crate::{Diagnostic, Lines, Position};

/// All that a text includes, directly or not.
#[derive(Clone, Debug, Default)]
pub struct Included {
    /// The files from number 1 on.
    pub files: Vec<Source>,
    /// For the number of a file and a path that it includes: the number of that file, or why there is none.
    pub links: BTreeMap<(usize, String), Result<usize, Box<Diagnostic>>>,
}

#[doc(hidden)]
impl Source {
    #[must_use]
    pub fn including(self, included: Included) -> Source {
        Source { included: Some(Arc::new(included)), ..self }
    }

    /// Another text, such as a rewrite of this one, that has the same files to include.
    #[must_use]
    pub fn with_text(&self, name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { included: self.included.clone(), ..Source::new(name, text) }
    }

    pub fn included(&self) -> Option<&Included> {
        self.included.as_deref()
    }

    /// Whether `offset` lies in [its own text](Self::text), rather than in an included one.
    pub fn owns(&self, offset: usize) -> bool {
        offset <= self.text.len()
    }

    /// Itself and then the included files, each with the offset at which it begins.
    pub fn files(&self) -> impl Iterator<Item = (usize, &Source)> {
        let included = self.included.iter().flat_map(|included| &included.files);
        std::iter::once(self).chain(included).scan(0, |next, file| {
            let start = std::mem::replace(next, *next + file.text.len() + 1);
            Some((start, file))
        })
    }

    /// The text that all offsets index.
    pub fn joined_text(&self) -> Cow<'_, str> {
        match self.included {
            None => Cow::Borrowed(&self.text),
            Some(_) => Cow::Owned(Vec::from_iter(self.files().map(|(_, file)| file.text())).join("\n")),
        }
    }
}

/// Turns the offsets of a source into files, lines and columns.
pub struct Places<'a>(Vec<IndexedFile<'a>>);

/// One file of a source.
pub struct IndexedFile<'a> {
    /// The offset at which it begins.
    pub start: usize,
    /// Its name and its text.
    pub source: &'a Source,
    /// These count offsets from its own start.
    pub lines: Lines<'a>,
}

/// Where an offset lies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place<'a> {
    /// The number of its file.
    pub file: usize,
    /// The name of that file.
    pub name: &'a str,
    /// Within that file.
    pub position: Position,
}

impl<'a> Places<'a> {
    /// Indexes `source` and all that it includes.
    pub fn new(source: &'a Source) -> Places<'a> {
        let indexed =
            |(start, source): (usize, &'a Source)| IndexedFile { start, source, lines: Lines::new(source.text()) };
        Places(source.files().map(indexed).collect())
    }

    /// By their numbers.
    pub fn files(&self) -> &[IndexedFile<'a>] {
        &self.0
    }

    /// An offset past the last file is the end of that file.
    pub fn of(&self, offset: usize) -> Place<'a> {
        let file = self.0.partition_point(|file| file.start <= offset) - 1;
        let IndexedFile { start, source, lines } = &self.0[file];
        Place { file, name: source.name(), position: lines.position(offset - start) }
    }
}

impl<'a> Place<'a> {
    /// The name of its file, if that is an included one.
    pub fn included_name(self) -> Option<&'a str> {
        (self.file > 0).then_some(self.name)
    }

    /// `line 3`, or `line 3 of lib/Base.atg`.
    pub fn line_in_words(self) -> String {
        let file = self.included_name().map(|name| format!(" of {name}"));
        format!("line {}{}", self.position.line, file.unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dialect() -> Source {
        let files = [Source::new("empty", ""), Source::new("base", "one\ntwo three")].into();
        Source::new("main", "a\nb").including(Included { files, ..Included::default() })
    }

    #[test]
    fn the_end_of_a_file_belongs_to_that_file() {
        let source = dialect();
        let places = Places::new(&source);
        let shown = [3, 4, 5, 9, 99].map(|offset| places.of(offset)).map(|at| format!("{}:{}", at.name, at.position));
        assert_eq!(shown, ["main:2:2", "empty:1:1", "base:1:1", "base:2:1", "base:2:10"]);
        assert_eq!(&source.joined_text()[9..12], "two");
    }

    #[test]
    fn a_diagnostic_shows_each_place_in_its_own_file() {
        let shown = dialect().render(&[Diagnostic::error(13..18, "odd").with_related(2..3, "and this")]);
        let (primary, related) = shown.split_once("::: main:2:1").unwrap();
        assert!(primary.contains("--> base:2:5") && primary.contains("2 | two three"), "{shown}");
        assert!(related.contains("2 | b") && related.contains("- and this"), "{shown}");
    }

    #[test]
    fn any_span_can_be_shown() {
        for start in 0..22 {
            for end in 0..22 {
                let diagnostic = Diagnostic::error(start..end, "odd").with_related(end..start, "and");
                assert!(dialect().render(&[diagnostic]).contains("--> "));
            }
        }
    }
}
