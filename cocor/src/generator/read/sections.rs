//! Tells from the raw text where a section or a definition begins.

use super::generated::scanner::Kind;
use super::host_text::{is_word_byte, nested_comment_length};
use crate::generator::grammar::Fixity;

const SECTIONS: [(Kind, &str); 9] = [
    (Kind::Ignorecase, "IGNORECASE"),
    (Kind::Characters, "CHARACTERS"),
    (Kind::Tokens, "TOKENS"),
    (Kind::Terminals, "TERMINALS"),
    (Kind::Names, "NAMES"),
    (Kind::Pragmas, "PRAGMAS"),
    (Kind::Comments, "COMMENTS"),
    (Kind::Ignore, "IGNORE"),
    (Kind::Productions, "PRODUCTIONS"),
];

/// Sections whose headings are not reserved, and that begin with a name.
const PLAIN_SECTIONS: [(Kind, &str); 3] = [(Kind::Parts, "PARTS"), (Kind::Phrases, "PHRASES"), (Kind::Goals, "GOALS")];

/// The words with which the lines of `LAYOUT` begin.
pub const LAYOUT_WORDS: [&str; 7] = ["NEWLINE", "INDENT", "DEDENT", "AFTER", "BRACKETS", "RESUME", "CONTINUE"];

pub fn is_section(kind: Kind) -> bool {
    matches!(kind, Kind::Contextual | Kind::Precedence | Kind::Parts | Kind::Layout | Kind::Phrases | Kind::Goals)
        || kind == Kind::Include
        || SECTIONS.iter().any(|&(section, _)| section == kind)
}

/// Whether a token of this kind begins a definition or a section, or ends them all.
pub fn is_boundary(kind: Kind) -> bool {
    matches!(kind, Kind::Override | Kind::Definition | Kind::End) || is_section(kind)
}

/// The ASCII word at `at`. It may be empty.
pub fn word_at(text: &str, at: usize) -> &str {
    let length = text.as_bytes()[at..].iter().take_while(|&&byte| is_word_byte(byte)).count();
    &text[at..at + length]
}

/// Whether only white space comes before `at` on its line.
pub fn starts_line(text: &str, at: usize) -> bool {
    text.as_bytes()[..at].iter().rfind(|byte| !b" \t".contains(byte)).is_none_or(|&byte| byte == b'\n')
}

/// The section whose keyword is at `at`, perhaps misspelt. Host code may use the same words as
/// names, so what surrounds the word must fit too.
pub fn section_at(text: &str, at: usize) -> Option<(Kind, &'static str)> {
    let word = word_at(text, at);
    let after = &text[at + word.len()..];
    let next = after.trim_start();
    if let Some(&section) = SECTIONS.iter().find(|(_, keyword)| *keyword == word) {
        let is_declared = || {
            let before = text[..at].trim_end_matches([' ', '\t']);
            before.ends_with(['.', ':', '=', '&']) && !before.ends_with(" .") || before.ends_with("#define")
        };
        let opens = next.starts_with("(*") || next.starts_with(|c: char| c.is_alphabetic() || "_\"'/$“‘".contains(c));
        return ((opens || next.is_empty()) && !is_declared()).then_some(section);
    }
    if word == "CONTEXT" && lists_tokens(after) && !text[..at].trim_end().ends_with("#define") {
        return Some((Kind::Contextual, "CONTEXT"));
    }
    if word == "INCLUDE" {
        let lacks_quotes =
            next.split_whitespace().next().is_some_and(|path| path.trim_end_matches('.').ends_with(".atg"));
        let is_path = past_comments(after).starts_with(['"', '\'', '“', '‘']) || lacks_quotes;
        return (is_path && !text[..at].trim_end().ends_with("#define")).then_some((Kind::Include, "INCLUDE"));
    }
    if word == "PRECEDENCE" {
        return begins_level(past_comments(after)).then_some((Kind::Precedence, "PRECEDENCE"));
    }
    if word == "LAYOUT" {
        let (first, is_word) =
            (past_comments(after), |word: &str| LAYOUT_WORDS.iter().any(|own| own.eq_ignore_ascii_case(word)));
        let next = past_comments(&first[word_at(first, 0).len()..]);
        let is_line = next.starts_with(|c: char| c.is_alphabetic() || "_\"'".contains(c));
        return (is_word(word_at(first, 0)) && is_line).then_some((Kind::Layout, "LAYOUT"));
    }
    if let Some(&(kind, keyword)) = PLAIN_SECTIONS.iter().find(|(_, keyword)| *keyword == word) {
        let is_statement = after.lines().next().is_some_and(|line| line.trim_end().ends_with(';'));
        let begins = match kind {
            Kind::Goals => lists_tokens(after) && !text[..at].trim_end().ends_with("#define"),
            _ => looks_like_definition(past_comments(after), 0),
        };
        return (begins && !is_statement).then_some((kind, keyword));
    }
    if word.len() < 5 || !starts_line(text, at) {
        return None;
    }
    let is_alone = after[..after.len() - next.len()].contains('\n');
    let is_similar = |keyword: &str| {
        let is_capitals = !word.bytes().any(|byte| byte.is_ascii_lowercase());
        keyword.eq_ignore_ascii_case(word) || is_capitals && strsim::osa_distance(word, keyword) == 1
    };
    let fits = |kind: Kind| match kind {
        Kind::Comments => word_at(next, 0) == "FROM",
        Kind::Characters | Kind::Tokens | Kind::Pragmas | Kind::Productions => {
            is_alone && looks_like_definition(next, 0)
        }
        _ => false,
    };
    SECTIONS.into_iter().find(|&(kind, keyword)| fits(kind) && is_similar(keyword))
}

/// `text` from its first token on.
pub fn past_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let length = match text.as_bytes() {
            [b'/', b'/', ..] => text.find('\n').or(Some(text.len())),
            [b'/', b'*', ..] => nested_comment_length(text.as_bytes(), b"/*", b"*/"),
            _ => None,
        };
        let Some(length) = length else { return text };
        text = &text[length..];
    }
}

/// Whether a string or a name comes first in `text`, and not as in a declaration of C.
pub fn lists_tokens(text: &str) -> bool {
    let text = past_comments(text);
    let name = word_at(text, 0);
    let goes_on = |c: char| c.is_alphabetic() || "_\"'.".contains(c);
    text.starts_with(['"', '\'']) || !name.is_empty() && past_comments(&text[name.len()..]).starts_with(goes_on)
}

/// Whether `text` begins as a level of precedence does, or as one might by mistake.
fn begins_level(text: &str) -> bool {
    let text = text.strip_prefix('%').unwrap_or(text);
    let (word, is_quote) = (word_at(text, 0), |c: char| "\"'“‘".contains(c));
    let next = past_comments(&text[word.len()..]);
    let is_fixity = Fixity::ALL.iter().any(|fixity| fixity.word().eq_ignore_ascii_case(word));
    let is_heading = SECTIONS.iter().any(|(_, keyword)| *keyword == word) || word == "CONTEXT";
    is_fixity && !next.starts_with('=') || !is_heading && next.starts_with(is_quote)
}

/// Whether a name at `at` is followed by `=` or `|=`, perhaps after parameters, attributes and an action. It may be
/// the `OVERRIDE` before such a name.
pub fn looks_like_definition(text: &str, at: usize) -> bool {
    const LONGEST_HEAD: usize = 1000;
    let name = word_at(text, at);
    let mut rest = text[at + name.len()..].trim_start();
    if name == "OVERRIDE" {
        rest = rest[word_at(rest, 0).len()..].trim_start();
    }
    let mut near = &rest[..(0..=rest.len().min(LONGEST_HEAD)).rfind(|&at| rest.is_char_boundary(at)).unwrap_or(0)];
    if let Some(inside) = near.strip_prefix('(') {
        let past_names = inside.trim_start_matches(|c: char| c.is_alphanumeric() || "_, ".contains(c));
        near = past_names.strip_prefix(')').map_or(near, str::trim_start);
    }
    if near.starts_with('<') {
        let line = near.split('\n').next().unwrap_or(near);
        let head = [" = ", "(."].iter().filter_map(|sign| line.find(sign)).min().map_or(line, |end| &line[..end]);
        near = head.rfind('>').map_or("", |end| near[end + 1..].trim_start());
    }
    near = near.strip_prefix(['^', '?']).map_or(near, str::trim_start);
    if near.starts_with("(.") {
        near = near.split_once(".)").map_or("", |(_, after)| after.trim_start());
    }
    !name.is_empty() && (near.starts_with('=') && !near.starts_with("==") || near.starts_with("|="))
}
