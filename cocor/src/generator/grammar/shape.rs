//! What a grammar says of its tree.

use super::{Choice, Grammar, NonterminalId, Production};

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
    /// Each `#Name`, with its production.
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
    pub fn has_named_alternatives(&self) -> bool {
        self.body.alternatives.iter().any(|sequence| sequence.name.is_some())
    }
}

impl Choice {
    /// Whether it names an alternative or a child.
    pub fn has_names(&self) -> bool {
        let mut has_label = false;
        self.for_each_item(&mut |item| has_label |= item.label.is_some());
        has_label || self.alternatives.iter().any(|sequence| sequence.name.is_some())
    }
}

impl Grammar {
    /// A node of another production may stand for one that is marked with `?`, so each use of that has a label:
    /// this one, unless it is given a name.
    pub fn implied_label(&self, id: NonterminalId) -> Option<LabelId> {
        let is_marked = |production: &&Production| production.presence == Presence::UnlessSingle;
        let before = || self.productions[..id.0].iter().filter(is_marked).count();
        is_marked(&&self[id]).then(|| LabelId(self.tree.labels.len() + before()))
    }
}
