//! Reads a grammar's host code together with the items of the files that it includes.

use cocor_runtime::{Diagnostic, Source};

use super::{Reader, Rust, not_rust, read};
use crate::generator::grammar::{Grammar, HostLanguage};
use crate::generator::read::include;

/// As [`read`], for the grammar of `source`.
pub fn read_all(grammar: &Grammar, source: &Source) -> (Rust, Vec<Diagnostic>) {
    let text = &source.joined_text();
    let (rust, mut diagnostics) = read(grammar, text);
    let (errors, findings) = (Vec::new(), Vec::new());
    let mut reader =
        Reader { text, rust, errors, findings, may_return: false, sees_parser: false, is_in_parser: false };
    for (code, what) in include::host_code(source, text) {
        let items = reader.items(&code, what);
        reader.rust.included.extend(items);
    }
    let Reader { rust, mut errors, findings, .. } = reader;
    let is_invalid = |found: &Diagnostic| found.code == "invalid-rust";
    if errors.is_empty() {
        if !diagnostics.iter().any(is_invalid) {
            diagnostics.extend(findings);
        }
    } else if grammar.language == HostLanguage::Rust {
        diagnostics.retain(is_invalid);
        diagnostics.extend(errors);
    } else {
        diagnostics = vec![not_rust(grammar.language, errors.swap_remove(0))];
    }
    (rust, diagnostics)
}
