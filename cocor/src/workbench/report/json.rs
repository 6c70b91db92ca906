//! The JSON of `cocor check`, and the parts that other commands share with it.

use cocor_runtime::internal::Places;
use cocor_runtime::{Diagnostic, Lines, Source};
use serde_json::{Map, Value, json};

use super::ambiguities::Ambiguity;
use super::explanation::Finding;
use super::lookaheads::Cost;
use crate::generator::analysis::{Analysis, Conflict, ConflictKind, TerminalSet};
use crate::generator::checked::Checked;
use crate::generator::grammar::{Grammar, TerminalId};
use crate::workbench::explain::Verdict;

pub const VERSION: u32 = 1;

/// `EOF`, a declared name, or a literal's own characters between double quotes.
pub fn terminal(grammar: &Grammar, id: TerminalId) -> String {
    grammar[id].name.clone().unwrap_or_else(|| format!("\"{}\"", grammar[id].literal().unwrap_or_default()))
}

pub fn terminals(grammar: &Grammar, set: &TerminalSet) -> Value {
    set.named(grammar).map(|id| terminal(grammar, id)).collect()
}

/// Adds `line` and `column` to an object.
pub fn placed(mut object: Value, lines: &Lines, offset: usize) -> Value {
    let position = lines.position(offset);
    object["line"] = position.line.into();
    object["column"] = position.column.into();
    object
}

/// Also adds `file`, if the place is in an included one.
pub(super) fn located(mut object: Value, places: &Places, offset: usize) -> Value {
    let place = places.of(offset);
    if let Some(name) = place.included_name() {
        object["file"] = name.into();
    }
    object["line"] = place.position.line.into();
    object["column"] = place.position.column.into();
    object
}

pub fn diagnostics(source: &Source, diagnostics: &[Diagnostic]) -> Value {
    let places = Places::new(source);
    let convert = |diagnostic: &Diagnostic| {
        let head = json!({ "severity": diagnostic.severity.to_string(), "code": diagnostic.code, "message": diagnostic.message });
        let mut object = located(head, &places, diagnostic.span.start);
        let related = diagnostic
            .related
            .iter()
            .map(|label| located(json!({ "message": label.message }), &places, label.span.start));
        object["related"] = related.collect();
        object["notes"] = diagnostic.notes.clone().into();
        object["help"] = diagnostic.help.clone().into();
        object
    };
    diagnostics.iter().map(convert).collect()
}

/// `findings` has one for each conflict, or none.
pub fn check(checked: &Checked, findings: &[Finding], costs: &[Cost]) -> Value {
    let places = Places::new(&checked.source);
    let analysed = checked.analysed.as_ref();
    let conflicts = analysed
        .into_iter()
        .flat_map(|(grammar, analysis)| analysis.conflicts.iter().map(move |conflict| (grammar, conflict)));
    json!({
        "version": VERSION,
        "file": checked.source.name(),
        "grammar": analysed.map(|(grammar, _)| &grammar.name),
        "notation": analysed.map(|(grammar, _)| grammar.notation.name()),
        "read_as": analysed.and_then(|(grammar, _)| grammar.read_as()),
        "ll1": checked.is_ll1(),
        "nonterminals": analysed.map(|(grammar, analysis)| nonterminals(grammar, analysis)).unwrap_or_default(),
        "conflicts": conflicts.enumerate().map(|(index, (grammar, found))| conflict(grammar, found, findings.get(index), &places)).collect::<Value>(),
        "lookaheads": costs.iter().map(|cost| lookahead(cost, &places)).collect::<Value>(),
        "diagnostics": diagnostics(&checked.source, &checked.diagnostics),
    })
}

fn nonterminals(grammar: &Grammar, Analysis { sets, .. }: &Analysis) -> Map<String, Value> {
    let entries = grammar.productions().map(|(id, production)| {
        let directors = sets.directors(grammar, id).into_iter();
        let facts = json!({
            "nullable": sets.is_nullable(id),
            "first": terminals(grammar, sets.first(id)),
            "follow": terminals(grammar, sets.follow(id)),
            "directors": directors.map(|set| terminals(grammar, &set)).collect::<Value>(),
        });
        (production.name.clone(), facts)
    });
    entries.collect()
}

fn lookahead(cost: &Cost, places: &Places) -> Value {
    let ambiguity = cost.ambiguity.map(|ambiguity| match ambiguity {
        Ambiguity::Found => "found",
        Ambiguity::Absent => "none",
        Ambiguity::Unknown => "unknown",
        Ambiguity::Meant => "meant",
    });
    located(
        json!({ "nonterminal": cost.nonterminal, "k": cost.tokens, "ambiguity": ambiguity }),
        places,
        cost.span.start,
    )
}

fn conflict(grammar: &Grammar, conflict: &Conflict, finding: Option<&Finding>, places: &Places) -> Value {
    let kind = match conflict.kind {
        ConflictKind::Alternatives { .. } => "alternatives",
        ConflictKind::Deletable(_) => "deletable",
        ConflictKind::DeletableContents(_) => "deletable-contents",
        ConflictKind::Operator => "operator",
        ConflictKind::Hidden(_) => "hidden-token",
    };
    let name = &grammar[conflict.nonterminal].name;
    let head = json!({ "nonterminal": name, "kind": kind, "terminals": terminals(grammar, &conflict.terminals) });
    let mut object = located(head, places, conflict.span.start);
    let (verdict, k) = match finding.map(|finding| finding.verdict) {
        Some(Verdict::Ambiguous) => ("ambiguous", None),
        Some(Verdict::Lookahead(k)) => ("lookahead", Some(k)),
        _ => ("unknown", None),
    };
    let example = finding.and_then(|finding| finding.example.as_ref());
    if let ConflictKind::Hidden(hidden) = conflict.kind {
        object["hidden"] = terminal(grammar, hidden.token).into();
    }
    object["verdict"] = verdict.into();
    object["k"] = k.into();
    object["example"] = example.and_then(|example| example.text.as_deref()).into();
    object["goal"] = example.map(|example| &*grammar[example.goal].name).into();
    object["tokens"] =
        example.map(|example| Value::from_iter(example.tokens.iter().map(|&id| terminal(grammar, id)))).into();
    object["decision"] = example.map(|example| example.decision).into();
    object["derivations"] = example.map(|example| example.derivations.clone()).into();
    object["harmless"] = finding.is_some_and(|finding| finding.is_harmless).into();
    object
}

/// `value` as one line. Characters that could steer a terminal are written as escapes.
pub fn line(value: &Value) -> String {
    let mut line = String::new();
    for c in value.to_string().chars() {
        match cocor_runtime::internal::is_hidden(c) {
            true => line += &format!("\\u{:04x}", u32::from(c)),
            false => line.push(c),
        }
    }
    line
}
