//! JSON-RPC over standard input and output. A message that is malformed is answered, and the next one is read.

use std::io::{self, BufRead, Read, Write};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::mpsc::{self, Receiver};

use serde_json::{Value, json};

/// The protocol's codes for an error.
#[derive(Clone, Copy, PartialEq)]
pub enum Failure {
    Parse = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    Internal = -32603,
    NotInitialized = -32002,
    RequestFailed = -32803,
}

/// A request, or without an `id` a notification.
pub struct Message {
    pub id: Option<Value>,
    pub method: String,
    pub parameters: Value,
}

/// The client's messages, up to the end of the input. They are read ahead, on a thread of their own.
pub fn incoming() -> Receiver<Message> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        std::iter::from_fn(|| body(&mut input)).filter_map(|body| decode(&body)).all(|next| sender.send(next).is_ok())
    });
    receiver
}

/// The next body. The length is looked for anywhere in a line, so that a wrong one loses only its own message.
fn body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let (mut length, mut bytes) = (None, Vec::new());
    while input.read_until(b'\n', &mut bytes).ok()? > 0 {
        let line = String::from_utf8_lossy(&std::mem::take(&mut bytes)).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if let Some(length) = length.filter(|_| line.trim().is_empty()) {
            return (input.take(length).read_to_end(&mut bytes).ok()? as u64 == length).then_some(bytes);
        }
    }
    None
}

fn decode(body: &[u8]) -> Option<Message> {
    let mut message: Value = serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body)))
        .inspect_err(|error| respond(Value::Null, Err((Failure::Parse, format!("this is not JSON: {error}")))))
        .ok()?;
    let id = message.get("id").filter(|id| id.is_number() || id.is_string()).cloned();
    if let Some(method) = message["method"].as_str().map(str::to_owned) {
        return Some(Message { id, method, parameters: message["params"].take() });
    }
    if message.get("result").or(message.get("error")).is_none() {
        respond(id.unwrap_or_default(), Err((Failure::InvalidRequest, "this message has no method".into())));
    }
    None
}

/// An editor may hold half of a pair, which Rust cannot. U+FFFD is as long in UTF-16, so positions still hold.
fn without_lone_surrogates(mut json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(json.len());
    while let Some(at) = json.find('\\') {
        mended += &json[..at];
        json = &json[at..];
        let (length, is_lone) = match (unit(json), json.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, false),
            (Some(0xD800..0xE000), _) => (6, true),
            _ => (1 + usize::from(json.starts_with(r"\\")), false),
        };
        mended += if is_lone { "\u{fffd}" } else { &json[..length] };
        json = &json[length..];
    }
    mended + json
}

pub fn respond(id: Value, outcome: Result<Value, (Failure, String)>) {
    send(match outcome {
        Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
        Err((code, text)) => json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": text } }),
    });
}

pub fn publish(diagnostics: Value) {
    notify("textDocument/publishDiagnostics", diagnostics);
}

pub fn notify(method: &str, parameters: Value) {
    send(json!({ "jsonrpc": "2.0", "method": method, "params": parameters }));
}

/// A request whose answer does not matter.
pub fn ask(method: &str) {
    static COUNT: AtomicU32 = AtomicU32::new(0);
    send(
        json!({ "jsonrpc": "2.0", "id": format!("cocor-{}", COUNT.fetch_add(1, Ordering::Relaxed)), "method": method }),
    );
}

/// If the client has gone, its input ends too.
fn send(message: Value) {
    let (body, mut out) = (message.to_string(), io::stdout().lock());
    let _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
}
