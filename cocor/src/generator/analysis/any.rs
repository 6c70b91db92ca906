//! What each `ANY` stands for: every token that is no alternative to it where it stands. `KEYWORDS name` stands for the
//! literals that the class `name` matches, apart from contextual ones, which are names wherever they cannot come.

use std::collections::BTreeSet;

use cocor_runtime::Diagnostic;

use super::{Sets, TerminalSet};
use crate::generator::grammar::{Bracket, Choice, Definition, Grammar, ItemKind, Pattern, Role};

/// For each `ANY` nothing, and for each `KEYWORDS` its tokens.
pub fn keywords(grammar: &Grammar) -> Vec<TerminalSet> {
    let mut sets = vec![TerminalSet::new(grammar); grammar.any_count];
    for &(any, class) in &grammar.keyword_sets {
        let Definition::Class(rules) = &grammar[class].definition else { continue };
        for (id, terminal) in grammar.terminals().filter(|(_, terminal)| matches!(terminal.role, Role::Token)) {
            let text = Vec::from_iter(terminal.literal().unwrap_or_default().chars());
            let matches = |pattern| ends(pattern, &text, BTreeSet::from([0])).contains(&text.len());
            let is_keyword =
                !text.is_empty() && rules.iter().any(|rule| rule.closer.is_none() && matches(&rule.pattern));
            if is_keyword && grammar.contextual.iter().all(|&(listed, _)| listed != id) {
                sets[any.0].insert(id);
            }
        }
    }
    sets
}

/// Where in `text` a match of `pattern` can end that begins at one of `starts`.
fn ends(pattern: &Pattern, text: &[char], mut starts: BTreeSet<usize>) -> BTreeSet<usize> {
    match pattern {
        _ if starts.is_empty() => starts,
        Pattern::Set(set) => {
            starts.iter().filter(|&&at| text.get(at).is_some_and(|&c| set.contains(c))).map(|at| at + 1).collect()
        }
        Pattern::Sequence(parts) => parts.iter().fold(starts, |starts, part| ends(part, text, starts)),
        Pattern::Choice(parts) => parts.iter().flat_map(|part| ends(part, text, starts.clone())).collect(),
        Pattern::Repeat(body) => {
            let mut latest = starts.clone();
            while !latest.is_empty() {
                latest = ends(body, text, latest).into_iter().filter(|&end| starts.insert(end)).collect();
            }
            starts
        }
    }
}

/// Reports each `KEYWORDS` that stands for no token.
pub fn check_keywords(grammar: &Grammar, sets: &Sets, diagnostics: &mut Vec<Diagnostic>) {
    let mut places = BTreeSet::new();
    for production in grammar.productions.iter().filter(|_| !grammar.keyword_sets.is_empty()) {
        production.body.for_each_item(&mut |item| {
            if let ItemKind::Any(any) = item.kind
                && let Some(class) = grammar.keyword_class(any).filter(|_| sets.any(any).is_empty())
                && places.insert(item.span)
            {
                let error = Diagnostic::error(item.span, format!("{} has no keywords", grammar[class].spelling()))
                    .with_note(
                        "those are the literals that a class of tokens matches too, unless `CONTEXT` lists them",
                    );
                diagnostics.push(error.with_code("no-keywords"));
            }
        });
    }
}

/// `sets` are those of the grammar with every `ANY` taken as empty.
pub fn meanings(grammar: &Grammar, sets: &Sets) -> Vec<TerminalSet> {
    let mut all = sets.none();
    for (id, _) in grammar.terminals().filter(|(_, terminal)| matches!(terminal.role, Role::Token)) {
        all.insert(id);
    }
    all.insert(grammar.invalid());
    let mut meanings = vec![all; grammar.any_count];
    for (id, production) in grammar.productions() {
        narrow(sets, &production.body, sets.follow(id), &sets.none(), &mut meanings);
    }
    grammar.keyword_sets.iter().for_each(|&(any, _)| meanings[any.0] = sets.any(any).clone());
    meanings
}

/// `rivals` are the tokens that compete with an `ANY` at the start of `choice`.
fn narrow(sets: &Sets, choice: &Choice, after: &TerminalSet, rivals: &TerminalSet, meanings: &mut [TerminalSet]) {
    let mut at_start = rivals.clone();
    for sequence in &choice.alternatives {
        at_start.add(&sets.director(&sequence.items, after));
    }
    for sequence in &choice.alternatives {
        let mut rivals = at_start.clone();
        for (index, item) in sequence.items.iter().enumerate() {
            match &item.kind {
                ItemKind::Any(any) => meanings[any.0].remove(&rivals.in_any_line()),
                ItemKind::Nested(bracket, inner) => {
                    let after = sets.director(&sequence.items[index + 1..], after);
                    let rivals = if *bracket == Bracket::Group { rivals.clone() } else { rivals.clone().union(&after) };
                    narrow(sets, inner, &sets.inside(*bracket, inner, &after), &rivals, meanings);
                }
                _ => {}
            }
            if sets.is_deletable(item) {
                rivals.add(&sets.first_of(std::slice::from_ref(item)));
            } else {
                rivals.clear();
            }
        }
    }
}
