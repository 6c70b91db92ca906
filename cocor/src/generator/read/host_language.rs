//! Tells the language of host code from the words in it.

use super::host_text::{Code, is_word_byte};
use crate::generator::grammar::HostLanguage;

/// The family whose telltale words and signs are commonest in these pieces of host code.
pub fn guess<'a>(fragments: impl Iterator<Item = &'a str>) -> HostLanguage {
    let (mut rust, mut c, mut pascal) = (0, 0, 0);
    for fragment in fragments {
        let bytes = fragment.as_bytes();
        let mut code = Code::new(fragment, 0, HostLanguage::Unknown);
        while let Some(at) = code.next() {
            let length = bytes[at..].iter().take_while(|&&byte| is_word_byte(byte)).count();
            let rest = &bytes[at + length..];
            let precedes_word = matches!(rest, [b' ', next, ..] if next.is_ascii_alphabetic());
            match &bytes[at..at + length] {
                b"let" | b"fn" | b"mut" | b"impl" | b"pub" | b"use" if precedes_word => rust += 1,
                b"self" if rest.starts_with(b".") => rust += 1,
                b"i32" | b"i64" | b"u8" | b"u32" | b"u64" | b"f64" | b"usize" | b"Vec" => rust += 1,
                [_, ..] if rest.starts_with(b"!(") => rust += 1,
                b"int" | b"void" | b"new" | b"using" | b"import" | b"public" | b"private" | b"string" | b"String"
                | b"boolean" | b"double" | b"char" | b"bool" | b"var"
                    if precedes_word =>
                {
                    c += 1;
                }
                b"null" | b"NULL" | b"printf" | b"Console" | b"System" | b"SemErr" => c += 1,
                b"include" if at > 0 && bytes[at - 1] == b'#' => c += 1,
                word if ["VAR", "PROCEDURE", "USES", "BEGIN", "THEN"]
                    .iter()
                    .any(|w| w.as_bytes().eq_ignore_ascii_case(word))
                    && rest.first().is_some_and(u8::is_ascii_whitespace)
                    && !word.iter().all(u8::is_ascii_lowercase) =>
                {
                    pascal += 1;
                }
                b"WriteLn" | b"Writeln" | b"WRITELN" | b"ReadLn" => pascal += 1,
                b"procedure" | b"uses" | b"then" | b"begin" if precedes_word => pascal += 1,
                [] if rest.starts_with(b":=") => pascal += 2,
                [] if rest.starts_with(b"(* ") => pascal += 1,
                _ => {}
            }
            code.at = code.at.max(at + length);
        }
    }
    match rust.max(c).max(pascal) {
        0 => HostLanguage::Unknown,
        most if most == rust => HostLanguage::Rust,
        most if most == c => HostLanguage::C,
        _ => HostLanguage::Pascal,
    }
}
