//! Takes cargo's messages, and passes them on with their places moved into the grammar.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use cocor_runtime::internal::{Places, render_with_colour};
use cocor_runtime::{Diagnostic, escape};
use serde_json::{Value, json};

use super::message::{self, Edit, Moved};
use super::options::{Format, Options};
use super::origin::{self, Origins};
use super::relay::Stream;

pub struct Translator<'a> {
    options: &'a Options,
    pub origins: Origins,
    /// Cargo reports a diagnostic once for each target that has it.
    shown: HashSet<String>,
}

impl Translator<'_> {
    pub fn new(options: &Options) -> Translator<'_> {
        Translator { options, origins: Origins::default(), shown: HashSet::new() }
    }

    /// Gives what is to be written for `report`.
    pub fn take(&mut self, mut report: Value) -> Option<(Stream, String)> {
        let is_diagnostic = report["reason"] == "compiler-message";
        if is_diagnostic {
            let manifest = PathBuf::from(report["manifest_path"].as_str().unwrap_or(""));
            self.translate(&mut report["message"], &manifest);
        } else if report["reason"] == "compiler-artifact" {
            self.note_artifact(&report);
        }
        match (self.options.format, is_diagnostic) {
            (Format::Text, false) => None,
            (Format::Text | Format::Both, true) => {
                let rendered = report["message"]["rendered"].as_str()?;
                self.shown.insert(rendered.into()).then(|| (Stream::Error, rendered.into()))
            }
            _ => Some((Stream::Output, format!("{report}\n"))),
        }
    }

    /// Leaves a message alone that is not about a grammar's Rust.
    fn translate(&mut self, message: &mut Value, manifest: &Path) -> Option<()> {
        let Moved { source, diagnostic, edits, gist } = message::in_grammar(message, manifest, &mut self.origins)?;
        let places = Places::new(&source);
        message["rendered"] = match self.options.is_short {
            true => short(&places, &diagnostic).into(),
            false => render_with_colour(&source, std::slice::from_ref(&diagnostic), self.options.is_coloured()).into(),
        };
        let related = diagnostic.related.iter().map(|label| (&label.span, &label.message, false));
        let spans = [(&diagnostic.span, &diagnostic.label, true)].into_iter().chain(related);
        message["spans"] =
            spans.map(|(span, label, is_primary)| rustc_span(&places, span, label, is_primary)).collect();
        // No suggestion may be applied to the generated file.
        for (index, child) in message["children"].as_array_mut()?.iter_mut().enumerate() {
            let suggestion = |Edit { range, text }: &Edit| {
                let mut span = rustc_span(&places, range, "", true);
                (span["suggested_replacement"], span["suggestion_applicability"]) =
                    (json!(text), json!("MaybeIncorrect"));
                span
            };
            child["spans"] = edits.get(index).into_iter().flatten().map(suggestion).collect();
        }
        // For the language server, which has no use for the rendered text.
        message["cocor"] = json!({ "notes": diagnostic.notes, "help": diagnostic.help });
        if !self.shown.insert(gist) {
            message["rendered"] = "".into();
        }
        Some(())
    }

    /// Code that compiles may still be that of an older grammar.
    fn note_artifact(&mut self, artifact: &Value) {
        let (root, manifest) = (artifact["target"]["src_path"].as_str(), artifact["manifest_path"].as_str());
        let is_local = artifact["package_id"].as_str().is_some_and(|id| id.starts_with("path+"));
        if let (Some(root), Some(manifest)) = (root, manifest)
            && is_local
            && self.shown.insert(Path::new(root).with_file_name("").to_string_lossy().into())
        {
            self.origins.manifests.insert(manifest.into());
            origin::note_if_stale(Path::new(root), Path::new(manifest));
        }
    }
}

/// As rustc's `--error-format=short`.
fn short(places: &Places, diagnostic: &Diagnostic) -> String {
    let Diagnostic { severity, code, message, label, .. } = diagnostic;
    let code = if code.starts_with('E') { format!("[{code}]") } else { String::new() };
    let (place, colon) = (places.of(diagnostic.span.start), if label.is_empty() { "" } else { ": " });
    escape(&format!("{}:{}: {severity}{code}: {message}{colon}{label}", place.name, place.position)) + "\n"
}

fn rustc_span(places: &Places, span: &Range<usize>, label: &str, is_primary: bool) -> Value {
    let own = &places.files()[places.of(span.start).file];
    let span = span.start - own.start..(span.end - own.start).min(own.source.text().len());
    let (start, end) = (own.lines.position(span.start), own.lines.position(span.end));
    let file = std::path::absolute(own.source.name()).unwrap_or_default();
    json!({
        "file_name": file.to_string_lossy(), "byte_start": span.start, "byte_end": span.end,
        "line_start": start.line, "line_end": end.line, "column_start": start.column, "column_end": end.column,
        "is_primary": is_primary, "text": [], "label": Some(label).filter(|label| !label.is_empty()),
        "suggested_replacement": null, "suggestion_applicability": null, "expansion": null,
    })
}
