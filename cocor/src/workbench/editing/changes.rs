//! The requests that give edits: rename, formatting and quick fixes.

use cocor_runtime::internal::quote;
use indexmap::IndexMap;
use serde_json::{Value, json};

use super::document::Document;
use super::insight::mention;
use super::names::{Mention, Names, Space};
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
    if new != old.name && meets_parameter(document.names(), old, new) {
        return Err(format!("{} would be both a parameter and a symbol in one rule", quote(new)));
    }
    let (locations, mut changes) = (document.locations(), IndexMap::<_, Vec<Value>>::new());
    for mention in document.names().like(&old.name, old.space) {
        let edit = json!({ "range": locations.range(mention.span), "newText": new });
        changes.entry(locations.uri(mention.span)).or_default().push(edit);
    }
    Ok(json!({ "changes": Value::from_iter(changes) }))
}

/// Whether, with `old` called `new`, a parameter would hide a symbol that its rule uses.
fn meets_parameter(names: &Names, old: &Mention, new: &str) -> bool {
    match old.space {
        Space::Sets => false,
        Space::Parameters(_) => names.like(new, Space::Symbols).any(|symbol| old.is_parameter_at(symbol.span.start)),
        Space::Symbols => {
            names.mentions.iter().filter(|other| other.name == new && other.defines.is_some()).any(|parameter| {
                names.like(&old.name, Space::Symbols).any(|symbol| parameter.is_parameter_at(symbol.span.start))
            })
        }
    }
}

/// A grammar with syntax errors is left quietly, as an editor may ask on every save.
pub fn formatting(document: &Document, _: &Value) -> Answer {
    Ok(format::format(&document.text).ok().map(|text| document.edits_to(&text)).into())
}

/// For each fault in the range, the rewrite of its nonterminal; and then that of the whole grammar.
pub fn quick_fixes(document: &Document, parameters: &Value) -> Answer {
    let (checked, locations) = (document.checked(), document.locations());
    let only = parameters["context"]["only"].as_array();
    let is_wanted = document.client.takes_actions
        && only.is_none_or(|only| only.iter().any(|kind| kind == "quickfix" || kind == ""));
    let Some((grammar, _)) =
        checked.analysed.as_ref().filter(|_| is_wanted && repairs::is_rewritable(checked) && is_cocol(document))
    else {
        return Ok(json!([]));
    };
    let range = document.positions().span(&parameters["range"]);
    let mut faults: IndexMap<NonterminalId, Vec<Value>> = IndexMap::new();
    for found in
        checked.diagnostics.iter().filter(|found| found.span.start <= range.end && range.start <= found.span.end)
    {
        if matches!(found.code, "ll1-conflict" | "left-recursion" | "circular")
            && let Some(owner) = owner(grammar, found.span.start)
        {
            faults.entry(owner).or_default().push(diagnostics::one(document.client, &locations, found));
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

/// The production that `offset` is in. Its alternatives may lie far from its name, where `|=` has added them.
fn owner(grammar: &Grammar, offset: usize) -> Option<NonterminalId> {
    let starts = grammar.productions().flat_map(|(id, production)| {
        let alternatives = production.body.alternatives.iter().map(|sequence| sequence.span.start);
        alternatives.chain([production.span.start]).map(move |start| (start, id))
    });
    starts.filter(|&(start, _)| start <= offset).max().map(|(_, id)| id)
}
