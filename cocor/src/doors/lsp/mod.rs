//! The language server, over standard input and output. It keeps each open grammar, and answers from that.

mod transport;

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use cocor_runtime::with_stack;
use serde_json::{Value, json};

use crate::generator::limits;
use crate::workbench::editing::{self, Client, Document, diagnostics};
use transport::{Failure, Message, respond};

/// Gives whether the client asked for a shutdown before it went.
pub fn serve() -> bool {
    let incoming = transport::incoming();
    let (mut server, mut is_shut_down): (Option<Server>, _) = (None, false);
    let mut next = incoming.recv().ok();
    while let Some(Message { id, method, parameters }) = next.filter(|message| message.method != "exit") {
        let refused = |code, reason: &str| Err((code, reason.to_owned()));
        match (id, &mut server) {
            (Some(id), _) if is_shut_down => respond(id, refused(Failure::InvalidRequest, "the server is shut down")),
            (Some(id), None) if method == "initialize" => {
                let client = Client::new(&parameters["capabilities"]);
                let about = json!({ "name": "cocor", "version": env!("CARGO_PKG_VERSION") });
                respond(id, Ok(json!({ "capabilities": client.offer(), "serverInfo": about })));
                let (documents, stale, published) = Default::default();
                server = Some(Server { client, documents, stale, published, count: 0 });
            }
            (Some(id), None) => respond(id, refused(Failure::NotInitialized, "`initialize` must come first")),
            (Some(id), Some(_)) if method == "initialize" => {
                respond(id, refused(Failure::InvalidRequest, "the server is initialized already"))
            }
            (Some(id), Some(running)) if method == "shutdown" => {
                // Explanations that are under way are dropped.
                _ = running.published.lock().map(|mut published| published.clear());
                (server, is_shut_down) = (None, true);
                respond(id, Ok(Value::Null));
            }
            (Some(id), Some(server)) => respond(id, server.answer(&method, &parameters)),
            (None, Some(server)) => _ = server.take_note(&method, &parameters),
            (None, None) => {}
        }
        // While keystrokes are waiting, their diagnostics would be out of date before they were seen.
        next = incoming.try_recv().ok().or_else(|| {
            server.iter_mut().for_each(Server::publish);
            incoming.recv().ok()
        });
    }
    is_shut_down
}

struct Server {
    client: Client,
    documents: HashMap<String, Document>,
    /// The documents whose diagnostics are due, each with whether to explain its conflicts too.
    stale: HashMap<String, bool>,
    /// For each open document, the number of its last publication. An explanation for an older one is dropped.
    published: Arc<Mutex<HashMap<String, usize>>>,
    count: usize,
}

impl Server {
    fn take_note(&mut self, method: &str, params: &Value) -> Option<()> {
        let (about, uri) = (&params["textDocument"], params["textDocument"]["uri"].as_str()?.to_owned());
        let version = about["version"].clone();
        match method.strip_prefix("textDocument/")? {
            "didOpen" => {
                self.documents.insert(uri.clone(), Document::new(&uri, about["text"].as_str()?, version, self.client));
                self.stale.insert(uri, true);
            }
            "didChange" => {
                self.documents.get_mut(&uri)?.change(params["contentChanges"].as_array()?, version);
                self.stale.insert(uri, false);
            }
            "didSave" => _ = self.stale.insert(uri, true),
            "didClose" => {
                self.documents.remove(&uri);
                self.published.lock().ok()?.remove(&uri);
                transport::publish(json!({ "uri": uri, "diagnostics": [] }));
            }
            _ => {}
        }
        Some(())
    }

    fn publish(&mut self) {
        for (uri, explains) in std::mem::take(&mut self.stale) {
            let (Some(document), Ok(mut published)) = (self.documents.get(&uri), self.published.lock()) else {
                continue;
            };
            self.count += 1;
            published.insert(uri.clone(), self.count);
            let Ok(brief) = catch_unwind(AssertUnwindSafe(|| diagnostics::brief(document))) else { continue };
            transport::publish(brief);
            if explains && (document.checked().conflict_count() > 0 || document.checked().goes_beyond_ll1()) {
                self.explain_later(document.copy(), self.count);
            }
        }
    }

    /// The searches may take seconds, so they have a thread of their own.
    fn explain_later(&self, document: Document, count: usize) {
        let published = self.published.clone();
        std::thread::spawn(move || {
            let uri = document.uri.clone();
            let explained = with_stack(limits::STACK_BYTES, move || diagnostics::explained(&document));
            if let Ok(published) = published.lock()
                && published.get(&uri) == Some(&count)
            {
                transport::publish(explained);
            }
        });
    }

    fn answer(&self, method: &str, params: &Value) -> Result<Value, (Failure, String)> {
        let handler = editing::handler(method)
            .ok_or_else(|| (Failure::MethodNotFound, format!("cocor does not offer {method}")))?;
        let document = params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri));
        let document = document.ok_or((Failure::InvalidParams, "this document is not open".into()))?;
        match catch_unwind(AssertUnwindSafe(|| handler(document, params))) {
            Ok(answer) => answer.map_err(|reason| (Failure::RequestFailed, reason)),
            Err(_) => Err((Failure::Internal, "cocor has failed, by a fault of its own".into())),
        }
    }
}
