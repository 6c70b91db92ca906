//! References and renaming over all open grammars that share a name, because they include the file that defines it.

use indexmap::{IndexMap, IndexSet};
use serde_json::{Value, json};

use super::document::Document;
use super::{Answer, changes, insight};

/// Asks `document`, and then each other one that has a file with a definition of the name, there.
fn ask_all<'a>(
    document: &Document,
    open: impl Iterator<Item = &'a Document>,
    parameters: &Value,
    handler: fn(&Document, &Value) -> Answer,
) -> Result<Vec<Value>, String> {
    let mut answers = vec![handler(document, parameters)?];
    if insight::mention(document, parameters).is_none() {
        return Ok(answers);
    }
    let definitions = insight::definition(document, parameters)?;
    let mut others = Vec::from_iter(open.filter(|other| other.uri != document.uri));
    others.sort_by_key(|other| &other.uri);
    for other in others {
        let is_shared = |location: &&Value| location["uri"].as_str().is_some_and(|uri| other.has_file(uri));
        let Some(shared) = definitions.as_array().into_iter().flatten().find(is_shared) else { continue };
        let mut there = parameters.clone();
        there["textDocument"] = json!({ "uri": shared["uri"] });
        there["position"] = shared["range"]["start"].clone();
        answers.push(handler(other, &there).map_err(|reason| format!("in {}, {reason}", other.uri))?);
    }
    Ok(answers)
}

pub fn references_in_all<'a>(
    document: &Document,
    open: impl Iterator<Item = &'a Document>,
    parameters: &Value,
) -> Answer {
    let answers = ask_all(document, open, parameters, insight::references)?;
    let locations: IndexSet<&Value> = answers.iter().filter_map(Value::as_array).flatten().collect();
    Ok(locations.into_iter().cloned().collect())
}

pub fn rename_in_all<'a>(document: &Document, open: impl Iterator<Item = &'a Document>, parameters: &Value) -> Answer {
    let answers = ask_all(document, open, parameters, changes::rename)?;
    // All that have a file make the same edits in it.
    let changes: IndexMap<&String, &Value> =
        answers.iter().filter_map(|edit| edit["changes"].as_object()).flatten().collect();
    Ok(json!({ "changes": Value::from_iter(changes.into_iter().map(|(uri, edits)| (uri, edits.clone()))) }))
}
