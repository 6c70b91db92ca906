//! Takes the DFA and gives it unfolded into a tree, which can be written as nested `match`es.
//!
//! Rust has no `goto`. In the tree, an edge back to an enclosing state is a `continue`, one to a state where paths
//! meet is a `break`, and one from a state to itself is a vectorised run. The tree only ever goes forward. Where the DFA would
//! have to go back, and where the tree would grow too large, it hands the token to the tables, which
//! do the same job more slowly.

use cocor_runtime::abi::Accept;
use indexmap::IndexMap;

use super::dfa_joins::Paths;
use crate::generator::automaton::Automaton;
use crate::generator::grammar::CharSet;

/// Bounds on the tree, which keep rustc quick.
const MOST_NODES: usize = 1500;
const DEEPEST: usize = 32;

/// The most ranges beyond ASCII on one edge.
const MOST_RANGES: usize = 64;

/// A state at one place in the tree.
pub struct Node {
    pub state: usize,
    parent: Option<usize>,
    /// The characters that are skipped as a run.
    pub run: CharSet,
    pub arms: Vec<(CharSet, Next)>,
    /// The nodes that stand after its `match`, in order.
    pub joins: Vec<usize>,
    /// Whether some node below comes back to this one.
    pub is_loop: bool,
}

pub enum Next {
    Child(usize),
    Ancestor(usize),
    Join(usize),
    Tables,
}

impl Node {
    pub fn below(&self) -> impl Iterator<Item = usize> {
        self.arms.iter().filter_map(|(_, next)| next.child()).chain(self.joins.iter().copied())
    }
}

impl Next {
    fn child(&self) -> Option<usize> {
        if let Next::Child(child) = *self { Some(child) } else { None }
    }
}

pub fn all_wide() -> CharSet {
    CharSet::range('\u{80}', char::MAX)
}

/// Breadth first, so that the bounds cut off the longest and rarest paths.
pub fn unfold(automaton: &Automaton) -> Vec<Node> {
    let states = &automaton.states;
    let node = |state, parent| Node {
        state,
        parent,
        run: CharSet::default(),
        arms: Vec::new(),
        joins: Vec::new(),
        is_loop: false,
    };
    let mut nodes = vec![node(0, None)];
    let (paths, mut joins, mut index) = (Paths::new(automaton), IndexMap::new(), 0);
    while index < nodes.len() {
        let state = nodes[index].state;
        let mut targets: IndexMap<usize, Vec<(char, char)>> = IndexMap::new();
        states[state].edges.iter().for_each(|&(low, high, to)| targets.entry(to.into()).or_default().push((low, high)));
        let path: Vec<usize> = std::iter::successors(Some(index), |&index| nodes[index].parent).collect();
        // Each arm of the root stands alone, since a parser inlines only some of them.
        if let [.., arm, _] = path[..] {
            let known = joins.entry(arm).or_insert_with(|| paths.joins(nodes[arm].state));
            for &join in known.get(&state).into_iter().flatten().take(DEEPEST) {
                let next = nodes.len();
                if next < MOST_NODES && path.len() < DEEPEST && path.iter().all(|&above| nodes[above].state != join) {
                    nodes.push(node(join, Some(index)));
                    nodes[index].joins.push(next);
                }
            }
        }
        // From within a join, only those after it can be reached.
        let ahead = path.iter().enumerate().flat_map(|(depth, &above)| {
            let own = nodes[above].joins.iter().position(|&join| depth > 0 && join == path[depth - 1]);
            &nodes[above].joins[own.map_or(0, |own| own + 1)..]
        });
        let ahead = Vec::from_iter(ahead.map(|&join| (nodes[join].state, join)));
        let mut left_to_tables = CharSet::default();
        for (target, ranges) in targets {
            let mut set = CharSet::from_ranges(ranges);
            let (ascii, wide) = set.split_ascii();
            if target == state {
                // In valid UTF-8, a run of all characters beyond ASCII is a run of all bytes beyond it.
                (nodes[index].run, set) =
                    if wide == all_wide() { (set, CharSet::default()) } else { (ascii.clone(), wide.clone()) };
            } else if states[target].accept == Accept::Ignored {
                set = wide.clone();
            }
            if wide != all_wide() && wide.ranges().count() > MOST_RANGES {
                (set, left_to_tables) = (set.minus(&wide), all_wide());
            }
            if set.is_empty() {
                continue;
            }
            let next = if let Some(&ancestor) = path.iter().find(|&&ancestor| nodes[ancestor].state == target) {
                nodes[ancestor].is_loop = true;
                Next::Ancestor(ancestor)
            } else if let Some(&(_, join)) = ahead.iter().find(|(state, _)| *state == target) {
                Next::Join(join)
            } else if nodes.len() >= MOST_NODES || path.len() >= DEEPEST {
                Next::Tables
            } else {
                nodes.push(node(target, Some(index)));
                Next::Child(nodes.len() - 1)
            };
            nodes[index].arms.push((set, next));
        }
        nodes[index].arms.extend((!left_to_tables.is_empty()).then_some((left_to_tables, Next::Tables)));
        index += 1;
    }
    // A branch that can only end up with the tables goes there at once. Children come after parents.
    let mut is_futile = vec![false; nodes.len()];
    for (index, node) in nodes.iter_mut().enumerate().rev() {
        for (_, next) in &mut node.arms {
            if matches!(*next, Next::Child(child) if is_futile[child]) {
                *next = Next::Tables;
            }
        }
        let ends_here = matches!(states[node.state].accept, Accept::Token(_) | Accept::Ignored | Accept::Comment(_));
        is_futile[index] = !ends_here && node.arms.iter().all(|(_, next)| matches!(next, Next::Tables));
    }
    nodes
}

/// The part of the tree below one arm of its root.
pub struct Branch {
    /// The kinds that it gives, with bit `index % 64` for each.
    pub kinds: u64,
    /// About how much code it is.
    pub weight: usize,
}

/// One for each arm of the root.
pub fn branches(nodes: &[Node], automaton: &Automaton) -> Vec<Branch> {
    let branch = |(_, next): &(CharSet, Next)| {
        let mut branch = Branch { kinds: 0, weight: 0 };
        let mut pending = Vec::from_iter(next.child());
        while let Some(child) = pending.pop() {
            pending.extend(nodes[child].below());
            branch.weight += if nodes[child].run.is_empty() { 1 } else { 4 };
            if let Accept::Token(class) = automaton.states[nodes[child].state].accept {
                let keywords = automaton.keywords.iter().filter(|keyword| keyword.class == class);
                branch.kinds |= keywords.fold(1 << (class.0 % 64), |kinds, keyword| kinds | 1 << (keyword.kind.0 % 64));
            }
        }
        branch
    };
    nodes[0].arms.iter().map(branch).collect()
}
