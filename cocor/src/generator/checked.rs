//! The front half of cocor in one call: read a grammar, analyse it, and build its automaton.

use cocor_runtime::internal::count;
use cocor_runtime::{Diagnostic, Source};

use crate::generator::analysis::{self, Analysis, Sets};
use crate::generator::automaton::{self, Automaton};
use crate::generator::emit::{self, Emitter};
use crate::generator::grammar::{Grammar, Host, TerminalId};
use crate::generator::host::{self, Rust};
use crate::generator::plan::{self, HostCode, Options, Plan};
use crate::generator::read::include;
use crate::generator::{limits, read};

/// A grammar's text and all that is known about it.
pub struct Checked {
    /// With the files that it includes.
    pub source: Source,
    /// `None` if the text is beyond repair, or a file that it includes is not there.
    pub analysed: Option<(Grammar, Analysis)>,
    pub automaton: Option<Automaton>,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
}

/// What flags say of a grammar in the place of its text.
#[derive(Clone, Copy, Default)]
pub struct Overrides<'a> {
    /// As `$lookahead=true`.
    pub looks_ahead: bool,
    pub goal: Option<&'a str>,
    /// In the other notations, the word for the empty text.
    #[allow(dead_code, reason = "only the workbench reads the other notations")]
    pub epsilon: Option<&'a str>,
}

impl Overrides<'_> {
    pub fn read(self, source: &Source) -> read::Reading {
        let (mut grammar, mut diagnostics) = read::read(source, self.goal, || crate::read_other_notation(source, self));
        if let Some(grammar) = &mut grammar {
            self.looks_ahead.then(|| grammar.ask_for_lookahead());
            let goal = self.goal.filter(|_| include::is_whole(&diagnostics));
            diagnostics.extend(goal.and_then(|name| read::resolve::replace_goal(grammar, name)));
        }
        (grammar, diagnostics)
    }
}

/// A grammar without errors.
pub struct Sound<'a> {
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    pub plan: Plan<'a>,
}

impl Checked {
    pub fn with(source: Source, overrides: Overrides) -> Checked {
        let (grammar, diagnostics) = overrides.read(&source);
        Checked::analysed(source, grammar, diagnostics)
    }

    pub fn analysed(source: Source, grammar: Option<Grammar>, mut diagnostics: Vec<Diagnostic>) -> Checked {
        let is_whole = include::is_whole(&diagnostics);
        let grammar = grammar.filter(|_| is_whole).filter(|grammar| {
            let excess = grammar.terminals.get(limits::TERMINALS + 2).map(|_| &grammar.terminals[limits::TERMINALS]);
            let message = format!("this grammar has more than the limit of {} tokens", limits::TERMINALS);
            diagnostics.extend(excess.map(|terminal| Diagnostic::error(terminal.span, message).with_code("limit")));
            excess.is_none()
        });
        let (mut analysed, mut automaton) = (None, None);
        if let Some(mut grammar) = grammar {
            let sets = Sets::new(&grammar);
            // The analysis asks whether there are errors so far, and those of tokens do not hinder it.
            let mut of_tokens = Vec::new();
            automaton = automaton::build(&grammar, &sets, &mut of_tokens);
            // Two tokens that cannot be told apart hide each other too, and their error says more.
            let is_clear = of_tokens.iter().all(|found| found.code != "indistinguishable-tokens");
            let pairs = automaton.as_ref().filter(|_| is_clear).map_or(&[][..], |automaton| &automaton.hiding);
            let analysis = analysis::analyse(&mut grammar, sets, pairs, &mut diagnostics);
            diagnostics.extend(of_tokens);
            analysed = Some((grammar, analysis));
        }
        diagnostics.retain(|found| !include::is_about_unused(found, &source));
        let mut checked = Checked { source, analysed, automaton, diagnostics: Vec::new() };
        checked.add(diagnostics);
        checked
    }

    pub fn add(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        self.diagnostics.extend(diagnostics);
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span.start);
        // The instances of a rule can have one fault. Each conflict keeps its own warning, for its explanation.
        self.diagnostics.dedup_by(|next, first| next == first && next.code != "ll1-conflict");
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn error_count(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count()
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

    /// What flags ask for, with what the grammar's pragmas add.
    pub fn with_pragmas(&self, asked: Options) -> Options {
        let Some((grammar, _)) = &self.analysed else { return asked };
        let with_tree = Options { builds_tree: asked.builds_tree || grammar.wants_tree(), ..asked };
        with_tree.with_ast(asked.has_ast || grammar.wants_ast())
    }

    /// Reads the host code as Rust, and adds what is wrong with it. Code that is dropped is not read.
    pub fn read_rust(&mut self, host_code: HostCode) -> Rust {
        let Some((grammar, _)) = &self.analysed else { return Rust::default() };
        let left_out = |(id, code): &(TerminalId, Host)| {
            let message =
                format!("without this code, the token {} is an error wherever it begins", grammar[*id].spelling());
            Diagnostic::warning(code.span, message).with_code("option")
        };
        let (rust, diagnostics) = match host_code {
            HostCode::Kept => host::included::read_all(grammar, &self.source),
            HostCode::Dropped => (Rust::default(), grammar.hooks.iter().map(left_out).collect()),
        };
        let clashes = emit::goal_clashes(grammar, &rust);
        self.add(diagnostics.into_iter().chain(clashes));
        rust
    }

    pub fn sound(&self, options: Options) -> Option<Sound<'_>> {
        let (grammar, analysis) = self.analysed.as_ref().filter(|_| !self.has_errors())?;
        let automaton = self.automaton.as_ref()?;
        let plan = plan::plan(grammar, grammar.goal?, &analysis.sets, automaton, options);
        Some(Sound { source: &self.source, grammar, automaton, plan })
    }
}

impl<'a> Sound<'a> {
    pub fn emitter(&'a self, rust: &'a Rust) -> Emitter<'a> {
        Emitter::new(self.source, self.grammar, &self.plan, self.automaton, rust)
    }
}
