//! Parses an input with a grammar, by one of three engines.

mod general;
pub mod ll;
pub mod lr;
mod parser;

use cocor_runtime::internal::count;
use cocor_runtime::{Diagnostic, escape};

use crate::generator::checked::Checked;
use crate::generator::grammar::{Grammar, Notation};
use crate::workbench::explain::Language;
use crate::workbench::machine::{self, Drive};
use crate::workbench::report::tree::Tree;
use crate::workbench::report::{ambiguities, profile};
use general::general;
pub use parser::Parser;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    /// As a generated parser does.
    Ll,
    Lr,
    General,
}

#[derive(Default)]
pub struct Parsed {
    pub diagnostics: Vec<Diagnostic>,
    /// Those that are to be shown.
    pub trees: Vec<Tree>,
    pub notes: Vec<String>,
    pub is_ambiguous: bool,
    /// What looking ahead has cost the engine `Ll`.
    pub profile: Vec<profile::Entry>,
}

/// What is said if the engine `Ll` has come to a resolver.
pub const REPLACED: &str = "resolvers cannot be evaluated here, so each was taken for a `LOOKAHEAD`";

/// What is said if that engine rejects a text, and a conflict may be the cause.
pub const BLAME: &str = "the grammar is not LL(1), so its parser may reject a text that it describes";

impl Engine {
    /// The grammar as this engine takes it, if that differs.
    pub fn variant(self, checked: &Checked) -> Option<Checked> {
        if self != Engine::Ll {
            return checked.for_texts(self == Engine::General);
        }
        let ((grammar, _), automaton) =
            checked.analysed.as_ref().zip(checked.automaton.as_ref()).filter(|_| !checked.has_errors())?;
        // A name that other tokens match stays theirs, as it is in a generated parser.
        checked.with_stand_ins(|name| {
            machine::tokens(grammar, automaton, Drive::Alone, name).iter().any(|token| token.kind == grammar.invalid())
        })
    }

    /// The warnings about resolvers that this engine replaces by looking ahead, where that cannot decide.
    pub fn ambiguities(self, checked: &Checked) -> Vec<Diagnostic> {
        if self == Engine::Ll { ambiguities::of_replaced_resolvers(checked) } else { Vec::new() }
    }

    /// There is none if the grammar has errors that this engine cannot do with.
    pub fn language(self, checked: &Checked) -> Option<Language<'_>> {
        Language::with_sentences(checked).filter(|_| self != Engine::Ll || !checked.has_errors())
    }
}

/// What is said if an engine's `variant` of a grammar gives a text to a token that has none.
pub fn stand_in(checked: &Checked, variant: &Checked) -> Option<&'static str> {
    let ((given, _), (taken, _)) = checked.analysed.as_ref().zip(variant.analysed.as_ref())?;
    (given.notation == Notation::Cocol && taken.undefined_tokens() < given.undefined_tokens())
        .then_some("a token without a definition is taken to match its own name")
}

/// A note for each token that only the grammar's own Rust can scan.
pub fn hooks(grammar: &Grammar) -> impl Iterator<Item = String> {
    grammar.hooks.iter().map(|(id, _)| {
        format!("the Rust that scans {} cannot run here, so that token is an error", escape(&grammar[*id].spelling()))
    })
}

impl Parsed {
    pub fn errors(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
    }

    pub fn verdict(&self) -> String {
        let verdict = match self.errors() {
            0 => "accepted".into(),
            errors => format!("rejected with {}", count(errors, "error")),
        };
        if self.is_ambiguous { verdict + ", in more than one way" } else { verdict }
    }

    /// The warnings about the grammar that may be the cause of its errors.
    pub fn causes(&self, checked: &Checked) -> Vec<Diagnostic> {
        let has_errors = self.errors() > 0;
        checked
            .diagnostics
            .iter()
            .filter(|warning| has_errors && warning.code == "unmatchable-token")
            .cloned()
            .collect()
    }

    /// Whether a conflict may be that cause.
    pub fn may_blame_conflict(&self, checked: &Checked, engine: Engine) -> bool {
        self.errors() > 0 && engine == Engine::Ll && !checked.is_ll1()
    }
}
