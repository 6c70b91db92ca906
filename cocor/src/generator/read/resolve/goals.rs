//! Resolves the goal, the `GOALS` section, and a goal that is asked for from outside.

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::{list, quote};

use super::{Resolver, Symbol, unknown_name};
use crate::generator::grammar::{Grammar, NonterminalId, Notation};
use crate::generator::read::syntax::Spelled;

/// So many instances of a rule are offered as the goal.
const MOST_LISTED: usize = 4;

/// An instance may be named with other spaces than messages have, and the only one of a rule by that rule's name.
fn named(grammar: &Grammar, name: &str) -> Option<NonterminalId> {
    let compact = |name: &str| name.replace(' ', "");
    let exact = grammar.productions().find(|(_, production)| production.name == name);
    let instances = grammar.productions().filter(|(_, production)| production.instance.is_some());
    let near =
        Vec::from_iter(instances.filter(|(_, own)| own.node_name() == name || compact(&own.name) == compact(name)));
    exact.or(near.first().copied().filter(|_| near.len() == 1)).map(|(id, _)| id)
}

/// Makes the nonterminal `name` the goal. The error says why it cannot be.
pub fn replace_goal(grammar: &mut Grammar, name: &str) -> Option<Diagnostic> {
    let Some(id) = named(grammar, name) else {
        let names = grammar.productions.iter().map(|production| production.name.as_str());
        let span = grammar.goal.map(|goal| grammar[goal].span).unwrap_or_default();
        let mut error = Diagnostic::error(span, format!("there is no production for the goal {}", quote(name)));
        error.help = unknown_name::most_similar(name, names).map(|similar| format!("did you mean `--goal {similar}`?"));
        let rule = name.split('(').next().unwrap_or(name).trim();
        let instances = grammar.productions.iter().filter(|own| own.instance.is_some() && own.node_name() == rule);
        let uses = Vec::from_iter(instances.take(MOST_LISTED).map(|instance| format!("`{}`", instance.name)));
        if !uses.is_empty() {
            error.help =
                Some(format!("`{rule}` has parameters: name it as the grammar uses it, such as {}", list(&uses, "or")));
        }
        return Some(error.with_label("`--goal` was to replace this").with_code("undefined-nonterminal"));
    };
    if grammar.goal == Some(id) {
        return None;
    }
    // The other notations have no more than a guess at their goal, and are named after it.
    match grammar.notation {
        Notation::Cocol => grammar.replaced_goal = grammar.goal,
        _ => grammar.name = name.into(),
    }
    grammar.goal = Some(id);
    grammar.further_goals.retain(|&(further, _)| further != id);
    None
}

impl Resolver<'_> {
    pub(super) fn declare_goals(&mut self, names: &[Spelled]) {
        for name in names {
            let error = |what: &str| Diagnostic::error(name.span, format!("`{}` {what}", name.text));
            match self.symbols.get(&name.text) {
                Some(&(Symbol::Nonterminal(id), _)) if self.grammar.goals().any(|goal| goal == id) => {
                    self.error("duplicate-goal", error("is a goal already"));
                }
                Some(&(Symbol::Nonterminal(id), _)) => self.grammar.further_goals.push((id, name.span)),
                Some(_) => {
                    let help = format!("give it a production of its own: `Only = {}.`", name.text);
                    self.error("syntax", error("is a token, but a goal is a nonterminal").with_help(help));
                }
                None => self.unknown_in_production(name),
            }
        }
    }

    pub(super) fn find_goal(&mut self, name: &Spelled, end_name: &Spelled) {
        if let Some(&(Symbol::Nonterminal(goal), _)) = self.symbols.get(&name.text) {
            self.grammar.goal = Some(goal);
        } else if let Some(error) = self.rule_out_of_place(name) {
            self.diagnostics.push(error);
        } else if !self.unknown.contains_key(&name.text) {
            let mut error =
                Diagnostic::error(name.span, format!("there is no production for the goal `{}`", name.text))
                    .with_note("the name after `COMPILER` is the nonterminal with which parsing starts");
            let productions = Vec::from_iter(self.grammar.productions.iter().filter(|own| own.instance.is_none()));
            let names = productions.iter().map(|production| production.name.as_str());
            let similar = unknown_name::most_similar(&name.text, names);
            let likely = productions.iter().find(|production| Some(production.name.as_str()) == similar);
            if let Some(likely) = likely.or(productions.first()) {
                let help = format!(
                    "write `COMPILER {0}` and `END {0}.`, or rename this production to `{1}`",
                    likely.name, name.text
                );
                error = error.with_related(likely.span, "is this the goal?").with_help(help);
            }
            self.error("undefined-nonterminal", error);
        }
        let is_explained = self.grammar.goal.is_none() && self.symbols.contains_key(&end_name.text);
        if end_name.text != name.text && !end_name.text.is_empty() && !is_explained {
            let error = Diagnostic::error(end_name.span, format!("the grammar must end with `END {}.`", name.text));
            self.error("syntax", error.with_related(name.span, "it is named here"));
        }
    }
}
