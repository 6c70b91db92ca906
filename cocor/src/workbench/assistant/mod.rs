//! Takes a grammar and a text in its language, and gives what an editor shows of that text: errors with their repairs,
//! colours, folds, an outline and completions. Nothing is compiled, and no action runs.

mod classes;
mod colours;
mod completion;
mod fixes;
mod outline;
pub mod protocol;
mod regions;
mod roles;
mod syntax;

use std::cell::OnceCell;

use cocor_runtime::{Diagnostic, Source, Span, abi};

use crate::generator::checked::Checked;
use crate::generator::grammar::{EditorRole, Recovery};
use crate::generator::plan::{Code, Options};
use crate::workbench::explain::{Language, Spelling};
use crate::workbench::machine::{Machine, WHILE_PARSING};
pub use classes::Class;
use completion::Completions;
use fixes::Fix;
use outline::Symbol;
use roles::Roles;
use syntax::Syntax;

pub struct Assistant<'g> {
    checked: &'g Checked,
    /// Finds the errors, at each key. It goes through a text once, as a parser with actions does.
    checker: Machine<'g>,
    /// Gives the tree, which is better after an error if the parser can begin again.
    builder: Machine<'g>,
    roles: Roles,
}

/// A text, and what one assistant has been asked of it so far.
pub struct Text {
    /// As it is parsed. It may have other line ends than the editor's, and one more at its end.
    pub source: Source,
    diagnostics: OnceCell<Vec<Diagnostic>>,
    syntax: OnceCell<Syntax>,
}

impl<'g> Assistant<'g> {
    /// There is none if the grammar has errors. One for a single text is told the size of that.
    pub fn new(checked: &'g Checked, input_bytes: Option<usize>) -> Option<Assistant<'g>> {
        let machine = |builds_tree: bool, strategy: abi::Recovery| {
            // Only repairs give quick fixes and a whole tree, so they are made whatever the grammar's own parser does.
            let recovery = Some(Recovery::Repair);
            let mut sound = checked.sound(Options { builds_tree, recovery, input_bytes, ..Options::RECOGNISER })?;
            sound.plan.strategy.recovery = strategy;
            let code = Code::with(&sound.plan, builds_tree);
            let machine = Machine::new((sound, code));
            Some(if input_bytes.is_none() { machine.remembering() } else { machine })
        };
        let (checker, builder) = (machine(false, abi::Recovery::Steer)?, machine(true, abi::Recovery::Restart)?);
        Some(Assistant { checked, roles: Roles::new(checker.sound.grammar), checker, builder })
    }

    pub fn open(&self, source: Source) -> Text {
        Text { source: self.checker.adapt(source), diagnostics: OnceCell::new(), syntax: OnceCell::new() }
    }

    pub fn diagnostics<'t>(&self, text: &'t Text) -> &'t [Diagnostic] {
        text.diagnostics.get_or_init(|| {
            let mut all = self.checker.run(text.source.text(), None).map_or(Vec::new(), |outcome| outcome.diagnostics);
            // The productions are nothing to the users of a language.
            all.iter_mut().for_each(|error| error.notes.retain(|note| !note.starts_with(WHILE_PARSING)));
            all
        })
    }

    fn syntax<'t>(&self, text: &'t Text) -> &'t Syntax {
        text.syntax.get_or_init(|| Syntax::new(&self.builder, &self.roles, text.source.text()))
    }

    pub fn colours(&self, text: &Text) -> Vec<(Span, EditorRole)> {
        colours::colours(self.syntax(text), &self.roles, &self.outline(text))
    }

    fn outline(&self, text: &Text) -> Vec<Symbol> {
        outline::outline(self.checker.sound.grammar, &self.roles, self.syntax(text), text.source.text())
    }

    pub fn completions(&self, text: &Text, offset: usize) -> Completions {
        completion::at(&self.checker, &self.roles, self.syntax(text), text.source.text(), offset)
    }

    /// For each of `errors` that has one, a change after which the text has fewer.
    fn fixes<'e>(&self, text: &Text, errors: &[&'e Diagnostic]) -> Vec<(&'e Diagnostic, Fix)> {
        let Some(language) = (!errors.is_empty()).then(|| Language::of(self.checked)).flatten() else {
            return Vec::new();
        };
        let (spelling, own) = (Spelling::new(&language), text.source.text());
        let before = self.diagnostics(text);
        let is_cut_short = before.last().is_some_and(|last| last.code == "too-many-errors");
        let mends = |error: &Diagnostic, fix: &Fix| {
            let mended = self.open(Source::decode("", fix.applied_to(own).into()));
            let after = self.diagnostics(&mended);
            // Past the limit, a further error takes the place of the one that is mended.
            let is_gone =
                || after.iter().all(|other| other.span.start.abs_diff(error.span.start) > fix.edits[0].1.len() + 1);
            after.len() < before.len() || is_cut_short && is_gone()
        };
        let fix = |&error: &&'e Diagnostic| {
            let mut candidates = fixes::candidates(&spelling, &self.roles, own, error).into_iter();
            Some((error, candidates.find(|fix| mends(error, fix))?))
        };
        errors.iter().filter_map(fix).collect()
    }
}
