//! A document's diagnostics in the protocol's form.

use cocor_runtime::Diagnostic;
use lsp_server::Notification;
use serde_json::{Value, json};

use super::document::Document;
use super::positions::Positions;
use crate::workbench::report::{explanation, repairs};

/// No editor is helped by more.
const MOST: usize = 1_000;

pub fn publication(parameters: Value) -> Notification {
    Notification { method: "textDocument/publishDiagnostics".into(), params: parameters }
}

/// Without the searches, so that it keeps up with typing.
pub fn brief(document: &Document) -> Value {
    all(document, &document.checked().diagnostics)
}

/// With all that `cocor check` says.
pub fn explained(document: &Document) -> Value {
    let mut checked = document.check();
    explanation::explain(&mut checked);
    repairs::suggest(&mut checked);
    all(document, &checked.diagnostics)
}

fn all(document: &Document, diagnostics: &[Diagnostic]) -> Value {
    let positions = document.positions();
    let converted = diagnostics.iter().take(MOST).map(|diagnostic| one(document, &positions, diagnostic));
    json!({ "uri": document.uri, "version": document.version, "diagnostics": Value::from_iter(converted) })
}

pub fn one(document: &Document, positions: &Positions, diagnostic: &Diagnostic) -> Value {
    let label = Some(diagnostic.label.clone()).filter(|label| !label.is_empty());
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let help = diagnostic.help.iter().map(|help| format!("help: {help}"));
    let lines: Vec<String> = [diagnostic.message.clone()].into_iter().chain(label).chain(notes).chain(help).collect();
    let related = diagnostic.related.iter().map(|label| {
        json!({ "location": { "uri": document.uri, "range": positions.range(label.span.clone()) }, "message": label.message })
    });
    json!({
        "range": positions.range(diagnostic.span.clone()),
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": diagnostic.code,
        "source": "cocor",
        "message": lines.join("\n"),
        "relatedInformation": Value::from_iter(related),
    })
}
