//! Wording, and keeping foreign text harmless inside messages.

use alloc::format;
use alloc::string::String;

/// Whether `c` would be invisible, or could steer a terminal or reorder the text around it.
pub fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{a0}' | '\u{ad}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{feff}')
        || matches!(c, '\u{2028}'..='\u{202f}' | '\u{2060}'..='\u{2069}')
}

/// `text`, with a Rust escape for each character that is invisible or could steer a terminal.
///
/// Diagnostics are escaped when they are rendered. This is for input that is shown in other ways.
///
/// ```
/// assert_eq!(cocor_runtime::escape("é\x1b[2J\n"), r"é\u{1b}[2J\n");
/// ```
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match is_hidden(c) {
            true => escaped.extend(c.escape_default()),
            false => escaped.push(c),
        }
    }
    escaped
}

/// `text` escaped, between backticks, and cut short if it is long.
pub fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("`{}…`", escape(&text[..cut])),
        None => format!("`{}`", escape(text)),
    }
}

/// Whether a literal is punctuation, which is what people most often leave out.
pub fn is_mark(literal: &str) -> bool {
    !literal.contains(char::is_alphanumeric)
}

/// `text` with LF for each line end, as it is when read from a file.
pub fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// `a, b or c`, where `conjunction` is `or`.
pub fn list<S: AsRef<str>>(items: &[S], conjunction: &str) -> String {
    let mut text = String::new();
    for (index, item) in items.iter().enumerate() {
        if index > 0 && index + 1 == items.len() {
            text += &format!(" {conjunction} ");
        } else if index > 0 {
            text += ", ";
        }
        text += item.as_ref();
    }
    text
}

/// `1 error` or `2 errors`, where `noun` is `error`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
