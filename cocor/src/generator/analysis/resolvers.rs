//! Warns of resolvers that resolve nothing, or that come too late to, and puts in those that `--lookahead` asks for.

use std::collections::{BTreeMap, HashSet};

use cocor_runtime::Diagnostic;

use super::decisions::{Decision, Way};
use super::hiding::Contest;
use super::{Hiding, Sets, TerminalSet};
use crate::generator::grammar::{Choice, Grammar, ItemKind, Resolver, Sequence, Span};

pub fn check(grammar: &Grammar, sets: &Sets, hiding: &Hiding, diagnostics: &mut Vec<Diagnostic>) {
    let mut verdicts = Verdicts::new();
    for (id, _) in grammar.productions().filter(|(_, production)| !production.body.resolvers().is_empty()) {
        sets.for_each_decision(grammar, id, |decision| {
            check_decision(grammar, sets, &decision, &hiding.contests(sets, id, &decision), &mut verdicts);
        });
    }
    diagnostics.extend(verdicts.into_values().flatten());
}

/// The warning for each resolver as it is written. One in a rule has none if some instance needs it.
type Verdicts = BTreeMap<Span, Option<Diagnostic>>;

fn check_decision(grammar: &Grammar, sets: &Sets, decision: &Decision, contests: &[Contest], verdicts: &mut Verdicts) {
    let (alternatives, directors): (Vec<&Sequence>, Vec<TerminalSet>) =
        decision.branches().map(|branch| (branch.sequence, sets.director(branch.items, decision.inside))).unzip();
    for (index, branch) in decision.branches().enumerate() {
        let Some(resolver) = &branch.sequence.resolver else { continue };
        let is_in_contest = contests.iter().any(|contest| contest.is_open_to(Way::Alternative(branch.index)));
        let has_listed_token = grammar.contextual.iter().any(|&(listed, _)| directors[index].contains(listed));
        let competes = |other: &usize| *other != index && directors[*other].meets(&directors[index]);
        let warning = if let Some(winner) =
            (0..index).filter(competes).find(|&other| alternatives[other].resolver.is_none())
        {
            let tokens = directors[winner].intersection(&directors[index]).describe(grammar, "or");
            Diagnostic::warning(resolver.span(), format!("this {} is never evaluated for {tokens}", resolver.noun()))
                .with_related(alternatives[winner].span, "this alternative is taken first")
                .with_help(format!("put the {} before the first of the competing alternatives", resolver.noun()))
        } else if (if resolver.condition().is_some() { 0 } else { index }..alternatives.len())
            .any(|other| competes(&other))
            || decision.is_optional() && directors[index].meets(decision.after)
            || is_in_contest
            || has_listed_token && !resolver.looks_ahead()
        {
            verdicts.insert(resolver.span(), None);
            continue;
        } else if resolver.condition().is_none() {
            let note = "it chooses between its own branch and the later ones, and none of those can start as it does";
            Diagnostic::warning(resolver.span(), "one token already decides here")
                .with_note(note)
                .with_help("remove it, or move it inside the `[ ]` or `{ }` that it is meant for")
        } else {
            Diagnostic::warning(resolver.span(), "this resolver has no LL(1) conflict to resolve")
                .with_note("the next token already decides; the condition can only turn the branch down")
        };
        verdicts.entry(resolver.span()).or_insert(Some(warning.with_code("misplaced-resolver")));
    }
}

/// Puts a `LOOKAHEAD` before each alternative that shares a token with a later way, or has a contest with one, unless
/// it has a resolver that decides something. `IF (true)` only says that a conflict is meant, and becomes a `PREFER`.
pub fn imply_lookaheads(grammar: &mut Grammar, sets: &Sets, hiding: &Hiding) {
    let mut contested = HashSet::new();
    for (id, _) in grammar.productions() {
        sets.for_each_decision(grammar, id, |decision| {
            let mut later = if decision.is_optional() { decision.after.clone() } else { sets.none() };
            for branch in Vec::from_iter(decision.branches()).into_iter().rev() {
                let director = sets.director(branch.items, decision.inside);
                contested.extend(director.meets(&later).then_some(std::ptr::from_ref(branch.sequence)));
                later.add(&director);
            }
            for contest in hiding.contests(sets, id, &decision) {
                contested.extend(decision.sequence(way_to_settle(&decision, &contest)).map(std::ptr::from_ref));
            }
        });
    }
    grammar.productions.iter_mut().for_each(|production| mark(&mut production.body, &contested));
}

/// Where the resolver of `contest` stands, or else where there is room for one.
fn way_to_settle(decision: &Decision, contest: &Contest) -> Way {
    match contest.guarded_way {
        Some(way) if contest.settled_by.is_some() => way,
        _ if decision.resolver(contest.earlier_way()).is_none() => contest.earlier_way(),
        _ => contest.hider_way,
    }
}

fn mark(choice: &mut Choice, contested: &HashSet<*const Sequence>) {
    for sequence in &mut choice.alternatives {
        if contested.contains(&std::ptr::from_ref(sequence)) {
            match &sequence.resolver {
                None => sequence.resolver = Some(Resolver::Lookahead(sequence.span)),
                Some(meant) if meant.is_true() => sequence.resolver = Some(Resolver::Prefer(meant.span())),
                Some(_) => {}
            }
        }
        for item in &mut sequence.items {
            if let ItemKind::Nested(_, inner) = &mut item.kind {
                mark(inner, contested);
            }
        }
    }
}
