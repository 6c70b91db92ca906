//! The scanner's automaton as text, JSON and DOT.

use cocor_runtime::abi::Accept;
use indexmap::IndexMap;
use serde_json::{Value, json};

use super::{dot_string, json, wrapped};
use crate::generator::automaton::{Automaton, State};
use crate::generator::grammar::{CharSet, Grammar, quote_literal};

/// What a state accepts, in words.
fn accepted(grammar: &Grammar, state: &State) -> Option<String> {
    match state.accept {
        Accept::Nothing => None,
        Accept::Ignored => Some("an ignored character".into()),
        Accept::Comment(_) => Some("the start of a comment".into()),
        Accept::Token(id) => Some(grammar[id].spelling()),
        Accept::Opener(id, _) => Some(format!("the start of {}", grammar[id].spelling())),
        Accept::InContext(id, _) => Some(format!("{} and its context", grammar[id].spelling())),
        Accept::Forbidden(id) => Some(format!("{} and a forbidden character, as an error", grammar[id].spelling())),
    }
}

/// Each target with its characters, written as a Cocol set.
fn edges(state: &State) -> Vec<(u16, String)> {
    let mut targets: IndexMap<u16, Vec<(char, char)>> = IndexMap::new();
    state.edges.iter().for_each(|&(low, high, to)| targets.entry(to).or_default().push((low, high)));
    targets.into_iter().map(|(to, ranges)| (to, cocol_set(&CharSet::from_ranges(ranges)))).collect()
}

pub fn cocol_set(set: &CharSet) -> String {
    let quoted = |c: char| quote_literal(c.encode_utf8(&mut [0; 4]));
    let range = |(low, high)| if low == high { quoted(low) } else { format!("{}..{}", quoted(low), quoted(high)) };
    if set.contains(char::MAX) {
        CharSet::range('\0', char::MAX).minus(set).ranges().fold("ANY".into(), |text, gap| text + " - " + &range(gap))
    } else {
        set.ranges().map(range).collect::<Vec<_>>().join(" + ")
    }
}

fn listed(grammar: &Grammar, states: &[State]) -> String {
    let mut text = String::new();
    for (number, state) in states.iter().enumerate() {
        let remark = accepted(grammar, state).map(|what| format!(", accepts {what}"));
        text +=
            &format!("state {number}{}\n", remark.as_deref().unwrap_or(if number == 0 { ", the start" } else { "" }));
        edges(state).iter().for_each(|(to, set)| text += &format!("  {set} → {to}\n"));
    }
    text
}

pub fn text(grammar: &Grammar, automaton: &Automaton) -> String {
    let mut text = listed(grammar, &automaton.states);
    for keywords in automaton.keywords.chunk_by(|a, b| a.class == b.class) {
        text += &format!("\nkeywords, looked up after {} has matched:\n", grammar[keywords[0].class].spelling());
        text += &wrapped(" ", &keywords.iter().map(|keyword| quote_literal(&keyword.text)).collect::<Vec<_>>());
    }
    for placed in &automaton.placed {
        text +=
            &format!("\nonly where {} can come:\n{}", grammar[placed.kind].spelling(), listed(grammar, &placed.states));
    }
    text
}

pub fn json(grammar: &Grammar, automaton: &Automaton) -> Value {
    let states = automaton.states.iter().map(|state| {
        let (accepts, terminal) = match state.accept {
            Accept::Nothing => (None, None),
            Accept::Ignored => (Some("ignored"), None),
            Accept::Comment(_) => (Some("comment"), None),
            Accept::Token(id) => (Some("token"), Some(id)),
            Accept::Opener(id, _) => (Some("opener"), Some(id)),
            Accept::InContext(id, _) => (Some("token-and-context"), Some(id)),
            Accept::Forbidden(id) => (Some("token-and-forbidden"), Some(id)),
        };
        let edges: Value = state
            .edges
            .iter()
            .map(|(first, last, target)| json!({ "first": first, "last": last, "target": target }))
            .collect();
        json!({ "accepts": accepts, "terminal": terminal.map(|id| json::terminal(grammar, id)), "edges": edges })
    });
    let keywords = automaton.keywords.iter().map(|keyword| {
        json!({ "text": keyword.text, "class": json::terminal(grammar, keyword.class), "terminal": json::terminal(grammar, keyword.kind) })
    });
    json!({ "states": states.collect::<Value>(), "keywords": keywords.collect::<Value>() })
}

pub fn dot(grammar: &Grammar, automaton: &Automaton) -> String {
    let mut text = format!("digraph {} {{\n  rankdir=LR;\n  node [shape=circle];\n", dot_string(&grammar.name));
    for (number, state) in automaton.states.iter().enumerate() {
        if let Some(what) = accepted(grammar, state) {
            text += &format!(
                "  {number} [shape=box, style=rounded, peripheries=2, label={}];\n",
                dot_string(&format!("{number}: {what}"))
            );
        }
        edges(state).iter().for_each(|(to, set)| text += &format!("  {number} -> {to} [label={}];\n", dot_string(set)));
    }
    text + "}\n"
}
