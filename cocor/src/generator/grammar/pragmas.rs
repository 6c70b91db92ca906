//! What the `$` pragmas ask of a parser.

use super::{Grammar, Host};

/// What a parser does at a syntax error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    /// As Coco/R: it skips only at `SYNC` and `WEAK`.
    Sync,
    Repair,
    Stop,
}

impl Grammar {
    fn has_pragma(&self, text: &str) -> bool {
        self.directives.iter().any(|directive| directive.text == text)
    }

    pub fn wants_tree(&self) -> bool {
        self.has_pragma("tree=true")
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
