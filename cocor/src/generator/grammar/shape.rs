//! What a grammar says of its tree.

use super::{Choice, Grammar, Item, ItemKind, NonterminalId, Production};

/// Whether a production has a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Presence {
    #[default]
    Always,
    /// `Name?`: unless its only child is a node, which then takes its place.
    UnlessSingle,
    /// `Name^`: its children take its place.
    Never,
}

#[derive(Clone, Debug, Default)]
pub struct TreeNames {
    /// Each `#Name`, with its production. Of a rule with parameters, that is the first instance.
    pub alternatives: Vec<(String, NonterminalId)>,
    /// Each `name:`.
    pub labels: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AlternativeId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LabelId(pub usize);

impl LabelId {
    /// In a tree, where 0 is none.
    pub fn number(self) -> u8 {
        self.0 as u8 + 1
    }
}

impl Production {
    /// Whether a label is set aside for its uses. The instances of a rule share one.
    pub fn takes_a_label(&self) -> bool {
        self.presence == Presence::UnlessSingle && !self.is_further_instance()
    }

    pub fn has_named_alternatives(&self) -> bool {
        self.body.has_named_alternatives()
    }
}

impl Choice {
    /// Whether it has a `#Name`, however deep.
    pub fn has_named_alternatives(&self) -> bool {
        let is_in = |item: &Item| matches!(&item.kind, ItemKind::Nested(_, inner) if inner.has_named_alternatives());
        self.alternatives.iter().any(|sequence| sequence.name.is_some() || sequence.items.iter().any(is_in))
    }

    /// Whether it names a child.
    pub fn has_labels(&self) -> bool {
        let mut has_label = false;
        self.for_each_item(&mut |item| has_label |= item.label.is_some());
        has_label
    }
}

impl Grammar {
    /// A node of another production may stand for one that is marked with `?`, so each use of that has a label:
    /// this one, unless it is given a name.
    pub fn implied_label(&self, id: NonterminalId) -> Option<LabelId> {
        let before = || self.productions[..self.node_of(id).0].iter().filter(|other| other.takes_a_label()).count();
        (self[id].presence == Presence::UnlessSingle).then(|| LabelId(self.tree.labels.len() + before()))
    }
}
