//! Takes the next word or sign of a rule.

use indexmap::IndexSet;

use super::classes;
use super::compact::is_letter;
use super::words::{Kind, Word};
use crate::generator::read::strings::{Backslash, FALSE_QUOTES};
use crate::workbench::notation::frame::Frame;
use crate::workbench::notation::heads::{bracketed_name, is_name_part, is_prime};

pub const EMPTY_SIGNS: [char; 10] = ['ε', 'ϵ', 'ɛ', 'λ', 'Λ', '𝜀', '𝜖', '𝛆', '𝜺', '𝜆'];

/// What `ε` looks like in Windows-1252 if it was saved as UTF-8, GBK, Shift JIS, EUC-KR or Big5; and then `λ`.
pub const GARBLED_EMPTY: [&str; 7] = ["Îµ", "¦Å", "ƒÃ", "¥å", "£`", "Î»", "¦Ë"];

/// The signs that never join others to make one operator.
const LONERS: &str = "()[]{},;";

pub struct Lexer<'a> {
    pub frame: &'a Frame,
    /// Those that an earlier pass has found.
    pub names: &'a IndexSet<String>,
    pub epsilon: Option<&'a str>,
}

impl Lexer<'_> {
    /// The kind, the text and the length of the word that begins `rest`. `last` is the word before it in its rule.
    pub fn word(&self, rest: &str, last: Option<&Word>, is_spaced: bool) -> (Kind, String, usize) {
        let pass = |kind, length: usize| (kind, rest[..length].to_owned(), length);
        let first = rest.chars().next().unwrap_or_default();
        if let Some(length) = self.empty(rest) {
            return pass(Kind::Empty, length);
        }
        if let Some((name, length)) = self.bracketed(rest) {
            return (Kind::Bracketed, name.into(), length);
        }
        if let Some((value, length)) = string(rest) {
            return (if value.is_empty() { Kind::Empty } else { Kind::Quoted }, value, length);
        }
        // A regular expression as Python and Rust write it.
        if let Some((_, length)) =
            rest.strip_prefix('r').filter(|after| after.starts_with('"') && !self.names.contains("r")).and_then(string)
        {
            return (Kind::Special, format!("/{}/", rest[2..=length].trim_end_matches('"')), 1 + length);
        }
        if let Some(length) = classes::length(rest) {
            return pass(Kind::Class, length);
        }
        if let Some((text, length)) = self.special(rest, last, is_spaced) {
            return (Kind::Special, text.into(), length);
        }
        let dots = rest.len() - rest.trim_start_matches(['.', '…']).len();
        let ends_word = |length: usize| !rest[length..].starts_with(is_name_part);
        match first {
            _ if is_name_part(first) => pass(Kind::Word, self.name_length(rest)),
            _ if dots > 1 => pass(Kind::Ellipsis, dots),
            '|' if rest.starts_with("||") && is_spaced && !rest[2..].starts_with(|c: char| !c.is_whitespace()) => {
                pass(Kind::Sign, 2)
            }
            '|' | '∣' | '¦' | '│' | '｜' => pass(Kind::Bar, first.len_utf8()),
            '\\' if rest.starts_with(r"\mid") && ends_word(4) => pass(Kind::Bar, 4),
            // `<id>` without a rule, among names without brackets.
            '<' if is_spaced
                && bracketed_name(rest)
                    .is_some_and(|(name, length)| length == name.len() + 2 && !name.contains(' ')) =>
            {
                pass(Kind::Sign, rest.find('>').unwrap_or(0) + 1)
            }
            _ if LONERS.contains(first) => pass(Kind::Sign, 1),
            _ => {
                // Among single letters, `/` may be a bar.
                let is_apart = |c: char| {
                    [first, c].contains(&'/')
                        && c != '='
                        && first != c
                        && self.names.iter().take(50).all(|name| is_letter(name))
                };
                let joins = |&(at, c): &(usize, char)| {
                    c.is_ascii_punctuation()
                        && !is_apart(c)
                        && !LONERS.contains(c)
                        && !"|_\"'.".contains(c)
                        && self.bracketed(&rest[at..]).is_none()
                };
                pass(Kind::Sign, rest.char_indices().skip(1).find(|next| !joins(next)).map_or(rest.len(), |(at, _)| at))
            }
        }
    }

    /// A word that a flag has named is the empty text wherever it stands by itself.
    fn empty(&self, rest: &str) -> Option<usize> {
        let sign = rest.chars().next().filter(|c| EMPTY_SIGNS.contains(c)).map(char::len_utf8);
        let garbled = GARBLED_EMPTY.iter().find(|garbled| rest.starts_with(**garbled)).map(|garbled| garbled.len());
        let named =
            self.epsilon.filter(|word| !word.is_empty() && rest.starts_with(word) && !self.names.contains(*word));
        let stands_alone =
            |&length: &usize| !rest[length..].starts_with(|c: char| !c.is_whitespace() && !"|)]};.".contains(c));
        sign.or(garbled)
            .filter(|&length| !rest[length..].starts_with(is_name_part))
            .or(named.map(str::len).filter(stands_alone))
    }

    /// With spaces just inside, the brackets are operators, unless the name has a rule. So they are without them, in a
    /// grammar that is not bracketed.
    fn bracketed<'t>(&self, text: &'t str) -> Option<(&'t str, usize)> {
        let is_meant = |&(name, length): &(&str, usize)| {
            let is_tight = !text[..length].contains("< ") && !text[..length].contains(" >");
            let (has_rule, is_usual) = (self.names.contains(name), self.frame.is_bracketed);
            is_tight && is_usual || has_rule && (is_usual || is_tight && name.len() > 1)
        };
        bracketed_name(text).filter(is_meant)
    }

    /// The text of ISO's special sequence, or a regular expression between slashes; and its length.
    fn special<'t>(&self, rest: &'t str, last: Option<&Word>, is_spaced: bool) -> Option<(&'t str, usize)> {
        const LONGEST: usize = 400;
        let line = rest.strip_prefix(['?', '/'])?;
        let line =
            &line[..line.char_indices().find(|&(at, c)| c == '\n' || at > LONGEST).map_or(line.len(), |(at, _)| at)];
        let begins_operand = last.is_none_or(|last| {
            last.kind == Kind::Bar || last.is_sign("([{,-") || is_spaced && last.kind == Kind::Quoted
        });
        let ends_operand =
            |end: &usize| !line[end + 1..].starts_with(|c: char| !c.is_whitespace() && !";.,|)]}".contains(c));
        let ends = line.match_indices(&rest[..1]).map(|(end, _)| end);
        let end = ends.filter(|&end| !line[..end].ends_with('\\')).find(ends_operand)?;
        let inner = line[..end].trim();
        if rest.starts_with('/') {
            let is_pattern = inner.len() == end && inner.contains(['[', '\\']) && (is_spaced || last.is_none());
            return is_pattern.then(|| (&rest[..end + 2], end + 2));
        }
        // `? e : e | ? …` are terminals.
        let is_prose = inner.contains(char::is_alphanumeric)
            && (inner.contains('"') || !inner.contains('|') && !inner.contains(" : "))
            && inner
                .split(' ')
                .next()
                .is_some_and(|word| !self.names.contains(word.trim_matches(['<', '>'])) || self.frame.sign == "=");
        (begins_operand && is_prose).then_some((inner, end + 2))
    }

    /// A name goes on past a hyphen or a space if the whole has a rule, and past a hyphen between two
    /// words that have none.
    fn name_length(&self, text: &str) -> usize {
        const MOST_PARTS: usize = 8;
        let part = |from: usize| text.len() - text[from..].trim_start_matches(|c| is_name_part(c) || is_prime(c)).len();
        let further = |&end: &usize| {
            (text[end..].starts_with([' ', '-']) && text[end + 1..].starts_with(is_name_part)).then(|| part(end + 1))
        };
        let ends: Vec<usize> = std::iter::successors(Some(part(0)), further).take(MOST_PARTS).collect();
        let is_compound = |end: usize| {
            !text[..end].contains(' ')
                && text[..end].split('-').all(|part| part.len() > 1 && !self.names.contains(part))
        };
        let is_name = |&end: &usize| !self.frame.is_bracketed && self.names.contains(&text[..end]) || is_compound(end);
        let end = ends.iter().copied().rfind(is_name).unwrap_or(ends[0]);
        // In `item','item` the quote is no prime.
        let quote = text[..end].find('\'').filter(|&at| {
            !self.names.contains(&text[..end])
                && !self.names.contains(&text[..=at])
                && self.names.iter().take(1).any(|name| name.len() > 2)
                && string(&text[at..]).is_some_and(|(value, _)| !value.is_empty() && !value.contains([' ', '|']))
        });
        quote.unwrap_or(end)
    }
}

/// The value and length of a string. A backslash escapes only where that makes sense of it.
fn string(text: &str) -> Option<(String, usize)> {
    if !text.starts_with(['"', '\'']) && !text.starts_with(FALSE_QUOTES) {
        return None;
    }
    let is_thrice = text.starts_with("\"\"\"") || text.starts_with("'''");
    if is_thrice {
        let length = if text.starts_with("\"\"\"\"") { 4 } else { 3 };
        return Some((text[..1].into(), length));
    }
    let plain = Backslash::Plain.string_length(text)?;
    let is_lone_backslash =
        plain == 3 && text.as_bytes()[1] == b'\\' && text.as_bytes().get(3) != text.as_bytes().first();
    let escaped = Backslash::Escapes.string_length(text).filter(|_| !is_lone_backslash);
    match escaped.map(|length| (Backslash::Escapes.value(&text[..length]), length)) {
        Some(((value, None), length)) => Some((value, length)),
        _ => Some((Backslash::Plain.value(&text[..plain]).0, plain)),
    }
}
