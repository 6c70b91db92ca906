//! Spells a name or a literal of a grammar as a Rust identifier.

use std::sync::LazyLock;

use crate::generator::grammar::{CharSet, Production};

const PUNCTUATION: [(char, &str); 36] = [
    ('!', "Bang"),
    ('"', "Quote"),
    ('#', "Hash"),
    ('$', "Dollar"),
    ('%', "Percent"),
    ('&', "Ampersand"),
    ('\'', "Apostrophe"),
    ('(', "LeftParen"),
    (')', "RightParen"),
    ('*', "Star"),
    ('+', "Plus"),
    (',', "Comma"),
    ('-', "Minus"),
    ('.', "Dot"),
    ('/', "Slash"),
    (':', "Colon"),
    (';', "Semicolon"),
    ('<', "Less"),
    ('=', "Equal"),
    ('>', "Greater"),
    ('?', "Question"),
    ('@', "At"),
    ('[', "LeftBracket"),
    ('\\', "Backslash"),
    (']', "RightBracket"),
    ('^', "Caret"),
    ('_', "Underscore"),
    ('`', "Backtick"),
    ('{', "LeftBrace"),
    ('|', "Bar"),
    ('}', "RightBrace"),
    ('~', "Tilde"),
    (' ', "Space"),
    ('\t', "Tab"),
    ('\n', "LineFeed"),
    ('\r', "CarriageReturn"),
];

/// Which letters stay as they are. Any other character is spelled out, by its name or its code.
#[derive(Clone, Copy)]
pub enum Letters {
    /// Those of Latin-1. Kinds are named so, as all was in release 0.1.
    Latin,
    /// All that Rust allows.
    All,
}

fn class(name: &str) -> CharSet {
    CharSet::unicode(name).unwrap_or_default()
}

pub fn can_begin_identifier(c: char) -> bool {
    static START: LazyLock<CharSet> = LazyLock::new(|| class("XID_Start"));
    c.is_ascii_alphabetic() || c == '_' || !c.is_ascii() && START.contains(c)
}

impl Letters {
    fn has(self, c: char) -> bool {
        static CONTINUE: LazyLock<CharSet> = LazyLock::new(|| class("XID_Continue"));
        let is_latin = c.is_ascii_alphanumeric() || ('\u{e0}'..='\u{fe}').contains(&lower(c)) && c.is_alphabetic();
        is_latin || c == 'ß' || matches!(self, Letters::All) && c > '\u{fe}' && CONTINUE.contains(c)
    }

    /// The words of a name or literal, in lower case. Each sign is spelled out.
    fn words(self, text: &str) -> Vec<String> {
        let is_letter = |c: char| self.has(c);
        let chars: Vec<char> = text.chars().collect();
        let mut words: Vec<String> = Vec::new();
        for (index, &c) in chars.iter().enumerate() {
            let before = index.checked_sub(1).map(|before| chars[before]).filter(|&before| is_letter(before));
            let after = chars.get(index + 1).copied().filter(|&after| is_letter(after));
            if is_letter(c) {
                let is_hump = |before: char| {
                    c.is_uppercase() && (!before.is_uppercase() || after.is_some_and(char::is_lowercase))
                };
                match words.last_mut().filter(|_| !before.is_none_or(is_hump)) {
                    Some(word) => word.push(lower(c)),
                    None => words.push(lower(c).into()),
                }
            } else if !("_- ".contains(c) && before.is_some() && after.is_some()) {
                match PUNCTUATION.iter().find(|(sign, _)| *sign == c) {
                    Some((_, name)) => words.extend(self.words(name)),
                    None => words.push(format!("u{:04x}", u32::from(c))),
                }
            }
        }
        words
    }

    pub fn pascal_case(self, text: &str) -> String {
        let capitalized = |word: &String| {
            let mut chars = word.chars();
            chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect::<String>()
        };
        let name: String = self.words(text).iter().map(capitalized).collect();
        if name.starts_with(can_begin_identifier) { name } else { format!("Digit{name}") }
    }

    pub fn snake_case(self, text: &str) -> String {
        self.words(text).join("_")
    }
}

fn lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

/// The name of `production` without signs. For the instance `List(Expression, ",")` it is `List_Expression_Comma`.
pub fn plain_name(production: &Production) -> String {
    let Some(instance) = &production.instance else { return production.name.clone() };
    let plain = |word: &String| match word.chars().all(|c| Letters::All.has(c)) {
        true => word.clone(),
        false => Letters::All.pascal_case(word),
    };
    Vec::from_iter(instance.words.iter().map(plain)).join("_")
}

pub fn constant_case(text: &str) -> String {
    Letters::All.snake_case(text).to_uppercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_readable() {
        let cases = [
            ("stringLit", "StringLit"),
            ("PERCENT_TOKEN", "PercentToken"),
            ("XMLNode", "XmlNode"),
            ("+=", "PlusEqual"),
            ("else-if", "ElseIf"),
            ("#define", "HashDefine"),
            ("0", "Digit0"),
            ("→", "U2192"),
            ("größe", "Größe"),
            ("_", "Underscore"),
            ("(*", "LeftParenStar"),
            ("ldc_0", "Ldc0"),
        ];
        for (text, name) in cases {
            assert_eq!(Letters::Latin.pascal_case(text), name);
        }
        assert_eq!(["простоеЧисло", "式_1"].map(|text| Letters::All.snake_case(text)), ["простое_число", "式_1"]);
    }
}
