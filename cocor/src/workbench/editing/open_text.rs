//! A text that an editor holds, and its changes.

use cocor_runtime::internal::with_line_feeds;
use serde_json::Value;

use super::positions::{Encoding, Positions};

/// Applies the protocol's `changes` to `text`, which has LF for its line ends. Each is to the text as the one before has
/// left it, and one without a range is the whole text. Gives the editor's own line end, if they show it.
pub fn change(text: &mut String, changes: &[Value], encoding: Encoding) -> Option<&'static str> {
    let mut line_end = None;
    for change in changes {
        let new = change["text"].as_str().unwrap_or_default();
        let span = match change["range"].is_object() {
            true => Positions::new(text, encoding).span(&change["range"]).range(),
            false => 0..text.len(),
        };
        text.replace_range(span, &with_line_feeds(new));
        line_end = new.contains('\n').then(|| line_end_of(new)).or(line_end);
    }
    line_end
}

pub fn line_end_of(text: &str) -> &'static str {
    if text.contains("\r\n") { "\r\n" } else { "\n" }
}
