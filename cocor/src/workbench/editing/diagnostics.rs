//! A document's diagnostics in the protocol's form.

use cocor_runtime::Diagnostic;
use serde_json::{Value, json};

use super::document::Document;
use super::positions::Positions;
use crate::workbench::marking::Task;
use crate::workbench::tasks::check::{self, Depth};

/// No editor is helped by more.
const MOST: usize = 1_000;

/// Without the searches, so that it keeps up with typing.
pub fn brief(document: &Document) -> Value {
    all(document, &document.checked().diagnostics)
}

/// With all that `cocor check` says.
pub fn explained(document: &Document) -> Value {
    all(document, &check::examine(document.read(), &Task::default(), Depth::Repaired).checked.diagnostics)
}

pub fn all(document: &Document, diagnostics: &[Diagnostic]) -> Value {
    let positions = document.positions();
    let converted = diagnostics.iter().take(MOST).map(|diagnostic| one(document, &positions, diagnostic));
    json!({ "uri": document.uri, "version": document.version, "diagnostics": Value::from_iter(converted) })
}

pub fn one(document: &Document, positions: &Positions, diagnostic: &Diagnostic) -> Value {
    let label = Some(diagnostic.label.clone()).filter(|label| !label.is_empty());
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let help = diagnostic.help.iter().map(|help| format!("help: {help}"));
    let (mut related, mut inline) = (Vec::new(), Vec::new());
    for label in &diagnostic.related {
        let range = positions.range(label.span.clone());
        match document.client.shows_related_places {
            true => {
                related.push(json!({ "location": { "uri": document.uri, "range": range }, "message": label.message }))
            }
            false => {
                inline.push(format!("line {}: {}", 1 + range["start"]["line"].as_u64().unwrap_or(0), label.message))
            }
        }
    }
    let lines =
        Vec::from_iter([diagnostic.message.clone()].into_iter().chain(label).chain(inline).chain(notes).chain(help));
    let mut converted = json!({
        "range": positions.range(diagnostic.span.clone()),
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": diagnostic.code,
        "source": "cocor",
        "message": lines.join("\n"),
    });
    if document.client.shows_related_places {
        converted["relatedInformation"] = related.into();
    }
    converted
}
