//! The server for grammars. It keeps each open one, and answers from that.

use std::collections::{HashMap, HashSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use cocor_runtime::with_stack;
use serde_json::{Value, json};

use super::board::Board;
use super::files::EditorFiles;
use super::rustc::CargoCheck;
use super::server::{self, Reply, Server};
use super::transport::{self, Failure};
use crate::generator::limits;
use crate::workbench::editing::{self, Answer, Client, Document, diagnostics, semantic_tokens};

pub struct Grammars {
    client: Client,
    documents: HashMap<String, Document>,
    /// The documents whose diagnostics are due, each with whether to explain its conflicts too.
    stale: HashMap<String, bool>,
    /// Those of them that have been saved, and not changed since.
    saved: HashSet<String>,
    cargo_check: Option<CargoCheck>,
    board: Arc<Mutex<Board>>,
    /// The number of the last check.
    count: usize,
}

impl Grammars {
    pub fn new(client: Client, settings: &Value) -> Grammars {
        let (documents, stale, saved, board) = Default::default();
        Grammars { client, documents, stale, saved, cargo_check: CargoCheck::asked_for(settings), board, count: 0 }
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

    /// So has rustc. What it finds is dropped with the next change, which would move its places.
    fn compile_later(&self, check: CargoCheck, document: Document, count: usize) {
        let board = self.board.clone();
        std::thread::spawn(move || {
            let (found, document) = with_stack(limits::STACK_BYTES, move || {
                (check.run(&document.checked().source).map(|found| diagnostics::all(&document, &found)), document)
            });
            let Ok(mut board) = board.lock() else { return };
            match found {
                _ if !board.is_latest(&document.uri, count) => {}
                Ok(found) => {
                    board.add_from_rustc(&document.uri, found);
                    board.publish();
                }
                Err(reason) => {
                    let message = format!("cocor cannot show rustc's errors: {reason}");
                    transport::notify("window/showMessage", json!({ "type": 2, "message": message }));
                }
            }
        });
    }
}

impl Server for Grammars {
    fn offer(&self) -> Value {
        self.client.offer()
    }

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
                self.saved.remove(&uri);
                self.stale.insert(uri, false);
            }
            "didSave" => {
                let affected = self.documents.values().filter(|document| document.has_file(&uri));
                for document in affected {
                    self.stale.insert(document.uri.clone(), true);
                    self.saved.insert(document.uri.clone());
                }
            }
            "didClose" => {
                self.documents.remove(&uri);
                self.board.lock().ok()?.close(&uri);
            }
            _ => {}
        }
        Some(())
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
            if let Some(check) = &self.cargo_check
                && self.saved.remove(&uri)
                && !document.checked().has_errors()
                && document.checked().diagnostics.iter().all(|found| found.code != "invalid-rust")
            {
                self.compile_later(check.clone(), document.copy(), self.count);
            }
        }
        board.publish();
    }

    fn answer(&mut self, method: &str, params: &Value) -> Reply {
        let handler: fn(&Document, &Value) -> Answer = match method {
            "textDocument/semanticTokens/full" => |document, _| Ok(semantic_tokens::all(document)),
            _ => editing::handler(method).ok_or_else(|| server::unknown(method))?,
        };
        self.refresh_included();
        let document = params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri));
        let document = document.ok_or_else(server::not_open)?;
        let answer = || match method {
            "textDocument/references" => editing::references_in_all(document, self.documents.values(), params),
            "textDocument/rename" => editing::rename_in_all(document, self.documents.values(), params),
            _ => handler(document, params),
        };
        server::guarded(answer)?.map_err(|reason| (Failure::RequestFailed, reason))
    }

    /// Explanations that are under way are dropped.
    fn shut_down(&mut self) {
        _ = self.board.lock().map(|mut board| *board = Board::default());
    }
}
