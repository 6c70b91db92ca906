//! Takes the rows of children of a node, and gives which kinds of child must share a list, and the order of the lists.
//!
//! Separate lists lose nothing if their lengths tell how the children stood, as for `Item { "," Item }`. They do not for
//! `{ A | B }`, where two rows have the same numbers of each. Such kinds *mix*. A row is known once it is known for each
//! pair of kinds, so pairs are enough to look at.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use indexmap::{IndexMap, IndexSet};

use super::pattern::{Leaf, Pattern, Rows, Summary};
use crate::generator::emit::Emitter;
use crate::generator::emit::view::accessors::given_name;
use crate::generator::emit::view::children::{Child, Member};

/// Two rows are compared if they have no more children than this of the two kinds.
const LONGEST_ROW: u32 = 24;

/// The children of one field.
pub type Group = Vec<Child>;

pub struct Order<'a> {
    emitter: &'a Emitter<'a>,
    rows: &'a Rows,
    leaves: &'a IndexMap<Child, Vec<Leaf>>,
    /// For each of `leaves`, those that can come after it.
    later: Vec<FixedBitSet>,
}

impl<'a> Order<'a> {
    pub fn new(emitter: &'a Emitter<'a>, rows: &'a Rows, leaves: &'a IndexMap<Child, Vec<Leaf>>) -> Self {
        let mut following = Following { leaves, later: vec![FixedBitSet::with_capacity(leaves.len()); leaves.len()] };
        rows.summarize(&mut following);
        Order { emitter, rows, leaves, later: following.later }
    }

    /// The children of each field. One that the grammar has named always has a field to itself.
    pub fn groups(&self) -> Vec<Group> {
        let mut groups = Vec::from_iter(self.leaves.keys().map(|&child| vec![child]));
        join(&mut groups, &self.like_any());
        // What can stand in one place is joined first. `Term { ( "+" | "-" ) Term }` then needs no more.
        for mut children in slots(self.rows) {
            children.retain(|&child| self.is_unnamed(child));
            let involved = Vec::from_iter(groups.iter().filter(|group| group.iter().any(|it| children.contains(it))));
            if self.first_mixture(&involved).is_some() {
                join(&mut groups, &children);
            }
        }
        // Tokens come next, since a list of them needs no enum.
        for only_tokens in [true, false] {
            let is_token = |child: &Child| matches!(child, Child::Plain(Member::Token(_) | Member::AnyToken));
            let is_free = |group: &&Group| self.is_unnamed(group[0]) && (!only_tokens || group.iter().all(is_token));
            while let Some(pair) = self.first_mixture(&Vec::from_iter(groups.iter().filter(is_free))) {
                join(&mut groups, &pair);
            }
        }
        groups
    }

    /// Puts `groups` in the order of the text as far as there is one, and gives whether there is.
    pub fn sort(&self, groups: &mut Vec<Group>) -> bool {
        let (mut rest, mut is_fixed) = (std::mem::take(groups), true);
        while !rest.is_empty() {
            let is_ready = |&index: &usize| {
                let before = |(other, group): (usize, &Group)| other != index && self.can_precede(group, &rest[index]);
                !is_fixed || !rest.iter().enumerate().any(before)
            };
            let next = (0..rest.len()).find(is_ready);
            is_fixed &= next.is_some();
            groups.push(rest.remove(next.unwrap_or(0)));
        }
        is_fixed
    }

    fn is_unnamed(&self, child: Child) -> bool {
        given_name(self.emitter, child).is_none()
    }

    /// An `ANY` without a name, and the tokens from which a tree cannot tell it.
    fn like_any(&self) -> Vec<Child> {
        let (grammar, any) = (self.emitter.grammar, Child::Plain(Member::AnyToken));
        let Some(places) = self.leaves.get(&any) else { return Vec::new() };
        let has_only_keywords = places.iter().filter_map(|leaf| leaf.any).all(|it| grammar.keyword_class(it).is_some());
        let is_word = |text: &str| text.contains(char::is_alphanumeric);
        let is_like = |child: &Child| match *child {
            Child::Plain(Member::Token(id)) => !has_only_keywords || grammar[id].literal().is_some_and(is_word),
            other => other == any,
        };
        self.leaves.keys().copied().filter(is_like).collect()
    }

    fn can_precede(&self, first: &Group, second: &Group) -> bool {
        let index = |child: &Child| self.leaves.get_index_of(child).unwrap_or(0);
        first.iter().any(|first| second.iter().any(|second| self.later[index(first)].contains(index(second))))
    }

    /// A child from each of two groups that mix.
    fn first_mixture(&self, groups: &[&Group]) -> Option<[Child; 2]> {
        let mix = |first: &Group, second: &Group| {
            self.can_precede(first, second)
                && self.can_precede(second, first)
                && (self.can_precede(first, first) || self.can_precede(second, second))
                && self.rows.summarize(&mut Comparing([first, second])).contains(&None)
        };
        let mut pairs = (0..groups.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        pairs.find(|&(first, second)| mix(groups[first], groups[second])).map(|(a, b)| [groups[a][0], groups[b][0]])
    }
}

/// Makes one group of those that have any of `children`.
fn join(groups: &mut Vec<Group>, children: &[Child]) {
    let is_joined = |group: &Group| group.iter().any(|child| children.contains(child));
    if let Some(first) = groups.iter().position(is_joined) {
        let joined = groups.extract_if(.., |group| is_joined(group)).flatten().collect();
        groups.insert(first, joined);
    }
}

/// The children of each choice in `rows` that gives one of them at most.
fn slots(rows: &Rows) -> Vec<Group> {
    let (mut of_parts, mut slots) = (vec![None; rows.parts.len()], Vec::new());
    // Each pass finds the parts that use only known ones. One that uses itself is never found, and is no slot.
    let mut has_found = true;
    while std::mem::take(&mut has_found) {
        slots.clear();
        for (index, (_, pattern)) in rows.parts.iter().enumerate().rev() {
            let slot = as_slot(pattern, &of_parts, &mut slots);
            has_found |= slot.is_some() && of_parts[index].is_none();
            of_parts[index] = slot;
        }
    }
    rows.ways.iter().for_each(|way| _ = as_slot(way, &of_parts, &mut slots));
    slots
}

/// The children of `pattern`, if it gives one of them at most. The slots within it are added to `found`.
fn as_slot(pattern: &Pattern, of_parts: &[Option<Group>], found: &mut Vec<Group>) -> Option<Group> {
    let inner = Vec::from_iter(pattern.inner().iter().map(|inner| as_slot(inner, of_parts, found)));
    let inner = inner.into_iter().collect::<Option<Vec<_>>>()?;
    let children = Vec::from_iter(IndexSet::<Child>::from_iter(inner.concat()));
    match pattern {
        Pattern::Leaf(leaf) => Some(vec![leaf.child]),
        Pattern::Part(index) => of_parts[*index].clone(),
        Pattern::Choice(_) => {
            found.push(children.clone());
            Some(children)
        }
        Pattern::Hidden | Pattern::Sequence(_) => {
            (inner.iter().filter(|children| !children.is_empty()).count() <= 1).then_some(children)
        }
        Pattern::Repeat(_) => children.is_empty().then_some(children),
    }
}

/// Notes which children can come after which.
struct Following<'a> {
    leaves: &'a IndexMap<Child, Vec<Leaf>>,
    later: Vec<FixedBitSet>,
}

impl Summary for Following<'_> {
    /// The children that are in any row.
    type Value = FixedBitSet;

    fn none(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.leaves.len())
    }

    fn empty(&self) -> FixedBitSet {
        self.none()
    }

    fn leaf(&self, leaf: Leaf) -> FixedBitSet {
        let mut one = self.none();
        one.extend(self.leaves.get_index_of(&leaf.child));
        one
    }

    fn then(&mut self, first: &FixedBitSet, second: &FixedBitSet) -> FixedBitSet {
        first.ones().for_each(|earlier| self.later[earlier].union_with(second));
        first | second
    }

    fn or(&self, first: FixedBitSet, second: &FixedBitSet) -> FixedBitSet {
        &first | second
    }
}

/// Looks for two rows that differ only in the order of the children of two groups.
struct Comparing<'a>([&'a Group; 2]);

/// A row without all other children: its length, and a bit for each child that is of the second group.
type Row = (u32, u32);

fn without_twins(rows: impl Iterator<Item = Row>) -> Option<BTreeMap<[u32; 2], Row>> {
    let mut by_counts = BTreeMap::new();
    for row @ (length, bits) in rows {
        if *by_counts.entry([length, bits.count_ones()]).or_insert(row) != row {
            return None;
        }
    }
    Some(by_counts)
}

impl Summary for Comparing<'_> {
    /// The one row for each length and number of bits. `None` if there are two.
    type Value = Option<BTreeMap<[u32; 2], Row>>;

    fn none(&self) -> Self::Value {
        Some(BTreeMap::new())
    }

    fn empty(&self) -> Self::Value {
        without_twins([(0, 0)].into_iter())
    }

    fn leaf(&self, leaf: Leaf) -> Self::Value {
        let group = self.0.iter().position(|group| group.contains(&leaf.child));
        without_twins([group.map_or((0, 0), |group| (1, group as u32))].into_iter())
    }

    fn then(&mut self, first: &Self::Value, second: &Self::Value) -> Self::Value {
        let (first, second) = first.as_ref().zip(second.as_ref())?;
        let pairs = first.values().flat_map(|first| second.values().map(move |second| (first, second)));
        let short = pairs.filter(|(first, second)| first.0 + second.0 <= LONGEST_ROW);
        without_twins(short.map(|(first, second)| (first.0 + second.0, first.1 << second.0 | second.1)))
    }

    fn or(&self, first: Self::Value, second: &Self::Value) -> Self::Value {
        without_twins(first?.into_values().chain(second.as_ref()?.values().copied()))
    }
}
