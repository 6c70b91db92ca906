//! rustc's errors in a grammar that has been saved. They come from `cocor cargo check`, in a process of its own.

use std::path::Path;
use std::process::{Command, Output, Stdio};

use cocor_runtime::{Diagnostic, Source, Span};
use serde_json::Value;

use super::files::path_of;

/// What the editor's settings ask for. Nothing runs unless they do, since cargo runs the project's build scripts.
#[derive(Clone)]
pub struct CargoCheck {
    /// For a crate without a build script: the arguments after `cocor G.atg` that generate its parser.
    generate_with: Vec<String>,
}

impl CargoCheck {
    /// `options` are those of the request `initialize`.
    pub fn asked_for(options: &Value) -> Option<CargoCheck> {
        let words = options["generateWith"].as_array().into_iter().flatten().filter_map(Value::as_str);
        (options["cargoCheck"] == true).then(|| CargoCheck { generate_with: words.map(str::to_owned).collect() })
    }

    /// The names of `grammar` and its included files are URIs. An error says why rustc could not be asked.
    pub fn run(&self, grammar: &Source) -> Result<Vec<Diagnostic>, String> {
        let Some(path) = path_of(grammar.name()) else { return Ok(Vec::new()) };
        let Some(folder) = path.ancestors().find(|folder| folder.join("Cargo.toml").is_file()) else {
            return Ok(Vec::new());
        };
        if !self.generate_with.is_empty() {
            let generated = cocor(folder, |command| command.arg(&path).args(&self.generate_with))?;
            if !generated.status.success() {
                return Err(complaint(&generated));
            }
        }
        let checked = cocor(folder, |command| command.args(["cargo", "check", "--quiet", "--message-format=json"]))?;
        let reports = serde_json::Deserializer::from_slice(&checked.stdout).into_iter::<Value>().map_while(Result::ok);
        let messages = Vec::from_iter(reports.filter(|report| report["reason"] == "compiler-message"));
        let said = String::from_utf8_lossy(&checked.stderr);
        if let Some(stale) =
            said.lines().find_map(|line| line.strip_prefix("note: ").filter(|note| note.contains(" generate")))
        {
            return Err(format!("{stale}. The setting `generateWith` does that on saving"));
        }
        if !checked.status.success() && messages.is_empty() {
            return Err(complaint(&checked));
        }
        Ok(messages.iter().filter_map(|report| in_grammar(&report["message"], grammar)).collect())
    }
}

fn cocor(folder: &Path, arguments: impl FnOnce(&mut Command) -> &mut Command) -> Result<Output, String> {
    let mut command = Command::new(std::env::current_exe().map_err(|error| error.to_string())?);
    command.current_dir(folder).stdin(Stdio::null()).env("CARGO_TERM_COLOR", "never").env("NO_COLOR", "1");
    arguments(&mut command).output().map_err(|error| error.to_string())
}

fn complaint(output: &Output) -> String {
    let said = String::from_utf8_lossy(&output.stderr);
    said.lines().find(|line| line.starts_with("error")).unwrap_or(said.trim()).into()
}

fn place(span: &Value, grammar: &Source) -> Option<Span> {
    let file = Path::new(span["file_name"].as_str()?).canonicalize().ok()?;
    let is_it =
        |own: &Source| path_of(own.name()).and_then(|path| path.canonicalize().ok()).is_some_and(|path| path == file);
    let (start, own) = grammar.files().find(|(_, own)| is_it(own))?;
    let range = span["byte_start"].as_u64()? as usize..span["byte_end"].as_u64()? as usize;
    own.text().get(range.clone()).map(|_| start + range.start..start + range.end)
}

/// A message that is shown for a second time has no text.
fn in_grammar(message: &Value, grammar: &Source) -> Option<Diagnostic> {
    let (primary, others) = message["spans"].as_array().filter(|_| message["rendered"] != "")?.split_first()?;
    let (span, text) = (place(primary, grammar)?, message["message"].as_str()?);
    let label = |span: &Value| span["label"].as_str().unwrap_or("").to_owned();
    let mut found =
        if message["level"] == "warning" { Diagnostic::warning(span, text) } else { Diagnostic::error(span, text) };
    for other in others {
        found = found.with_related(place(other, grammar)?, label(other));
    }
    found.code = message["code"]["code"].as_str().map_or("rustc", |code| code.to_owned().leak());
    (found.label, found.help) = (label(primary), message["cocor"]["help"].as_str().map(str::to_owned));
    found.notes = serde_json::from_value(message["cocor"]["notes"].clone()).unwrap_or_default();
    Some(found)
}
