//! An open grammar, and what has been found out about it since its last change.

use std::cell::OnceCell;

use cocor_runtime::Source;
use cocor_runtime::internal::{Included, with_line_feeds};
use serde_json::{Value, json};

use super::client::Client;
use super::names::Names;
use super::open_text;
use super::positions::{Locations, Positions};
use crate::generator::checked::{Checked, Overrides};
use crate::generator::grammar::Span;
use crate::generator::read::include::{self, Files};

pub struct Document {
    pub uri: String,
    pub version: Value,
    /// With LF for its line ends, which changes no position.
    pub text: String,
    /// As the editor has them.
    line_end: &'static str,
    pub client: Client,
    settings: Settings,
    /// The other files, as they were when it was last given them.
    included: Option<Included>,
    checked: OnceCell<Checked>,
    names: OnceCell<Names>,
}

/// What the command would know of it besides its text.
#[derive(Clone, Default, PartialEq)]
pub struct Settings {
    pub looks_ahead: bool,
    pub goal: Option<String>,
    pub epsilon: Option<String>,
    /// Whether its file was not Unicode, so that a character may stand for another.
    pub is_windows_1252: bool,
}

impl Settings {
    pub fn overrides(&self) -> Overrides<'_> {
        Overrides { looks_ahead: self.looks_ahead, goal: self.goal.as_deref(), epsilon: self.epsilon.as_deref() }
    }
}

impl Document {
    pub fn new(uri: &str, text: &str, version: Value, client: Client) -> Document {
        let line_end = open_text::line_end_of(text);
        let (settings, included, checked, names) = Default::default();
        Document {
            uri: uri.into(),
            version,
            text: with_line_feeds(text),
            line_end,
            client,
            settings,
            included,
            checked,
            names,
        }
    }

    pub fn with(self, settings: Settings) -> Document {
        Document { settings, checked: OnceCell::new(), names: OnceCell::new(), ..self }
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The same text, with nothing found out yet.
    pub fn copy(&self) -> Document {
        let new = Document::new(&self.uri, &self.text, self.version.clone(), self.client);
        Document { line_end: self.line_end, included: self.included.clone(), ..new }.with(self.settings.clone())
    }

    /// What it includes of `files`, as they are now.
    pub fn gather(&self, files: &dyn Files) -> Option<Included> {
        include::gather(Source::new(&*self.uri, &*self.text), files).included().cloned()
    }

    /// Takes what has been [gathered](Self::gather), and gives whether that differs from what it had.
    pub fn include(&mut self, included: Option<Included>) -> bool {
        let is_same = match (&self.included, &included) {
            (Some(old), Some(new)) => {
                let is_same_file =
                    |(old, new): (&Source, &Source)| (old.name(), old.text()) == (new.name(), new.text());
                old.links == new.links && old.files.iter().zip(&new.files).all(is_same_file)
            }
            (old, new) => old.is_none() && new.is_none(),
        };
        if !is_same {
            (self.included, self.checked, self.names) = (included, OnceCell::new(), OnceCell::new());
        }
        !is_same
    }

    /// Whether `uri` is its own, or that of a file that it includes.
    pub fn has_file(&self, uri: &str) -> bool {
        self.uri == uri || self.included.iter().flat_map(|included| &included.files).any(|file| file.name() == uri)
    }

    pub fn change(&mut self, changes: &[Value], version: Value) {
        self.line_end = open_text::change(&mut self.text, changes, self.client.encoding).unwrap_or(self.line_end);
        (self.version, self.checked, self.names) = (version, OnceCell::new(), OnceCell::new());
    }

    /// Anew, and without a look at its host code.
    pub fn read(&self) -> Checked {
        // As it would be read again, once saved in that encoding.
        let saved = self.settings.is_windows_1252.then(|| Source::decode("", vec![0xFF]).encode(&self.text).ok());
        let source =
            saved.flatten().map(|bytes| Source::decode(&*self.uri, bytes)).filter(|own| own.text() == self.text);
        let source = source.unwrap_or_else(|| Source::new(&*self.uri, &*self.text));
        Checked::with(self.included.clone().into_iter().fold(source, Source::including), self.settings.overrides())
    }

    pub fn checked(&self) -> &Checked {
        self.checked.get_or_init(|| {
            let mut checked = self.read();
            checked.check_what_seems_rust();
            checked
        })
    }

    pub fn names(&self) -> &Names {
        self.names.get_or_init(|| Names::new(self.checked()))
    }

    pub fn positions(&self) -> Positions<'_> {
        Positions::new(&self.text, self.client.encoding)
    }

    pub fn locations(&self) -> Locations<'_> {
        Locations::new(&self.checked().source, self.client.encoding)
    }

    /// The edits that turn the text into `new`. What the two begin and end with is left alone.
    pub fn edits_to(&self, new: &str) -> Vec<Value> {
        fn shared(first: impl Iterator<Item = char>, second: impl Iterator<Item = char>) -> usize {
            first.zip(second).take_while(|(first, second)| first == second).map(|(c, _)| c.len_utf8()).sum()
        }
        let start = shared(self.text.chars(), new.chars());
        let end = shared(self.text[start..].chars().rev(), new[start..].chars().rev());
        let range = self.positions().range(Span { start, end: self.text.len() - end });
        let edit = json!({ "range": range, "newText": new[start..new.len() - end].replace('\n', self.line_end) });
        Vec::from_iter((new != self.text).then_some(edit))
    }
}
