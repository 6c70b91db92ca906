//! Turns places in a text into places in the page's editor.

use cocor_runtime::{Diagnostic, Source, Span};
use serde_json::{Value, json};

/// The most diagnostics that are given of an input or a program.
const MOST: usize = 100;

/// For each byte of a text and for its end, the UTF-16 units before it.
pub struct Offsets(Vec<u32>);

impl Offsets {
    /// The editor has one unit for a line end, also where `text` has been given CR LF.
    pub fn new(text: &str) -> Offsets {
        let (mut offsets, mut units) = (Vec::with_capacity(text.len() + 1), 0);
        for (at, c) in text.char_indices() {
            offsets.resize(at + c.len_utf8(), units);
            units += if text[at..].starts_with("\r\n") { 0 } else { c.len_utf16() as u32 };
        }
        offsets.push(units);
        Offsets(offsets)
    }

    /// Its start and its end.
    pub fn range(&self, span: Span) -> [u32; 2] {
        [span.start, span.end].map(|at| self.0[at.min(self.0.len() - 1)])
    }

    /// The first byte that has so many `units` before it, or else the end.
    pub(super) fn byte(&self, units: u64) -> usize {
        self.0.partition_point(|&before| u64::from(before) < units).min(self.0.len() - 1)
    }

    /// Each with its place, and as the command shows it.
    pub fn diagnostics(&self, source: &Source, diagnostics: &[Diagnostic]) -> Value {
        let convert = |diagnostic: &Diagnostic| {
            json!({
                "range": self.range(diagnostic.span.clone()),
                "isError": diagnostic.is_error(),
                "message": diagnostic.message,
                "shown": source.render(std::slice::from_ref(diagnostic)).trim_end(),
            })
        };
        diagnostics.iter().take(MOST).map(convert).collect()
    }
}
