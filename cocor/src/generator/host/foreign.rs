//! Reads the attributes of a grammar for another host, as far as they are plain.

use std::ops::Range;

use crate::generator::grammar::HostLanguage;
use crate::generator::read::host_text::Code;

/// The types that mean the same in every host that has them. Java's `byte` is not that of C#, so it is none.
const PLAIN_TYPES: [(&str, &[&str]); 11] = [
    ("i8", &["sbyte"]),
    ("i16", &["short"]),
    ("i32", &["int", "INTEGER", "Integer", "integer", "LONGINT", "LongInt", "Longint", "longint"]),
    ("i64", &["long"]),
    ("u32", &["uint", "unsigned", "unsigned int", "CARDINAL", "Cardinal", "cardinal"]),
    ("u64", &["ulong", "unsigned long"]),
    ("f32", &["float"]),
    ("f64", &["double", "REAL", "LONGREAL", "Double"]),
    ("bool", &["bool", "boolean", "BOOLEAN", "Boolean"]),
    ("char", &["char", "CHAR", "Char"]),
    ("String", &["string", "String", "STRING", "std::string", "wstring", "std::wstring"]),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    Value,
    /// `out` or `^`
    Out,
    /// `ref`, `&` or `VAR`
    Reference,
}

/// A name with its type, as the other host has them.
#[derive(Clone, Copy)]
pub struct Declared<'a> {
    pub name: &'a str,
    pub ty: &'a str,
    pub passing: Passing,
}

impl Declared<'_> {
    /// Rust's type, if there is no doubt about it.
    pub fn plain_type(&self) -> Option<&'static str> {
        PLAIN_TYPES.iter().find(|(_, spellings)| spellings.contains(&self.ty)).map(|&(rust, _)| rust)
    }

    /// As an attribute in Rust with this name. A type that is not plain stays as it is.
    pub fn in_rust(&self, name: &str) -> String {
        let ty = self.plain_type().unwrap_or(self.ty);
        match self.passing {
            Passing::Value => format!("{name}: {ty}"),
            Passing::Out => format!("out {name}: {ty}"),
            Passing::Reference => format!("{name}: &mut {ty}"),
        }
    }
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// The parts of `list` between the separators that are in no brackets. Among types, `<` and `>` are brackets too.
pub fn split(list: &str, separator: u8, has_types: bool, language: HostLanguage) -> Vec<Range<usize>> {
    let (mut parts, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for at in Code::new(list, 0, language) {
        match list.as_bytes()[at] {
            b'<' | b'>' if !has_types => {}
            b'(' | b'[' | b'{' | b'<' => depth += 1,
            b')' | b']' | b'}' | b'>' => depth = depth.saturating_sub(1),
            byte if byte == separator && depth == 0 => parts.push(std::mem::replace(&mut start, at + 1)..at),
            _ => {}
        }
    }
    parts.push(start..list.len());
    parts
}

/// `int n`, `out int n`, `^int n`, `ref int n` or `int &n`.
pub fn type_first(text: &str) -> Option<Declared<'_>> {
    let text = text.trim();
    let name = text.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().filter(|name| is_name(name))?;
    let ty = text[..text.len() - name.len()].trim_end();
    let after = |word: &str| ty.strip_prefix(word).filter(|rest| rest.starts_with(char::is_whitespace));
    let (ty, passing) = match (after("out").or(ty.strip_prefix('^')), after("ref"), ty.strip_suffix('&')) {
        (Some(ty), ..) => (ty, Passing::Out),
        (_, Some(ty), _) => (ty, Passing::Reference),
        (.., Some(ty)) if after("const").is_none() => (ty, Passing::Reference),
        _ => (after("const").or(after("final")).unwrap_or(ty).trim_end_matches('&'), Passing::Value),
    };
    let is_type = ty.trim().starts_with(char::is_alphabetic) && !ty.replace("::", "").contains([':', '=', '(']);
    (is_type && !matches!(ty.trim(), "out" | "ref" | "let" | "mut" | "return")).then(|| Declared {
        name,
        ty: ty.trim(),
        passing,
    })
}
