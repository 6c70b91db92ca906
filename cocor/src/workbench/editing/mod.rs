//! Takes the text that an editor holds and gives what it shows: diagnostics, hovers, completions and edits. Requests and
//! answers are in the form of the Language Server Protocol.

mod changes;
mod client;
pub mod diagnostics;
mod document;
pub mod highlights;
mod includers;
mod insight;
mod names;
pub mod open_text;
pub mod positions;
pub mod semantic_tokens;

use serde_json::Value;

pub use client::Client;
pub use document::{Document, Settings};
pub use includers::{references_in_all, rename_in_all};

/// The result of a request, or what to tell the user instead.
pub type Answer = Result<Value, String>;

/// What answers the request `method`, given its parameters.
pub fn handler(method: &str) -> Option<fn(&Document, &Value) -> Answer> {
    Some(match method.strip_prefix("textDocument/")? {
        "hover" => insight::hover,
        "definition" => insight::definition,
        "references" => insight::references,
        "documentSymbol" => insight::symbols,
        "completion" => insight::completion,
        "prepareRename" => changes::prepare_rename,
        "rename" => changes::rename,
        "formatting" => changes::formatting,
        "codeAction" => changes::quick_fixes,
        _ => return None,
    })
}
