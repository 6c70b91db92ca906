//! The steps that build a tree. A node is known by the index that `open_node` gives.

use super::parser::Parser;
use crate::tree::TreeStore;

/// A generated `Rule`.
pub trait NodeKind: Copy {
    fn number(self) -> usize;
}

impl NodeKind for usize {
    #[inline(always)]
    fn number(self) -> usize {
        self
    }
}

#[inline(always)]
fn tree<'p, 'src: 'p, P: Parser<'src, Scanner: 'p>>(parser: &'p mut P) -> &'p mut TreeStore {
    &mut parser.parts_mut().engine.tree
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn open_node<'src>(parser: &mut impl Parser<'src>, rule: impl NodeKind) -> usize {
    tree(parser).open(rule.number())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn close_node<'src>(parser: &mut impl Parser<'src>, node: usize) {
    tree(parser).close(node);
}

/// As `close_node`, but a node of `rule` whose only child is a node gives way to that.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn close_or_drop<'src>(parser: &mut impl Parser<'src>, node: usize, rule: impl NodeKind) {
    tree(parser).close_or_drop(node, rule.number());
}

/// Makes all of the open `node` the first child of a new node of its rule, which is then the open one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn wrap_node<'src>(parser: &mut impl Parser<'src>, node: usize) {
    tree(parser).wrap(node);
}

/// As `wrap_node`, for a production that `close_or_drop` closes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn wrap_unless_single<'src>(parser: &mut impl Parser<'src>, node: usize, rule: impl NodeKind) {
    tree(parser).wrap_unless_single(node, rule.number());
}

/// Makes the open `node` one of another rule.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn name_node<'src>(parser: &mut impl Parser<'src>, node: usize, rule: impl NodeKind) {
    tree(parser).rename(node, rule.number());
}

/// Leaves the last token out of the tree's view.
#[inline]
pub fn hide<'src>(parser: &mut impl Parser<'src>) {
    tree(parser).hide_last_token();
}

/// Where the next child will be.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn next_child<'src>(parser: &impl Parser<'src>) -> usize {
    parser.parts().engine.tree.len()
}

/// Gives `label` to the children from `first` on.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn label_children<'src>(parser: &mut impl Parser<'src>, first: usize, label: u8) {
    tree(parser).label_from(first, label);
}

/// Gives `label` to the left operand of the open `node`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn label_operand<'src>(parser: &mut impl Parser<'src>, node: usize, label: u8) {
    tree(parser).label_operand(node, label);
}
