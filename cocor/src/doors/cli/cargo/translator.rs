//! Takes cargo's messages, and passes them on with their places moved into the grammar.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use cocor_runtime::internal::{Places, render_with_colour};
use cocor_runtime::{Diagnostic, escape};
use serde_json::{Value, json};

use super::options::{Format, Options};
use super::origin::{self, Origin};

pub struct Translator<'a> {
    options: &'a Options,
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

impl Translator<'_> {
    pub fn new(options: &Options) -> Translator<'_> {
        Translator { options, origins: HashMap::new(), shown: HashSet::new() }
    }

    pub fn take(&mut self, mut report: Value, out: &mut impl Write) -> io::Result<()> {
        let is_diagnostic = report["reason"] == "compiler-message";
        if is_diagnostic {
            let manifest = PathBuf::from(report["manifest_path"].as_str().unwrap_or(""));
            self.translate(&mut report["message"], &manifest);
        } else if report["reason"] == "compiler-artifact" {
            self.check_freshness(&report);
        }
        match (self.options.format, is_diagnostic) {
            (Format::Text, false) => Ok(()),
            (Format::Text | Format::Both, true) => {
                let rendered = report["message"]["rendered"].as_str().unwrap_or("");
                let is_new = self.shown.insert(rendered.into());
                if is_new { io::stderr().write_all(rendered.as_bytes()) } else { Ok(()) }
            }
            _ => writeln!(out, "{report}").and_then(|()| out.flush()),
        }
    }

    /// Leaves a message alone that is not about a grammar's Rust.
    fn translate(&mut self, message: &mut Value, manifest: &Path) -> Option<()> {
        let (file, diagnostic) = self.in_grammar(message, manifest)?;
        let (grammar, in_grammar) = (&self.origins.get(&file)?.as_ref()?.grammar, std::slice::from_ref(&diagnostic));
        let places = Places::new(grammar);
        message["rendered"] = match self.options.is_short {
            true => short(&places, &diagnostic).into(),
            false => render_with_colour(grammar, in_grammar, self.options.is_coloured()).into(),
        };
        let related = diagnostic.related.iter().map(|label| (&label.span, &label.message, false));
        let spans = [(&diagnostic.span, &diagnostic.label, true)].into_iter().chain(related);
        message["spans"] =
            spans.map(|(span, label, is_primary)| rustc_span(&places, span, label, is_primary)).collect();
        // A suggestion would be applied to the generated file.
        message["children"].as_array_mut()?.iter_mut().for_each(|child| child["spans"] = json!([]));
        // An attribute's type stands in several places of the generated code.
        if !self.shown.insert(format!("{file:?} {:?} {}", diagnostic.span, diagnostic.message)) {
            message["rendered"] = "".into();
        }
        Some(())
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
                && let Some(origin) = self.origins.entry(file.clone()).or_insert_with(|| Origin::find(&file, manifest))
            {
                // Lines and columns, unlike bytes, are the same with any line ends.
                let offset = |line: &str, column: &str| origin.offset(span[line].as_u64()?, span[column].as_u64()?);
                return Some(Place {
                    range: offset("line_start", "column_start")?..offset("line_end", "column_end")?,
                    file,
                });
            }
            span = &span["expansion"]["span"];
        }
    }

    /// The generated file, and the diagnostic in its grammar.
    fn in_grammar(&mut self, message: &Value, manifest: &Path) -> Option<(PathBuf, Diagnostic)> {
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
        Some((primary.file.clone(), diagnostic))
    }
}

fn position(span: &Value) -> String {
    format!("{}:{}:{}", span["file_name"].as_str().unwrap_or(""), span["line_start"], span["column_start"])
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
