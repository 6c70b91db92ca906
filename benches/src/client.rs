//! An editor with one document, before `cocor lsp`.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

const URI: &str = "file:///text";

pub struct Client {
    server: Child,
    output: BufReader<ChildStdout>,
    version: u32,
}

impl Client {
    /// Its document is empty: opening a grammar would start the searches for explanations, which an edit does not.
    pub fn start(command: &mut Command) -> Client {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("cannot start the server");
        let output = BufReader::new(server.stdout.take().expect("the server has no output"));
        let mut client = Client { server, output, version: 0 };
        let capabilities = json!({ "capabilities": { "general": { "positionEncodings": ["utf-8"] } } });
        client.send(Request::new(0.into(), "initialize".into(), capabilities).into());
        client.tell("initialized", json!({}));
        client.tell("textDocument/didOpen", json!({ "textDocument": { "uri": URI, "version": 0, "text": "" } }));
        client
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().expect("the server has no input")).expect("the server has gone");
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(Notification { method: method.into(), params }.into());
    }

    /// Puts `text` between two places, each a line and a column, or else in the place of all. Gives the number of diagnostics.
    pub fn edit(&mut self, range: Option<[[usize; 2]; 2]>, text: &str) -> usize {
        self.version += 1;
        let positions = range.map(|ends| ends.map(|[line, character]| json!({ "line": line, "character": character })));
        let change =
            json!({ "range": positions.map(|[start, end]| json!({ "start": start, "end": end })), "text": text });
        let document = json!({ "uri": URI, "version": self.version });
        self.tell("textDocument/didChange", json!({ "textDocument": document, "contentChanges": [change] }));
        loop {
            match Message::read(&mut self.output).expect("the server wrote no message") {
                Some(Message::Notification(note)) if note.params["version"] == self.version => {
                    return note.params["diagnostics"].as_array().map_or(0, Vec::len);
                }
                message => assert!(message.is_some(), "the server has gone"),
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).expect("cannot stop the server");
    }
}
