//! Numbers and strings, which mini and the assembler write as C does.

use cocor_runtime::{Diagnostic, Span, escape};

pub fn is_hexadecimal(text: &str) -> bool {
    text.starts_with("0x") || text.starts_with("0X")
}

/// `None` if it needs more than 32 bits.
pub fn number(text: &str) -> Option<u32> {
    let digits = text.replace('_', "");
    if is_hexadecimal(text) { u32::from_str_radix(&digits[2..], 16).ok() } else { digits.parse().ok() }
}

/// The bytes of a string, which is `text` with its quotes, at `span`.
pub fn string(text: &str, span: Span) -> Result<Vec<u8>, Box<Diagnostic>> {
    let (mut rest, mut bytes) = (text.get(1..text.len().saturating_sub(1)).unwrap_or(""), Vec::new());
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let (length, byte) = unescape(escaped);
        let start = span.end - escaped.len() - 2;
        bytes.push(byte.ok_or_else(|| {
            let help = r#"the escapes are \a \b \f \n \r \t \v \\ \" \' \? and a byte, as \x41 or \101"#;
            Diagnostic::error(start..start + 1 + length, "this is no escape").with_help(help)
        })?);
        rest = &escaped[length..];
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}

/// The length of the escape that begins `text`, after its backslash, and its byte.
fn unescape(text: &str) -> (usize, Option<u8>) {
    let digits = |start: usize, radix: u32| {
        let end = start + text[start..].chars().take(3 - start).take_while(|c| c.is_digit(radix)).count();
        (end, u8::from_str_radix(&text[start..end], radix).ok())
    };
    match text.chars().next() {
        Some('x' | 'X') => digits(1, 16),
        Some('0'..='7') => digits(0, 8),
        Some(c) => (c.len_utf8(), "abfnrtv\\\"'?".find(c).map(|index| b"\x07\x08\x0c\n\r\t\x0b\\\"'?"[index])),
        None => (0, None),
    }
}

/// The string that has these bytes.
pub fn quoted(bytes: &[u8]) -> String {
    let octal = |bytes: &[u8]| String::from_iter(bytes.iter().map(|byte| format!("\\{byte:03o}")));
    let character = |c: char| match (c, c.to_string()) {
        ('\n' | '\t' | '\r' | '\\' | '"', _) => c.escape_default().to_string(),
        (_, text) if escape(&text) != text => octal(text.as_bytes()),
        (_, text) => text,
    };
    let chunks = bytes
        .utf8_chunks()
        .map(|chunk| String::from_iter(chunk.valid().chars().map(character)) + &octal(chunk.invalid()));
    format!("\"{}\"", String::from_iter(chunks))
}
