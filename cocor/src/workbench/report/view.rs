//! Takes a parse tree with every node, and gives the tree that a generated parser shows: shaped by `^` and `?`.

use super::tree::{Node, Tree};
use crate::generator::grammar::{Grammar, LabelId, NonterminalId, Presence, TerminalId};

/// What an entry adds to the children of its parent.
#[derive(Clone, Copy, PartialEq)]
enum Share {
    Nothing,
    OneNode,
    Other,
}

impl Share {
    fn and(self, other: Share) -> Share {
        match (self, other) {
            (Share::Nothing, only) | (only, Share::Nothing) => only,
            _ => Share::Other,
        }
    }
}

impl Tree {
    /// Without the nodes that the grammar leaves out, but for those of productions that it `keeps`; and without EOF and the
    /// tokens that are known to be hidden.
    pub fn into_view(self, grammar: &Grammar, keeps: impl Fn(NonterminalId) -> bool) -> Tree {
        let presence = |index: usize, node: &Node| match *node {
            Node::Rule(id, None) if index > 0 && !keeps(id) => match grammar[id].presence {
                Presence::Never if grammar.goal == Some(id) => Presence::Always,
                presence => presence,
            },
            _ => Presence::Always,
        };
        let is_dropped = self.dropped(presence);
        // For each ancestor: the depth of its children in the view, and the label that it forces on them.
        let (mut view, mut ancestors) = (Tree::default(), Vec::<(usize, Option<Option<LabelId>>)>::new());
        for (index, (depth, node, label)) in self.nodes.into_iter().enumerate() {
            ancestors.truncate(depth);
            let (depth, forced) = ancestors.last().copied().unwrap_or_default();
            let label = forced.unwrap_or(label);
            ancestors.push(match (is_dropped[index], presence(index, &node)) {
                (false, _) => (depth + 1, None),
                (true, Presence::Never) => (depth, forced.or(label.map(Some))),
                (true, _) => (depth, Some(label)),
            });
            let is_hidden =
                self.hidden.binary_search(&index).is_ok() || matches!(node, Node::Token(TerminalId::EOF, _));
            view.nodes.extend((!is_dropped[index] && !is_hidden).then_some((depth, node, label)));
        }
        view
    }

    /// For each entry, whether its children take its place.
    fn dropped(&self, presence: impl Fn(usize, &Node) -> Presence) -> Vec<bool> {
        // For each depth, the share of the entries there whose parent is yet to come.
        let (mut is_dropped, mut shares) = (vec![false; self.nodes.len()], Vec::new());
        for (index, (depth, node, _)) in self.nodes.iter().enumerate().rev() {
            shares.resize(depth + 2, Share::Nothing);
            let (of_children, presence) = (shares.pop().unwrap_or(Share::Nothing), presence(index, node));
            is_dropped[index] =
                presence == Presence::Never || presence == Presence::UnlessSingle && of_children == Share::OneNode;
            shares[*depth] = shares[*depth].and(match node {
                _ if is_dropped[index] => of_children,
                Node::Rule(..) | Node::Branch(..) => Share::OneNode,
                Node::Token(..) | Node::Missing(..) => Share::Other,
            });
        }
        is_dropped
    }
}
