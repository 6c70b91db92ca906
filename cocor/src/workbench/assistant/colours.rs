//! The colour of each token of a text.

use cocor_runtime::Span;

use super::classes::Class;
use super::outline::Symbol;
use super::roles::Roles;
use super::syntax::{Syntax, Word};
use crate::generator::grammar::{EditorRole, Named};

/// In the order of the text. A name has a colour where it is declared, or where a pragma gives it one.
pub fn colours(syntax: &Syntax, roles: &Roles, outline: &[Symbol]) -> Vec<(Span, EditorRole)> {
    // A colour that is given to a node holds for all in it, unless something in it has its own.
    let mut inherited: Vec<Option<EditorRole>> = Vec::with_capacity(syntax.entries.len());
    for entry in &syntax.entries {
        let is_colour = |role: &EditorRole| match entry.class {
            Some(Class::Punctuation) => *role < EditorRole::Variable,
            Some(_) => true,
            None => (EditorRole::Keyword..EditorRole::Variable).contains(role),
        };
        inherited.push(entry.role.filter(is_colour).or_else(|| inherited[entry.parent?]));
    }
    let mut declared = Vec::from_iter(outline.iter().map(|symbol| (symbol.name.clone(), symbol.role)));
    declared.sort_by_key(|(name, _)| name.start);
    let colour = |word: &Word| {
        let given = word.entry.map_or_else(|| roles.given(Named::Token(word.kind?)), |entry| inherited[entry]);
        let last = declared[..declared.partition_point(|(name, _)| name.start <= word.span.start)].last();
        let role = given.or(match word.class {
            Class::Keyword => Some(EditorRole::Keyword),
            Class::Number => Some(EditorRole::Number),
            Class::String => Some(EditorRole::String),
            Class::Comment => Some(EditorRole::Comment),
            Class::Operator => Some(EditorRole::Operator),
            Class::Name => last.filter(|(name, _)| word.span.end == name.end).map(|&(_, role)| role),
            Class::Punctuation | Class::Other => None,
        });
        role.filter(|&role| role >= EditorRole::Keyword).map(|role| (word.span.clone(), role))
    };
    syntax.words.iter().filter_map(colour).collect()
}
