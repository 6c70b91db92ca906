//! The front half of cocor in one call: read a grammar, analyse it, and build its automaton.

use cocor_runtime::internal::count;
use cocor_runtime::{Diagnostic, Severity, Source};

use crate::analysis::{self, Analysis};
use crate::automaton::{self, Automaton};
use crate::emit::Emitter;
use crate::grammar::{Grammar, HostLanguage};
use crate::host::{self, Rust};
use crate::plan::{self, HostCode, Options, Plan};
use crate::sorting;
use crate::{limits, read};

/// A grammar's text and all that is known about it.
pub struct Checked {
    pub source: Source,
    /// `None` if the text is beyond repair.
    pub analysed: Option<(Grammar, Analysis)>,
    pub automaton: Option<Automaton>,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
}

/// A grammar without errors.
pub struct Sound<'a> {
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub plan: Plan<'a>,
}

impl Checked {
    pub fn new(source: Source) -> Checked {
        let (grammar, diagnostics) = read::read(source.text());
        Checked::analysed(source, grammar, diagnostics)
    }

    fn analysed(source: Source, grammar: Option<Grammar>, mut diagnostics: Vec<Diagnostic>) -> Checked {
        let grammar = grammar.filter(|grammar| {
            let excess = grammar.terminals.get(limits::TERMINALS + 2).map(|_| &grammar.terminals[limits::TERMINALS]);
            let message = format!("this grammar has more than the limit of {} tokens", limits::TERMINALS);
            diagnostics.extend(excess.map(|terminal| Diagnostic::error(terminal.span, message).with_code("limit")));
            excess.is_none()
        });
        let analysed = grammar.map(|grammar| {
            let analysis = analysis::analyse(&grammar, &mut diagnostics);
            (grammar, analysis)
        });
        let automaton = analysed.as_ref().and_then(|(grammar, _)| automaton::build(grammar, &mut diagnostics));
        let mut checked = Checked { source, analysed, automaton, diagnostics: Vec::new() };
        checked.add(diagnostics);
        checked
    }

    pub fn add(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        self.diagnostics.extend(diagnostics);
        sorting::sort(&mut self.diagnostics, |diagnostic| diagnostic.span.start);
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether every error has one of these codes.
    pub fn has_only_errors(&self, codes: &[&str]) -> bool {
        self.diagnostics.iter().all(|diagnostic| !diagnostic.is_error() || codes.contains(&diagnostic.code))
    }

    /// Whether it is clear which texts are sentences, though there may be no parser for them.
    pub fn describes_a_language(&self) -> bool {
        self.automaton.is_some()
            && self.has_only_errors(&["left-recursion", "circular", "underivable", "attribute-mismatch"])
    }

    /// The grammar as the engines take it that stand for no generated parser. A token without a
    /// definition matches its own name. If `has_levels`, Yacc's precedences become nonterminals.
    #[cfg(feature = "cli")]
    pub fn for_texts(&self, has_levels: bool) -> Option<Checked> {
        let (grammar, _) = self.analysed.as_ref().filter(|_| self.describes_a_language())?;
        let source = if has_levels && !grammar.precedences.tokens.is_empty() {
            Source::new(format!("{} as Cocol", self.source.name()), read::notation::as_cocol(self.source.text())?)
        } else {
            grammar.terminals.iter().any(|terminal| terminal.lacks_definition()).then(|| self.source.clone())?
        };
        let (mut grammar, diagnostics) = read::read(source.text());
        grammar.iter_mut().for_each(Grammar::define_tokens_by_name);
        Some(Checked::analysed(source, grammar, diagnostics))
    }

    /// The grammar as it is compared with `other`, if that differs: see [`Grammar::adopt_classes`].
    #[cfg(feature = "cli")]
    pub fn beside(&self, other: &Checked) -> Option<Checked> {
        let mut grammar = self.analysed.as_ref()?.0.clone();
        let has_adopted = grammar.adopt_classes(&other.analysed.as_ref()?.0);
        has_adopted
            .then(|| Checked::analysed(self.source.clone(), Some(grammar), Vec::new()))
            .filter(Checked::describes_a_language)
    }

    /// Whether the grammar has no errors, and no conflicts that its resolvers leave open.
    pub fn is_ll1(&self) -> bool {
        !self.has_errors() && self.conflict_count() == 0
    }

    pub fn error_count(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
    }

    pub fn conflict_count(&self) -> usize {
        self.analysed.as_ref().map_or(0, |(_, analysis)| analysis.conflicts.len())
    }

    /// `2 errors and 1 warning`, or nothing if there are neither.
    pub fn tally(&self) -> Option<String> {
        let errors = self.error_count();
        let parts = [(errors, "error"), (self.diagnostics.len() - errors, "warning")];
        parts
            .into_iter()
            .filter(|&(number, _)| number > 0)
            .map(|(number, noun)| count(number, noun))
            .reduce(|a, b| format!("{a} and {b}"))
    }

    pub fn wants_tree(&self) -> bool {
        self.analysed.as_ref().is_some_and(|(grammar, _)| grammar.wants_tree())
    }

    /// Reads the host code as Rust, and adds what is wrong with it. Code that is dropped is not read.
    pub fn read_rust(&mut self, host_code: HostCode) -> Rust {
        let Some((grammar, _)) = self.analysed.as_ref().filter(|_| host_code == HostCode::Kept) else {
            return Rust::default();
        };
        let (rust, diagnostics) = host::read(grammar, self.source.text());
        self.add(diagnostics);
        rust
    }

    /// Host code may be in any language, and only seems to be Rust, so what does not parse is a warning.
    pub fn check_what_seems_rust(&mut self) {
        let Some((grammar, _)) = self.analysed.as_ref().filter(|(grammar, _)| grammar.language == HostLanguage::Rust)
        else {
            return;
        };
        let (_, mut diagnostics) = host::read(grammar, self.source.text());
        for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.code == "invalid-rust") {
            diagnostic.severity = Severity::Warning;
        }
        self.add(diagnostics);
    }

    pub fn sound(&self, options: Options) -> Option<Sound<'_>> {
        let (grammar, analysis) = self.analysed.as_ref().filter(|_| !self.has_errors())?;
        let automaton = self.automaton.as_ref()?;
        let plan = plan::plan(grammar, grammar.goal?, &analysis.sets, &automaton.contextual, options);
        Some(Sound { source: &self.source, grammar, automaton, plan })
    }
}

impl<'a> Sound<'a> {
    pub fn emitter(&'a self, rust: &'a Rust) -> Emitter<'a> {
        Emitter::new(self.source, self.grammar, &self.plan, self.automaton, rust)
    }
}
