//! What `NEXT` and `NOT` mean, and the warnings about those that cannot be meant.
//!
//! A condition is a set that the next token must be in, and pairs of sets that the next two must not be in. Director
//! sets know only the first part. That can show a conflict where two tokens decide, but never hides one.

use std::collections::HashSet;

use cocor_runtime::Diagnostic;
use indexmap::{IndexMap, IndexSet};

use super::{Sets, TerminalSet};
use crate::generator::grammar::{ComingToken, Condition, Grammar, ItemKind, Span, TerminalId};
use crate::generator::limits;

pub fn find(grammar: &Grammar) -> impl Iterator<Item = &Condition> {
    grammar.productions.iter().flat_map(|production| production.body.conditions())
}

/// The names of the productions that they use.
pub fn productions(grammar: &Grammar) -> HashSet<&String> {
    find(grammar).flat_map(|condition| &condition.productions).collect()
}

/// Where they stand. The instances of one rule share a place.
#[allow(dead_code, reason = "only the workbench asks")]
pub fn places(grammar: &Grammar) -> Vec<Span> {
    let mut places = Vec::new();
    for production in &grammar.productions {
        production
            .body
            .for_each_item(&mut |item| places.extend(matches!(item.kind, ItemKind::Condition(_)).then_some(item.span)));
    }
    places
}

fn tokens(none: &TerminalSet, ComingToken { kind, is_after_line_end }: ComingToken) -> TerminalSet {
    let mut set = if kind.is_some() { none.clone() } else { none.complement() };
    kind.into_iter().for_each(|kind| set.insert(kind));
    is_after_line_end.map(|line| set.only_in_line(line)).unwrap_or(set)
}

/// What the next token can be. `none` is the empty set.
pub fn admitted(condition: &Condition, none: &TerminalSet) -> TerminalSet {
    let deciding = condition.beginnings.iter().filter(|beginning| beginning.len() == 1 || !condition.is_negated);
    let named = deciding.fold(none.clone(), |all, beginning| all.union(&tokens(none, beginning[0])));
    if condition.is_negated { named.complement() } else { named }
}

/// The sets of the first and of the second token of each pair that cannot come.
pub fn forbidden_pairs(condition: &Condition, none: &TerminalSet) -> Vec<[TerminalSet; 2]> {
    let admitted = admitted(condition, none);
    let mut seconds = IndexMap::<(TerminalId, bool), TerminalSet>::new();
    for beginning in condition.beginnings.iter().filter(|beginning| beginning.len() == 2) {
        let first = tokens(none, beginning[0]).intersection(&admitted);
        for (kind, line) in first.iter().flat_map(|kind| [(kind, false), (kind, true)]) {
            if first.contains_in_line(kind, line) {
                seconds.entry((kind, line)).or_insert_with(|| none.clone()).add(&tokens(none, beginning[1]));
            }
        }
    }
    let singles = condition.beginnings.iter().filter(|beginning| beginning.len() == 1);
    let enough = singles.fold(none.clone(), |all, beginning| all.union(&tokens(none, beginning[0])));
    let mut firsts = IndexMap::<TerminalSet, TerminalSet>::new();
    for ((kind, line), second) in seconds.into_iter().filter(|&((kind, line), _)| !enough.contains_in_line(kind, line))
    {
        let first = tokens(none, ComingToken { kind: Some(kind), is_after_line_end: Some(line) });
        let second = if condition.is_negated { second } else { second.complement() };
        firsts.entry(second).or_insert_with(|| none.clone()).add(&first);
    }
    firsts.into_iter().map(|(second, first)| [first, second]).collect()
}

/// Those of the whole grammar, each once.
pub fn all_pairs(grammar: &Grammar, none: &TerminalSet) -> IndexSet<[TerminalSet; 2]> {
    find(grammar).flat_map(|condition| forbidden_pairs(condition, none)).collect()
}

/// Whether a condition ever holds, and whether it ever fails.
#[derive(Default)]
struct Outcomes {
    holds: bool,
    fails: bool,
}

/// `contextual` has the contextual keywords, each with its class.
pub fn check(
    grammar: &Grammar,
    sets: &Sets,
    contextual: &[(TerminalId, TerminalId)],
    diagnostics: &mut Vec<Diagnostic>,
) {
    if !sets.has_conditions() || diagnostics.iter().any(Diagnostic::is_error) {
        return;
    }
    // The instances of one rule share a place.
    let (mut places, mut pairs, none) = (IndexMap::<Span, (&Condition, Outcomes)>::new(), IndexSet::new(), sets.none());
    for (id, production) in grammar.productions().filter(|&(id, _)| !sets.follow(id).is_empty()) {
        sets.walk(&production.body, sets.follow(id), &mut |item, after| {
            let ItemKind::Condition(condition) = &item.kind else { return };
            let (admitted, own) = (admitted(condition, &none), forbidden_pairs(condition, &none));
            let (_, outcomes) = places.entry(item.span).or_insert((condition, Outcomes::default()));
            outcomes.holds |= after.meets(&admitted) || after.is_empty();
            outcomes.fails |= !after.is_within(&admitted) || own.iter().any(|[first, _]| first.meets(after));
            let count = pairs.len();
            pairs.extend(own);
            if count <= limits::FORBIDDEN_PAIRS && pairs.len() > limits::FORBIDDEN_PAIRS {
                diagnostics.push(too_many_pairs(item.span));
            }
        });
    }
    if pairs.len() <= limits::FORBIDDEN_PAIRS && all_pairs(grammar, &none).len() > limits::FORBIDDEN_PAIRS {
        diagnostics.extend(self::places(grammar).pop().map(too_many_pairs));
    }
    for (span, (condition, Outcomes { holds, fails })) in places {
        let admitted = admitted(condition, &none);
        let is_named = |kind| condition.beginnings.iter().flatten().any(|token| token.kind == Some(kind));
        let slips = |&&(keyword, class): &&(TerminalId, TerminalId)| {
            condition.is_negated && is_named(keyword) && !is_named(class) && admitted.contains(class)
        };
        let warning = if !holds {
            Diagnostic::warning(span, "this condition never holds")
                .with_note("it consumes nothing, and admits none of the tokens that can come after it")
                .with_help("to match its word itself, put that in quotes")
        } else if let Some(&(keyword, class)) = contextual.iter().find(slips) {
            let [keyword, class] = [keyword, class].map(|id| grammar[id].spelling());
            Diagnostic::warning(span, format!("this condition lets {keyword} pass as a {class}"))
                .with_note(format!("`CONTEXT` lists {keyword}, so it is a {class} wherever the keyword cannot come"))
                .with_help(format!("take it off that list, and write `{class} | {keyword}` where it may be a name"))
        } else if !fails {
            Diagnostic::warning(span, "this condition always holds")
                .with_note("it consumes nothing, and admits all the tokens that can come after it")
                .with_help("remove it; to match its word itself, put that in quotes")
        } else {
            continue;
        };
        diagnostics.push(warning.with_code("bad-condition"));
    }
}

fn too_many_pairs(span: Span) -> Diagnostic {
    let message = format!("the conditions forbid more than the limit of {} pairs of tokens", limits::FORBIDDEN_PAIRS);
    Diagnostic::error(span, message).with_code("limit").with_help("let a `LOOKAHEAD` choose in the place of some")
}
