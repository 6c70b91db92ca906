//! Finds where host code ends, whatever its comments and strings hold.
//!
//! Host code is never parsed here, only split into code, comments and strings by the rules of its
//! language family.

use crate::generator::grammar::HostLanguage;

/// Yields the offset of each byte of host code that is outside its comments and strings.
pub struct Code<'a> {
    text: &'a str,
    pub at: usize,
    language: HostLanguage,
    /// Whether `.)` ends a `//` comment, as it does for the classic tools, which know no `//`.
    pub closer_ends_comment: bool,
    /// Where a comment began that runs to the end of the text.
    pub unclosed_comment: Option<usize>,
    comments_nest: bool,
    /// A kind of delimiter that is known to have no closer further on, to keep the time linear.
    has_no_closer: [bool; 3],
}

impl<'a> Code<'a> {
    pub fn new(text: &'a str, at: usize, language: HostLanguage) -> Self {
        let (unclosed_comment, has_no_closer) = (None, [false; 3]);
        Code { text, at, language, closer_ends_comment: false, unclosed_comment, comments_nest: true, has_no_closer }
    }

    fn is_rust(&self) -> bool {
        matches!(self.language, HostLanguage::Rust | HostLanguage::Unknown)
    }

    /// The length of the comment or string at `self.at`, if one begins there.
    fn opaque_length(&mut self) -> Option<usize> {
        let rest = &self.text.as_bytes()[self.at..];
        let is_pascal = self.language == HostLanguage::Pascal;
        match rest {
            [b'/', b'/', ..] => {
                let line = &rest[..line_length(rest)];
                Some(find(line, b".)").filter(|_| self.closer_ends_comment).unwrap_or(line.len()))
            }
            [b'/', b'*', ..] => Some(self.comment_length(b"/*", b"*/")),
            [b'(', b'*', ..] if is_pascal => Some(self.comment_length(b"(*", b"*)")),
            // In Modula-2 braces make a set, which is as well skipped.
            [b'{', ..] if is_pascal => self.far_closer(0, 1, b"}"),
            [b'"' | b'\'', ..] if is_pascal => line_string_length(rest, false),
            [b'"', b'"', b'"', ..] if !self.is_rust() => self.far_closer(1, 3, b"\"\"\""),
            [b'"', ..] if self.is_rust() => string_length(rest, true),
            [b'"', ..] => line_string_length(rest, true),
            [b'\'', ..] => self.character_length(),
            [b'@', b'"', ..] | [b'@', b'$', b'"', ..] => verbatim_length(rest),
            [b'r', b'#' | b'"', ..] if self.is_rust() && !self.follows_word(b"bc") => {
                let hashes = rest[1..].iter().take_while(|&&byte| byte == b'#').count();
                let closer = [b"\"", &rest[1..=hashes]].concat();
                (rest.get(hashes + 1) == Some(&b'"')).then(|| self.far_closer(2, hashes + 2, &closer))?
            }
            [b'R', b'"', ..] if self.language == HostLanguage::C && !self.follows_word(b"uUL8") => {
                let open = rest.iter().take(18).position(|&byte| byte == b'(')?;
                self.far_closer(2, open + 1, &[b")", &rest[2..open], b"\""].concat())
            }
            _ => None,
        }
    }

    /// Whether a word goes on up to here, not counting one of the `prefixes` of a string.
    fn follows_word(&self, prefixes: &[u8]) -> bool {
        self.text.as_bytes()[..self.at].last().is_some_and(|last| is_word_byte(*last) && !prefixes.contains(last))
    }

    fn far_closer(&mut self, kind: usize, opener: usize, closer: &[u8]) -> Option<usize> {
        if self.has_no_closer[kind] {
            return None;
        }
        let found = find(&self.text.as_bytes()[self.at + opener..], closer);
        self.has_no_closer[kind] = found.is_none();
        Some(opener + found? + closer.len())
    }

    /// Comments nest in Rust and for Coco/R, but not in C. So they nest where they can.
    fn comment_length(&mut self, open: &[u8], close: &[u8]) -> usize {
        let rest = &self.text.as_bytes()[self.at..];
        let nested = if self.comments_nest { nested_comment_length(rest, open, close) } else { None };
        self.comments_nest = nested.is_some();
        let flat = || find(&rest[2..], close).map(|at| at + 4).filter(|_| self.language != HostLanguage::Rust);
        nested.or_else(flat).unwrap_or_else(|| {
            self.unclosed_comment = Some(self.at);
            rest.len()
        })
    }

    /// An apostrophe may also be a lifetime, a digit separator, or prose after `#region`.
    fn character_length(&self) -> Option<usize> {
        let rest = &self.text[self.at..];
        let mut chars = rest[1..].chars();
        match (chars.next()?, chars.next()?) {
            ('\\', escaped) if escaped.is_ascii() => {
                let digits = rest[3..].bytes().take_while(|b| b.is_ascii_hexdigit() || b"{}_".contains(b)).count();
                rest[3 + digits..].starts_with('\'').then_some(4 + digits)
            }
            (c, '\'') if c != '\n' => Some(2 + c.len_utf8()),
            _ if self.is_rust() || self.follows_word(b"") => None,
            _ => line_string_length(rest.as_bytes(), true),
        }
    }
}

impl Iterator for Code<'_> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        while self.at < self.text.len() {
            match self.opaque_length() {
                Some(length) => self.at += length,
                None => {
                    self.at += 1;
                    return Some(self.at - 1);
                }
            }
        }
        None
    }
}

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn find(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes.windows(wanted.len()).position(|window| window == wanted)
}

fn line_length(bytes: &[u8]) -> usize {
    bytes.iter().position(|&byte| byte == b'\n').unwrap_or(bytes.len())
}

fn string_length(bytes: &[u8], has_escapes: bool) -> Option<usize> {
    quoted_length(bytes, has_escapes, |_| true)
}

fn line_string_length(bytes: &[u8], has_escapes: bool) -> Option<usize> {
    quoted_length(bytes, has_escapes, |byte| byte != b'\n')
}

fn quoted_length(bytes: &[u8], has_escapes: bool, allows: fn(u8) -> bool) -> Option<usize> {
    let mut at = 1;
    loop {
        match *bytes.get(at).filter(|&&byte| allows(byte))? {
            byte if byte == bytes[0] => return Some(at + 1),
            b'\\' if has_escapes => at += 2,
            _ => at += 1,
        }
    }
}

/// C#'s `@"…"`, in which a quote is doubled.
fn verbatim_length(bytes: &[u8]) -> Option<usize> {
    let mut at = find(bytes, b"\"")?;
    while bytes.get(at) == Some(&b'"') {
        at += string_length(&bytes[at..], false)?;
    }
    Some(at)
}

/// The length of the comment that begins `bytes`. Both delimiters have two bytes.
pub fn nested_comment_length(bytes: &[u8], open: &[u8], close: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        match bytes.get(at..at + 2)? {
            pair if pair == close => (at, depth) = (at + 2, depth - 1),
            pair if pair == open => (at, depth) = (at + 2, depth + 1),
            _ => at += 1,
        }
    }
    Some(at)
}

/// Whether an action opens at `at`. Code has `(.` too, but only as in `(..)` or `(.5)`.
fn opens_action(bytes: &[u8], at: usize) -> bool {
    bytes[at..].starts_with(b"(.") && bytes.get(at + 2).is_some_and(|next| *next != b'.' && !next.is_ascii_digit())
}

/// The end of the action whose `(.` is at `start`.
pub fn action_end(text: &str, start: usize, language: HostLanguage) -> Option<usize> {
    let bytes = text.as_bytes();
    let attempt = |language, closer_ends_comment| {
        let mut depth = 0_usize;
        for at in (Code { closer_ends_comment, ..Code::new(text, start + 2, language) }) {
            match bytes[at] {
                // Inside parentheses, `..)` and `1.)` are code.
                b'.' if depth > 0 && matches!(bytes[at - 1], b'.' | b'0'..=b'9') => {}
                b'.' if bytes.get(at + 1) == Some(&b')') => return Some(at + 2),
                b'(' if opens_action(bytes, at)
                    && !(language == HostLanguage::Pascal && is_word_byte(bytes[at - 1])) =>
                {
                    return None;
                }
                b'(' => depth += 1,
                b')' => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        None
    };
    let others = [HostLanguage::C, HostLanguage::Pascal].into_iter().filter(|_| language != HostLanguage::Rust);
    attempt(language, false)
        .or_else(|| attempt(language, true))
        .or_else(|| others.filter_map(|other| attempt(other, true)).min())
}

/// Whether host code that has come to `at` must have run past its end and into the grammar.
fn is_overrun(bytes: &[u8], at: usize) -> bool {
    let is_period = bytes[at] == b'.' && !matches!(bytes[at - 1], b'.' | b'0'..=b'9');
    opens_action(bytes, at) || is_period && bytes.get(at + 1).is_none_or(u8::is_ascii_whitespace)
}

/// The end of the attributes whose `<` is at `start`.
pub fn attributes_end(text: &str, start: usize, language: HostLanguage) -> Option<usize> {
    let bytes = text.as_bytes();
    if bytes[start..].starts_with(b"<.") && (!bytes[start..].starts_with(b"<..") || bytes[start..].starts_with(b"<..>"))
    {
        let mut code = Code::new(text, start + 2, language).take_while(|&at| !opens_action(bytes, at));
        return code.find(|&at| bytes[at..].starts_with(b".>")).map(|at| at + 2);
    }
    // `a<b` may open generic arguments or compare. Only one reading reaches a closing `>`.
    let attempt = |opens: fn(&[u8], u8, usize) -> bool| {
        let (mut angles, mut brackets) = (1, 0_usize);
        for at in Code::new(text, start + 1, language) {
            let (before, after) = (bytes[at - 1], bytes.get(at + 1).copied().unwrap_or(b' '));
            match bytes[at] {
                _ if is_overrun(bytes, at) && (brackets == 0 || bytes[at] == b'(') => return None,
                b'(' | b'[' | b'{' => brackets += 1,
                b')' | b']' | b'}' => brackets = brackets.checked_sub(1)?,
                _ if brackets > 0 => {}
                b'<' if !b"<=".contains(&after) && opens(&bytes[..at], after, angles) => angles += 1,
                b'>' if b"-=".contains(&before) && bytes[at - 2] != b'-' => {}
                b'>' if angles == 1 => return Some(at + 1),
                b'>' => angles -= 1,
                _ => {}
            }
        }
        None
    };
    let anywhere = |before: &[u8], after, _| !before.ends_with(b" ") || after != b' ';
    let as_in_rust = |before: &[u8], _, angles| angles > 1 || before.trim_ascii_end().ends_with(b"::");
    attempt(anywhere).or_else(|| attempt(as_in_rust)).or_else(|| attempt(|_, _, _| false))
}

/// The end of the parenthesized condition whose `(` is at `start`.
pub fn condition_end(text: &str, start: usize, language: HostLanguage) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut depth = 0;
    for at in Code::new(text, start, language) {
        match bytes[at] {
            b'(' if opens_action(bytes, at) => return None,
            b'(' => depth += 1,
            b')' if depth == 1 => return Some(at + 1),
            b')' => depth -= 1,
            _ => {}
        }
    }
    None
}
