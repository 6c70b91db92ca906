//! For source that release 0.1 generated: stands in for a resolver, by looking at the coming tokens.
//!
//! Two starts in the grammar's transition network are followed side by side, each as the set of all
//! places that it can have reached. The real call stack is not known, so the end of the starting
//! production leads on to whatever can follow any use of it.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;

use crate::lex::contains;

/// How many tokens are looked at, at most.
const LOOKAHEAD_TOKENS: usize = 100;

/// How many places are visited for one decision, at most.
const MOST_STEPS: usize = 100_000;

/// A node of the network. The last number of each is the node that comes next.
#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// Matches the kind with this index.
    Token(u32, u32),
    /// Matches a member of the set with this index.
    Any(u32, u32),
    /// Goes to the first node, and to the second when that returns.
    Call(u32, u32),
    Fork(u32, u32),
    /// Ends a production. It goes on at this node if no call is open.
    Return(u32),
    Dead,
}

pub struct Network<'a> {
    pub nodes: &'a [Node],
    pub sets: &'a [&'a [u64]],
}

/// A node, and a stack of open calls as an index into `Search::frames`.
type Place = (u32, usize);

struct Search<'a> {
    network: &'a Network<'a>,
    /// Where to return to, and the stack below. Equal stacks share an index, and 0 is the empty one.
    frames: Vec<Place>,
    indices: BTreeMap<Place, usize>,
    steps: usize,
}

impl Network<'_> {
    /// Whether the tokens fit `branch` at least as far as they fit `rival`. `kind(n)` has the index
    /// of the kind `n` tokens after the lookahead, and that of its class if it is a contextual keyword.
    pub(super) fn prefers(&self, branch: u32, rival: u32, kind: impl Fn(usize) -> [usize; 2]) -> bool {
        let mut search = Search { network: self, frames: vec![(0, 0)], indices: BTreeMap::new(), steps: 0 };
        let (mut ours, mut theirs) = (BTreeSet::from([(branch, 0)]), BTreeSet::from([(rival, 0)]));
        for distance in 0..LOOKAHEAD_TOKENS {
            (ours, theirs) = (search.read(ours, kind(distance)), search.read(theirs, kind(distance)));
            if theirs.is_subset(&ours) || search.steps > MOST_STEPS {
                break;
            }
            if ours.is_empty() {
                return false;
            }
        }
        true
    }
}

impl Search<'_> {
    /// The places after a token of `kind` is read from any of `places`.
    fn read(&mut self, mut places: BTreeSet<Place>, kinds: [usize; 2]) -> BTreeSet<Place> {
        let mut pending: Vec<Place> = places.iter().copied().collect();
        let mut after = BTreeSet::new();
        while let Some((node, stack)) = pending.pop().filter(|_| self.steps <= MOST_STEPS) {
            self.steps += 1;
            let mut visit = |place| pending.extend(places.insert(place).then_some(place));
            match self.network.nodes[node as usize] {
                Node::Token(wanted, next) if kinds.contains(&(wanted as usize)) => _ = after.insert((next, stack)),
                Node::Any(set, next) if contains(self.network.sets[set as usize], kinds[0]) => {
                    _ = after.insert((next, stack))
                }
                Node::Token(..) | Node::Any(..) | Node::Dead => {}
                Node::Call(start, next) => {
                    let frame = *self.indices.entry((next, stack)).or_insert(self.frames.len());
                    if frame == self.frames.len() {
                        self.frames.push((next, stack));
                    }
                    visit((start, frame));
                }
                Node::Fork(first, second) => {
                    visit((first, stack));
                    visit((second, stack));
                }
                Node::Return(anywhere) => visit(if stack == 0 { (anywhere, 0) } else { self.frames[stack] }),
            }
        }
        after
    }
}
