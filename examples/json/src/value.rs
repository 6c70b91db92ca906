//! A JSON value, which displays without white space.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter, Write};

#[derive(Debug, Default, PartialEq)]
pub enum Value<'src> {
    #[default]
    Null,
    Bool(bool),
    /// As it was written, so that no digit is lost.
    Number(&'src str),
    String(Cow<'src, str>),
    Array(Vec<Value<'src>>),
    Object(Vec<(Cow<'src, str>, Value<'src>)>),
}

/// The value of a string token. The scanner has checked the form of its escapes.
pub fn unescape(token: &str) -> Option<Cow<'_, str>> {
    let inner = token.strip_prefix('"')?.strip_suffix('"')?;
    if !inner.contains('\\') {
        return Some(inner.into());
    }
    let (mut units, mut chars) = (Vec::new(), inner.chars());
    while let Some(c) = chars.next() {
        let unit = match (c, if c == '\\' { chars.next() } else { None }) {
            (_, Some('u')) => u16::from_str_radix(&chars.by_ref().take(4).collect::<String>(), 16).ok()?,
            (_, Some(letter)) => "bfnrt".find(letter).map_or(letter as u16, |index| [8, 12, 10, 13, 9][index]),
            (c, None) => {
                units.extend_from_slice(c.encode_utf16(&mut [0; 2]));
                continue;
            }
        };
        units.push(unit);
    }
    String::from_utf16(&units).ok().map(Cow::Owned)
}

fn write_string(f: &mut Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for c in text.chars() {
        match c {
            '"' | '\\' => write!(f, "\\{c}")?,
            _ if c.is_control() => write!(f, "\\u{:04x}", u32::from(c))?,
            _ => f.write_char(c)?,
        }
    }
    f.write_char('"')
}

impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let comma = |index| if index > 0 { "," } else { "" };
        match self {
            Value::Null => f.write_str("null"),
            Value::Bool(value) => value.fmt(f),
            Value::Number(digits) => f.write_str(digits),
            Value::String(text) => write_string(f, text),
            Value::Array(elements) => {
                f.write_char('[')?;
                elements.iter().enumerate().try_for_each(|(index, element)| write!(f, "{}{element}", comma(index)))?;
                f.write_char(']')
            }
            Value::Object(members) => {
                f.write_char('{')?;
                for (index, (key, value)) in members.iter().enumerate() {
                    f.write_str(comma(index))?;
                    write_string(f, key)?;
                    write!(f, ":{value}")?;
                }
                f.write_char('}')
            }
        }
    }
}
