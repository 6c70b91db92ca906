//! The symbols of a grammar, as text: where they are used, and what they are.

use std::fmt;

use cocor_runtime::escape;
use cocor_runtime::internal::Places;
use serde_json::{Value, json};

use super::{columns, wrapped};
use crate::generator::analysis::Analysis;
use crate::generator::grammar::{Definition, Grammar, ItemKind, Role, TerminalId};

/// A line of the grammar's own file, or of an included one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Line<'a> {
    /// The number of the file, and its name if it is included.
    pub file: usize,
    included: Option<&'a str>,
    pub number: usize,
}

impl fmt::Display for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.included {
            Some(name) => write!(f, "{}:{}", escape(name), self.number),
            None => write!(f, "{}", self.number),
        }
    }
}

pub struct Reference<'a> {
    pub name: String,
    /// A literal that only productions mention has no line of its own, nor has EOF.
    pub defined: Option<Line<'a>>,
    pub used: Vec<Line<'a>>,
}

/// The terminals, and then the nonterminals. `name` spells a terminal.
pub fn references<'a>(
    grammar: &Grammar,
    places: &Places<'a>,
    name: impl Fn(TerminalId) -> String,
) -> [Vec<Reference<'a>>; 2] {
    let line = |offset| {
        let place = places.of(offset);
        Line { file: place.file, included: place.included_name(), number: place.position.line }
    };
    let terminals = grammar.terminals().map(|(id, terminal)| {
        let is_declared = terminal.name.is_some() && !matches!(terminal.role, Role::Builtin);
        Reference { name: name(id), defined: is_declared.then(|| line(terminal.span.start)), used: Vec::new() }
    });
    let nonterminals = grammar.productions.iter().map(|production| Reference {
        name: production.name.clone(),
        defined: Some(line(production.span.start)),
        used: Vec::new(),
    });
    let mut groups: [Vec<_>; 2] = [terminals.take(grammar.invalid().0).collect(), nonterminals.collect()];
    for production in &grammar.productions {
        production.body.for_each_item(&mut |item| match item.kind {
            ItemKind::Terminal { id, .. } => groups[0][id.0].used.push(line(item.span.start)),
            ItemKind::Call { id, .. } => groups[1][id.0].used.push(line(item.span.start)),
            _ => {}
        });
    }
    for (id, span) in grammar.levels.iter().flat_map(|level| &level.tokens) {
        groups[0][id.0].used.push(line(span.start));
    }
    for group in &mut groups {
        for reference in group.iter_mut() {
            reference.used.sort_unstable();
            reference.used.dedup();
        }
        group.retain(|reference| reference.defined.is_some() || !reference.used.is_empty());
        group.sort_by_key(|reference| reference.name.to_lowercase());
    }
    groups
}

pub fn cross_reference(grammar: &Grammar, places: &Places) -> String {
    let groups = references(grammar, places, |id| grammar[id].spelling());
    let width =
        groups.iter().flatten().map(|reference| reference.name.chars().count()).max().unwrap_or(0).clamp(11, 40);
    let definitions = groups.iter().flatten().filter_map(|reference| reference.defined);
    let line_width = definitions.map(|line| line.to_string().chars().count()).max().unwrap_or(0).clamp(7, 40);
    let mut text = String::new();
    for (title, group) in ["terminal", "nonterminal"].iter().zip(groups) {
        text += &format!("{title:width$}  {:>line_width$}  used on lines\n", "defined");
        for Reference { name, defined, used } in group {
            let defined = defined.map(|line| line.to_string()).unwrap_or_default();
            text += &wrapped(
                &format!("{name:width$}  {defined:>line_width$} "),
                &used.iter().map(Line::to_string).collect::<Vec<_>>(),
            );
        }
        text.push('\n');
    }
    text
}

pub fn cross_reference_json(grammar: &Grammar, places: &Places) -> Value {
    let all = references(grammar, places, |id| super::json::terminal(grammar, id)).into_iter().flatten();
    let entry = |Reference { name, defined, used }| {
        let (own, included): (Vec<Line>, Vec<Line>) = used.into_iter().partition(|line| line.included.is_none());
        let mut entry = json!({ "defined": defined.map(|line| line.number), "used": Value::from_iter(own.iter().map(|line| line.number)) });
        if let Some(file) = defined.and_then(|line| line.included) {
            entry["file"] = file.into();
        }
        if !included.is_empty() {
            entry["used_in_included"] =
                included.iter().map(|line| json!({ "file": line.included, "line": line.number })).collect();
        }
        (name, entry)
    };
    Value::Object(all.map(entry).collect())
}

pub fn symbol_table(grammar: &Grammar, analysis: &Analysis) -> String {
    let mut rows = vec![["number", "symbol", "kind"].map(String::from).to_vec()];
    for (id, terminal) in grammar.terminals() {
        let kind = match (&terminal.role, &terminal.definition) {
            (Role::Builtin, _) => "built in",
            (Role::Pragma(_), _) => "pragma",
            (_, Definition::Literal(_)) => "literal",
            (_, Definition::Class(_)) => "token class",
            (_, Definition::Layout) => "layout",
            (_, Definition::External) => "token without a definition",
        };
        rows.push(vec![id.0.to_string(), terminal.spelling(), kind.into()]);
    }
    for (id, production) in grammar.productions() {
        let deletable = if analysis.sets.is_nullable(id) { ", deletable" } else { "" };
        let attributed = if production.attributes.is_some() { ", with attributes" } else { "" };
        rows.push(vec![id.0.to_string(), production.name.clone(), format!("nonterminal{deletable}{attributed}")]);
    }
    columns(&rows)
}

/// The productions without their host code.
pub fn productions(grammar: &Grammar) -> String {
    let mut text = String::new();
    for production in &grammar.productions {
        text += &format!("{}\n", production.name);
        for (index, sequence) in production.body.alternatives.iter().enumerate() {
            text += &wrapped(if index == 0 { "  =" } else { "  |" }, &grammar.words(sequence));
        }
    }
    text
}
