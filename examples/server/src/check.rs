//! The checks that a grammar cannot make. They see the sound parts of a text, also while it has syntax errors.

use std::collections::HashMap;

use cocor_runtime::{Diagnostic, Span};

use crate::formulas::ast::{self, Visitor};
use crate::formulas::parse;

#[derive(Default)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    /// Each use of a name, with where that is defined.
    pub uses: Vec<(Span, Span)>,
}

pub fn check(text: &str) -> Findings {
    let parsed = parse(text);
    let formulas = ast::Formulas::from_node(parsed.tree.root());
    // A definition that is broken is not in the AST, so its uses would seem to have none.
    let is_whole = parsed.is_ok();
    let findings = Findings { diagnostics: parsed.diagnostics, uses: Vec::new() };
    let mut checker = Checker { defined: HashMap::new(), is_whole, findings };
    formulas.iter().for_each(|formulas| formulas.walk(&mut checker));
    checker.findings
}

struct Checker<'ast> {
    defined: HashMap<&'ast str, Span>,
    is_whole: bool,
    findings: Findings,
}

impl<'ast> Visitor<'ast> for Checker<'ast> {
    fn visit_definition(&mut self, definition @ ast::Definition { name, .. }: &'ast ast::Definition) {
        definition.walk(self);
        if self.defined.insert(name, name.span()).is_some() {
            self.findings.diagnostics.push(Diagnostic::warning(name.span(), format!("`{name}` is defined again")));
        }
    }

    fn visit_use(&mut self, ast::Use { name, .. }: &'ast ast::Use) {
        match self.defined.get(name.text()) {
            Some(definition) => self.findings.uses.push((name.span(), definition.clone())),
            None if self.is_whole => {
                self.findings.diagnostics.push(Diagnostic::error(name.span(), format!("`{name}` is not defined yet")))
            }
            None => {}
        }
    }
}
