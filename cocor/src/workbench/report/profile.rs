//! What each `LOOKAHEAD` has cost on one input, the dearest first.

use std::cmp::Reverse;

use cocor_runtime::internal::Places;
use cocor_runtime::{Source, escape};
use indexmap::IndexMap;
use serde_json::{Value, json};

use super::json::located;
use crate::generator::grammar::{Grammar, Span};
use crate::generator::plan::Plan;
use crate::workbench::machine::Usage;

pub struct Entry {
    /// `LOOKAHEAD`, `PREFER` or `IF`.
    word: &'static str,
    nonterminal: String,
    span: Span,
    usage: Usage,
}

/// `usages` has one for each lookahead of `plan`. Those that have never run are left out, and those of one word in the
/// grammar are added up.
pub fn entries(grammar: &Grammar, plan: &Plan, usages: &[Usage]) -> Vec<Entry> {
    let mut entries = IndexMap::new();
    for (lookahead, &usage) in plan.lookaheads.iter().zip(usages).filter(|(_, usage)| usage.runs > 0) {
        let (resolver, nonterminal) = (&lookahead.resolver, grammar[lookahead.owner].name.clone());
        let blank = Entry { word: resolver.word(), nonterminal, span: resolver.span(), usage: Usage::default() };
        entries.entry((blank.span, lookahead.owner)).or_insert(blank).usage.add(usage);
    }
    let mut entries = Vec::from_iter(entries.into_values());
    entries.sort_by_key(|entry| (Reverse(entry.usage.steps), entry.span));
    entries
}

/// A line for each entry, under a heading. `source` is the grammar's.
pub fn text(entries: &[Entry], source: &Source, input: &Source) -> String {
    if entries.is_empty() {
        return "no decision has looked ahead\n".into();
    }
    let (all, places) = (entries.iter().map(|entry| entry.usage.steps).sum::<u64>().max(1), Places::new(source));
    let in_input = Places::new(input);
    let mut text = format!(
        "{:>6}{:>11}{:>9}{:>8}{:>10}{:>9}{:>8}  decision\n",
        "share", "steps", "runs", "tokens", "furthest", "at line", "races"
    );
    for Entry { word, nonterminal, span, usage: Usage { runs, tokens, furthest, furthest_from, races, steps } } in
        entries
    {
        let (share, mean) = (100.0 * *steps as f64 / all as f64, *tokens as f64 / *runs as f64);
        let (place, line) = (places.of(span.start), in_input.of(*furthest_from).position.line);
        let (place, nonterminal) = (format!("{}:{}", escape(place.name), place.position), escape(nonterminal));
        text += &format!(
            "{share:>5.1}%{steps:>11}{runs:>9}{mean:>8.1}{furthest:>10}{line:>9}{races:>8}  {place}: {word} in {nonterminal}\n"
        );
    }
    text
}

pub fn to_json(entries: &[Entry], source: &Source, input: &Source) -> Value {
    let (places, in_input) = (Places::new(source), Places::new(input));
    let object = |Entry {
                      nonterminal,
                      span,
                      usage: Usage { runs, tokens, furthest, furthest_from, races, steps },
                      ..
                  }: &Entry| {
        let fields = json!({
            "nonterminal": nonterminal,
            "steps": steps,
            "runs": runs,
            "tokens": tokens,
            "furthest": furthest,
            "furthest_line": in_input.of(*furthest_from).position.line,
            "races": races,
        });
        located(fields, &places, span.start)
    };
    entries.iter().map(object).collect()
}
