//! The colours and the completions of an input, as `cocor lsp --grammar` gives them.

use cocor_runtime::Source;
use serde_json::{Value, json};

use super::{Offsets, refusal, text};
use crate::generator::grammar::EditorRole;
use crate::workbench::assistant::{Assistant, Text};
use crate::workbench::editing::{Answer, Document};
use crate::workbench::tasks::run::Engine;

fn with_text(document: &Document, request: &Value, work: impl FnOnce(&Assistant, &Text, &Offsets) -> Value) -> Answer {
    let (variant, input) = (Engine::Ll.variant(document.checked()), text(request, "input"));
    let checked = variant.as_ref().unwrap_or(document.checked());
    let assistant = Assistant::new(checked, Some(input.len())).ok_or_else(|| refusal(checked))?;
    let text = assistant.open(Source::new("input", input));
    Ok(work(&assistant, &text, &Offsets::new(text.source.text())))
}

pub fn colour(document: &Document, request: &Value) -> Answer {
    let word = |role: EditorRole| EditorRole::ALL.into_iter().find(|(_, own)| *own == role).map(|(word, _)| word);
    with_text(document, request, |assistant, text, offsets| {
        assistant.colours(text).into_iter().map(|(span, role)| json!([offsets.range(span), word(role)])).collect()
    })
}

pub fn complete(document: &Document, request: &Value) -> Answer {
    with_text(document, request, |assistant, text, offsets| {
        let completions = assistant.completions(text, offsets.byte(request["offset"].as_u64().unwrap_or(0)));
        let labels = Value::from_iter(completions.items.into_iter().map(|(label, _)| label));
        json!({ "typed": offsets.range(completions.typed), "labels": labels })
    })
}
