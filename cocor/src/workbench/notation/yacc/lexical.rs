//! The pieces of a Yacc file that come from C: strings, the prologue, and types in angle brackets.

use crate::generator::read::strings::Backslash;
use crate::generator::read::syntax::Spelled;
use crate::workbench::notation::cursor::{C_COMMENTS, Cursor, Delimiters, Reading, error};

/// A `#line` is passed over like a comment.
pub const COMMENTS: [Delimiters; 3] = [C_COMMENTS[0], C_COMMENTS[1], ("#line ", "\n")];

/// Letters, digits and `_`, and after the first also `-`. A period counts as a letter.
pub fn name(cursor: &mut Cursor) -> Option<Spelled> {
    let is_there = cursor.skip().starts_with(|c: char| c.is_alphabetic() || "_.".contains(c));
    is_there.then(|| cursor.take_while(|c| c.is_alphanumeric() || "_.-".contains(c)))
}

/// In decimal or in hexadecimal.
pub fn number(cursor: &mut Cursor) -> Option<usize> {
    if !cursor.take("0x") && !cursor.take("0X") {
        return cursor.number();
    }
    Some(usize::from_str_radix(&cursor.take_while(|c| c.is_ascii_hexdigit()).text, 16).unwrap_or(usize::MAX))
}

/// A string in either kind of quotes. Unlike Cocol, C has octal escapes.
pub fn string(cursor: &mut Cursor) -> Reading<Option<Spelled>> {
    let Some(Spelled { span, .. }) = cursor.string()? else { return Ok(None) };
    let (mut rewritten, mut rest) = (String::new(), &cursor.text[span.range()]);
    while let Some((before, after)) = rest.split_once('\\') {
        let octal = after.bytes().take(3).take_while(|byte| (b'0'..b'8').contains(byte)).count();
        let length = octal.max(after.chars().next().map_or(0, char::len_utf8));
        rewritten += before;
        rewritten += &match u32::from_str_radix(&after[..octal], 8) {
            Ok(code) => format!("\\u{{{code:x}}}"),
            Err(_) if after.starts_with('?') => "?".into(),
            Err(_) => format!("\\{}", &after[..length]),
        };
        rest = &after[length..];
    }
    Ok(Some(Spelled { text: Backslash::Escapes.value(&(rewritten + rest)).0, span }))
}

/// Passes from `%{` to the `%}` that is in no string or comment.
pub fn pass_prologue(cursor: &mut Cursor) -> Reading<()> {
    let start = cursor.at;
    let mut code = Cursor::new(cursor.text, &C_COMMENTS);
    code.at = start + 2;
    while let Some(c) = code.skip().chars().next().filter(|_| !code.rest().starts_with("%}")) {
        let string = if c == '"' || c == '\'' { Backslash::Escapes.string_length(code.rest()) } else { None };
        code.at += string.unwrap_or(c.len_utf8());
    }
    if code.rest().is_empty() {
        return if cursor.remark("%{", "%}") { Ok(()) } else { error(start..start + 2, "this `%{` is never closed") };
    }
    cursor.remarks.push((start + 2..code.at).into());
    cursor.at = code.at + 2;
    Ok(())
}

/// Passes a type such as `<std::vector<int>>` or `<node->value>`, if one comes.
pub fn pass_tag(cursor: &mut Cursor) -> Reading<()> {
    let (rest, start, mut depth) = (cursor.skip(), cursor.at, 0_usize);
    if !rest.starts_with('<') {
        return Ok(());
    }
    for (at, c) in rest.char_indices() {
        depth = depth + usize::from(c == '<') - usize::from(c == '>' && !rest[..at].ends_with('-'));
        if depth == 0 {
            cursor.at += at + 1;
            return Ok(());
        }
    }
    error(start..start + 1, "this `<` is never closed")
}
