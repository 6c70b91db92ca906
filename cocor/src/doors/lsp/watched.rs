//! A grammar on the disk, which is read again whenever it or a file that it includes has changed.

use std::path::Path;

use cocor_runtime::internal::Places;
use cocor_runtime::{Diagnostic, Source, escape};
use self_cell::self_cell;
use serde_json::json;

use super::transport;
use crate::generator::build::Disk;
use crate::generator::checked::{Checked, Overrides};
use crate::workbench::assistant::Assistant;
use crate::workbench::tasks::run::{self, Engine};

self_cell! {
    struct Loaded {
        owner: Checked,
        #[covariant]
        dependent: Assistant,
    }
}

/// The protocol's types of message.
#[derive(Clone, Copy, PartialEq)]
enum Gravity {
    Error = 1,
    Warning = 2,
}

pub struct Watched<'a> {
    path: &'a Path,
    overrides: Overrides<'a>,
    /// The texts of its files when they were last read.
    texts: Vec<String>,
    /// The last version without errors.
    loaded: Option<Loaded>,
    /// What the user has been told of the last version.
    told: Option<(Gravity, String)>,
}

impl<'a> Watched<'a> {
    pub fn new(path: &'a Path, overrides: Overrides<'a>) -> Self {
        Watched { path, overrides, texts: Vec::new(), loaded: None, told: None }
    }

    pub fn assistant(&self) -> Option<&Assistant<'_>> {
        self.loaded.as_ref().map(Loaded::borrow_dependent)
    }

    /// Gives whether there is a new version without errors.
    pub fn refresh(&mut self) -> bool {
        let source = match Disk::load(self.path) {
            Ok(source) => source,
            Err(error) => {
                self.texts.clear();
                return self.refuse(error.to_string());
            }
        };
        let texts = || source.files().map(|(_, file)| file.text());
        if texts().eq(&self.texts) {
            return false;
        }
        self.texts = texts().map(String::from).collect();
        let checked = Checked::with(source, self.overrides);
        let checked = Engine::Ll.variant(&checked).unwrap_or(checked);
        match Loaded::try_new_or_recover(checked, |checked| Assistant::new(checked, None).ok_or(())) {
            Ok(loaded) => {
                self.tell(doubt(loaded.borrow_owner()).map(|doubt| (Gravity::Warning, doubt)));
                self.loaded = Some(loaded);
                true
            }
            Err((checked, ())) => {
                let first = checked.errors().first().map(|error| placed(&checked.source, error));
                self.refuse(first.unwrap_or_else(|| format!("{} has no parser", escape(checked.source.name()))))
            }
        }
    }

    fn refuse(&mut self, reason: String) -> bool {
        let outcome = match self.loaded {
            Some(_) => "Its last version without errors serves until it is mended.",
            None => "Its language is served once it is mended.",
        };
        self.tell(Some((Gravity::Error, format!("cocor cannot use the grammar: {reason}. {outcome}"))));
        false
    }

    /// Says nothing twice in a row.
    fn tell(&mut self, news: Option<(Gravity, String)>) {
        if let Some((gravity, message)) = news.as_ref().filter(|_| news != self.told) {
            transport::notify("window/showMessage", json!({ "type": *gravity as u8, "message": message }));
        }
        self.told = news;
    }
}

/// What in a grammar without errors can make the editor show something wrong.
fn doubt(checked: &Checked) -> Option<String> {
    let (grammar, _) = checked.analysed.as_ref()?;
    let name = escape(checked.source.name());
    let of_conflicts = format!(
        "{name} is not LL(1), so a valid text may get errors; `cocor check` shows why, and `--lookahead` takes them all"
    );
    let warning = checked.diagnostics.iter().find(|warning| ["option", "notation"].contains(&warning.code));
    let doubts = warning.map(|warning| placed(&checked.source, warning)).into_iter().chain(run::hooks(grammar));
    doubts.chain((checked.conflict_count() > 0).then_some(of_conflicts)).reduce(|all, next| format!("{all}; {next}"))
}

fn placed(source: &Source, diagnostic: &Diagnostic) -> String {
    let places = Places::new(source);
    let place = places.of(diagnostic.span.start);
    escape(&format!("{}:{}: {}", place.name, place.position, diagnostic.message))
}
