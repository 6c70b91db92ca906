//! What can be typed at a place: the literals that can come there, and the names in the text if a name can.

use cocor_runtime::Span;
use rustc_hash::FxHashSet;

use super::classes::Class;
use super::roles::Roles;
use super::syntax::Syntax;
use crate::workbench::machine::Machine;

#[derive(Default)]
pub struct Completions {
    /// The part of a word that has been typed.
    pub typed: Span,
    /// Names first, then keywords, then signs.
    pub items: Vec<(String, Class)>,
}

/// There are none inside a comment, a string or a number.
pub fn at(machine: &Machine, roles: &Roles, syntax: &Syntax, text: &str, offset: usize) -> Completions {
    let (grammar, mut typed) = (machine.sound.grammar, offset..offset);
    if let Some(word) = syntax.word_before(offset).map(|index| &syntax.words[index]) {
        let own = &text[word.span.clone()];
        let is_closed =
            grammar.comments.iter().any(|comment| comment.close.as_ref().is_some_and(|close| own.ends_with(close)));
        let is_on_its_line = !text[word.span.end.min(offset)..offset].contains(['\n', '\r']);
        match word.class {
            Class::Name | Class::Keyword if offset <= word.span.end => typed.start = word.span.start,
            Class::Comment if !is_closed && is_on_its_line && word.entry.is_none() => return Completions::default(),
            Class::Number | Class::Other if offset <= word.span.end => return Completions::default(),
            _ if offset < word.span.end => return Completions::default(),
            _ => {}
        }
    }
    let expected = machine.expected_after(&text[..typed.start]);
    let names = syntax.words.iter().filter(|word| word.class == Class::Name && word.span.start != typed.start);
    let names = names.filter(|word| word.kind.is_some_and(|kind| expected.contains(&kind)));
    let mut seen = FxHashSet::default();
    let mut is_new = |own: &str| seen.insert(if grammar.ignore_case { own.to_lowercase() } else { own.into() });
    let names = Vec::from_iter(names.map(|word| &text[word.span.clone()]).filter(|name| is_new(name)));
    let literals = expected.iter().filter_map(|&kind| Some((grammar[kind].literal()?, roles.class(kind))));
    let literals = literals.filter(|&(own, class)| class != Class::Other && is_new(own));
    let mut literals =
        Vec::from_iter(literals.filter(|(own, _)| typed.is_empty() || own.contains(char::is_alphanumeric)));
    literals.sort_by_key(|&(_, class)| class != Class::Keyword);
    let items = names.iter().map(|&name| (name, Class::Name)).chain(literals);
    Completions { typed, items: items.map(|(own, class)| (own.to_owned(), class)).collect() }
}
