//! Warns of resolvers that resolve nothing, or that come too late to.

use cocor_runtime::Diagnostic;

use super::sets::Decision;
use super::{Sets, TerminalSet};
use crate::generator::grammar::Grammar;

pub fn check(grammar: &Grammar, sets: &Sets, diagnostics: &mut Vec<Diagnostic>) {
    for (id, _) in grammar.productions().filter(|(_, production)| !production.body.resolvers().is_empty()) {
        sets.for_each_decision(grammar, id, |decision| check_decision(grammar, sets, &decision, diagnostics));
    }
}

fn check_decision(grammar: &Grammar, sets: &Sets, decision: &Decision, diagnostics: &mut Vec<Diagnostic>) {
    let alternatives = &decision.choice.alternatives;
    let directors: Vec<TerminalSet> =
        alternatives.iter().map(|sequence| sets.director(&sequence.items, decision.inside)).collect();
    for (index, sequence) in alternatives.iter().enumerate() {
        let Some(resolver) = &sequence.resolver else { continue };
        let competes = |other: &usize| *other != index && directors[*other].meets(&directors[index]);
        let warning =
            if let Some(winner) = (0..index).filter(competes).find(|&other| alternatives[other].resolver.is_none()) {
                let tokens = directors[winner].intersection(&directors[index]).describe(grammar, "or");
                Diagnostic::warning(resolver.span, format!("this resolver is never evaluated for {tokens}"))
                    .with_related(alternatives[winner].span, "this alternative is taken first")
                    .with_help("put the resolver before the first of the competing alternatives")
            } else if (0..alternatives.len()).any(|other| competes(&other))
                || decision.is_optional() && directors[index].meets(decision.after)
                || grammar.contextual.iter().any(|&(keyword, _)| directors[index].contains(keyword))
            {
                continue;
            } else {
                Diagnostic::warning(resolver.span, "this resolver has no LL(1) conflict to resolve")
                    .with_note("the next token already decides; the condition can only turn the branch down")
            };
        diagnostics.push(warning.with_code("misplaced-resolver"));
    }
}
