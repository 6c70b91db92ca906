//! A document's diagnostics in the protocol's form.

use cocor_runtime::internal::count;
use cocor_runtime::{Diagnostic, Source};
use indexmap::IndexMap;
use serde_json::{Value, json};

use super::client::Client;
use super::document::Document;
use super::positions::Locations;
use crate::generator::read;
use crate::workbench::marking::Task;
use crate::workbench::tasks::check::{self, Depth};

/// No editor is helped by more.
const MOST: usize = 1_000;

/// By the URI of the file that they are in. The document's own is first, also if it has none.
pub type ByFile = IndexMap<String, Vec<Value>>;

/// Without the searches, so that it keeps up with typing.
pub fn brief(document: &Document) -> ByFile {
    all(document, &document.checked().diagnostics)
}

/// With all that `cocor check` says.
pub fn explained(document: &Document) -> ByFile {
    all(document, &check::examine(document.read(), &Task::default(), Depth::Repaired).checked.diagnostics)
}

pub fn all(document: &Document, diagnostics: &[Diagnostic]) -> ByFile {
    let (locations, summary) = (document.locations(), summary(&document.checked().source, diagnostics));
    let mut by_file = ByFile::from([(document.uri.clone(), Vec::new())]);
    for diagnostic in summary.iter().chain(diagnostics).take(MOST) {
        let uri = locations.uri(diagnostic.span.clone());
        by_file.entry(uri.into()).or_default().push(one(document.client, &locations, diagnostic));
    }
    by_file
}

/// An error at the first `INCLUDE` for those in included files, so that the document does not look sound.
fn summary(source: &Source, diagnostics: &[Diagnostic]) -> Option<Diagnostic> {
    let errors = Vec::from_iter(diagnostics.iter().filter(|found| found.is_error() && !source.owns(found.span.start)));
    let first = errors.first()?;
    let paths = read::parse(source.text()).0?.file.includes;
    let message = format!("what this grammar includes has {}", count(errors.len(), "error"));
    let error = Diagnostic::error(paths.first()?.span.to(paths.last()?.span), message).with_code("include");
    Some(error.with_related(first.span.clone(), &first.message))
}

pub fn one(client: Client, locations: &Locations, diagnostic: &Diagnostic) -> Value {
    let label = Some(diagnostic.label.clone()).filter(|label| !label.is_empty());
    let notes = diagnostic.notes.iter().map(|note| format!("note: {note}"));
    let help = diagnostic.help.iter().map(|help| format!("help: {help}"));
    let (mut related, mut inline) = (Vec::new(), Vec::new());
    for label in &diagnostic.related {
        let location = locations.location(label.span.clone());
        if client.shows_related_places {
            related.push(json!({ "location": location, "message": label.message }));
            continue;
        }
        let (line, uri) =
            (1 + location["range"]["start"]["line"].as_u64().unwrap_or(0), locations.uri(label.span.clone()));
        let file = if uri == locations.uri(diagnostic.span.clone()) { String::new() } else { format!(" of {uri}") };
        inline.push(format!("line {line}{file}: {}", label.message));
    }
    let lines =
        Vec::from_iter([diagnostic.message.clone()].into_iter().chain(label).chain(inline).chain(notes).chain(help));
    let mut converted = json!({
        "range": locations.range(diagnostic.span.clone()),
        "severity": if diagnostic.is_error() { 1 } else { 2 },
        "code": diagnostic.code,
        "source": "cocor",
        "message": lines.join("\n"),
    });
    if client.shows_related_places {
        converted["relatedInformation"] = related.into();
    }
    converted
}
