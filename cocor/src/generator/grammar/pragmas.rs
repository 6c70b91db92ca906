//! What the `$` pragmas ask of a parser.

use super::{Grammar, Host, Span};

/// What a parser does at a syntax error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    /// As Coco/R: it skips only at `SYNC` and `WEAK`.
    Sync,
    Repair,
    Stop,
}

/// Whether `text` is a path without generic arguments or comments.
pub fn is_derive(text: &str) -> bool {
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
    text.split("::").all(is_name) && syn::parse_str::<syn::Path>(text).is_ok()
}

impl Grammar {
    fn has_pragma(&self, text: &str) -> bool {
        self.directives.iter().any(|directive| directive.text == text)
    }

    pub fn wants_tree(&self) -> bool {
        self.has_pragma("tree=true") || self.wants_ast()
    }

    pub fn wants_ast(&self) -> bool {
        self.has_pragma("ast=true")
    }

    /// The values of all pragmas `$name=…`, each with its place. One pragma may have several, with commas between them.
    pub fn pragma_values<'g>(&'g self, name: &'g str) -> impl Iterator<Item = (&'g str, Span)> {
        self.directives.iter().flat_map(move |directive| {
            let values = directive.text.strip_prefix(name).and_then(|rest| rest.strip_prefix('='));
            values.into_iter().flat_map(|values| values.split(',')).map(|value| (value, directive.span))
        })
    }

    /// The paths of `$derive`.
    pub fn derives(&self) -> impl Iterator<Item = &str> {
        self.pragma_values("derive").map(|(path, _)| path).filter(|path| is_derive(path))
    }

    pub fn wants_trace(&self) -> bool {
        self.has_pragma("trace=true")
    }

    pub fn wants_lookahead(&self) -> bool {
        self.has_pragma("lookahead=true")
    }

    pub fn ask_for_lookahead(&mut self) {
        self.directives.push(Host { text: "lookahead=true".into(), ..Host::default() });
    }

    /// `None` leaves it to `SYNC` and `WEAK`. Only a parser that repairs knows which productions it is in.
    pub fn wanted_recovery(&self) -> Option<Recovery> {
        let has_phrases = self.productions.iter().any(|production| production.phrases != [None, None]);
        match self.has_pragma("recover=false") {
            true => Some(Recovery::Stop),
            false => (has_phrases || self.has_pragma("recover=repair")).then_some(Recovery::Repair),
        }
    }
}
