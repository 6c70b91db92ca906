//! Cocol's strings: where one ends, and what it means.

use std::ops::Range;

/// What a backslash in a string does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Backslash {
    /// It begins an escape, as in the Linz and Rhodes dialects.
    #[default]
    Escapes,
    /// It is a character like any other, as in classic Coco/R.
    Plain,
}

/// The quotes that word processors put in place of straight ones, and others that get tried.
pub const FALSE_QUOTES: [char; 9] = ['“', '”', '„', '‘', '’', '‚', '«', '»', '`'];

impl Backslash {
    /// The length of the string that begins `text`, if it closes on its line.
    pub fn string_length(self, text: &str) -> Option<usize> {
        let mut chars = text.char_indices();
        let open = chars.next()?.1;
        let is_false = FALSE_QUOTES.contains(&open);
        while let Some((at, c)) = chars.next() {
            match c {
                '\n' => return None,
                '\\' if self == Backslash::Escapes => drop(chars.next().filter(|&(_, c)| c != '\n')?),
                _ if c == open => return Some(at + c.len_utf8()),
                '"' | '\'' if is_false && at > open.len_utf8() => return Some(at + 1),
                _ if is_false && FALSE_QUOTES.contains(&c) => return Some(at + c.len_utf8()),
                _ => {}
            }
        }
        None
    }

    /// The place of the first escape that means something else in C or in Rust: `\033`, or `\x` with three digits.
    pub fn doubtful_escape(self, quoted: &str) -> Option<Range<usize>> {
        let mut backslashes = quoted.match_indices('\\').map(|(at, _)| at).filter(|_| self == Backslash::Escapes);
        while let Some(at) = backslashes.next() {
            let digits = |radix, most| quoted[at + 2..].chars().take(most).take_while(|c| c.is_digit(radix)).count();
            match quoted.as_bytes().get(at + 1)? {
                b'\\' => _ = backslashes.next(),
                b'0' if digits(8, 2) > 0 => return Some(at..at + 2 + digits(8, 2)),
                b'x' if digits(16, 4) == 3 => return Some(at..at + 5),
                _ => {}
            }
        }
        None
    }

    /// The value of a string with its quotes, and the place in it of the first bad escape.
    pub fn value(self, quoted: &str) -> (String, Option<Range<usize>>) {
        let mut inner = quoted.chars();
        let open = inner.next().map_or(0, char::len_utf8);
        inner.next_back();
        let inner = inner.as_str();
        if self == Backslash::Plain {
            return (inner.into(), None);
        }
        let (mut codes, mut bad, mut at) = (Vec::new(), None, 0);
        while let Some(c) = inner[at..].chars().next() {
            let escape = if c == '\\' { escape(&inner[at + 1..]) } else { None };
            if c == '\\' && escape.is_none() {
                let next = inner[at + 1..].chars().next().map_or(0, char::len_utf8);
                bad.get_or_insert(open + at..open + at + 1 + next);
            }
            let (code, length) = escape.unwrap_or((c.into(), 0));
            codes.push(code);
            at += c.len_utf8() + length;
        }
        (characters(&codes), bad)
    }
}

/// The code point of the escape whose backslash comes just before `text`, and its length in `text`.
fn escape(text: &str) -> Option<(u32, usize)> {
    let hex = |from: usize, most: usize| {
        let length = text[from..].bytes().take(most).take_while(u8::is_ascii_hexdigit).count();
        Some((u32::from_str_radix(&text[from..from + length], 16).ok()?, from + length))
    };
    let simple = match text.chars().next()? {
        'u' if text.starts_with("u{") => {
            let (code, end) = hex(2, 6)?;
            return (text[end..].starts_with('}') && code <= char::MAX.into()).then_some((code, end + 1));
        }
        'u' => return hex(1, 4).filter(|&(_, end)| end == 5),
        'x' => return hex(1, 4),
        c @ ('\\' | '\'' | '"') => c,
        '0' => '\0',
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        _ => return None,
    };
    Some((simple.into(), 1))
}

/// Joins surrogate pairs. A lone surrogate can only be meant as the end of a range, so it becomes
/// the nearest character.
fn characters(codes: &[u32]) -> String {
    let mut text = String::new();
    let mut rest = codes;
    while !rest.is_empty() {
        let (code, used) = match *rest {
            [high @ 0xD800..=0xDBFF, low @ 0xDC00..=0xDFFF, ..] => {
                (0x10000 + ((high & 0x3FF) << 10) + (low & 0x3FF), 2)
            }
            [0xD800..=0xDBFF, ..] => (0xD7FF, 1),
            [0xDC00..=0xDFFF, ..] => (0xE000, 1),
            _ => (rest[0], 1),
        };
        text.extend(char::from_u32(code));
        rest = &rest[used..];
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes() {
        let value = |quoted| Backslash::Escapes.value(quoted);
        assert_eq!(value(r#""\t\"\\\u00e9\x41\u{1F600}\ud83d\ude00""#), ("\t\"\\éA😀😀".into(), None));
        assert_eq!(value(r#""a\q""#).1, Some(2..4));
        assert_eq!(value(r#""\u12""#).1, Some(1..3));
        assert_eq!(Backslash::Plain.value(r#""\t""#), (r"\t".into(), None));
    }
}
