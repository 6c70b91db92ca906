//! Tells a notation from the way in which its first rule begins.

use super::cursor::{Cursor, Delimiters};
use super::rdp;

/// So many lines of title may come before the first rule.
const MOST_TITLE_LINES: usize = 5;

/// The last two are what Word puts for `-->`, and the arrow of its Symbol font.
const ARROWS: [&str; 10] = ["-->", "->", "→", "⟶", "==>", "=>", "⇒", "–>", "\u{f0e0}", "\u{f0ae}"];

pub const COMMENTS: [Delimiters; 3] = [("/*", "*/"), ("(*", "*)"), ("//", "\n")];

pub enum Family {
    /// Arrows, BNF, EBNF or LL1GEN, with the sign between a name and its rule, and the first rule's offset.
    Plain {
        sign: &'static str,
        start: usize,
    },
    Rdp,
    Yacc,
}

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

pub fn family(text: &str) -> Option<Family> {
    if text.contains('\0') || is_meant_as_cocol(text) {
        return None;
    }
    if text.lines().any(|line| line.trim_start().starts_with("%%") || line.starts_with("%token")) {
        return Some(Family::Yacc);
    }
    if rdp::is_rdp(text) {
        return Some(Family::Rdp);
    }
    let (mut cursor, mut heads) = (Cursor::new(text, &COMMENTS), Vec::new());
    for _ in 0..=MOST_TITLE_LINES {
        while cursor.skip().starts_with('#') {
            cursor.remark("#", "\n");
        }
        heads.push((cursor.at, head_at(text, cursor.at)));
        cursor.take_while(|c| c != '\n');
    }
    // A title may look like a rule with `=` or `:`, so those count only if nothing else does.
    let with = |signs: &[&str], lines: usize| {
        let fits = |head: &&Head| signs.contains(&head.sign);
        heads[..lines].iter().find_map(|(start, head)| head.as_ref().filter(fits).map(|head| (head.sign, *start)))
    };
    let first = with(&["->", "::=", ":="], heads.len())
        .or_else(|| with(&["="], 1 + usize::from(text.contains(['.', ';'])) * MOST_TITLE_LINES));
    match first.or_else(|| with(&[":"], 1)) {
        Some((":", _)) if heads[0].1.as_ref().is_some_and(|head| !head.is_bracketed) => {
            // Yacc's rules have a `;` or a quote somewhere. Without one, the colon stands for an arrow.
            let plain = text.contains('|').then_some(Family::Plain { sign: ":", start: heads[0].0 });
            if text.contains([';', '\'']) { Some(Family::Yacc) } else { plain }
        }
        found => found.map(|(sign, start)| Family::Plain { sign, start }),
    }
}

/// Whether a line begins with one of Cocol's headings, so that Cocol's errors will say more.
fn is_meant_as_cocol(text: &str) -> bool {
    let has = |keyword: &str, matches: fn(&str, &str) -> bool| {
        let heads = |line: &&str| line.split_whitespace().next().is_some_and(|word| matches(word, keyword));
        text.lines().filter(heads).any(|line| sign_at(line.trim_start()[keyword.len()..].trim_start()).is_none())
    };
    let is_loosely = str::eq_ignore_ascii_case;
    ["COMPILER", "CHARACTERS", "PRODUCTIONS"].iter().any(|keyword| has(keyword, |word, keyword| word == keyword))
        || has("compiler", is_loosely) && text.to_lowercase().contains("productions")
}
