//! What the pragma `$editor=Name:role` says of how an editor shows the grammar's language.

use super::{AlternativeId, Grammar, LabelId, NonterminalId, TerminalId};

/// A colour for tokens. From `Variable` on, it is also a kind of entry in an outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EditorRole {
    None,
    /// As `None`, but a node with it can be folded.
    Fold,
    Keyword,
    String,
    Number,
    Comment,
    Operator,
    Variable,
    Constant,
    Property,
    Function,
    Method,
    Type,
    Class,
    Struct,
    Enum,
    Interface,
    Module,
}

/// What such a pragma can name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Named {
    Token(TerminalId),
    Production(NonterminalId),
    Alternative(AlternativeId),
    Label(LabelId),
}

impl EditorRole {
    pub const ALL: [(&str, EditorRole); 18] = [
        ("keyword", EditorRole::Keyword),
        ("string", EditorRole::String),
        ("number", EditorRole::Number),
        ("comment", EditorRole::Comment),
        ("operator", EditorRole::Operator),
        ("variable", EditorRole::Variable),
        ("constant", EditorRole::Constant),
        ("property", EditorRole::Property),
        ("function", EditorRole::Function),
        ("method", EditorRole::Method),
        ("type", EditorRole::Type),
        ("class", EditorRole::Class),
        ("struct", EditorRole::Struct),
        ("enum", EditorRole::Enum),
        ("interface", EditorRole::Interface),
        ("module", EditorRole::Module),
        ("fold", EditorRole::Fold),
        ("none", EditorRole::None),
    ];

    pub fn named(word: &str) -> Option<EditorRole> {
        EditorRole::ALL.into_iter().find(|(own, _)| *own == word).map(|(_, role)| role)
    }
}

impl Grammar {
    /// All that such a pragma can name, by that name. A literal goes by its text, where nothing else has that as its name.
    pub fn named_things(&self) -> impl Iterator<Item = (&str, Named)> {
        let tokens = self.terminals().filter_map(|(id, token)| Some((token.name.as_deref()?, Named::Token(id))));
        let productions = self.productions().map(|(id, own)| (own.node_name(), Named::Production(self.node_of(id))));
        let alternatives = self.tree.alternatives.iter().enumerate();
        let alternatives = alternatives.map(|(index, (name, _))| (&**name, Named::Alternative(AlternativeId(index))));
        let labels = self.tree.labels.iter().enumerate().map(|(index, name)| (&**name, Named::Label(LabelId(index))));
        let literals = self.terminals().filter_map(|(id, token)| Some((token.literal()?, Named::Token(id))));
        tokens.chain(productions).chain(alternatives).chain(labels).chain(literals)
    }
}
