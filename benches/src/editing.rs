//! How long the language server takes from a keystroke to its diagnostics.

use std::io::{BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::grammars::large_grammar;
use crate::measure::{race, run, tool};

pub fn editing(grammar: Option<&Path>) {
    let (cocor, text) = (tool("cocor"), large_grammar(grammar));
    let mut file = tempfile::NamedTempFile::new().expect("no temporary file");
    file.write_all(text.as_bytes()).expect("cannot write the grammar");
    let report = run(Command::new(&cocor).args(["check", "--brief", "--format", "json"]).arg(file.path()));
    let report: Value = serde_json::from_str(&report).expect("cocor wrote no JSON");

    let mut server = Command::new(&cocor)
        .arg("lsp")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("cannot start the server");
    let mut input = server.stdin.take().expect("the server has no input");
    let mut output = BufReader::new(server.stdout.take().expect("the server has no output"));
    let mut send = |message: Message| message.write(&mut input).expect("the server has gone");
    let note = |method: &str, params: Value| Message::from(Notification { method: method.into(), params });
    send(Request::new(0.into(), "initialize".into(), json!({ "capabilities": {} })).into());
    send(note("initialized", json!({})));
    // Opening would start the searches for explanations, which an edit does not.
    send(note("textDocument/didOpen", json!({ "textDocument": { "uri": "file:///G.atg", "version": 0, "text": "" } })));

    let mut version = 0;
    let mut edit = || {
        version += 1;
        let start = json!({ "line": 0, "character": 0 });
        let change =
            json!({ "range": { "start": start, "end": start }, "text": if version == 1 { &text } else { " " } });
        send(note(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": "file:///G.atg", "version": version }, "contentChanges": [change] }),
        ));
        let diagnostics = loop {
            match Message::read(&mut output).expect("the server wrote no message") {
                Some(Message::Notification(mut note)) if note.params["version"] == version => {
                    break note.params["diagnostics"].take();
                }
                message => assert!(message.is_some(), "the server has gone"),
            }
        };
        assert_eq!(diagnostics.as_array().map(Vec::len), report["diagnostics"].as_array().map(Vec::len));
    };
    let times =
        race(4, &mut [&mut || _ = run(Command::new(&cocor).args(["check", "--brief"]).arg(file.path())), &mut edit]);
    server.kill().and_then(|()| server.wait()).expect("cannot stop the server");
    println!("| a grammar of {} KB | ms | ratio |\n| --- | --- | --- |", text.len() / 1000);
    println!("| cocor check --brief | {:.1} | |", times[0] * 1e3);
    println!("| from an edit to its diagnostics | {:.1} | {:.2} of that |", times[1] * 1e3, times[1] / times[0]);
}
