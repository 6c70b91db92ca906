//! A client for `cocor lsp`, over its standard input and output.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

pub const URI: &str = "file:///gr%C3%B6%C3%9Fe.atg";

/// An editor with one document, whose text it keeps as the server should.
pub struct Editor {
    pub server: Child,
    pub output: BufReader<ChildStdout>,
    pub encoding: &'static str,
    pub text: String,
    pub version: i32,
    pub folder: Sandbox,
}

impl Editor {
    pub fn open(text: &str, encoding: &'static str) -> Editor {
        let abilities = json!({
            "hover": { "contentFormat": ["markdown"] },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "codeAction": { "codeActionLiteralSupport": {} },
            "publishDiagnostics": { "relatedInformation": true },
        });
        Editor::with(text, encoding, abilities)
    }

    pub fn with(text: &str, encoding: &'static str, abilities: Value) -> Editor {
        Editor::start(Sandbox::new(), "--stdio --clientProcessId=1", text, encoding, abilities)
    }

    /// It has sent nothing yet.
    pub fn launch(folder: Sandbox, flags: &str, text: &str, encoding: &'static str) -> Editor {
        let mut server =
            folder.command(&format!("cocor lsp {flags}")).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        Editor { server, output, encoding, text: text.into(), version: 0, folder }
    }

    pub fn start(folder: Sandbox, flags: &str, text: &str, encoding: &'static str, abilities: Value) -> Editor {
        let mut editor = Editor::launch(folder, flags, text, encoding);
        let offers = if encoding == "utf-16" { json!(null) } else { json!(["latin-1", encoding]) };
        let answer = editor.call(
            "initialize",
            json!({ "capabilities": { "general": { "positionEncodings": offers }, "textDocument": abilities } }),
        );
        assert_eq!(answer.unwrap()["capabilities"]["positionEncoding"], encoding);
        editor.tell("initialized", json!({}));
        editor.tell("textDocument/didOpen", json!({ "textDocument": { "uri": URI, "version": 0, "text": text } }));
        editor
    }

    pub fn tell(&mut self, method: &str, params: Value) {
        Message::from(Notification { method: method.into(), params })
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
    }

    pub fn wait_for<T>(&mut self, pick: impl Fn(Message) -> Option<T>) -> T {
        std::iter::repeat_with(|| Message::read(&mut self.output).unwrap().unwrap()).find_map(pick).unwrap()
    }

    pub fn call(&mut self, method: &str, params: Value) -> Result<Value, String> {
        Message::from(Request { id: 1.into(), method: method.into(), params })
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
        let response =
            self.wait_for(|message| if let Message::Response(response) = message { Some(response) } else { None });
        response.response_result.map_err(|error| error.message)
    }

    /// The first diagnostics for the current text whose JSON has `words`.
    pub fn diagnostics(&mut self, words: &str) -> Value {
        let version = self.version;
        self.wait_for(|message| match message {
            Message::Notification(note)
                if note.params["version"] == version && note.params.to_string().contains(words) =>
            {
                Some(note.params["diagnostics"].clone())
            }
            _ => None,
        })
    }

    pub fn position(&self, offset: usize) -> Value {
        let line = self.text[..offset].rsplit('\n').next().unwrap();
        let units = [("utf-8", line.len()), ("utf-16", line.encode_utf16().count()), ("utf-32", line.chars().count())];
        json!({ "line": self.text[..offset].matches('\n').count(), "character": units.iter().find(|unit| unit.0 == self.encoding).unwrap().1 })
    }

    pub fn span(&self, range: &Value) -> std::ops::Range<usize> {
        let offset = |position: &Value| {
            (0..=self.text.len()).find(|&at| self.text.is_char_boundary(at) && self.position(at) == *position).unwrap()
        };
        offset(&range["start"])..offset(&range["end"])
    }

    /// Asks with the cursor where `place` begins.
    pub fn ask(&mut self, method: &str, place: &str, mut params: Value) -> Result<Value, String> {
        let position = self.position(self.text.find(place).unwrap());
        (params["textDocument"], params["range"]) =
            (json!({ "uri": URI }), json!({ "start": position, "end": position }));
        params["position"] = position;
        self.call(&format!("textDocument/{method}"), params)
    }

    /// Applies edits, and tells the server.
    pub fn apply(&mut self, edits: &Value) {
        let mut changes = Vec::new();
        for edit in edits.as_array().unwrap().iter().rev() {
            self.text.replace_range(self.span(&edit["range"]), edit["newText"].as_str().unwrap());
            changes.push(json!({ "range": edit["range"], "text": edit["newText"] }));
        }
        self.version += 1;
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": URI, "version": self.version }, "contentChanges": changes }),
        );
    }

    pub fn replace(&mut self, old: &str, new: &str) {
        let start = self.text.find(old).unwrap();
        self.apply(&json!([{ "range": { "start": self.position(start), "end": self.position(start + old.len()) }, "newText": new }]));
    }

    /// For each entry, the line number and the text of its range.
    pub fn marked(&self, entries: &Value) -> Vec<String> {
        let mark =
            |entry: &Value| format!("{}:{}", entry["range"]["start"]["line"], &self.text[self.span(&entry["range"])]);
        entries.as_array().unwrap().iter().map(mark).collect()
    }

    pub fn quit(mut self) {
        self.call("shutdown", Value::Null).unwrap();
        assert_eq!(self.ask("hover", "", json!({})), Err("the server is shut down".into()));
        self.tell("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}
