//! A language server for the formulas of `Formulas.atg`: errors as you type, and the way to a definition.

mod check;

mod formulas {
    include!(concat!(env!("OUT_DIR"), "/formulas.rs"));
}

use std::collections::HashMap;
use std::error::Error;

use cocor_runtime::{Diagnostic, Lines, Span};
use lsp_server::{Connection, ErrorCode, Message, Notification, Response};
use serde_json::{Value, json};

use check::check;

type Outcome = Result<(), Box<dyn Error + Send + Sync>>;

fn main() -> Outcome {
    let (connection, threads) = Connection::stdio();
    serve(connection)?;
    Ok(threads.join()?)
}

fn serve(connection: Connection) -> Outcome {
    // With this kind of synchronisation, each change brings the whole text.
    connection.initialize(json!({ "textDocumentSync": 1, "definitionProvider": true }))?;
    let mut texts = HashMap::<String, String>::new();
    for message in &connection.receiver {
        let reply: Message = match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => break,
            Message::Request(request) if request.method == "textDocument/definition" => {
                let uri = uri_of(&request.params);
                let found = texts.get(uri).and_then(|text| definition(text, &request.params["position"]));
                Response::new_ok(request.id, found.map(|range| json!({ "uri": uri, "range": range }))).into()
            }
            Message::Request(request) => {
                Response::new_err(request.id, ErrorCode::MethodNotFound as i32, request.method).into()
            }
            Message::Notification(Notification { method, params }) => {
                let (uri, text) = match &*method {
                    "textDocument/didOpen" => (uri_of(&params), params["textDocument"]["text"].as_str()),
                    "textDocument/didChange" => (uri_of(&params), params["contentChanges"][0]["text"].as_str()),
                    "textDocument/didClose" => (uri_of(&params), None),
                    _ => continue,
                };
                texts.remove(uri);
                texts.extend(text.map(|text| (uri.into(), text.into())));
                let publication = json!({ "uri": uri, "diagnostics": diagnostics(text.unwrap_or_default()) });
                Notification::new("textDocument/publishDiagnostics".into(), publication).into()
            }
            Message::Response(_) => continue,
        };
        connection.sender.send(reply)?;
    }
    Ok(())
}

fn uri_of(params: &Value) -> &str {
    params["textDocument"]["uri"].as_str().unwrap_or_default()
}

fn diagnostics(text: &str) -> Vec<Value> {
    let lines = Lines::new(text);
    let convert = |found: &Diagnostic| {
        let severity = if found.is_error() { 1 } else { 2 };
        json!({ "range": range(text, &lines, &found.span), "severity": severity, "message": found.message })
    };
    check(text).diagnostics.iter().map(convert).collect()
}

/// The range at which the name at `cursor` is defined.
fn definition(text: &str, cursor: &Value) -> Option<Value> {
    let (lines, cursor) =
        (Lines::new(text), [cursor["line"].as_u64()? as usize, cursor["character"].as_u64()? as usize]);
    let is_at_cursor =
        |span: &Span| (position(text, &lines, span.start)..=position(text, &lines, span.end)).contains(&cursor);
    let (_, defined) = check(text).uses.into_iter().find(|(used, _)| is_at_cursor(used))?;
    Some(range(text, &lines, &defined))
}

/// The protocol counts lines from 0, and columns in units of UTF-16.
fn position(text: &str, lines: &Lines, offset: usize) -> [usize; 2] {
    let line = lines.position(offset).line;
    let start = lines.span(line).map_or(offset, |line| line.start);
    [line - 1, text[start..offset].encode_utf16().count()]
}

fn range(text: &str, lines: &Lines, span: &Span) -> Value {
    let [start, end] = [span.start, span.end].map(|offset| {
        let [line, character] = position(text, lines, offset);
        json!({ "line": line, "character": character })
    });
    json!({ "start": start, "end": end })
}

#[cfg(test)]
mod tests {
    use lsp_server::Request;

    use super::*;

    #[test]
    fn it_checks_names_and_finds_a_definition_in_a_broken_text() {
        let (server, client) = Connection::memory();
        let running = std::thread::spawn(|| serve(server));
        let exchange = |message: Message| {
            client.sender.send(message).unwrap();
            serde_json::to_value(client.receiver.recv().unwrap()).unwrap()
        };
        let ask = |method: &str, params: Value| exchange(Request::new(1.into(), method.into(), params).into());
        let open = |text: &str| {
            let note = Notification::new(
                "textDocument/didOpen".into(),
                json!({ "textDocument": { "uri": "u", "text": text } }),
            );
            exchange(note.into())["params"]["diagnostics"].take()
        };
        ask("initialize", json!({ "capabilities": {} }));
        client.sender.send(Notification::new("initialized".into(), json!({})).into()).unwrap();

        assert_eq!(open("a = 1; b = a * c;")[0]["message"], "`c` is not defined yet");
        assert_eq!(open("𝑥 = 1; y = 2;\n= 3;\nz = (y + w;").as_array().unwrap().len(), 2);
        let found = ask(
            "textDocument/definition",
            json!({ "textDocument": { "uri": "u" }, "position": { "line": 2, "character": 5 } }),
        );
        assert_eq!(found["result"]["range"]["start"], json!({ "line": 0, "character": 8 }));

        ask("shutdown", Value::Null);
        client.sender.send(Notification::new("exit".into(), Value::Null).into()).unwrap();
        running.join().unwrap().unwrap();
    }
}
