//! The server for the language that a grammar describes. It keeps each open text, and answers from that.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::time::Duration;

use cocor_runtime::Source;
use cocor_runtime::internal::with_line_feeds;
use serde_json::{Value, json};

use super::server::{self, Reply, Server};
use super::transport;
use super::watched::Watched;
use crate::workbench::assistant::protocol::{self, View};
use crate::workbench::assistant::{Assistant, Text};
use crate::workbench::editing::{Client, open_text};

pub struct Texts<'a> {
    client: Client,
    grammar: Watched<'a>,
    /// By their URIs.
    documents: BTreeMap<String, Document>,
}

struct Document {
    version: Value,
    /// With LF for its line ends, which changes no position.
    text: String,
    line_end: &'static str,
    /// What has been found out since it or the grammar last changed.
    known: OnceCell<Text>,
    is_published: bool,
}

impl Document {
    fn forget(&mut self) {
        (self.known, self.is_published) = (OnceCell::new(), false);
    }

    fn view<'a>(&'a self, uri: &str, assistant: &'a Assistant<'a>, client: Client) -> View<'a> {
        let text = self.known.get_or_init(|| assistant.open(Source::new(uri, &*self.text)));
        View { assistant, text, client, line_end: self.line_end }
    }
}

impl<'a> Texts<'a> {
    pub fn new(client: Client, grammar: Watched<'a>) -> Self {
        Texts { client, grammar, documents: BTreeMap::new() }
    }

    fn refresh_grammar(&mut self) {
        let had_one =
            self.grammar.assistant().is_some() || self.documents.values().any(|document| document.is_published);
        if server::guarded(|| self.grammar.refresh()) == Ok(true) {
            self.documents.values_mut().for_each(Document::forget);
            (had_one && self.client.refreshes_semantic_tokens)
                .then(|| transport::ask("workspace/semanticTokens/refresh"));
        }
    }
}

impl Server for Texts<'_> {
    /// Not each editor tells of a file that it does not serve, so the grammar is watched from here.
    const PATIENCE: Duration = Duration::from_millis(250);

    fn offer(&self) -> Value {
        protocol::offer(self.client)
    }

    fn take_note(&mut self, method: &str, params: &Value) -> Option<()> {
        let (about, uri) = (&params["textDocument"], params["textDocument"]["uri"].as_str()?);
        let version = about["version"].clone();
        match method.strip_prefix("textDocument/")? {
            "didOpen" => {
                let text = about["text"].as_str()?;
                let (line_end, text) = (open_text::line_end_of(text), with_line_feeds(text));
                self.documents.insert(
                    uri.into(),
                    Document { version, text, line_end, known: OnceCell::new(), is_published: false },
                );
            }
            "didChange" => {
                let (document, changes) = (self.documents.get_mut(uri)?, params["contentChanges"].as_array()?);
                let line_end = open_text::change(&mut document.text, changes, self.client.encoding);
                (document.version, document.line_end) = (version, line_end.unwrap_or(document.line_end));
                document.forget();
            }
            "didClose" => {
                self.documents.remove(uri)?;
                transport::publish(json!({ "uri": uri, "diagnostics": [] }));
            }
            _ => {}
        }
        Some(())
    }

    fn answer(&mut self, method: &str, params: &Value) -> Reply {
        let handler = protocol::handler(method).ok_or_else(|| server::unknown(method))?;
        self.refresh_grammar();
        let open = params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get_key_value(uri));
        let (uri, document) = open.ok_or_else(server::not_open)?;
        let Some(assistant) = self.grammar.assistant() else { return Ok(Value::Null) };
        server::guarded(|| handler(&document.view(uri, assistant, self.client), params))
    }

    fn publish(&mut self) {
        self.refresh_grammar();
        for (uri, document) in self.documents.iter_mut().filter(|(_, document)| !document.is_published) {
            document.is_published = true;
            let diagnose =
                |assistant| server::guarded(|| document.view(uri, assistant, self.client).diagnostics()).ok();
            let diagnostics = self.grammar.assistant().and_then(diagnose).unwrap_or_default();
            transport::publish(json!({ "uri": uri, "version": document.version, "diagnostics": diagnostics }));
        }
    }
}
