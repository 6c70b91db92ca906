//! Takes productions, of which some are rules with parameters, and gives plain ones: an instance in place of a rule
//! for each of its different uses.
//!
//! All that is wrong with a rule or a use as it is written is found first, and becomes a `Mistake`. So it is
//! reported once, however many instances there are, and also if there are none.

mod endless;
mod instances;
mod rules;
mod spelling;
mod uses;

use std::collections::HashSet;

use cocor_runtime::Diagnostic;
use indexmap::IndexMap;

use super::{Resolver, Symbol};
use crate::generator::grammar::{NonterminalId, Span};
use crate::generator::read::syntax::{ProductionDecl, Spelled};
use rules::Rules;

/// The name of each rule with parameters, and its place.
pub type Heads = IndexMap<String, Span>;

impl Resolver<'_> {
    /// Also gives the undefined names in rules and arguments. They can be explained once all others are declared.
    pub(super) fn expand_rules(&mut self, written: Vec<ProductionDecl>) -> (Vec<ProductionDecl>, Vec<Spelled>) {
        let mut productions = self.without_duplicate_rules(written);
        let pragmas = self.grammar.terminals.iter().filter(|terminal| terminal.is_pragma());
        let tokens = self.symbols.keys().cloned().chain(pragmas.map(|pragma| pragma.spelling()));
        let rules = Rules::new(&productions, tokens, self.damage);
        let undefined = uses::check(&mut productions, &rules, &mut self.diagnostics);
        if self.rules.is_empty() {
            return (productions, undefined);
        }
        endless::cut_off(&mut productions, &rules, &mut self.diagnostics);
        let has_plain_goal = !self.rules.contains_key(&self.grammar.name);
        let is_whole = has_plain_goal
            && rules.is_undamaged()
            && undefined.is_empty()
            && !self.diagnostics.iter().any(Diagnostic::is_error);
        match instances::expand(&productions, &rules) {
            Ok(plain) => {
                // Where there is an error, what was meant to be used is not known.
                self.diagnostics.extend(is_whole.then(|| unused(&productions, &plain)).into_iter().flatten());
                (plain, undefined)
            }
            Err(excess) => {
                self.error("limit", *excess);
                (instances::without_instances(productions), undefined)
            }
        }
    }

    /// Notes the heads of the rules, and drops each whose name is taken.
    fn without_duplicate_rules(&mut self, mut productions: Vec<ProductionDecl>) -> Vec<ProductionDecl> {
        let mut taken = IndexMap::<String, (Span, bool)>::new();
        productions.retain(|ProductionDecl { name, parameters, .. }| {
            let is_rule = !parameters.is_empty();
            let (first, is_first_a_rule) = *taken.entry(name.text.clone()).or_insert((name.span, is_rule));
            if is_rule && self.symbols.contains_key(&name.text) {
                return self.declare(name, Symbol::Nonterminal(NonterminalId(0)));
            }
            if first != name.span && (is_rule || is_first_a_rule) {
                let error = Diagnostic::error(name.span, format!("`{}` is defined twice", name.text))
                    .with_related(first, "first defined here")
                    .with_help("a name has one rule, whatever its parameters: choose another name");
                self.error("duplicate-nonterminal", error);
                return false;
            }
            self.rules.extend(is_rule.then(|| (name.text.clone(), name.span)));
            true
        });
        productions
    }

    /// The error for the name of a rule in a section that takes only plain productions.
    pub(super) fn rule_out_of_place(&self, name: &Spelled) -> Option<Diagnostic> {
        let span = self.rules.get(&name.text)?;
        let error = Diagnostic::error(name.span, format!("`{}` has parameters, so it cannot stand here", name.text))
            .with_related(*span, "defined here")
            .with_help(format!("name a production that gives it its arguments: `Only = {}(…).`", name.text));
        Some(error.with_code("argument-mismatch"))
    }

    /// For a parameter with attributes whose argument cannot take them.
    pub(super) fn misplaced_attributes(&mut self, parameter: Span) {
        let error = Diagnostic::error(parameter, "this parameter has attributes, but its argument cannot take them")
            .with_help("give it a single nonterminal, without attributes of its own");
        self.error("attribute-mismatch", error);
    }

    /// The first instance of the rule `name`, if it has any.
    pub(super) fn first_instance(&self, name: &str) -> Option<NonterminalId> {
        self.rules.get(name)?;
        self.grammar.productions().find(|(_, production)| production.node_name() == name).map(|(id, _)| id)
    }

    /// Says to which use of a rule the diagnostics from `start` on belong, and drops those that another has had.
    pub(super) fn relate_to_use(&mut self, id: NonterminalId, start: usize) {
        let production = &mut self.grammar.productions[id.0];
        let Some(instance) = &mut production.instance else { return };
        // An argument that does not fit its parameter's attributes would also be said to have no type.
        if self.diagnostics[start..].iter().any(|found| found.code == "attribute-mismatch") {
            instance.arguments.clear();
        }
        for diagnostic in self.diagnostics.split_off(start) {
            if !self
                .diagnostics
                .iter()
                .any(|known| known.span == diagnostic.span && known.message == diagnostic.message)
            {
                self.diagnostics.push(diagnostic.with_related(instance.used_at, format!("in `{}`", production.name)));
            }
        }
    }
}

/// A warning for each rule without an instance.
fn unused(written: &[ProductionDecl], plain: &[ProductionDecl]) -> Vec<Diagnostic> {
    let used = HashSet::<Span>::from_iter(plain.iter().map(|production| production.name.span));
    let warning = |rule: &ProductionDecl| {
        Diagnostic::warning(rule.name.span, format!("`{}` is never used", rule.name.text))
            .with_code("unreachable")
            .with_help("use it in a production, or remove it")
    };
    written.iter().filter(|rule| !used.contains(&rule.name.span)).map(warning).collect()
}
