//! Takes a node of a tree, and hands its children to the generated code that makes an owned AST of them.
//!
//! An AST is cloned, compared and dropped by recursion. So it is made only as deep as the stack allows for those too.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;

use super::store::TreeEntry;
use super::{Node, Tree};
use crate::lex::Terminal;
use crate::token::TokenKind;
use crate::{Diagnostic, Lines, ParseError, Parsed, Span, stack};

/// The text of a token in an AST.
pub type Text = Cow<'static, str>;

/// A copy of `text`.
pub fn text(text: &str) -> Text {
    Text::Owned(text.into())
}

/// The stack that is set aside for each level of an AST: so many bytes, and so many copies of its value.
const STACK_FOR_A_LEVEL: (usize, usize) = if cfg!(debug_assertions) { (256, 4) } else { (128, 2) };

/// A type of an AST.
pub trait FromTree<R: 'static, K: 'static>: Sized {
    /// `None` if `child` is broken or too deep.
    fn read(reader: &mut Reader<R, K>, child: Child) -> Option<Self>;
}

impl<R: Copy + 'static, K: TokenKind + 'static, T: FromTree<R, K>> FromTree<R, K> for Box<T> {
    #[inline]
    fn read(reader: &mut Reader<R, K>, child: Child) -> Option<Self> {
        reader.read(child).map(Box::new)
    }
}

/// A node or a token of the view.
#[derive(Clone, Copy)]
pub struct Child {
    index: usize,
    /// The index after the last child of its parent.
    siblings_end: usize,
}

/// What a [`Child`] is.
pub enum Sort<R, K> {
    /// A node of this rule.
    Node(R),
    /// A token of this kind.
    Token(K),
}

/// The children of a node that have yet to be read.
pub struct Children {
    node: usize,
    next: usize,
    end: usize,
    /// [`Reader::inserted`] before the first.
    inserted_before: usize,
}

/// The state of one walk through a tree.
pub struct Reader<'t, R: 'static, K: 'static> {
    tree: &'t Tree<'t, R, K>,
    /// In a tree that may have errors: the kinds that can be empty though no repair has inserted them.
    may_be_empty: Option<&'t [K]>,
    /// How many tokens so far have been inserted by a repair.
    inserted: usize,
    stack_floor: usize,
    /// What is left of the stack, by [`STACK_FOR_A_LEVEL`].
    stack_budget: usize,
    is_too_deep: bool,
    /// The index of the first entry that could not be read.
    failure: Option<usize>,
}

/// The AST of a whole input, or else its errors.
pub fn ast_of<T: FromTree<R, K>, R: Copy, K: TokenKind, Value, State>(
    parsed: Parsed<Value, State, Tree<R, K>>,
) -> Result<T, ParseError> {
    let (tree, mut diagnostics) = parsed.into_tree()?;
    let mut reader = Reader::new(&tree, None);
    reader.read(Child { index: 0, siblings_end: 0 }).ok_or_else(|| {
        let error = reader.error();
        let position = Lines::new(&tree.source).position(error.span.start);
        diagnostics.push(error);
        ParseError { diagnostics, position }
    })
}

/// The AST of a node whose tree may have errors. `may_be_empty` are the tokens of a layout.
pub fn ast_of_node<T: FromTree<R, K>, R: Copy, K: TokenKind>(node: Node<R, K>, may_be_empty: &[K]) -> Option<T> {
    Reader::new(node.tree, Some(may_be_empty)).read(Child { index: node.index, siblings_end: 0 })
}

/// A list that the grammar never leaves empty, unless all that it had was broken.
#[inline]
pub fn filled<T>(list: Vec<T>) -> Option<Vec<T>> {
    (!list.is_empty()).then_some(list)
}

impl<'t, R: Copy, K: TokenKind> Reader<'t, R, K> {
    fn new(tree: &'t Tree<'t, R, K>, may_be_empty: Option<&'t [K]>) -> Self {
        let stack_floor = stack::floor();
        let stack_budget = stack::address().saturating_sub(stack_floor);
        Reader { tree, may_be_empty, inserted: 0, stack_floor, stack_budget, is_too_deep: false, failure: None }
    }

    /// Makes a `T` of the node `child`, if there is stack for one more level.
    #[inline(always)]
    pub fn read<T: FromTree<R, K>>(&mut self, child: Child) -> Option<T> {
        let cost = STACK_FOR_A_LEVEL.0 + STACK_FOR_A_LEVEL.1 * size_of::<T>();
        if cost > self.stack_budget || stack::address() < self.stack_floor {
            (self.is_too_deep, self.failure) = (true, Some(child.index));
            return None;
        }
        self.stack_budget -= cost;
        let value = T::read(self, child);
        self.stack_budget += cost;
        if value.is_none() {
            self.failure.get_or_insert(child.index);
        }
        value
    }

    /// Adds `child` to a list that the grammar bounds, and that would be wrong without it.
    #[inline]
    pub fn push<T: FromTree<R, K>>(&mut self, list: &mut Vec<T>, child: Child) -> Option<()> {
        if list.capacity() == 0 {
            list.reserve_exact(self.count_alike(child));
        }
        list.push(self.read(child)?);
        Some(())
    }

    /// Adds `child` to a list of any length. In a tree with errors, a broken one is left out.
    #[inline]
    pub fn push_if_sound<T: FromTree<R, K>>(&mut self, list: &mut Vec<T>, child: Child) -> Option<()> {
        self.push(list, child).or_else(|| (self.may_be_empty.is_some() && !self.is_too_deep).then_some(()))
    }

    /// How many children from `first` on may belong in one list with it.
    fn count_alike(&self, first: Child) -> usize {
        let (store, mut index, mut count) = (&self.tree.store, first.index, 0);
        while index < first.siblings_end {
            count += usize::from(store.are_alike(first.index, index));
            index = store.end(index);
        }
        count
    }

    /// With its label, where 0 is none.
    #[inline(always)]
    pub fn sort(&self, child: Child) -> (u8, Sort<R, K>) {
        let sort = match self.tree.store.get(child.index) {
            TreeEntry::Rule { rule } => Sort::Node(self.tree.rules[rule]),
            TreeEntry::Token { kind, .. } => Sort::Token(self.tree.lexicon.kinds[kind]),
        };
        (self.tree.store.label(child.index), sort)
    }

    /// A root is kept where any other node of its `rule` would give way to its only child. This gives that child.
    pub fn past_root(&self, node: Child, rule: R) -> Child
    where
        R: PartialEq,
    {
        let store = &self.tree.store;
        let is_kept = node.index == 0 && self.tree.root().rule() == rule && store.is_one_node(1);
        if is_kept { Child { index: 1, siblings_end: store.len() } } else { node }
    }

    /// All children of `node`.
    #[inline(always)]
    pub fn open(&self, node: Child) -> Children {
        let end = self.tree.store.end(node.index);
        Children { node: node.index, next: node.index + 1, end, inserted_before: self.inserted }
    }

    /// The next child of the view.
    #[inline(always)]
    pub fn next(&mut self, children: &mut Children) -> Option<Child> {
        let store = &self.tree.store;
        while children.next < children.end {
            let index = children.next;
            children.next = store.end(index);
            if let TreeEntry::Token { kind, span, is_hidden } = store.get(index) {
                let is_empty = span.is_empty();
                self.inserted += usize::from(is_empty && self.is_inserted_if_empty(kind));
                if is_hidden || is_empty && kind == self.tree.lexicon.eof.index() {
                    continue;
                }
            }
            return Some(Child { index, siblings_end: children.end });
        }
        None
    }

    /// The span of their node, unless a repair has made all of that up.
    #[inline(always)]
    pub fn close(&self, children: Children) -> Option<Span> {
        let span = Node { tree: self.tree, index: children.node }.span();
        let is_made_up = self.inserted > children.inserted_before && !self.tree.store.has_text(children.node);
        (!is_made_up).then_some(span)
    }

    /// The kind, the span and the text of the token `child`. A repair can stand in for a literal, but for no other token.
    #[inline]
    pub fn token(&self, child: Child) -> Option<(K, Span, Text)> {
        let Tree { store, lexicon, source, .. } = self.tree;
        let TreeEntry::Token { kind, span, .. } = store.get(child.index) else { return None };
        let text = match (source.get(span.clone())?, lexicon.terminals[kind]) {
            (text, Terminal::Literal(literal)) if text.is_empty() || text == literal => Text::Borrowed(literal),
            ("", Terminal::Named(_)) if self.is_inserted_if_empty(kind) => return None,
            (text, _) => Text::Owned(text.into()),
        };
        Some((lexicon.kinds[kind], if span.is_empty() { store.span(child.index) } else { span }, text))
    }

    fn is_inserted_if_empty(&self, kind: usize) -> bool {
        let is_inserted = |may_be_empty: &[K]| may_be_empty.iter().all(|other| other.index() != kind);
        kind != self.tree.lexicon.eof.index() && self.may_be_empty.is_some_and(is_inserted)
    }

    /// Why an input without errors has no AST.
    #[cold]
    fn error(&self) -> Diagnostic {
        let start = self.failure.filter(|&index| index > 0).map_or(0, |index| self.tree.store.span(index).start);
        match self.is_too_deep {
            true => Diagnostic::error(start..start, "the input is nested too deeply for an AST")
                .with_code("too-deep")
                .with_note("each operator of a chain is one more level"),
            false => Diagnostic::error(start..start, "the node that begins here lacks a child that its AST needs")
                .with_code("incomplete-node")
                .with_note("an action has left its production early, or has given a token another kind"),
        }
    }
}
