//! The requests that change nothing: hover, definition, references, symbols and completion.

use serde_json::{Value, json};

use super::Answer;
use super::client::Client;
use super::document::Document;
use super::names::{Mention, Sort, Space};
use crate::workbench::report::ambiguities::Ambiguities;
use crate::workbench::report::{lookaheads, repairs, sets};

/// What may be written among the names of a production, and among those of sets.
const PRODUCTION_WORDS: [&str; 12] =
    ["ANY", "EOF", "IF", "LEFT", "LOOKAHEAD", "NONASSOC", "POSTFIX", "PREFER", "PREFIX", "RIGHT", "SYNC", "WEAK"];
const LEXICAL_WORDS: [&str; 14] = [
    "ANY",
    "CHARACTERS",
    "CHR",
    "COMMENTS",
    "CONTEXT",
    "FROM",
    "IGNORE",
    "NESTED",
    "PRAGMAS",
    "PRECEDENCE",
    "PRODUCTIONS",
    "TO",
    "TOKENS",
    "UNICODE",
];

/// The protocol's `CompletionItemKind` for a keyword.
const KEYWORD: u8 = 14;

impl Sort {
    /// Its name, its `SymbolKind` and its `CompletionItemKind`: those of a constant, a member and a function,
    /// or of a value and a field where the client knows no better.
    fn in_the_protocol(self, client: Client) -> (&'static str, u8, u8) {
        let (symbols, completions) = (client.knows_new_symbol_kinds, client.knows_new_completion_kinds);
        match self {
            Sort::Set => ("character set", 14, if completions { 21 } else { 12 }),
            Sort::Token => ("token", if symbols { 22 } else { 8 }, if completions { 20 } else { 5 }),
            Sort::Nonterminal => ("nonterminal", 12, 3),
        }
    }
}

pub fn mention<'a>(document: &'a Document, parameters: &Value) -> Option<&'a Mention> {
    document.names().at(document.positions().offset(&parameters["position"]))
}

fn locations<'a>(document: &Document, mentions: impl Iterator<Item = &'a Mention>) -> Value {
    let positions = document.positions();
    mentions.map(|mention| json!({ "uri": document.uri, "range": positions.range(mention.span) })).collect()
}

pub fn hover(document: &Document, parameters: &Value) -> Answer {
    let hover = || {
        let mention = mention(document, parameters)?;
        let (sort, whole) = document.names().like(&mention.name, mention.space).find_map(|other| other.defines)?;
        let analysed = document.checked().analysed.as_ref().filter(|_| sort == Sort::Nonterminal);
        let facts = analysed.and_then(|(grammar, analysis)| {
            let (id, _) = grammar.productions().find(|(_, production)| production.name == mention.name)?;
            Some(format!(
                "{}\n\n{}",
                repairs::production(grammar, id, ""),
                sets::of_one(grammar, &analysis.sets, id).trim_end()
            ))
        });
        let text = facts.unwrap_or_else(|| document.text[whole.range()].into());
        // A longer fence than any in the text keeps it text.
        let fence = "`".repeat(3.max(1 + text.split(|c| c != '`').map(str::len).max().unwrap_or(0)));
        let contents = match document.client.shows_markdown {
            true => json!({ "kind": "markdown", "value": format!("{fence}cocol\n{text}\n{fence}") }),
            false => json!({ "kind": "plaintext", "value": text }),
        };
        Some(json!({ "contents": contents, "range": document.positions().range(mention.span) }))
    };
    let cost = || {
        let (positions, costs) = (document.positions(), lookaheads::costs(document.checked(), &Ambiguities::new()));
        let offset = positions.offset(&parameters["position"]);
        let cost = costs.iter().find(|cost| (cost.span.start..=cost.span.end).contains(&offset))?;
        Some(json!({ "contents": { "kind": "plaintext", "value": cost.words() }, "range": positions.range(cost.span) }))
    };
    Ok(hover().or_else(cost).into())
}

pub fn definition(document: &Document, parameters: &Value) -> Answer {
    let all = mention(document, parameters)
        .into_iter()
        .flat_map(|mention| document.names().like(&mention.name, mention.space));
    Ok(locations(document, all.filter(|mention| mention.defines.is_some())))
}

pub fn references(document: &Document, parameters: &Value) -> Answer {
    let all = mention(document, parameters)
        .into_iter()
        .flat_map(|mention| document.names().like(&mention.name, mention.space));
    Ok(locations(
        document,
        all.filter(|mention| mention.defines.is_none() || parameters["context"]["includeDeclaration"] == true),
    ))
}

pub fn symbols(document: &Document, _: &Value) -> Answer {
    let positions = document.positions();
    let symbol = |mention: &Mention| {
        let ((detail, kind, _), whole) =
            mention.defines.map(|(sort, whole)| (sort.in_the_protocol(document.client), whole))?;
        let (range, selection) = (positions.range(whole), positions.range(mention.span));
        Some(match document.client.nests_symbols {
            true => {
                json!({ "name": mention.name, "detail": detail, "kind": kind, "range": range, "selectionRange": selection })
            }
            false => json!({ "name": mention.name, "kind": kind, "location": { "uri": document.uri, "range": range } }),
        })
    };
    Ok(document.names().mentions.iter().filter_map(symbol).collect())
}

pub fn completion(document: &Document, parameters: &Value) -> Answer {
    let Some(space) = document.names().space_at(document.positions().offset(&parameters["position"])) else {
        return Ok(json!([]));
    };
    let name = |mention: &Mention| {
        let (detail, _, kind) = mention.defines.filter(|_| mention.space == space)?.0.in_the_protocol(document.client);
        Some(json!({ "label": mention.name, "detail": detail, "kind": kind }))
    };
    let words = if space == Space::Symbols { &PRODUCTION_WORDS[..] } else { &LEXICAL_WORDS };
    let words = words.iter().map(|word| json!({ "label": word, "kind": KEYWORD }));
    Ok(document.names().mentions.iter().filter_map(name).chain(words).collect())
}
