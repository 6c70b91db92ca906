//! The forms of EBNF that a sign makes with its neighbours.

use super::words::{Kind, Word};

/// Whether this is the sign in `#x41`, `"a"-"z"` or `x{2,3}`.
pub fn is_in_form(words: &[Word], index: usize) -> bool {
    let (Some(before), word, Some(after)) = (words.get(index.saturating_sub(1)), &words[index], words.get(index + 1))
    else {
        return false;
    };
    let is_single = |word: &Word| word.kind == Kind::Quoted && word.text.chars().count() == 1;
    word.is_sign("#") && after.is_tight() && after.text.starts_with('x')
        || word.is_sign("-") && is_single(before) && is_single(after)
        || word.is_sign(",")
            && before.is_number()
            && index > 1
            && words[index - 2].is_sign("{")
            && words[index - 2].is_tight()
}

pub fn follows_operand(words: &[Word], index: usize) -> bool {
    words[..index].last().is_some_and(|before| before.is_symbol() || matches!(&*before.text, ")" | "]" | "}"))
}

fn begins_operand(word: Option<&Word>) -> bool {
    word.is_some_and(|word| word.is_symbol() || matches!(&*word.text, "(" | "[" | "{"))
}

/// Whether this is a `*`, `+` or `?` that clings to what is before it, and not to what is after.
pub fn is_postfix(words: &[Word], index: usize) -> bool {
    let is_end = |next: &Word| {
        !next.is_tight() || next.kind == Kind::Bar || matches!(&*next.text, ")" | "]" | "}" | "." | ";" | ",")
    };
    words[index].is_sign("*+?")
        && words[index].is_tight()
        && follows_operand(words, index)
        && words.get(index + 1).is_none_or(is_end)
}

pub fn is_exception(words: &[Word], index: usize) -> bool {
    let follows = follows_operand(words, index) || index > 0 && words[index - 1].kind == Kind::Postfix;
    words[index].is_sign("-") && follows && begins_operand(words.get(index + 1))
}

pub fn is_count(words: &[Word]) -> bool {
    matches!(words, [number, times, rest @ ..] if number.is_number() && times.is_sign("*") && begins_operand(rest.first()))
}

/// Makes one word of each `3 *`, `{2,3}`, `#x41` and `"a"-"z"`, and of `[+-]` where there are other classes.
pub fn join_forms(
    words: &mut Vec<Word>,
    text: &str,
    names: &indexmap::IndexSet<String>,
    is_quoted: bool,
    has_classes: bool,
) {
    const MOST_WORDS: usize = 12;
    let (old, mut index) = (std::mem::take(words), 0);
    while let Some(word) = old.get(index) {
        let rest = &old[index..];
        let tight = 1 + rest.iter().skip(1).take(MOST_WORDS).take_while(|word| word.is_tight()).count();
        let enclosed = |close| {
            rest[..tight].iter().position(|word| word.is_sign(close)).map(|end| (&rest[1..end.max(1)], end + 1))
        };
        let written = |length: usize| text[word.span.to(rest[length - 1].span).range()].to_owned();
        let code = rest[..tight]
            .get(1)
            .and_then(|code| char::from_u32(u32::from_str_radix(code.text.strip_prefix('x')?, 16).ok()?));
        let single = |word: &Word| {
            word.text
                .parse::<char>()
                .ok()
                .filter(|c| c.is_alphanumeric() && (word.kind == Kind::Quoted || is_quoted && word.is_number()))
        };
        let form = match (&*word.text, word.kind) {
            _ if is_quoted && is_count(rest) => Some((Kind::Count, word.text.clone(), 2)),
            ("#", Kind::Sign) => code.map(|c| (Kind::Quoted, c.into(), 2)),
            ("-", Kind::Sign) => words
                .last()
                .and_then(single)
                .zip(rest.get(1).and_then(single))
                .filter(|(low, high)| low < high)
                .map(|_| (Kind::Ellipsis, "-".into(), 1)),
            ("{", Kind::Sign) if is_quoted && word.is_tight() && follows_operand(&old, index) => match enclosed("}") {
                Some(([only], length)) if only.is_number() => {
                    Some((Kind::Postfix, format!("{0},{0}", only.text), length))
                }
                Some(([least, comma, most @ ..], length))
                    if least.is_number()
                        && comma.is_sign(",")
                        && most.len() < 2
                        && most.iter().all(Word::is_number) =>
                {
                    Some((Kind::Postfix, written(length).trim_matches(['{', '}']).into(), length))
                }
                _ => None,
            },
            ("[", Kind::Sign) if has_classes => enclosed("]")
                .filter(|(inner, _)| {
                    !inner.is_empty()
                        && inner.iter().all(|word| {
                            word.kind == Kind::Sign
                                || word.kind == Kind::Word && !names.contains(&word.text) && word.text.len() < 3
                                || word.is_number()
                        })
                })
                .map(|(_, length)| (Kind::Class, written(length), length)),
            _ => None,
        };
        let (kind, text, length) = form.unwrap_or_else(|| (word.kind, word.text.clone(), 1));
        words.push(Word { kind, text, span: word.span.to(rest[length - 1].span), ..*word });
        index += length;
    }
}

/// Whether the dots have a single character on each side, as in `0 | … | 9`.
pub fn is_in_range(words: &[Word], index: usize) -> bool {
    let is_single = |word: Option<&Word>| {
        word.is_some_and(|word| word.text.chars().count() == 1 && !word.text.starts_with(char::is_whitespace))
    };
    let is_symbol = |word: &&Word| word.kind != Kind::Bar;
    let is_listed = index > 0 && words[index - 1].kind == Kind::Bar;
    let (before, after) = (words[..index].iter().rfind(is_symbol), words[index + 1..].iter().find(is_symbol));
    is_single(before) && is_single(after) && (is_listed || before.map(|word| &word.text) < after.map(|word| &word.text))
}

/// Whether these are the dots in `"a" | "..." | "z"`, which could hardly be a terminal there.
pub fn is_quoted_range(words: &[Word], index: usize) -> bool {
    let single = |word: &Word| word.text.parse::<char>().ok().filter(char::is_ascii_alphanumeric);
    let Some([low, before, dots, after, high]) = index.checked_sub(2).and_then(|start| words.get(start..start + 5))
    else {
        return false;
    };
    ["..", "...", "…"].contains(&&*dots.text)
        && [before, after].iter().all(|bar| bar.kind == Kind::Bar)
        && single(low).zip(single(high)).is_some_and(|(low, high)| low < high)
}
