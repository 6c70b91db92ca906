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

/// The node of a production that is marked with `?`, and so mostly has none. It is opened before anything is added but a
/// first child that is a node.
#[derive(Clone, Copy, Default)]
pub struct Late {
    is_open: bool,
    /// That of the first child, which needs it only then.
    label: Option<u8>,
}

impl Late {
    /// As `label_children`, for that child.
    #[inline(always)]
    pub fn label(&mut self, label: u8) {
        self.label = Some(label);
    }
}

/// Opens a node around all from `node` on, unless it is open.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn open_late<'src>(parser: &mut impl Parser<'src>, node: usize, late: &mut Late, rule: impl NodeKind) {
    if !core::mem::replace(&mut late.is_open, true) {
        tree(parser).open_around(node, rule.number(), late.label);
    }
}

/// As `close_or_drop`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn close_late<'src>(parser: &mut impl Parser<'src>, node: usize, mut late: Late, rule: impl NodeKind) {
    if !late.is_open && tree(parser).is_one_node(node) {
        return tree(parser).unlabel(node);
    }
    open_late(parser, node, &mut late, rule);
    close_or_drop(parser, node, rule);
}

/// As `wrap_unless_single`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn wrap_late<'src>(parser: &mut impl Parser<'src>, node: usize, late: &mut Late, rule: impl NodeKind) {
    if !late.is_open && tree(parser).is_one_node(node) {
        late.is_open = true;
        tree(parser).unlabel(node);
        return tree(parser).open_around(node, rule.number(), None);
    }
    open_late(parser, node, late, rule);
    wrap_unless_single(parser, node, rule);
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
