//! Takes the ways through a production, and gives the rows of children that its node can have, as a regular expression.
//!
//! Each question about those rows is a [`Summary`]. A production without a node is no part of the expression, but is
//! named by it, since it may use itself. So a summary is worked out as a least fixed point.

use indexmap::{IndexMap, IndexSet};

use crate::generator::emit::Emitter;
use crate::generator::emit::view::children::{Child, Member};
use crate::generator::grammar::{AnyId, Bracket, Item, ItemKind, LabelId, NonterminalId, Sequence, TerminalId};

/// One place in a production where a child stands.
#[derive(Clone, Copy, PartialEq)]
pub struct Leaf {
    pub child: Child,
    pub member: Member,
    pub any: Option<AnyId>,
}

pub enum Pattern {
    Leaf(Leaf),
    /// A token that is in the tree, but in no view.
    Hidden,
    /// An index into [`Rows::parts`].
    Part(usize),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Repeat(Box<Pattern>),
}

/// The rows of children of one kind of node.
pub struct Rows {
    /// One for each way through its production.
    pub ways: Vec<Pattern>,
    /// The productions without a node that those use, directly or not.
    pub parts: Vec<(NonterminalId, Pattern)>,
}

/// What is known of a set of rows. It can only grow under `then` and `or`, and not for ever.
pub trait Summary {
    type Value: Clone + PartialEq;

    /// That of no row at all, and that of the row without children.
    fn none(&self) -> Self::Value;
    fn empty(&self) -> Self::Value;
    fn leaf(&self, leaf: Leaf) -> Self::Value;
    fn hidden(&self) -> Self::Value {
        self.empty()
    }
    /// That of each row of `first` with each of `second` after it.
    fn then(&mut self, first: &Self::Value, second: &Self::Value) -> Self::Value;
    fn or(&self, first: Self::Value, second: &Self::Value) -> Self::Value;
}

impl Rows {
    pub fn new(emitter: &Emitter, ways: &[Sequence]) -> Rows {
        let mut builder = Builder { emitter, parts: IndexSet::new() };
        let ways = ways.iter().map(|way| builder.sequence(way, None)).collect();
        let mut parts = Vec::new();
        while let Some(&(id, label)) = builder.parts.get_index(parts.len()) {
            parts.push((id, builder.choice(&emitter.grammar[id].body.alternatives, label)));
        }
        Rows { ways, parts }
    }

    /// The value of each way.
    pub fn summarize<S: Summary>(&self, summary: &mut S) -> Vec<S::Value> {
        let parts = self.summarize_parts(summary);
        self.ways.iter().map(|way| way.summarize(summary, &parts)).collect()
    }

    /// The value of each part.
    pub fn summarize_parts<S: Summary>(&self, summary: &mut S) -> Vec<S::Value> {
        let (mut parts, mut has_changed) = (vec![summary.none(); self.parts.len()], true);
        while std::mem::take(&mut has_changed) {
            for (index, (_, pattern)) in self.parts.iter().enumerate().rev() {
                let value = pattern.summarize(summary, &parts);
                has_changed |= value != parts[index];
                parts[index] = value;
            }
        }
        parts
    }

    /// What each part can give.
    pub fn members_of_parts(&self) -> Vec<(NonterminalId, IndexSet<Member>)> {
        self.parts.iter().map(|&(id, _)| id).zip(self.summarize_parts(&mut Members)).collect()
    }

    /// Each kind of child with its places, in the order of the text.
    pub fn leaves(&self) -> IndexMap<Child, Vec<Leaf>> {
        let (mut leaves, mut is_seen) = (IndexMap::<Child, Vec<Leaf>>::new(), vec![false; self.parts.len()]);
        let mut pending = Vec::from_iter(self.ways.iter().rev());
        while let Some(pattern) = pending.pop() {
            match pattern {
                Pattern::Leaf(leaf) => leaves.entry(leaf.child).or_default().push(*leaf),
                Pattern::Part(index) if !std::mem::replace(&mut is_seen[*index], true) => {
                    pending.push(&self.parts[*index].1)
                }
                _ => pending.extend(pattern.inner().iter().rev()),
            }
        }
        leaves
    }
}

impl Pattern {
    pub fn inner(&self) -> &[Pattern] {
        match self {
            Pattern::Leaf(_) | Pattern::Hidden | Pattern::Part(_) => &[],
            Pattern::Sequence(inner) | Pattern::Choice(inner) => inner,
            Pattern::Repeat(body) => std::slice::from_ref(body),
        }
    }

    fn summarize<S: Summary>(&self, summary: &mut S, parts: &[S::Value]) -> S::Value {
        match self {
            Pattern::Leaf(leaf) => summary.leaf(*leaf),
            Pattern::Hidden => summary.hidden(),
            Pattern::Part(index) => parts[*index].clone(),
            Pattern::Sequence(inner) => inner.iter().fold(summary.empty(), |before, next| {
                let next = next.summarize(summary, parts);
                summary.then(&before, &next)
            }),
            Pattern::Choice(inner) => inner.iter().fold(summary.none(), |others, next| {
                let next = next.summarize(summary, parts);
                summary.or(others, &next)
            }),
            Pattern::Repeat(body) => {
                let (round, mut rounds) = (body.summarize(summary, parts), summary.empty());
                loop {
                    let longer = summary.then(&rounds, &round);
                    let all = summary.or(longer, &rounds);
                    if all == rounds {
                        return all;
                    }
                    rounds = all;
                }
            }
        }
    }
}

struct Members;

impl Summary for Members {
    type Value = IndexSet<Member>;

    fn none(&self) -> Self::Value {
        IndexSet::new()
    }

    fn empty(&self) -> Self::Value {
        IndexSet::new()
    }

    fn leaf(&self, leaf: Leaf) -> Self::Value {
        IndexSet::from([leaf.member])
    }

    fn then(&mut self, first: &Self::Value, second: &Self::Value) -> Self::Value {
        first | second
    }

    fn or(&self, mut first: Self::Value, second: &Self::Value) -> Self::Value {
        first.extend(second);
        first
    }
}

struct Builder<'a> {
    emitter: &'a Emitter<'a>,
    /// Each with the label that its use stands under.
    parts: IndexSet<(NonterminalId, Option<LabelId>)>,
}

impl Builder<'_> {
    fn choice(&mut self, alternatives: &[Sequence], label: Option<LabelId>) -> Pattern {
        Pattern::Choice(alternatives.iter().map(|sequence| self.sequence(sequence, label)).collect())
    }

    fn sequence(&mut self, sequence: &Sequence, label: Option<LabelId>) -> Pattern {
        Pattern::Sequence(sequence.items.iter().filter_map(|item| self.item(item, label.or(item.label))).collect())
    }

    fn item(&mut self, item: &Item, label: Option<LabelId>) -> Option<Pattern> {
        let grammar = self.emitter.grammar;
        let leaf = |member, label: Option<LabelId>, any| {
            Pattern::Leaf(Leaf { child: label.map_or(Child::Plain(member), Child::Labelled), member, any })
        };
        Some(match &item.kind {
            ItemKind::Terminal { is_hidden: true, .. } | ItemKind::Terminal { id: TerminalId::EOF, .. } => {
                Pattern::Hidden
            }
            &ItemKind::Terminal { id, .. } => leaf(Member::Token(id), label, None),
            &ItemKind::Any(any) => leaf(Member::AnyToken, label, Some(any)),
            &ItemKind::Call { id, .. } if self.emitter.node_rule(id).is_some() => {
                leaf(Member::Node(grammar.node_of(id)), label.or(grammar.implied_label(id)), None)
            }
            &ItemKind::Call { id, .. } => Pattern::Part(self.parts.insert_full((id, label)).0),
            ItemKind::Nested(bracket, inner) => {
                let inner = self.choice(&inner.alternatives, label);
                match bracket {
                    Bracket::Group => inner,
                    Bracket::Option => Pattern::Choice(vec![inner, Pattern::Sequence(Vec::new())]),
                    Bracket::Repeat => Pattern::Repeat(Box::new(inner)),
                }
            }
            ItemKind::Condition(_) | ItemKind::Sync | ItemKind::Action(_) | ItemKind::Unknown => return None,
        })
    }
}
