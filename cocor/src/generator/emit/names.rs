//! Rust names for a grammar's symbols: readable, distinct, and clear of the grammar's own items.

use std::collections::{HashMap, HashSet};

use proc_macro2::Ident;
use quote::format_ident;

use crate::generator::grammar::{Grammar, Role, TerminalId};
use crate::generator::host::Items;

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

pub struct Names {
    /// The variant of `Kind` for each terminal.
    pub kinds: Vec<Ident>,
    /// The method for each production.
    pub methods: Vec<Ident>,
    /// What `Kind`, `Token` and `Scanner` are called in the parser's module.
    pub kind: Ident,
    pub token: Ident,
    pub scanner: Ident,
    pub scanner_module: Ident,
    pub tree_module: Ident,
    /// The items of the parser's module so far.
    pub items: Scope,
}

/// Names that are taken.
#[derive(Clone, Default)]
pub struct Scope {
    taken: HashSet<String>,
    /// For each wish, the last number that was appended to it.
    numbers: HashMap<String, usize>,
}

impl Scope {
    pub fn without(taken: &[&str]) -> Scope {
        Scope { taken: taken.iter().map(|name| name.to_string()).collect(), ..Scope::default() }
    }

    /// The first of `wishes` that is free, or else the first of them with a number.
    pub fn claim(&mut self, wishes: &[&str]) -> Ident {
        // The other notations allow a name such as `<1st>`.
        if wishes[0].starts_with(|c: char| c.is_ascii_digit()) {
            return self.claim(&[&format!("_{}", wishes[0])]);
        }
        let mut name = wishes.iter().find(|wish| !self.taken.contains(**wish)).unwrap_or(&wishes[0]).to_string();
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(wishes[0].into()).or_insert(1);
            *number += 1;
            let is_camel_case = wishes[0].starts_with(char::is_uppercase) && !wishes[0].contains('_');
            name = format!("{}{}{number}", wishes[0], if is_camel_case { "" } else { "_" });
        }
        format_ident!("{name}")
    }
}

impl Names {
    pub fn new(grammar: &Grammar, own: &Items) -> Names {
        let mut items = Scope { taken: own.names.clone(), ..Scope::default() };
        let mut methods = Scope { taken: own.methods.clone(), ..Scope::default() };
        let mut method = |name: &str| methods.claim(&[&format!("parse_{}", snake_case(name))]);
        Names {
            kinds: kinds(grammar),
            methods: grammar.productions.iter().map(|production| method(&production.name)).collect(),
            kind: items.claim(&["Kind", "TokenKind"]),
            token: items.claim(&["Token", "ScannedToken"]),
            scanner: items.claim(&["Scanner", "GeneratedScanner"]),
            scanner_module: items.claim(&["scanner"]),
            tree_module: items.claim(&["tree", "syntax_tree"]),
            items,
        }
    }
}

/// Names that the grammar gives are served first, and the built-in kinds last.
fn kinds(grammar: &Grammar) -> Vec<Ident> {
    let mut order: Vec<_> = grammar.terminals().collect();
    order.sort_by_key(|(_, terminal)| {
        (matches!(terminal.role, Role::Builtin), terminal.alias.is_none(), terminal.name.is_none())
    });
    let mut scope = Scope::without(&["Self"]);
    let mut kinds: Vec<(TerminalId, Ident)> = Vec::new();
    for (id, terminal) in order {
        let name = match (terminal.alias.as_ref().or(terminal.name.as_ref()), terminal.literal()) {
            _ if id == TerminalId::EOF => scope.claim(&["Eof", "EndOfInput"]),
            _ if id == grammar.invalid() => scope.claim(&["Invalid", "InvalidText"]),
            (Some(name), _) => scope.claim(&[&pascal_case(name)]),
            (None, text) => {
                let name = pascal_case(text.unwrap_or_default());
                let is_word = text.is_some_and(|text| text.starts_with(char::is_alphabetic));
                scope.claim(&[&name, &format!("{name}{}", if is_word { "Keyword" } else { "Sign" })])
            }
        };
        kinds.push((id, name));
    }
    kinds.sort_by_key(|&(id, _)| id);
    kinds.into_iter().map(|(_, name)| name).collect()
}

/// The words of a name or literal, in lower case. Each sign is spelled out.
fn words(text: &str) -> Vec<String> {
    let is_letter = |c: char| {
        c.is_ascii_alphanumeric() || ('\u{e0}'..='\u{fe}').contains(&lower(c)) && c.is_alphabetic() || c == 'ß'
    };
    let chars: Vec<char> = text.chars().collect();
    let mut words: Vec<String> = Vec::new();
    for (index, &c) in chars.iter().enumerate() {
        let before = index.checked_sub(1).map(|before| chars[before]).filter(|&before| is_letter(before));
        let after = chars.get(index + 1).copied().filter(|&after| is_letter(after));
        if is_letter(c) {
            let is_hump =
                |before: char| c.is_uppercase() && (!before.is_uppercase() || after.is_some_and(char::is_lowercase));
            match words.last_mut().filter(|_| !before.is_none_or(is_hump)) {
                Some(word) => word.push(lower(c)),
                None => words.push(lower(c).into()),
            }
        } else if !("_- ".contains(c) && before.is_some() && after.is_some()) {
            match PUNCTUATION.iter().find(|(sign, _)| *sign == c) {
                Some((_, name)) => words.extend(self::words(name)),
                None => words.push(format!("u{:04x}", u32::from(c))),
            }
        }
    }
    words
}

fn lower(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

pub fn pascal_case(text: &str) -> String {
    let capitalized = |word: &String| {
        let mut chars = word.chars();
        chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect::<String>()
    };
    let name: String = words(text).iter().map(capitalized).collect();
    if name.starts_with(char::is_alphabetic) { name } else { format!("Digit{name}") }
}

pub fn snake_case(text: &str) -> String {
    words(text).join("_")
}

pub fn constant_case(text: &str) -> String {
    snake_case(text).to_uppercase()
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
            assert_eq!(pascal_case(text), name);
        }
    }
}
