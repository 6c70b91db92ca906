//! The requests that change nothing: hover, definition, references, symbols and completion.

use std::collections::HashSet;

use indexmap::IndexSet;
use serde_json::{Value, json};

use super::Answer;
use super::client::Client;
use super::document::Document;
use super::names::{Mention, Sort, Space};
use crate::generator::grammar::Notation;
use crate::generator::read;
use crate::workbench::report::ambiguities::Ambiguities;
use crate::workbench::report::{lookaheads, repairs, sets};

/// What may be written among the names of a production, and among those of sets.
const PRODUCTION_WORDS: [&str; 18] = [
    "ANY",
    "EOF",
    "IF",
    "KEYWORDS",
    "LEFT",
    "LEVEL",
    "LOOKAHEAD",
    "NEWLINE",
    "NEXT",
    "NONASSOC",
    "NOT",
    "OVERRIDE",
    "POSTFIX",
    "PREFER",
    "PREFIX",
    "RIGHT",
    "SYNC",
    "WEAK",
];
const LEXICAL_WORDS: [&str; 17] = [
    "ANY",
    "CHARACTERS",
    "CHR",
    "COMMENTS",
    "CONTEXT",
    "FROM",
    "IGNORE",
    "INCLUDE",
    "NESTED",
    "NOT",
    "OVERRIDE",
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
    /// Its name, its `SymbolKind` and its `CompletionItemKind`: those of a constant, a member, a function and a
    /// variable, or of a value and a field where the client knows no better.
    fn in_the_protocol(self, client: Client) -> (&'static str, u8, u8) {
        let (symbols, completions) = (client.knows_new_symbol_kinds, client.knows_new_completion_kinds);
        match self {
            Sort::Set => ("character set", 14, if completions { 21 } else { 12 }),
            Sort::Token => ("token", if symbols { 22 } else { 8 }, if completions { 20 } else { 5 }),
            Sort::Nonterminal => ("nonterminal", 12, 3),
            Sort::Parameter => ("parameter", 13, 6),
        }
    }
}

pub fn mention<'a>(document: &'a Document, parameters: &Value) -> Option<&'a Mention> {
    document.names().at(document.locations().offset(parameters))
}

fn locations<'a>(document: &Document, mentions: impl Iterator<Item = &'a Mention>) -> Value {
    let locations = document.locations();
    mentions.map(|mention| locations.location(mention.span)).collect()
}

pub fn hover(document: &Document, parameters: &Value) -> Answer {
    let hover = || {
        let mention = mention(document, parameters)?;
        let definitions = || document.names().like(&mention.name, mention.space).filter_map(|other| other.defines);
        let (sort, first) = definitions().next()?;
        // Only the instances of a rule with parameters have sets.
        let has_parameters = document.names().mentions.iter().any(|other| other.space == Space::Parameters(first));
        let analysed = document.checked().analysed.as_ref().filter(|_| sort == Sort::Nonterminal && !has_parameters);
        let facts = analysed.and_then(|(grammar, analysis)| {
            let (id, _) = grammar.productions().find(|(_, production)| production.name == mention.name)?;
            Some(format!(
                "{}\n\n{}",
                repairs::production(grammar, id, ""),
                sets::of_one(grammar, &analysis.sets, id).trim_end()
            ))
        });
        let text = facts.unwrap_or_else(|| {
            let joined = document.checked().source.joined_text();
            Vec::from_iter(definitions().map(|(_, whole)| &joined[whole.range()])).join("\n")
        });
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
    let Some(mention) = mention(document, parameters) else {
        return Ok(included_file(document, parameters).into_iter().collect());
    };
    let all = document.names().like(&mention.name, mention.space);
    Ok(locations(document, all.filter(|mention| mention.defines.is_some())))
}

/// The start of the file whose path the cursor is in.
fn included_file(document: &Document, parameters: &Value) -> Option<Value> {
    let (source, locations) = (&document.checked().source, document.locations());
    let (links, offset) = (&source.included()?.links, locations.offset(parameters));
    let paths = read::parse(source.text()).0?.file.includes;
    let path = paths.into_iter().find(|path| path.span.range().contains(&offset))?;
    let (start, _) = source.files().nth(*links.get(&(0, path.text))?.as_ref().ok()?)?;
    Some(locations.location(start..start))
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
    let is_listed = |mention: &&Mention| {
        document.checked().source.owns(mention.span.start) && !matches!(mention.space, Space::Parameters(_))
    };
    Ok(document.names().mentions.iter().filter(is_listed).filter_map(symbol).collect())
}

pub fn completion(document: &Document, parameters: &Value) -> Answer {
    if let Some((grammar, _)) = document.checked().analysed.as_ref().filter(|(own, _)| own.notation != Notation::Cocol)
    {
        let (detail, _, kind) = Sort::Nonterminal.in_the_protocol(document.client);
        let written = grammar.productions.iter().filter_map(|production| document.text.get(production.span.range()));
        let labels = IndexSet::<&str>::from_iter(written).into_iter().filter(|label| !label.is_empty());
        return Ok(labels.map(|label| json!({ "label": label, "detail": detail, "kind": kind })).collect());
    }
    let offset = document.positions().offset(&parameters["position"]);
    let Some(space) = document.names().space_at(offset) else { return Ok(json!([])) };
    let (mut offered, mut labels) = (Vec::new(), HashSet::new());
    for mention in
        document.names().mentions.iter().filter(|mention| mention.space == space || mention.is_parameter_at(offset))
    {
        if let Some((sort, _)) = mention.defines
            && labels.insert(&*mention.name)
        {
            let (detail, _, kind) = sort.in_the_protocol(document.client);
            offered.push(json!({ "label": mention.name, "detail": detail, "kind": kind }));
        }
    }
    let words = if space == Space::Symbols { &PRODUCTION_WORDS[..] } else { &LEXICAL_WORDS };
    offered.extend(
        words.iter().filter(|word| !labels.contains(*word)).map(|word| json!({ "label": word, "kind": KEYWORD })),
    );
    Ok(offered.into())
}
