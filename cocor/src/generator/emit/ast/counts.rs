//! Takes the rows of children of a node, and gives how many of certain children it has.

use super::pattern::{Leaf, Rows, Summary};
use crate::generator::emit::view::children::{Child, Member};

/// So many stand for any number.
const UNBOUNDED: u8 = 32;

#[derive(Clone, Copy, PartialEq)]
pub struct Count {
    pub is_required: bool,
    pub most: u8,
}

impl Count {
    pub fn is_bounded(self) -> bool {
        self.most < UNBOUNDED
    }
}

/// How many of `children` a node has. One that `gives_way` to a single node never has just that, so it may have no rows at all.
pub fn count(rows: &Rows, children: &[Child], gives_way: bool) -> Option<Count> {
    let ways = rows.summarize(&mut Counting(children));
    let lasting = ways.iter().flat_map(|way| [way[EMPTY], way[ONE_NODE].filter(|_| !gives_way), way[OTHER]]);
    lasting.fold(None, either)
}

/// Rows are told apart by what they hold in the tree, where hidden tokens count.
const EMPTY: usize = 0;
const ONE_NODE: usize = 1;
const OTHER: usize = 2;

struct Counting<'a>(&'a [Child]);

fn either(first: Option<Count>, second: Option<Count>) -> Option<Count> {
    let both = |first: Count, second: Count| Count {
        is_required: first.is_required && second.is_required,
        most: first.most.max(second.most),
    };
    first.into_iter().chain(second).reduce(both)
}

fn one_row(sort: usize, is_counted: bool) -> [Option<Count>; 3] {
    std::array::from_fn(|index| (index == sort).then_some(Count { is_required: is_counted, most: is_counted.into() }))
}

impl Summary for Counting<'_> {
    /// The count for each sort of row that there is.
    type Value = [Option<Count>; 3];

    fn none(&self) -> Self::Value {
        [None; 3]
    }

    fn empty(&self) -> Self::Value {
        one_row(EMPTY, false)
    }

    fn leaf(&self, leaf: Leaf) -> Self::Value {
        one_row(if matches!(leaf.member, Member::Node(_)) { ONE_NODE } else { OTHER }, self.0.contains(&leaf.child))
    }

    fn hidden(&self) -> Self::Value {
        one_row(OTHER, false)
    }

    fn then(&mut self, first: &Self::Value, second: &Self::Value) -> Self::Value {
        let mut all = self.none();
        for (left, right) in (0..3).flat_map(|left| (0..3).map(move |right| (left, right))) {
            let sum = first[left].zip(second[right]).map(|(first, second)| Count {
                is_required: first.is_required || second.is_required,
                most: UNBOUNDED.min(first.most + second.most),
            });
            let sort = if left == EMPTY || right == EMPTY { left.max(right) } else { OTHER };
            all[sort] = either(all[sort], sum);
        }
        all
    }

    fn or(&self, first: Self::Value, second: &Self::Value) -> Self::Value {
        std::array::from_fn(|sort| either(first[sort], second[sort]))
    }
}
