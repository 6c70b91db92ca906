//! What an assistant gives, in the forms of the Language Server Protocol.

use cocor_runtime::{Diagnostic, Span};
use serde_json::{Value, json};

use super::outline::Symbol;
use super::{Assistant, Class, Text, regions};
use crate::generator::grammar::EditorRole;
use crate::workbench::editing::positions::{Locations, Positions};
use crate::workbench::editing::{Client, diagnostics, semantic_tokens};

/// Each error that gets a quick fix costs a parse of the text.
const MOST_FIXES: usize = 10;

/// A client reads these by recursion.
const DEEPEST: usize = 50;

/// The protocol's types of token, for the roles from `Keyword` on, in order.
const TOKEN_TYPES: [&str; 16] = [
    "keyword",
    "string",
    "number",
    "comment",
    "operator",
    "variable",
    "enumMember",
    "property",
    "function",
    "method",
    "type",
    "class",
    "struct",
    "enum",
    "interface",
    "namespace",
];

/// A text as one client sees it. Its name is its URI.
pub struct View<'a> {
    pub assistant: &'a Assistant<'a>,
    pub text: &'a Text,
    pub client: Client,
    /// As the editor has them.
    pub line_end: &'a str,
}

/// What the server offers a client.
pub fn offer(client: Client) -> Value {
    json!({
        "positionEncoding": client.encoding.name(),
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "completionProvider": {},
        "documentSymbolProvider": true,
        "foldingRangeProvider": true,
        "selectionRangeProvider": true,
        "codeActionProvider": if client.takes_actions { json!({ "codeActionKinds": ["quickfix"] }) } else { json!(true) },
        "semanticTokensProvider": { "legend": { "tokenTypes": TOKEN_TYPES, "tokenModifiers": [] }, "full": true },
    })
}

/// What answers the request `method`, given its parameters.
pub fn handler(method: &str) -> Option<fn(&View, &Value) -> Value> {
    Some(match method.strip_prefix("textDocument/")? {
        "codeAction" => |view, parameters| view.quick_fixes(parameters),
        "completion" => |view, parameters| view.completion(parameters),
        "documentSymbol" => |view, _| view.symbols(),
        "foldingRange" => |view, _| view.folds(),
        "selectionRange" => |view, parameters| view.selections(parameters),
        "semanticTokens/full" => |view, _| view.semantic_tokens(),
        _ => return None,
    })
}

impl View<'_> {
    fn positions(&self) -> Positions<'_> {
        Positions::new(self.text.source.text(), self.client.encoding)
    }

    pub fn diagnostics(&self) -> Vec<Value> {
        let locations = Locations::new(&self.text.source, self.client.encoding);
        self.assistant
            .diagnostics(self.text)
            .iter()
            .map(|error| diagnostics::one(self.client, &locations, error))
            .collect()
    }

    /// For the errors on the lines of the range.
    fn quick_fixes(&self, parameters: &Value) -> Value {
        let (positions, locations) = (self.positions(), Locations::new(&self.text.source, self.client.encoding));
        let asked = positions.span(&parameters["range"]);
        let is_near = |error: &&Diagnostic| {
            positions.line(error.span.start) <= positions.line(asked.end)
                && positions.line(asked.start) <= positions.line(error.span.end)
        };
        let errors = Vec::from_iter(self.assistant.diagnostics(self.text).iter().filter(is_near).take(MOST_FIXES));
        let actions = self.assistant.fixes(self.text, &errors).into_iter().map(|(error, fix)| {
            let edit = |(span, new): (Span, String)| json!({ "range": positions.range(span), "newText": new.replace('\n', self.line_end) });
            json!({
                "title": fix.title,
                "kind": "quickfix",
                "isPreferred": !fix.is_guess,
                "diagnostics": [diagnostics::one(self.client, &locations, error)],
                "edit": { "changes": { self.text.source.name(): Value::from_iter(fix.edits.into_iter().map(edit)) } },
            })
        });
        actions.collect()
    }

    fn completion(&self, parameters: &Value) -> Value {
        let positions = self.positions();
        let completions = self.assistant.completions(self.text, positions.offset(&parameters["position"]));
        let range = positions.range(completions.typed);
        let items = completions.items.into_iter().map(|(label, class)| {
            let (kind, rank) = match class {
                Class::Name => (6, 0),
                Class::Keyword => (14, 1),
                _ => (if self.client.knows_new_completion_kinds { 24 } else { 1 }, 2),
            };
            let edit = json!({ "range": range, "newText": label });
            json!({ "sortText": format!("{rank}{label}"), "label": label, "kind": kind, "textEdit": edit })
        });
        items.collect()
    }

    fn symbols(&self) -> Value {
        let (positions, symbols) = (self.positions(), self.assistant.outline(self.text));
        let name = |symbol: &Symbol| &self.text.source.text()[symbol.name.clone()];
        let about = |symbol: &Symbol| json!({ "name": name(symbol), "kind": self.symbol_kind(symbol.role) });
        if !self.client.nests_symbols {
            let flat = symbols.iter().filter(|symbol| symbol.is_listed).map(|symbol| {
                let mut flat = about(symbol);
                flat["location"] =
                    json!({ "uri": self.text.source.name(), "range": positions.range(symbol.span.clone()) });
                symbol.parent.inspect(|&parent| flat["containerName"] = name(&symbols[parent]).into());
                flat
            });
            return flat.collect();
        }
        let mut depths = Vec::new();
        symbols.iter().for_each(|symbol| depths.push(symbol.parent.map_or(0, |parent| depths[parent] + 1)));
        // The children of each symbol, and at the end the outermost ones, all in reverse.
        let mut children = vec![Vec::new(); symbols.len() + 1];
        for (index, symbol) in
            symbols.iter().enumerate().rev().filter(|(index, own)| own.is_listed && depths[*index] < DEEPEST)
        {
            let mut nested = about(symbol);
            nested["range"] = positions.range(symbol.span.clone());
            nested["selectionRange"] = positions.range(symbol.name.clone());
            nested["children"] = children[index].drain(..).rev().collect();
            children[symbol.parent.unwrap_or(symbols.len())].push(nested);
        }
        children[symbols.len()].drain(..).rev().collect()
    }

    fn symbol_kind(&self, role: EditorRole) -> u8 {
        match role {
            EditorRole::Module => 2,
            EditorRole::Method => 6,
            EditorRole::Property => 7,
            EditorRole::Enum => 10,
            EditorRole::Interface => 11,
            EditorRole::Function => 12,
            EditorRole::Variable => 13,
            EditorRole::Constant => 14,
            EditorRole::Struct if self.client.knows_new_symbol_kinds => 23,
            _ => 5,
        }
    }

    fn folds(&self) -> Value {
        let folds = regions::folds(self.assistant.syntax(self.text), self.text.source.text()).into_iter().map(|fold| {
            let mut range = json!({ "startLine": fold.first, "endLine": fold.last });
            fold.is_comment.then(|| range["kind"] = "comment".into());
            range
        });
        folds.collect()
    }

    fn selections(&self, parameters: &Value) -> Value {
        let (positions, syntax) = (self.positions(), self.assistant.syntax(self.text));
        let at = |position: &Value| {
            let spans = regions::selections(syntax, self.text.source.text(), positions.offset(position));
            spans.into_iter().take(DEEPEST).rev().fold(Value::Null, |parent, span| {
                let mut selection = json!({ "range": positions.range(span) });
                (!parent.is_null()).then(|| selection["parent"] = parent);
                selection
            })
        };
        parameters["positions"].as_array().into_iter().flatten().map(at).collect()
    }

    fn semantic_tokens(&self) -> Value {
        let tokens = self
            .assistant
            .colours(self.text)
            .into_iter()
            .map(|(span, role)| (span, [role as u64 - EditorRole::Keyword as u64, 0]));
        semantic_tokens::encode(self.text.source.text(), self.client.encoding, tokens)
    }
}
