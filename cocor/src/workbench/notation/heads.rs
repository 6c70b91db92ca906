//! How a rule begins in the plain notations: its name, and the sign after it.

use super::cursor::Delimiters;

/// The last two are what Word puts for `-->`, and the arrow of its Symbol font.
const ARROWS: [&str; 10] = ["-->", "->", "→", "⟶", "==>", "=>", "⇒", "–>", "\u{f0e0}", "\u{f0ae}"];

pub const COMMENTS: [Delimiters; 3] = [("/*", "*/"), ("(*", "*)"), ("//", "\n")];

/// The start of a rule.
pub struct Head<'a> {
    /// Without its angle brackets.
    pub name: &'a str,
    pub is_bracketed: bool,
    /// The offset of the name or its bracket, and the offset after it.
    pub place: (usize, usize),
    /// Any arrow counts as `->`.
    pub sign: &'static str,
    /// The offset after the sign.
    pub end: usize,
}

pub fn is_prime(c: char) -> bool {
    matches!(c, '\'' | '′' | '’' | '″' | '´' | '`')
}

pub fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The sign that begins `text`, and its length.
pub fn sign_at(text: &str) -> Option<(&'static str, usize)> {
    let arrow = ARROWS.iter().find(|arrow| text.starts_with(**arrow)).map(|arrow| ("->", arrow.len()));
    arrow.or_else(|| {
        ["::=", ":=", "=", ":"].into_iter().find(|sign| text.starts_with(sign)).map(|sign| (sign, sign.len()))
    })
}

/// The name in `<name>` at the start of `text`, and the length of the whole.
pub fn bracketed_name(text: &str) -> Option<(&str, usize)> {
    let inside = text.strip_prefix('<')?;
    let length = inside.find(|c| !is_name_part(c) && !is_prime(c) && !" -".contains(c))?;
    let name = inside[..length].trim();
    (inside[length..].starts_with('>') && name.starts_with(is_name_part)).then_some((name, length + 2))
}

/// The head at `at`. It may have a number before it, as `1.` or `(1)`.
pub fn head_at(text: &str, at: usize) -> Option<Head<'_>> {
    let number = text[at..].strip_prefix(['(', '[']).unwrap_or(&text[at..]);
    let after = number.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = match after.len() < number.len() {
        true => after.strip_prefix(['.', ')', ']', ':', ' ', '\t'])?.trim_start_matches([' ', '\t']),
        false => &text[at..],
    };
    let bare = || {
        let parts = rest.trim_start_matches(|c| is_name_part(c) || is_prime(c) || " -".contains(c));
        let name = rest[..rest.len() - parts.len()].trim_end_matches([' ', '-']);
        name.starts_with(|c: char| c.is_alphabetic() || c == '_').then_some((name, name.len()))
    };
    let (name, length) = bracketed_name(rest).or_else(bare)?;
    let (start, is_bracketed, after) = (text.len() - rest.len(), rest.starts_with('<'), rest[length..].trim_start());
    let (sign, sign_length) = sign_at(after)?;
    // Only ISO's EBNF has names of several words.
    let is_whole = is_bracketed
        || !name.contains(' ')
        || sign == "=" && !name.contains("  ") && after.len() + length + 20 > rest.len();
    let end = text.len() - after.len() + sign_length;
    is_whole.then_some(Head { name, is_bracketed, place: (start, start + length), sign, end })
}
