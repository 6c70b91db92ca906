//! A parse tree as the list of rules in its leftmost derivation. Nothing here recurses.

use std::ops::Range;

use super::{Bnf, RuleId, Symbol};
use crate::generator::grammar::TerminalId;

/// The first rule is that of the start.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation(pub Vec<RuleId>);

/// A step of a derivation, or a terminal.
#[derive(Clone, Debug)]
pub struct Node {
    pub symbol: Symbol,
    /// `None` for a terminal.
    pub rule: Option<RuleId>,
    pub parent: Option<usize>,
    /// The tokens that it covers. EOF is none.
    pub tokens: Range<usize>,
    /// The index of the first node that is not below it.
    pub end: usize,
}

impl Derivation {
    /// The whole tree in preorder.
    pub fn nodes(&self, bnf: &Bnf) -> Vec<Node> {
        let (mut nodes, mut steps, mut position) = (Vec::<Node>::new(), self.0.iter().copied(), 0);
        let mut pending = vec![(Symbol::Variable(bnf.start), None)];
        while let Some((symbol, parent)) = pending.pop() {
            let (index, start) = (nodes.len(), position);
            let rule = match symbol {
                Symbol::Variable(_) => steps.next(),
                Symbol::Terminal(id) => {
                    position += usize::from(id != TerminalId::EOF);
                    None
                }
            };
            pending
                .extend(rule.iter().flat_map(|&rule| bnf[rule].right.iter().rev()).map(|&child| (child, Some(index))));
            nodes.push(Node { symbol, rule, parent, tokens: start..position, end: index + 1 });
        }
        for index in (0..nodes.len()).rev() {
            if let Some(parent) = nodes[index].parent {
                nodes[parent].end = nodes[parent].end.max(nodes[index].end);
                nodes[parent].tokens.end = nodes[parent].tokens.end.max(nodes[index].tokens.end);
            }
        }
        nodes
    }

    /// The tokens that it derives, without EOF. There are none if a token would come after EOF.
    pub fn sentence(&self, bnf: &Bnf) -> Option<Vec<TerminalId>> {
        let mut terminals: Vec<TerminalId> = self.nodes(bnf).iter().filter_map(Node::terminal).collect();
        while terminals.pop_if(|last| *last == TerminalId::EOF).is_some() {}
        (!terminals.contains(&TerminalId::EOF)).then_some(terminals)
    }

    /// The index of the node for the step with this index.
    pub fn node_of_step(nodes: &[Node], step: usize) -> usize {
        (0..nodes.len()).filter(|&index| nodes[index].rule.is_some()).nth(step).unwrap_or(0)
    }
}

impl Node {
    pub fn terminal(&self) -> Option<TerminalId> {
        match self.symbol {
            Symbol::Terminal(id) => Some(id),
            Symbol::Variable(_) => None,
        }
    }

    /// The node itself, its parent, and so on.
    pub fn ancestors(nodes: &[Node], index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&index| nodes[index].parent)
    }
}
