//! The language server, over standard input and output. It keeps each open grammar, and answers from that.

mod board;
mod files;
mod transport;

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use cocor_runtime::with_stack;
use serde_json::{Value, json};

use crate::generator::limits;
use crate::workbench::editing::{self, Answer, Client, Document, diagnostics, semantic_tokens};
use board::Board;
use files::EditorFiles;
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
                let (documents, stale, board) = Default::default();
                server = Some(Server { client, documents, stale, board, count: 0 });
            }
            (Some(id), None) => respond(id, refused(Failure::NotInitialized, "`initialize` must come first")),
            (Some(id), Some(_)) if method == "initialize" => {
                respond(id, refused(Failure::InvalidRequest, "the server is initialized already"))
            }
            (Some(id), Some(running)) if method == "shutdown" => {
                // Explanations that are under way are dropped.
                _ = running.board.lock().map(|mut board| *board = Board::default());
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
    board: Arc<Mutex<Board>>,
    /// The number of the last check.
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
            "didSave" => {
                let affected = self.documents.values().filter(|document| document.has_file(&uri));
                self.stale.extend(affected.map(|document| (document.uri.clone(), true)));
            }
            "didClose" => {
                self.documents.remove(&uri);
                self.board.lock().ok()?.close(&uri);
            }
            _ => {}
        }
        Some(())
    }

    /// Gives each document the files that it includes, as they are now in the editor or else on the disk.
    fn refresh_included(&mut self) {
        let files = EditorFiles::new(&self.documents);
        let gather = |document: &Document| catch_unwind(AssertUnwindSafe(|| document.gather(&files))).unwrap_or(None);
        let gathered = Vec::from_iter(self.documents.values().map(|document| (document.uri.clone(), gather(document))));
        for (uri, included) in gathered {
            if self.documents.get_mut(&uri).is_some_and(|document| document.include(included)) {
                self.stale.entry(uri).or_insert(false);
            }
        }
    }

    fn publish(&mut self) {
        self.refresh_included();
        let Ok(mut board) = self.board.lock() else { return };
        for (uri, explains) in std::mem::take(&mut self.stale) {
            let Some(document) = self.documents.get(&uri) else { continue };
            self.count += 1;
            let Ok(brief) = catch_unwind(AssertUnwindSafe(|| diagnostics::brief(document))) else { continue };
            board.put(document, self.count, brief);
            if explains && (document.checked().conflict_count() > 0 || document.checked().goes_beyond_ll1()) {
                self.explain_later(document.copy(), self.count);
            }
        }
        board.publish();
    }

    /// The searches may take seconds, so they have a thread of their own.
    fn explain_later(&self, document: Document, count: usize) {
        let board = self.board.clone();
        std::thread::spawn(move || {
            let (explained, document) =
                with_stack(limits::STACK_BYTES, move || (diagnostics::explained(&document), document));
            if let Ok(mut board) = board.lock()
                && board.is_latest(&document.uri, count)
            {
                board.put(&document, count, explained);
                board.publish();
            }
        });
    }

    fn answer(&mut self, method: &str, params: &Value) -> Result<Value, (Failure, String)> {
        let handler: fn(&Document, &Value) -> Answer = match method {
            "textDocument/semanticTokens/full" => |document, _| Ok(semantic_tokens::all(document)),
            _ => editing::handler(method)
                .ok_or_else(|| (Failure::MethodNotFound, format!("cocor does not offer {method}")))?,
        };
        self.refresh_included();
        let document = params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri));
        let document = document.ok_or((Failure::InvalidParams, "this document is not open".into()))?;
        let answer = || match method {
            "textDocument/references" => editing::references_in_all(document, self.documents.values(), params),
            "textDocument/rename" => editing::rename_in_all(document, self.documents.values(), params),
            _ => handler(document, params),
        };
        match catch_unwind(AssertUnwindSafe(answer)) {
            Ok(answer) => answer.map_err(|reason| (Failure::RequestFailed, reason)),
            Err(_) => Err((Failure::Internal, "cocor has failed, by a fault of its own".into())),
        }
    }
}
