//! The Rust of a production with operators, whose one call does the work of many.

use cocor_runtime::Diagnostic;
use quote::ToTokens;
use syn::spanned::Spanned;

use super::{Actual, Formal, Rust, mentions, place};
use crate::generator::grammar::{Grammar, Host, ItemKind, Production};

pub fn check(grammar: &Grammar, rust: &Rust) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for (id, production) in grammar.productions().filter(|_| !grammar.levels.is_empty()) {
        let tails =
            Vec::from_iter(production.body.alternatives.iter().filter(|sequence| sequence.after_use_of(id).is_some()));
        for sequence in &tails {
            if let ItemKind::Call { attributes: Some(list), .. } = &sequence.items[0].kind {
                diagnostics.extend(changed_input(rust, production, list));
            }
        }
        let has_variables =
            |locals: &&Host| rust.action(locals).is_some_and(|action| mentions(&action.bindings, "mut"));
        if let Some(locals) = production.locals.as_ref().filter(|_| !tails.is_empty()).filter(has_variables) {
            let warning = Diagnostic::warning(locals.span, "all operators of a chain share these variables")
                .with_note("this action runs once before the first operand, not again for each operator")
                .with_help("declare a variable that changes in the alternative that uses it");
            diagnostics.push(warning.with_code("shared-variable"));
        }
    }
    diagnostics
}

/// The left operand has been parsed before its operator is seen, with the attributes that the production was given.
fn changed_input(rust: &Rust, production: &Production, list: &Host) -> Option<Diagnostic> {
    let pairs = rust.formals(production).iter().zip(rust.actuals(Some(list)));
    pairs.into_iter().find_map(|pair| {
        let (Formal::Inherited { pattern, .. }, Actual::Value(value)) = pair else { return None };
        let name = match &**pattern {
            syn::Pat::Ident(variable) => variable.ident.to_string(),
            other => other.to_token_stream().to_string(),
        };
        let error = Diagnostic::error(place(list, value.span()), "a left operand cannot be given another value")
            .with_note("it has been parsed already when its operator is seen")
            .with_help(format!("pass `{name}` on as it is"));
        (value.to_token_stream().to_string() != name).then(|| error.with_code("attribute-mismatch"))
    })
}
