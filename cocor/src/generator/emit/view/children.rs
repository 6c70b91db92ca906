//! Takes a grammar, and gives the children that each node can have.

use indexmap::{IndexMap, IndexSet};

use crate::generator::emit::Emitter;
use crate::generator::grammar::{Bracket, Item, ItemKind, LabelId, NonterminalId, Sequence, TerminalId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Member {
    Node(NonterminalId),
    Token(TerminalId),
    AnyToken,
}

/// What an accessor gives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Child {
    Plain(Member),
    Labelled(LabelId),
}

#[derive(Clone, Default, PartialEq)]
pub struct Found {
    pub members: IndexSet<Member>,
    pub is_many: bool,
}

pub type Children = IndexMap<Child, Found>;

/// What a production without a node adds to that of its user.
#[derive(Clone, Default, PartialEq)]
struct Share {
    children: Children,
    /// The same, if its use has a label.
    as_one: Found,
    /// Whether it can add nothing at all, and the nodes that can be all that it adds.
    can_vanish: bool,
    singles: IndexSet<NonterminalId>,
}

pub struct Census<'a> {
    emitter: &'a Emitter<'a>,
    shares: Vec<Share>,
}

impl<'a> Census<'a> {
    /// Productions without nodes can use one another, so this is repeated until nothing changes.
    pub fn new(emitter: &'a Emitter<'a>) -> Self {
        let productions = &emitter.grammar.productions;
        let (mut census, mut has_changed) =
            (Census { emitter, shares: vec![Share::default(); productions.len()] }, true);
        while std::mem::take(&mut has_changed) {
            for (index, production) in productions.iter().enumerate().rev() {
                let all = || production.body.alternatives.iter();
                let share = Share {
                    children: census.children(all(), None),
                    as_one: census.children(all(), Some(LabelId(0))).pop().map(|(_, found)| found).unwrap_or_default(),
                    can_vanish: all().any(|sequence| census.all_vanish(&sequence.items)),
                    singles: census.singles(all()),
                };
                has_changed |= share != census.shares[index];
                census.shares[index] = share;
            }
        }
        census
    }

    fn has_node(&self, id: NonterminalId) -> bool {
        self.emitter.node_rule(id).is_some()
    }

    /// Those of any of `alternatives`, which may stand under a `label`.
    pub fn children<'s>(&self, alternatives: impl Iterator<Item = &'s Sequence>, label: Option<LabelId>) -> Children {
        let mut in_any = Children::new();
        for sequence in alternatives {
            let mut in_this = Children::new();
            for item in &sequence.items {
                let repeats = matches!(item.kind, ItemKind::Nested(Bracket::Repeat, _));
                for (child, found) in self.of_item(item, label.or(item.label)) {
                    let is_further = in_this.contains_key(&child);
                    add(&mut in_this, child, Found { is_many: found.is_many || repeats || is_further, ..found });
                }
            }
            in_this.into_iter().for_each(|(child, found)| add(&mut in_any, child, found));
        }
        in_any
    }

    fn of_item(&self, item: &Item, label: Option<LabelId>) -> Children {
        let one = |member, label: Option<LabelId>| {
            let found = Found { members: [member].into(), is_many: false };
            Children::from([(label.map_or(Child::Plain(member), Child::Labelled), found)])
        };
        match (&item.kind, label) {
            (&ItemKind::Terminal { id, is_hidden: false, .. }, _) if id != TerminalId::EOF => {
                one(Member::Token(id), label)
            }
            (ItemKind::Any(_), Some(_)) => one(Member::AnyToken, label),
            (&ItemKind::Call { id, .. }, _) if self.has_node(id) => {
                one(Member::Node(self.emitter.grammar.node_of(id)), label.or(self.emitter.grammar.implied_label(id)))
            }
            (ItemKind::Call { id, .. }, None) => self.shares[id.0].children.clone(),
            (ItemKind::Call { id, .. }, Some(label)) => {
                let found = Some(self.shares[id.0].as_one.clone()).filter(|found| !found.members.is_empty());
                found.map(|found| (Child::Labelled(label), found)).into_iter().collect()
            }
            (ItemKind::Nested(_, inner), _) => self.children(inner.alternatives.iter(), label),
            _ => Children::new(),
        }
    }

    fn all_vanish(&self, items: &[Item]) -> bool {
        items.iter().all(|item| match &item.kind {
            ItemKind::Terminal { .. } | ItemKind::Any(_) => false,
            ItemKind::Call { id, .. } => !self.has_node(*id) && self.shares[id.0].can_vanish,
            ItemKind::Nested(Bracket::Group, inner) => {
                inner.alternatives.iter().any(|inner| self.all_vanish(&inner.items))
            }
            _ => true,
        })
    }

    /// The productions whose node can be the only child in one of `alternatives`.
    pub fn singles<'s>(&self, alternatives: impl Iterator<Item = &'s Sequence>) -> IndexSet<NonterminalId> {
        let mut singles = IndexSet::new();
        for Sequence { items, .. } in alternatives {
            let lasting = Vec::from_iter(items.iter().filter(|item| !self.all_vanish(std::slice::from_ref(item))));
            for item in items.iter().filter(|&item| lasting.iter().all(|&other| std::ptr::eq(item, other))) {
                match &item.kind {
                    ItemKind::Call { id, .. } if self.has_node(*id) => {
                        _ = singles.insert(self.emitter.grammar.node_of(*id))
                    }
                    ItemKind::Call { id, .. } => singles.extend(&self.shares[id.0].singles),
                    ItemKind::Nested(_, inner) => singles.extend(self.singles(inner.alternatives.iter())),
                    _ => {}
                }
            }
        }
        singles
    }
}

fn add(children: &mut Children, child: Child, found: Found) {
    let known = children.entry(child).or_default();
    known.is_many |= found.is_many;
    known.members.extend(found.members);
}
