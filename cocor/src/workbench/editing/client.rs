//! What the editor has said that it understands.

use serde_json::{Value, json};

use super::positions::Encoding;

#[derive(Clone, Copy)]
pub struct Client {
    pub encoding: Encoding,
    pub shows_markdown: bool,
    pub shows_related_places: bool,
    pub nests_symbols: bool,
    /// Whether it takes the kinds that the protocol's first version lacked.
    pub knows_new_symbol_kinds: bool,
    pub knows_new_completion_kinds: bool,
    pub takes_actions: bool,
    pub prefers_actions: bool,
    prepares_renames: bool,
    takes_semantic_tokens: bool,
    pub refreshes_semantic_tokens: bool,
}

impl Client {
    pub fn new(capabilities: &Value) -> Client {
        let of = &capabilities["textDocument"];
        Client {
            encoding: Encoding::chosen_from(&capabilities["general"]["positionEncodings"]),
            shows_markdown: of["hover"]["contentFormat"][0] == "markdown",
            shows_related_places: of["publishDiagnostics"]["relatedInformation"] == true,
            nests_symbols: of["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            knows_new_symbol_kinds: of["documentSymbol"]["symbolKind"]["valueSet"].is_array(),
            knows_new_completion_kinds: of["completion"]["completionItemKind"]["valueSet"].is_array(),
            takes_actions: of["codeAction"]["codeActionLiteralSupport"].is_object(),
            prefers_actions: of["codeAction"]["isPreferredSupport"] == true,
            takes_semantic_tokens: of["semanticTokens"].is_object(),
            refreshes_semantic_tokens: capabilities["workspace"]["semanticTokens"]["refreshSupport"] == true,
            prepares_renames: of["rename"]["prepareSupport"] == true,
        }
    }

    /// What the server offers it.
    pub fn offer(self) -> Value {
        let mut offer = json!({
            "positionEncoding": self.encoding.name(),
            "textDocumentSync": { "openClose": true, "change": 2, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "renameProvider": if self.prepares_renames { json!({ "prepareProvider": true }) } else { json!(true) },
            "documentSymbolProvider": true,
            "completionProvider": {},
            "documentFormattingProvider": true,
            "codeActionProvider": if self.takes_actions { json!({ "codeActionKinds": ["quickfix"] }) } else { json!(false) },
        });
        if self.takes_semantic_tokens {
            let types = ["keyword", "function", "enumMember", "string", "variable", "parameter", "comment"];
            let legend = json!({ "tokenTypes": types, "tokenModifiers": ["definition"] });
            offer["semanticTokensProvider"] = json!({ "legend": legend, "full": true });
        }
        offer
    }
}
