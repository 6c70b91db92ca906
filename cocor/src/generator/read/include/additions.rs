//! What `|=` does to each kind of definition.

use cocor_runtime::Diagnostic;

use super::definitions::Definition;
use crate::generator::grammar::{Host, Presence};
use crate::generator::read::syntax::{
    Expression, Factor, FactorKind, Mode, ProductionDecl, SetDecl, Sign, Spelled, Term, TokenDecl,
};

/// The words with which an alternative asks to be chosen on a condition.
const CONDITIONS: [&str; 4] = ["LOOKAHEAD", "PREFER", "NEXT", "NOT"];

fn refusal(addition: &Spelled, original: &Spelled, what: &str, help: &str) -> Diagnostic {
    Diagnostic::error(addition.span, format!("`|=` cannot change {what} of `{}`", addition.text))
        .with_related(original.span, "it is defined here")
        .with_help(format!("{help}, or replace the whole definition with `OVERRIDE`"))
        .with_code("bad-change")
}

/// Stands for alternatives that have been reported already.
fn unknown(name: &Spelled) -> Expression {
    vec![Term { factors: vec![Factor { kind: FactorKind::Mistake, span: name.span }], span: name.span }]
}

impl Definition for ProductionDecl {
    fn name(&self) -> &Spelled {
        &self.name
    }

    fn mode(&self) -> Mode {
        self.mode
    }

    fn clear_mode(&mut self) {
        self.mode = Mode::Define;
    }

    /// The head repeats the parameters, and may repeat more. A condition decides only against later alternatives, so the added ones
    /// come first, up to the last that has one.
    fn add(&mut self, addition: Self, is_damaged: bool) -> Option<Diagnostic> {
        let squeezed = |list: &Option<Host>| list.as_ref().map(|list| list.text.replace(char::is_whitespace, ""));
        let parameters = |of: &Self| Vec::from_iter(of.parameters.iter().map(|name| name.text.clone()));
        let fault = if parameters(&addition) != parameters(self) {
            Some(("the parameters", "write them here as they are there"))
        } else if addition.attributes.is_some() && squeezed(&addition.attributes) != squeezed(&self.attributes) {
            Some(("the attributes", "leave them out here"))
        } else if addition.presence != Presence::default() && addition.presence != self.presence {
            Some(("the node", "leave out the `^` or `?` here"))
        } else {
            addition.locals.as_ref().map(|_| ("the action in the head", "move this action behind the `|=`"))
        };
        let mut added = if is_damaged || fault.is_some() { unknown(&addition.name) } else { addition.body };
        let later = added.split_off(added.iter().rposition(has_condition).map_or(0, |last| last + 1));
        self.body.splice(..0, added);
        self.body.extend(later);
        fault.map(|(what, help)| refusal(&addition.name, &self.name, what, help))
    }
}

fn has_condition(term: &Term) -> bool {
    match term.factors.first().map(|first| &first.kind) {
        Some(FactorKind::Resolver(_)) => true,
        Some(FactorKind::Name(name, None)) => CONDITIONS.contains(&&*name.text),
        _ => false,
    }
}

impl Definition for TokenDecl {
    fn name(&self) -> &Spelled {
        &self.name
    }

    fn mode(&self) -> Mode {
        self.mode
    }

    fn clear_mode(&mut self) {
        self.mode = Mode::Define;
    }

    fn add(&mut self, addition: Self, is_damaged: bool) -> Option<Diagnostic> {
        if !is_damaged {
            self.body.get_or_insert_default().extend(addition.body.into_iter().flatten());
        }
        addition.action.map(|_| refusal(&addition.name, &self.name, "the action", "leave out this action"))
    }
}

impl Definition for SetDecl {
    fn name(&self) -> &Spelled {
        &self.name
    }

    fn mode(&self) -> Mode {
        self.mode
    }

    fn clear_mode(&mut self) {
        self.mode = Mode::Define;
    }

    fn add(&mut self, addition: Self, is_damaged: bool) -> Option<Diagnostic> {
        if addition.terms.iter().any(|(sign, _)| matches!(sign, Sign::Minus)) {
            let error = Diagnostic::error(addition.name.span, "`|=` only adds to a set, so it takes no `-`")
                .with_help("give the difference a name of its own and add that, or replace the set with `OVERRIDE`");
            return Some(error.with_code("bad-change"));
        }
        self.terms.extend(addition.terms.into_iter().filter(|_| !is_damaged));
        None
    }
}
