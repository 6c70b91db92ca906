//! Makes comments of host code. Cocol and Rust write them alike.

use crate::generator::grammar::{Host, HostLanguage, Span};
use crate::generator::read::host_text::{Code, nested_comment_length};

/// `code` as a comment that can stand within a line. Where its own comment signs would end that too soon or too late, it gets
/// lines of its own.
pub fn inline(code: &str) -> String {
    let block = format!("/* {} */", code.trim());
    match nested_comment_length(block.as_bytes(), b"/*", b"*/") == Some(block.len()) {
        true => block,
        false => by_lines(code.trim()),
    }
}

/// The result ends in a line end, unless it is blank.
pub fn by_lines(code: &str) -> String {
    let line = |line: &str| {
        if line.trim().is_empty() { line.to_owned() } else { format!("// {}\n", line.trim_end_matches('\n')) }
    };
    code.split_inclusive('\n').map(line).collect()
}

/// The text before `COMPILER`, or after the grammar's name, as comments. Those at its start and Cocol's pragmas stay as they are.
pub fn section(text: &str, code: &Host, language: HostLanguage, pragmas: &[Span]) -> String {
    let first_code =
        |language| Code::new(&code.text, 0, language).find(|&at| !code.text.as_bytes()[at].is_ascii_whitespace());
    let first = first_code(language).filter(|&at| first_code(HostLanguage::Rust) == Some(at)).unwrap_or(0);
    let kept = code.text[..first].trim_end_matches([' ', '\t']).len();
    let mut start = code.span.start + kept;
    let mut ported = text[code.span.start..start].to_owned();
    for pragma in pragmas.iter().filter(|pragma| (code.span.start + kept..code.span.end).contains(&pragma.start)) {
        ported += &(by_lines(&text[start..pragma.start]) + &text[pragma.range()]);
        start = pragma.end;
    }
    ported + &by_lines(&text[start..code.span.end])
}
