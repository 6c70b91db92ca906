//! Takes a derivation with flat chains of operators, and gives the one that groups them by their levels.
//!
//! Each chain is grouped as by an operator-precedence parser, the innermost first.

use rustc_hash::FxHashMap;

use super::descent::{Chain, Descent};
use super::{Derivation, Node, Origin, RuleId, StatedLevel, Symbol, VariableId};
use crate::generator::grammar::{Fixity, Side};

impl Descent<'_> {
    /// The same derivation in the rules as they are written, and the index that `step` has there. A step that leaves a
    /// chain becomes that of the whole chain. There is none if the levels forbid the derivation.
    pub fn regroup(&self, derivation: &Derivation, step: usize) -> Option<(Derivation, usize)> {
        let nodes = derivation.nodes(&self.bnf);
        let mut trees = Vec::from_iter(nodes.iter().map(|node| Tree { rule: node.rule, children: Vec::new() }));
        for (index, node) in nodes.iter().enumerate() {
            if let Some(parent) = node.parent.filter(|_| node.rule.is_some()) {
                trees[parent].children.push(index);
            }
        }
        let marked = Derivation::node_of_step(&nodes, step);
        let mut grouping = Grouping { descent: self, nodes: &nodes, trees, extents: FxHashMap::default(), marked };
        for (index, node) in nodes.iter().enumerate().rev() {
            if let Some(chain) = self.chains.iter().find(|chain| node.rule == Some(chain.of_operand)) {
                grouping.group(chain, index)?;
            }
        }
        for (index, node) in nodes.iter().enumerate() {
            let stated = self.bnf.stated.iter().find(|stated| node.rule == Some(stated.rule));
            if stated.is_some_and(|stated| grouping.extents[&(index + 1)].loosest_taken < stated.loosest) {
                return None;
            }
        }
        Some(grouping.in_preorder())
    }
}

/// A node that can be moved. Terminals are no children.
#[derive(Clone)]
struct Tree {
    rule: Option<RuleId>,
    children: Vec<usize>,
}

/// What the chain around a chain must know of its levels.
#[derive(Clone, Copy)]
struct Extent {
    /// The loosest operator that is not within the operand of another.
    loosest_taken: usize,
    /// An operator from this level on, coming next, would go to an operand within.
    takes_from: usize,
}

/// Stands for a level where there is none. It is tighter than all.
const NO_LEVEL: usize = usize::MAX;

/// An operator whose last operand is still being read.
struct Open {
    tree: usize,
    level: Option<usize>,
    /// The rule from the operand's variable to the production.
    as_operand: RuleId,
    /// The loosest level that the operand takes.
    takes_from: usize,
    /// The node whose last child is the operand.
    holder: usize,
}

struct Grouping<'a> {
    descent: &'a Descent<'a>,
    nodes: &'a [Node],
    /// First one for each node, under its index.
    trees: Vec<Tree>,
    /// By the node of each chain that has been grouped.
    extents: FxHashMap<usize, Extent>,
    /// The tree of the step that is asked for.
    marked: usize,
}

impl Grouping<'_> {
    fn group(&mut self, chain: &Chain, root: usize) -> Option<()> {
        let grammar = self.descent.grammar;
        let [operand, mut round] = self.trees[root].children[..] else { return None };
        let (mut open, mut loosest_taken) = (Vec::<Open>::new(), NO_LEVEL);
        // A link is an operand or an operator with all that its alternative matches, up to a last operand.
        let (mut link, mut left) = (operand, None);
        loop {
            let (side, tree) = match left {
                None => (Side::BeforeOperand, self.add(chain.of_operand, vec![link])),
                Some(left) => (Side::AfterOperand, self.add(chain.of_operator, vec![left, link])),
            };
            let level = self.level(link, side);
            let implied = level.map(|level| grammar.operand_level(level));
            let (holder, operands) = self.operands(chain, link);
            let mut link_takes_from = NO_LEVEL;
            for (variable, operand) in operands {
                let takes_from = self.descent.bnf.stated_level(variable).map(|stated| stated.loosest).or(implied);
                let extent = self.extents[&operand];
                if extent.loosest_taken < takes_from? {
                    return None;
                }
                if self.nodes[operand].tokens.end == self.nodes[round].tokens.start {
                    link_takes_from = extent.takes_from.min(takes_from?);
                }
            }
            if let Some(holder) = holder {
                let stated = self.stated_operand(chain, holder);
                let (takes_from, as_operand) = match stated {
                    Some(stated) => (stated.loosest, stated.rule),
                    None => (implied?, chain.as_last_operand),
                };
                let level = level.filter(|_| side == Side::AfterOperand || stated.is_none());
                open.push(Open { tree, level, as_operand, takes_from, holder });
                (link, left) = (self.trees[holder].children.pop()?, None);
                continue;
            }

            let is_last = self.nodes[round].rule == Some(chain.of_operator);
            let next = if is_last { None } else { Some(self.level(round, Side::AfterOperand)?) };
            let chain_takes_from = open.iter().map(|open| open.takes_from).fold(link_takes_from, usize::min);
            let (mut whole, mut whole_level) = (tree, level.filter(|_| side == Side::AfterOperand));
            while let Some(ended) = open.pop_if(|open| next.is_none_or(|next| next < open.takes_from)) {
                let operand = self.add(ended.as_operand, vec![whole]);
                self.trees[ended.holder].children.push(operand);
                (whole, whole_level) = (ended.tree, ended.level);
            }
            let Some(next) = next else {
                self.trees[root] = self.trees[whole].clone();
                self.extents.insert(root, Extent { loosest_taken, takes_from: chain_takes_from });
                if self.marked == round {
                    self.marked = root;
                }
                return Some(());
            };
            let is_chained = whole_level == Some(next) && grammar.levels[next].fixity == Fixity::Nonassoc;
            if is_chained || next >= link_takes_from {
                return None;
            }
            if open.is_empty() {
                loosest_taken = loosest_taken.min(next);
            }
            (link, left) = (round, Some(whole));
            round = self.trees[link].children.pop()?;
        }
    }

    /// The node whose last child is the operand at the very end of `link`, and the chains that are its other operands,
    /// each with its variable.
    fn operands(&self, chain: &Chain, link: usize) -> (Option<usize>, Vec<(VariableId, usize)>) {
        let (mut holder, mut others, mut pending) = (None, Vec::new(), vec![link]);
        while let Some(parent) = pending.pop() {
            for &child in &self.trees[parent].children {
                match self.variable(child) {
                    Some(id) if id == chain.climber.operands => holder = Some(parent),
                    Some(id) if chain.climber.is_last_operand(&self.descent.bnf, id) => {
                        others.extend(self.trees[child].children.iter().map(|&operand| (id, operand)));
                    }
                    Some(id) if matches!(self.descent.bnf[id].origin, Origin::Brackets(_)) => pending.push(child),
                    _ => {}
                }
            }
        }
        (holder, others)
    }

    /// The `LEVEL` of the operand with which the rule of `holder` ends as it is written.
    fn stated_operand(&self, chain: &Chain, holder: usize) -> Option<StatedLevel> {
        let written = &self.descent.written;
        let Symbol::Variable(last) = *written[self.nodes[holder].rule?].right.last()? else { return None };
        written.stated_level(last).filter(|stated| stated.of == chain.climber.id)
    }

    fn variable(&self, node: usize) -> Option<VariableId> {
        match self.nodes[node].symbol {
            Symbol::Variable(id) => Some(id),
            Symbol::Terminal(_) => None,
        }
    }

    /// That of the first token of `node`.
    fn level(&self, node: usize, side: Side) -> Option<usize> {
        let token = self.nodes[node..].iter().find_map(Node::terminal)?;
        let mut levels = self.descent.grammar.levels.iter();
        levels.position(|level| level.side() == side && level.tokens.iter().any(|&(id, _)| id == token))
    }

    fn add(&mut self, rule: RuleId, children: Vec<usize>) -> usize {
        self.trees.push(Tree { rule: Some(rule), children });
        self.trees.len() - 1
    }

    fn in_preorder(&self) -> (Derivation, usize) {
        let (mut derivation, mut step, mut pending) = (Derivation::default(), 0, vec![0]);
        while let Some(tree) = pending.pop() {
            if tree == self.marked {
                step = derivation.0.len();
            }
            derivation.0.extend(self.trees[tree].rule);
            pending.extend(self.trees[tree].children.iter().rev());
        }
        (derivation, step)
    }
}
