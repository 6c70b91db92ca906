//! `cocor cargo`: runs cargo, and shows rustc's diagnostics in the grammar where they belong there.

use std::collections::{HashMap, HashSet};
use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::wants_colour;
use serde_json::Value;

use super::origin::{self, Origin};
use super::{is_output_closed, say};

/// The commands that compile and can report in JSON, and those that then run a program.
const BUILDERS: [&str; 6] = ["check", "c", "build", "b", "clippy", "doc"];
const RUNNERS: [&str; 5] = ["test", "t", "run", "r", "bench"];

/// Gives cargo's exit status.
pub fn run(arguments: &[OsString], out: &mut impl Write) -> io::Result<u8> {
    let command =
        arguments.iter().position(|argument| BUILDERS.iter().chain(&RUNNERS).any(|command| argument == command));
    let Some(command) = command else {
        return Err(io::Error::other("`cocor cargo` takes one of cargo's commands check, build, test, clippy and run"));
    };
    let is_plain = !wants_colour();
    let format = if is_plain { "--message-format=json" } else { "--message-format=json-diagnostic-rendered-ansi" };
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(&arguments[..=command]).arg(format).args(&arguments[command + 1..]);
    // One pipe keeps cargo's summary behind the diagnostics. A program that is run needs both its streams.
    let is_merged = !RUNNERS.iter().any(|runner| arguments[command] == *runner);
    let (reader, writer) = io::pipe()?;
    if is_merged {
        cargo.stderr(writer.try_clone()?);
        cargo.envs(
            (!is_plain && std::env::var_os("CARGO_TERM_COLOR").is_none()).then_some(("CARGO_TERM_COLOR", "always")),
        );
    }
    let spawned = cargo.stdout(writer).spawn();
    drop(cargo);
    let mut child = spawned.map_err(|error| io::Error::new(error.kind(), format!("cannot run cargo: {error}")))?;
    let mut messages = BufReader::new(reader);

    let mut translator = Translator::default();
    let mut line = Vec::new();
    while messages.read_until(b'\n', &mut line)? > 0 {
        match serde_json::from_slice::<Value>(&line) {
            Ok(message) if message["reason"] == "build-finished" && !is_merged => break,
            Ok(message) if message["reason"] == "compiler-message" => translator.show(&message),
            Ok(message) if message["reason"] == "compiler-artifact" => translator.check_freshness(&message),
            Ok(message) if message["reason"].is_string() => {}
            _ if is_merged => io::stderr().write_all(&line)?,
            _ => out.write_all(&line)?,
        }
        line.clear();
    }
    // The rest is the program's own output, which may be a prompt without a line end.
    let mut buffer = [0; 8192];
    while let count @ 1.. = messages.read(&mut buffer)? {
        out.write_all(&buffer[..count]).and_then(|()| out.flush())?;
        if is_output_closed() {
            break;
        }
    }
    // The program then finds its own output closed.
    drop(messages);
    Ok(child.wait()?.code().map_or(101, |code| code as u8))
}

#[derive(Default)]
struct Translator {
    /// For each file that a diagnostic has named, its grammar if it is generated.
    origins: HashMap<PathBuf, Option<Origin>>,
    /// Cargo reports a diagnostic once for each target that has it.
    shown: HashSet<String>,
}

/// A span of rustc's that lies in a generated file.
struct Place {
    file: PathBuf,
    range: Range<usize>,
}

impl Translator {
    fn show(&mut self, report: &Value) {
        let (message, manifest) = (&report["message"], Path::new(report["manifest_path"].as_str().unwrap_or("")));
        let rendered = message["rendered"].as_str().unwrap_or("");
        if self.shown.insert(rendered.into()) && self.show_in_grammar(message, manifest).is_none() {
            say(rendered.strip_suffix('\n').unwrap_or(rendered));
        }
    }

    /// Code that compiles may still be that of an older grammar.
    fn check_freshness(&mut self, artifact: &Value) {
        let (root, manifest) = (artifact["target"]["src_path"].as_str(), artifact["manifest_path"].as_str());
        let is_local = artifact["package_id"].as_str().is_some_and(|id| id.starts_with("path+"));
        if let (Some(root), Some(manifest)) = (root, manifest)
            && is_local
            && self.shown.insert(Path::new(root).with_file_name("").to_string_lossy().into())
        {
            origin::note_if_stale(Path::new(root), Path::new(manifest));
        }
    }

    /// The span itself, or the macro call that it comes from.
    fn place(&mut self, mut span: &Value, manifest: &Path) -> Option<Place> {
        loop {
            // A relative name starts from the workspace's root, which is above the package.
            let name = span["file_name"].as_str()?;
            if let Some(file) = manifest.ancestors().skip(1).map(|folder| folder.join(name)).find(|file| file.is_file())
                && self.origins.entry(file.clone()).or_insert_with(|| Origin::find(&file, manifest)).is_some()
            {
                return Some(Place {
                    file,
                    range: span["byte_start"].as_u64()? as usize..span["byte_end"].as_u64()? as usize,
                });
            }
            span = &span["expansion"]["span"];
        }
    }

    fn show_in_grammar(&mut self, message: &Value, manifest: &Path) -> Option<()> {
        let mut spans: Vec<&Value> = message["spans"].as_array()?.iter().collect();
        spans.sort_by_key(|span| span["is_primary"] != true);
        let places: Vec<_> = spans.iter().map(|span| self.place(span, manifest)).collect();
        let primary = places.first()?.as_ref()?;
        let origin = self.origins.get(&primary.file)?.as_ref()?;
        let span = origin.locate(&primary.range).or_else(|| origin.locate_line(&primary.range))?;

        let (text, label) =
            (message["message"].as_str()?, |span: &Value| span["label"].as_str().unwrap_or("").to_owned());
        let mut diagnostic =
            if message["level"] == "warning" { Diagnostic::warning(span, text) } else { Diagnostic::error(span, text) };
        diagnostic.label = label(spans[0]);
        if let Some(code) = message["code"]["code"].as_str() {
            diagnostic.code = code.to_owned().leak();
        }
        for (span, place) in spans.iter().zip(&places).skip(1) {
            let place = place.as_ref().filter(|place| place.file == primary.file);
            diagnostic = match place.map(|place| origin.locate(&place.range)) {
                Some(Some(range)) => diagnostic.with_related(range, label(span)),
                None if !label(span).is_empty() => diagnostic.with_note(format!("{}: {}", position(span), label(span))),
                _ => diagnostic,
            };
        }
        for child in message["children"].as_array()? {
            let first = &child["spans"][0];
            let mut text = child["message"].as_str()?.to_owned();
            match first["suggested_replacement"].as_str().filter(|_| child["spans"][1].is_null()) {
                Some(code) if !code.trim().is_empty() && !code.trim().contains('\n') => {
                    text += &format!(": `{}`", code.trim())
                }
                _ => {}
            }
            match (&diagnostic.help, child["level"] == "help") {
                (None, true) => diagnostic.help = Some(text),
                (Some(earlier), true) => diagnostic.help = Some(format!("{earlier}\n{text}")),
                _ => diagnostic.notes.push(text),
            }
        }
        // An attribute's type stands in several places of the generated code.
        if self.shown.insert(format!("{:?} {:?} {}", primary.file, diagnostic.span, diagnostic.message)) {
            origin.grammar.report(&[diagnostic]);
        }
        Some(())
    }
}

fn position(span: &Value) -> String {
    format!("{}:{}:{}", span["file_name"].as_str().unwrap_or(""), span["line_start"], span["column_start"])
}
