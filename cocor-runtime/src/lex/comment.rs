//! Finds the end of a comment whose opening delimiter has been read.

use super::closer::Closer;
use super::run::find;
use crate::Span;

/// One `COMMENTS` declaration. With `ignore_case`, ASCII letters in delimiters match in either case.
#[derive(Clone, Copy, Debug)]
pub enum Comment<'a> {
    /// Ends at any line end, or at the end of the input. The line end stays where it is a token.
    Line {
        keeps_line_end: bool,
    },
    Block {
        open: &'a str,
        close: &'a str,
        nested: bool,
        ignore_case: bool,
    },
    /// Its closer depends on its opener.
    Matched(&'a Closer<'a>),
    /// The opener is all of it, as the sign that continues a line is.
    Whole,
}

impl Comment<'_> {
    /// Where the comment with this opener ends, if it does.
    pub(super) fn end_after(&self, source: &str, opener: Span) -> Option<usize> {
        match self {
            Comment::Matched(closer) => closer.end(source, opener),
            _ => self.end(source.as_bytes(), opener.end),
        }
    }

    /// The same for the one whose body begins at `body`. One that needs its opener is left to the tables.
    #[inline(always)]
    pub fn end(&self, bytes: &[u8], body: usize) -> Option<usize> {
        match *self {
            Comment::Matched(_) => None,
            Comment::Whole => Some(body),
            Comment::Line { keeps_line_end } => Some(match find(*b"\n\r", bytes, body) {
                None => bytes.len(),
                Some(at) if keeps_line_end => at,
                Some(at) => at + 1 + usize::from(bytes[at..].starts_with(b"\r\n")),
            }),
            Comment::Block { close, nested: false, ignore_case: false, .. } => {
                // The last byte of a closer is its rarest: think of a column of stars.
                let (&last, before) = close.as_bytes().split_last()?;
                let mut at = body + before.len();
                loop {
                    at = find([last; 2], bytes, at)? + 1;
                    if bytes[..at - 1].ends_with(before) {
                        return Some(at);
                    }
                }
            }
            Comment::Block { open, close, nested, ignore_case } => {
                let open = if nested { open } else { close };
                balanced_end(open.as_bytes(), close.as_bytes(), ignore_case, bytes, body)
            }
        }
    }
}

fn balanced_end(open: &[u8], close: &[u8], ignore_case: bool, bytes: &[u8], body: usize) -> Option<usize> {
    let is_at = |at: usize, delimiter: &[u8]| {
        let text = bytes.get(at..at + delimiter.len());
        text.is_some_and(|text| text == delimiter || ignore_case && text.eq_ignore_ascii_case(delimiter))
    };
    let firsts = [*open.first()?, *close.first()?];
    let has_cases = ignore_case && firsts.iter().any(u8::is_ascii_alphabetic);
    let (mut at, mut depth) = (body, 1_usize);
    while depth > 0 {
        at = if has_cases { (at < bytes.len()).then_some(at)? } else { find(firsts, bytes, at)? };
        if is_at(at, close) {
            (at, depth) = (at + close.len(), depth - 1);
        } else if is_at(at, open) {
            (at, depth) = (at + open.len(), depth + 1);
        } else {
            at += 1;
        }
    }
    Some(at)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rest_after(comment: Comment, body: &'static str) -> Option<&'static str> {
        comment.end(body.as_bytes(), 0).map(|end| &body[end..])
    }

    #[test]
    fn block_comments() {
        let block = |open, close, nested, ignore_case| Comment::Block { open, close, nested, ignore_case };
        assert_eq!(rest_after(block("/*", "*/", false, false), "/ /* **/a*/"), Some("a*/"));
        assert_eq!(rest_after(block("/*", "*/", true, false), "/* */ */a"), Some("a"));
        assert_eq!(rest_after(block("/*", "*/", true, false), "/* */"), None);
        assert_eq!(rest_after(block("<!--", "-->", false, false), "> -- --->a"), Some("a"));
        assert_eq!(rest_after(block("note", "end", false, true), "é note EnDa"), Some("a"));
        assert_eq!(rest_after(block("note", "end", true, true), "NOTE end"), None);
    }

    #[test]
    fn line_comments() {
        for body in ["x\na", "x\r\na", "x\ra"] {
            assert_eq!(rest_after(Comment::Line { keeps_line_end: false }, body), Some("a"));
            assert_eq!(rest_after(Comment::Line { keeps_line_end: true }, body), Some(&body[1..]));
        }
        assert_eq!(rest_after(Comment::Line { keeps_line_end: false }, "x"), Some(""));
    }
}
