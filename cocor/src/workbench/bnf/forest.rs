//! Takes a filled chart, whose links are a shared forest, and gives derivations with the tokens that they read.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::Derivation;
use super::chart::{Chart, ColumnId, ItemId, Link};
use super::lattice::Edge;
use crate::generator::grammar::TerminalId;

/// A derivation, and its path through the lattice without EOF.
pub type Derived = (Derivation, Vec<Edge>);

pub struct Forest<'a> {
    chart: &'a Chart<'a>,
    /// Whether it matters which derivation is the first, because the text may be cut in several ways.
    follows_parser: bool,
}

/// What a walk down from an item has met.
#[derive(Default)]
struct Walk {
    derivation: Derivation,
    /// The column before each token, in no order.
    columns: Vec<ColumnId>,
    /// The first item that has two links.
    fork: Option<ItemId>,
    /// The items whose second link has been followed. Each is followed only once, because it may lead round in a circle.
    diverted: FxHashSet<ItemId>,
}

impl<'a> Forest<'a> {
    pub fn new(chart: &'a Chart<'a>, follows_parser: bool) -> Forest<'a> {
        Forest { chart, follows_parser }
    }

    /// One derivation of the whole text, and another if there is one. `roots` is not empty.
    pub fn derivations(&self, mut roots: Vec<ItemId>) -> (Derived, Option<Derived>) {
        for index in 1..roots.len() {
            if self.compare(vec![roots[index]], vec![roots[0]]).is_lt() {
                roots.swap(0, index);
            }
        }
        let first = self.walk(roots[0], None);
        let second = match (first.fork, roots.get(1)) {
            (Some(fork), _) => Some(self.walk(roots[0], Some(fork))),
            (None, Some(&other)) => Some(self.walk(other, None)),
            (None, None) => None,
        };
        let derived = |walk: Walk| (walk.derivation, self.path(walk.columns));
        (derived(first), second.map(derived))
    }

    /// The tokens of some derivation, up to and with the one that the item `taker` takes.
    pub fn prefix(&self, taker: ItemId) -> Vec<Edge> {
        let mut columns = vec![self.chart.column_of(taker)];
        for active in std::iter::successors(Some(taker), |&item| self.chart.caller(item)) {
            columns.extend(self.walk(active, None).columns);
        }
        self.path(columns)
    }

    fn path(&self, mut columns: Vec<ColumnId>) -> Vec<Edge> {
        columns.sort_unstable();
        let edges = columns.into_iter().map(|column| self.chart.edge(column));
        edges.filter(|edge| edge.kind != TerminalId::EOF).collect()
    }

    /// Follows the better link of each item, except once at `fork`.
    fn walk(&self, root: ItemId, mut fork: Option<ItemId>) -> Walk {
        let (mut walk, mut pending) = (Walk::default(), vec![root]);
        while let Some(mut id) = pending.pop() {
            walk.derivation.0.push(self.chart.item(id).core.place.rule);
            while let [Some(first), second] = self.chart.item(id).links {
                let mut link = first;
                if let Some(second) = second {
                    walk.fork.get_or_insert(id);
                    let takes_other = fork.take_if(|fork| *fork == id).is_some();
                    if self.is_better(second, first) != takes_other && walk.diverted.insert(id) {
                        link = second;
                    }
                }
                let (before, child) = link;
                match child {
                    Some(child) => pending.push(child),
                    None => walk.columns.push(self.chart.column_of(before)),
                }
                id = before;
            }
        }
        walk
    }

    fn is_better(&self, link: Link, other: Link) -> bool {
        self.follows_parser && self.compare(self.children(link), self.children(other)).is_lt()
    }

    /// The completed items before the dot of an item that has this link, from right to left.
    fn children(&self, link: Link) -> Vec<ItemId> {
        let links = std::iter::successors(Some(link), |&(before, _)| self.chart.item(before).links[0]);
        links.filter_map(|(_, child)| child).collect()
    }

    /// Orders two stacks of completed items as a recursive descent parser would choose between them. Where they
    /// part, it takes the token that the scanner prefers, whose column is the earlier, or else the earlier alternative.
    fn compare(&self, mut left: Vec<ItemId>, mut right: Vec<ItemId>) -> Ordering {
        let choice = |id: ItemId| {
            let core = self.chart.item(id).core;
            (core.origin, self.chart.bnf[core.place.rule].branch.unwrap_or(usize::MAX))
        };
        let children = |id: ItemId| self.chart.item(id).links[0].map(|link| self.children(link)).unwrap_or_default();
        while let Some((one, other)) = left.pop().zip(right.pop()) {
            if choice(one) != choice(other) {
                return choice(one).cmp(&choice(other));
            }
            if one != other {
                left.extend(children(one));
                right.extend(children(other));
            }
        }
        Ordering::Equal
    }
}
