//! What a grammar's tokens and nodes are to an editor: by its pragmas `$editor`, and else by their form.

use rustc_hash::FxHashMap;

use super::classes::{self, Class};
use crate::generator::grammar::{EditorRole, Grammar, LabelId, Named, TerminalId};
use crate::workbench::report::tree::Node;

pub struct Roles {
    /// One for each terminal.
    classes: Vec<Class>,
    given: FxHashMap<Named, EditorRole>,
}

impl Roles {
    pub fn new(grammar: &Grammar) -> Roles {
        let mut given = FxHashMap::default();
        // A grammar's own pragmas come before those of the files that it includes.
        for (name, role) in grammar.pragma_values("editor").filter_map(|(value, _)| value.rsplit_once(':')) {
            let Some(role) = EditorRole::named(role) else { continue };
            let named = Vec::from_iter(grammar.named_things().filter(|(own, _)| *own == name).map(|(_, named)| named));
            let is_literal =
                |named: &Named| matches!(*named, Named::Token(id) if grammar[id].name.as_deref() != Some(name));
            let has_proper_name = !named.iter().all(is_literal);
            for named in named.into_iter().filter(|named| !has_proper_name || !is_literal(named)) {
                given.entry(named).or_insert(role);
            }
        }
        let class = |(id, terminal)| match given.get(&Named::Token(id)) {
            None | Some(EditorRole::None | EditorRole::Fold) => classes::of(terminal),
            Some(EditorRole::Keyword) => Class::Keyword,
            Some(EditorRole::String) => Class::String,
            Some(EditorRole::Number) => Class::Number,
            Some(EditorRole::Comment) => Class::Comment,
            Some(EditorRole::Operator) => Class::Operator,
            Some(_) => Class::Name,
        };
        Roles { classes: grammar.terminals().map(class).collect(), given }
    }

    pub fn class(&self, id: TerminalId) -> Class {
        self.classes[id.0]
    }

    /// What a pragma says.
    pub fn given(&self, named: Named) -> Option<EditorRole> {
        self.given.get(&named).copied()
    }

    /// What a pragma says of a child: by its label, its `#Name`, or its production or kind.
    pub fn of_child(&self, grammar: &Grammar, node: &Node, label: Option<LabelId>) -> Option<EditorRole> {
        let own = match *node {
            Node::Rule(id, name) => [name.map(Named::Alternative), Some(Named::Production(grammar.node_of(id)))],
            Node::Token(id, _) => [Some(Named::Token(id)), None],
            Node::Branch(..) | Node::Missing(..) => [None, None],
        };
        [label.map(Named::Label)].into_iter().chain(own).flatten().find_map(|named| self.given(named))
    }
}
