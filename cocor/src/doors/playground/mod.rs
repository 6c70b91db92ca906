//! What the playground's page asks of the workbench. It is no part of the library's interface.
//!
//! A request is JSON with its name in `ask`, and with all that the answer depends on, since the page ends a worker that
//! takes too long. `playground/src/protocol.ts` has the form of each. Places count UTF-16 units, as JavaScript does.

mod assisting;
mod offsets;
mod practice;
mod trying;
mod understanding;
mod writing;

use cocor_runtime::Source;
use cocor_runtime::internal::is_unicode;
use serde_json::{Value, json};

use crate::generator::checked::Checked;
use crate::generator::read::include::Files;
use crate::workbench::editing::{self, Answer, Client, Document, Settings};
use crate::workbench::report::grid::Grid;
pub use offsets::Offsets;

/// Keeps the last grammar, and what has been found out about it.
#[derive(Default)]
pub struct Playground(Option<Document>);

impl Playground {
    /// The error is what to tell the user instead.
    pub fn answer(&mut self, request: &Value) -> Answer {
        let handler: fn(&Document, &Value) -> Answer = match text(request, "ask") {
            "decode" => return Ok(decode(request)),
            "diagnose" => writing::diagnose,
            "highlight" => writing::highlight,
            "format" => writing::format,
            "fix" => writing::fix,
            "generate" => writing::generate,
            "explain" => understanding::explain,
            "sets" => understanding::sets,
            "why" => understanding::why,
            "ll" => understanding::ll,
            "lr" => understanding::lr,
            "parse" => trying::parse,
            "steps" => trying::steps,
            "colourInput" => assisting::colour,
            "completeInput" => assisting::complete,
            "sample" => trying::sample,
            "exercise" => practice::exercise,
            "mark" => practice::mark,
            "compare" => practice::compare,
            other => editing::handler(other).ok_or_else(|| format!("cocor does not offer {other}"))?,
        };
        let new = document(&request["grammar"]);
        let is_same = |old: &Document| (&old.uri, &old.text, old.settings()) == (&new.uri, &new.text, new.settings());
        let old = self.0.take().filter(is_same);
        handler(self.0.insert(old.unwrap_or(new)), request)
    }
}

fn text<'a>(object: &'a Value, field: &str) -> &'a str {
    object[field].as_str().unwrap_or_default()
}

fn document(grammar: &Value) -> Document {
    let client = Client::new(&json!({ "textDocument": { "codeAction": { "codeActionLiteralSupport": {} } } }));
    let given = |field| Some(text(grammar, field).trim().to_owned()).filter(|word| !word.is_empty());
    let settings = Settings {
        looks_ahead: grammar["lookahead"] == true,
        goal: given("goal"),
        // An empty field says nothing, so the empty word is written as in a shell.
        epsilon: given("epsilon").map(|word| if word == "''" { String::new() } else { word }),
        is_windows_1252: grammar["isWindows1252"] == true,
    };
    let mut document = Document::new(text(grammar, "name"), text(grammar, "text"), Value::Null, client).with(settings);
    document.include(document.gather(&NoFiles));
    document
}

struct NoFiles;

impl Files for NoFiles {
    fn name(&self, _: &str, path: &str) -> String {
        path.into()
    }

    fn read(&self, _: &str) -> Result<Source, String> {
        Err("the playground has no files to include".into())
    }
}

/// Each character of `bytes` stands for a byte.
fn decode(request: &Value) -> Value {
    let source = Source::decode("", text(request, "bytes").chars().map(|c| c as u8).collect());
    json!({ "text": source.text(), "isWindows1252": !is_unicode(&source) })
}

/// Why a grammar with errors gets no answer.
fn refusal(checked: &Checked) -> String {
    match checked.errors() {
        errors if errors.is_empty() => format!("{} has no sentence", checked.source.name()),
        errors => checked.source.render(&errors),
    }
}

fn grid(grid: &Grid) -> Value {
    json!({ "title": grid.title, "heads": grid.heads, "rows": grid.rows })
}
