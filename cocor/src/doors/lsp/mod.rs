//! The language server, over standard input and output. It keeps each open grammar, and answers from that.

mod changes;
mod diagnostics;
mod document;
mod insight;
mod names;
mod positions;

use std::collections::HashMap;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use cocor_runtime::with_stack;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use crate::generator::limits;
use document::Document;
use positions::Encoding;

/// The result of a request, or what to tell the user instead.
type Answer = Result<Value, String>;

/// Gives whether the client asked for a shutdown before it went.
pub fn serve() -> io::Result<bool> {
    let (connection, threads) = Connection::stdio();
    let is_orderly = session(&connection).map_err(io::Error::other)?;
    drop(connection);
    threads.join().map(|()| is_orderly)
}

fn session(connection: &Connection) -> Result<bool, lsp_server::ProtocolError> {
    let (id, parameters) = connection.initialize_start()?;
    let encoding = Encoding::chosen_from(&parameters["capabilities"]["general"]["positionEncodings"]);
    let capabilities = json!({
        "positionEncoding": encoding.name(),
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "documentSymbolProvider": true,
        "completionProvider": {},
        "documentFormattingProvider": true,
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
    });
    let about = json!({ "name": "cocor", "version": env!("CARGO_PKG_VERSION") });
    connection.initialize_finish(id, json!({ "capabilities": capabilities, "serverInfo": about }))?;

    let mut server = Server {
        connection,
        encoding,
        documents: HashMap::new(),
        stale: HashMap::new(),
        published: Arc::default(),
        count: 0,
    };
    for message in &connection.receiver {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => return Ok(true),
            Message::Request(request) => server.send(server.answer(request)),
            Message::Notification(notification) if notification.method == "exit" => break,
            Message::Notification(notification) => _ = server.take_note(notification),
            Message::Response(_) => {}
        }
        // While keystrokes are waiting, their diagnostics would be out of date before they were seen.
        if connection.receiver.is_empty() {
            server.publish();
        }
    }
    Ok(false)
}

struct Server<'a> {
    connection: &'a Connection,
    encoding: Encoding,
    documents: HashMap<String, Document>,
    /// The documents whose diagnostics are due, each with whether to explain its conflicts too.
    stale: HashMap<String, bool>,
    /// For each open document, the number of its last publication. An explanation for an older one is dropped.
    published: Arc<Mutex<HashMap<String, usize>>>,
    count: usize,
}

impl Server<'_> {
    /// If the client has gone, the loop ends by itself.
    fn send(&self, message: impl Into<Message>) {
        let _ = self.connection.sender.send(message.into());
    }

    fn take_note(&mut self, Notification { method, params }: Notification) -> Option<()> {
        let (about, uri) = (&params["textDocument"], params["textDocument"]["uri"].as_str()?.to_owned());
        let version = about["version"].clone();
        match method.strip_prefix("textDocument/")? {
            "didOpen" => {
                self.documents
                    .insert(uri.clone(), Document::new(&uri, about["text"].as_str()?, version, self.encoding));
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
                self.send(diagnostics::publication(json!({ "uri": uri, "diagnostics": [] })));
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
            self.send(diagnostics::publication(brief));
            if explains && document.checked().conflict_count() > 0 {
                self.explain_later(document.copy(), self.count);
            }
        }
    }

    /// The searches may take seconds, so they have a thread of their own.
    fn explain_later(&self, document: Document, count: usize) {
        let (sender, published) = (self.connection.sender.clone(), self.published.clone());
        std::thread::spawn(move || {
            let uri = document.uri.clone();
            let explained = with_stack(limits::STACK_BYTES, move || diagnostics::explained(&document));
            if let Ok(published) = published.lock()
                && published.get(&uri) == Some(&count)
            {
                let _ = sender.send(diagnostics::publication(explained).into());
            }
        });
    }

    fn answer(&self, Request { id, method, params }: Request) -> Response {
        let handler: fn(&Document, &Value) -> Answer = match method.strip_prefix("textDocument/") {
            Some("hover") => insight::hover,
            Some("definition") => insight::definition,
            Some("references") => insight::references,
            Some("documentSymbol") => insight::symbols,
            Some("completion") => insight::completion,
            Some("prepareRename") => changes::prepare_rename,
            Some("rename") => changes::rename,
            Some("formatting") => changes::formatting,
            Some("codeAction") => changes::quick_fixes,
            _ => {
                return Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("cocor does not offer {method}"),
                );
            }
        };
        let Some(document) = params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri)) else {
            return Response::new_err(id, ErrorCode::InvalidParams as i32, "this document is not open".into());
        };
        match catch_unwind(AssertUnwindSafe(|| handler(document, &params))) {
            Ok(Ok(result)) => Response::new_ok(id, result),
            Ok(Err(reason)) => Response::new_err(id, ErrorCode::RequestFailed as i32, reason),
            Err(_) => {
                Response::new_err(id, ErrorCode::InternalError as i32, "cocor has failed, by a fault of its own".into())
            }
        }
    }
}
