//! The sets of a grammar, as text.

use cocor_runtime::escape;
use cocor_runtime::internal::Places;

use super::{spellings, spellings_with_lines, wrapped};
use crate::generator::analysis::Sets;
use crate::generator::grammar::{Grammar, ItemKind, NonterminalId};

pub fn first_and_follow(grammar: &Grammar, sets: &Sets) -> String {
    grammar.productions().map(|(id, _)| of_one(grammar, sets, id) + "\n").collect()
}

/// Whether a nonterminal is deletable, its FIRST and FOLLOW, and a director set for each alternative.
pub fn of_one(grammar: &Grammar, sets: &Sets, id: NonterminalId) -> String {
    let mut text = format!("{}{}\n", grammar[id].name, if sets.is_nullable(id) { "  (deletable)" } else { "" });
    text += &wrapped("  FIRST     ", &spellings_with_lines(grammar, sets.first(id)));
    text += &wrapped("  FOLLOW    ", &spellings_with_lines(grammar, sets.follow(id)));
    let directors = sets.directors(grammar, id);
    for (number, director) in (1..).zip(&directors).filter(|_| directors.len() > 1) {
        text += &wrapped(&format!("  director {number}"), &spellings_with_lines(grammar, director));
    }
    text
}

/// What each `ANY` stands for, and what each `SYNC` waits for.
pub fn any_and_sync(grammar: &Grammar, sets: &Sets, places: &Places) -> String {
    let mut entries = Vec::new();
    for (id, production) in grammar.productions() {
        sets.walk(&production.body, sets.follow(id), &mut |item, after| match item.kind {
            ItemKind::Any(any) => {
                entries.push((item.span.start, grammar.any_spelling(any), spellings(grammar, sets.any(any))))
            }
            ItemKind::Sync => entries.push((item.span.start, "SYNC".into(), spellings(grammar, after))),
            _ => {}
        });
    }
    entries.sort();
    let entry = |(at, what, set): &(usize, String, Vec<String>)| {
        let place = places.of(*at);
        let file = place.included_name().map(|name| escape(name) + ":").unwrap_or_default();
        wrapped(&format!("{what} at {file}{}:", place.position), set)
    };
    entries.iter().map(entry).collect()
}
