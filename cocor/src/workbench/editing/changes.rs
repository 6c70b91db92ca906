//! The requests that give edits: rename, formatting and quick fixes.

use cocor_runtime::internal::quote;
use serde_json::{Value, json};

use super::document::Document;
use super::insight::mention;
use super::names::Mention;
use super::{Answer, diagnostics};
use crate::generator::grammar::{Grammar, NonterminalId, Notation};
use crate::workbench::format;
use crate::workbench::notation::cocol_name;
use crate::workbench::report::repairs;

/// The most nonterminals that get a quick fix of their own in one answer.
const MOST_FIXES: usize = 3;

fn is_cocol(document: &Document) -> bool {
    document.checked().analysed.as_ref().is_none_or(|(grammar, _)| grammar.notation == Notation::Cocol)
}

fn workspace_edit(document: &Document, edits: Vec<Value>) -> Value {
    json!({ "changes": { &document.uri: edits } })
}

fn renamed<'a>(document: &'a Document, parameters: &Value) -> Result<&'a Mention, String> {
    match mention(document, parameters) {
        _ if !is_cocol(document) => Err("only a grammar in Cocol can be renamed in".into()),
        Some(mention) if mention.name != "EOF" => Ok(mention),
        _ => Err("there is no name of the grammar's own here".into()),
    }
}

pub fn prepare_rename(document: &Document, parameters: &Value) -> Answer {
    Ok(document.positions().range(renamed(document, parameters)?.span))
}

pub fn rename(document: &Document, parameters: &Value) -> Answer {
    let (old, new) = (renamed(document, parameters)?, parameters["newName"].as_str().unwrap_or_default());
    if new.is_empty() || cocol_name(new, |_| false) != new {
        return Err(format!("{} cannot be a name in Cocol", quote(new)));
    }
    // A name that is not defined may well be a slip for one that is.
    let is_defined = |name| document.names().like(name, old.space).any(|mention| mention.defines.is_some());
    if new != old.name && is_defined(new) && is_defined(&old.name) {
        return Err(format!("{} is defined already", quote(new)));
    }
    let positions = document.positions();
    let edit = |mention: &Mention| json!({ "range": positions.range(mention.span), "newText": new });
    Ok(workspace_edit(document, document.names().like(&old.name, old.space).map(edit).collect()))
}

/// A grammar with syntax errors is left quietly, as an editor may ask on every save.
pub fn formatting(document: &Document, _: &Value) -> Answer {
    Ok(format::format(&document.text).ok().map(|text| document.edits_to(&text)).into())
}

/// For each fault in the range, the rewrite of its nonterminal; and then that of the whole grammar.
pub fn quick_fixes(document: &Document, parameters: &Value) -> Answer {
    let (checked, positions) = (document.checked(), document.positions());
    let only = parameters["context"]["only"].as_array();
    let is_wanted = document.client.takes_actions
        && only.is_none_or(|only| only.iter().any(|kind| kind == "quickfix" || kind == ""));
    let Some((grammar, _)) =
        checked.analysed.as_ref().filter(|_| is_wanted && repairs::is_rewritable(checked) && is_cocol(document))
    else {
        return Ok(json!([]));
    };
    let range = positions.span(&parameters["range"]);
    let mut faults: indexmap::IndexMap<NonterminalId, Vec<Value>> = indexmap::IndexMap::new();
    for found in
        checked.diagnostics.iter().filter(|found| found.span.start <= range.end && range.start <= found.span.end)
    {
        if matches!(found.code, "ll1-conflict" | "left-recursion" | "circular") {
            faults
                .entry(owner(grammar, found.span.start))
                .or_default()
                .push(diagnostics::one(document, &positions, found));
        }
    }
    let whole = (!faults.is_empty()).then_some((None, Vec::new()));
    let (mut actions, mut texts) = (Vec::new(), vec![document.text.clone()]);
    for (focus, mended) in faults.into_iter().take(MOST_FIXES).map(|(id, mended)| (Some(id), mended)).chain(whole) {
        let (rewritten, result) = repairs::fixed(&checked.source, grammar, focus);
        let text = result.source.text().to_owned();
        if repairs::is_rewritable(&result) && !texts.contains(&text) {
            let summary = repairs::summary(grammar, &rewritten).join("; ");
            let title = if focus.is_some() {
                format!("Rewrite {summary}")
            } else {
                "Rewrite all that `cocor fix` can mend".into()
            };
            let edit = workspace_edit(document, document.edits_to(&text));
            let mut action = json!({ "title": title, "kind": "quickfix", "diagnostics": mended, "edit": edit });
            if document.client.prefers_actions {
                action["isPreferred"] = focus.is_some().into();
            }
            actions.push(action);
            texts.push(text);
        }
    }
    Ok(actions.into())
}

/// The production that `offset` is in.
fn owner(grammar: &Grammar, offset: usize) -> NonterminalId {
    NonterminalId(grammar.productions.partition_point(|production| production.span.start <= offset).saturating_sub(1))
}
