//! Takes a node of a tree, and hands its children to the generated code that makes an owned AST of them.
//!
//! An AST is cloned, compared and dropped by recursion. So it is made only as deep as the stack allows for those too.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::store::{Head, TreeEntry};
use super::text::Text;
use super::{Node, Tree};
use crate::lex::{EOF, Terminal};
use crate::token::TokenKind;
use crate::{Diagnostic, Lines, ParseError, Parsed, Span, stack};

/// The stack that is set aside for each level of an AST: so many bytes, and so many copies of its value.
const STACK_FOR_A_LEVEL: (usize, usize) = if cfg!(debug_assertions) { (256, 4) } else { (128, 2) };

/// A type of an AST.
pub trait FromTree<R: 'static, K: 'static>: Sized {
    /// Whether it can hold no node, and so needs no more stack.
    const IS_LEAF: bool = false;

    /// `None` if `child` is broken or too deep.
    fn read(reader: &mut Reader<R, K>, child: Child) -> Option<Self>;
}

impl<R: Copy + 'static, K: TokenKind + 'static, T: FromTree<R, K>> FromTree<R, K> for Box<T> {
    #[inline]
    fn read(reader: &mut Reader<R, K>, child: Child) -> Option<Self> {
        T::read(reader, child).map(Box::new)
    }
}

/// A node or a token of the view.
#[derive(Clone, Copy)]
pub struct Child {
    index: usize,
    head: Head,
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
}

/// The state of one walk through a tree.
pub struct Reader<'t, R: 'static, K: 'static> {
    tree: &'t Tree<'t, R, K>,
    /// A copy of the text of the outermost node, and the offset at which that begins.
    text: (Text, usize),
    /// In a tree that may have errors: the kinds that can be empty though no repair has inserted them.
    may_be_empty: Option<&'t [K]>,
    stack_floor: usize,
    /// What is left of the stack, by [`STACK_FOR_A_LEVEL`].
    stack_budget: usize,
    is_too_deep: bool,
    /// The index of the node that is too deep, or else of the last that was opened.
    failure: usize,
}

/// The AST of a whole input, or else its errors.
pub fn ast_of<T: FromTree<R, K>, R: Copy, K: TokenKind, Value, State>(
    parsed: Parsed<Value, State, Tree<R, K>>,
) -> Result<T, ParseError> {
    let (tree, mut diagnostics) = parsed.into_tree()?;
    let mut reader = Reader::new(tree.root(), None);
    reader.read(reader.child(0)).ok_or_else(|| {
        let error = reader.error();
        let position = Lines::new(&tree.source).position(error.span.start);
        diagnostics.push(error);
        ParseError { diagnostics, position }
    })
}

/// The AST of a node whose tree may have errors. `may_be_empty` are the tokens of a layout.
pub fn ast_of_node<T: FromTree<R, K>, R: Copy, K: TokenKind>(node: Node<R, K>, may_be_empty: &[K]) -> Option<T> {
    let mut reader = Reader::new(node, Some(may_be_empty));
    reader.read(reader.child(node.index))
}

/// A list that the grammar never leaves empty, unless all that it had was broken.
#[inline]
pub fn filled<T>(list: Vec<T>) -> Option<Vec<T>> {
    (!list.is_empty()).then_some(list)
}

impl<'t, R: Copy, K: TokenKind> Reader<'t, R, K> {
    fn new(node: Node<'t, R, K>, may_be_empty: Option<&'t [K]>) -> Self {
        let (tree, text, stack_floor) = (node.tree, (Text::from(node.text()), node.span().start), stack::floor());
        let stack_budget = stack::address().saturating_sub(stack_floor);
        Reader { tree, text, may_be_empty, stack_floor, stack_budget, is_too_deep: false, failure: 0 }
    }

    /// Makes a `T` of `child`, if there is stack for one more level.
    #[inline(always)]
    pub fn read<T: FromTree<R, K>>(&mut self, child: Child) -> Option<T> {
        self.read_variant::<T, T>(child, 1)
    }

    /// The same for a value that will lie so many `levels` deep in an `Outer`.
    #[inline(always)]
    pub fn read_variant<Outer, T: FromTree<R, K>>(&mut self, child: Child, levels: usize) -> Option<T> {
        if T::IS_LEAF {
            return T::read(self, child);
        }
        let cost = levels * (STACK_FOR_A_LEVEL.0 + STACK_FOR_A_LEVEL.1 * size_of::<Outer>());
        if cost > self.stack_budget || stack::address() < self.stack_floor {
            (self.is_too_deep, self.failure) = (true, child.index);
            return None;
        }
        self.stack_budget -= cost;
        let value = T::read(self, child);
        self.stack_budget += cost;
        value
    }

    /// The same for a child that need not be there. In a tree with errors, a broken one is left out, unless it is all that
    /// its parent has.
    #[inline(always)]
    pub fn read_any<T: FromTree<R, K>>(&mut self, child: Option<Child>, children: &Children) -> Option<Option<T>> {
        let Some(child) = child else { return Some(None) };
        self.read(child).map(Some).or_else(|| {
            let is_alone = child.index == children.node + 1 && self.tree.store.end(child.index) == children.end;
            (self.leaves_out() && !is_alone).then_some(None)
        })
    }

    /// Whether a child that could not be read may be left out.
    fn leaves_out(&self) -> bool {
        self.may_be_empty.is_some() && !self.is_too_deep
    }

    /// Adds `child`, the last of `children` so far, to a list that the grammar bounds and that would be wrong without it.
    #[inline(always)]
    pub fn push<T: FromTree<R, K>>(&mut self, list: &mut Vec<T>, child: Child, children: &Children) -> Option<()> {
        if list.capacity() == 0 {
            *list = Vec::with_capacity(self.count_alike(child, children.end));
        }
        list.push(self.read(child)?);
        Some(())
    }

    /// The same for a list of any length. In a tree with errors, a broken child is left out.
    #[inline(always)]
    pub fn push_if_sound<T: FromTree<R, K>>(
        &mut self,
        list: &mut Vec<T>,
        child: Child,
        children: &Children,
    ) -> Option<()> {
        self.push(list, child, children).or_else(|| self.leaves_out().then_some(()))
    }

    /// How many children from `first` up to the index `end` may belong in one list with it.
    #[inline]
    fn count_alike(&self, first: Child, end: usize) -> usize {
        let (store, mut index, mut count) = (&self.tree.store, first.index, 0);
        while index < end {
            let (head, size) = store.head(index);
            count += usize::from(head.is_like(first.head));
            index += size;
        }
        count
    }

    #[inline(always)]
    fn child(&self, index: usize) -> Child {
        Child { index, head: self.tree.store.head(index).0 }
    }

    /// With its label, where 0 is none.
    #[inline(always)]
    pub fn sort(&self, Child { head, .. }: Child) -> (u8, Sort<R, K>) {
        let sort = match head.is_node() {
            true => Sort::Node(self.tree.rules[head.rule()]),
            false => Sort::Token(self.tree.lexicon.kinds[head.kind()]),
        };
        (head.label(), sort)
    }

    /// A root is kept where any other node of its `rule` would give way to its only child. This gives that child.
    pub fn past_root(&self, node: Child, rule: R) -> Child
    where
        R: PartialEq,
    {
        let store = &self.tree.store;
        let is_kept = node.index == 0 && self.tree.root().rule() == rule && store.is_one_node(1);
        if is_kept { self.child(1) } else { node }
    }

    /// All children of `node`.
    #[inline(always)]
    pub fn open(&mut self, node: Child) -> Children {
        self.failure = node.index;
        let end = self.tree.store.end(node.index);
        Children { node: node.index, next: node.index + 1, end }
    }

    /// The next child of the view.
    #[inline(always)]
    pub fn next(&self, children: &mut Children) -> Option<Child> {
        while children.next < children.end {
            let (index, (head, size)) = (children.next, self.tree.store.head(children.next));
            children.next += size;
            if head.is_node() || !head.is_hidden() && head.kind() != EOF {
                return Some(Child { index, head });
            }
        }
        None
    }

    /// The span of their node, unless a repair has made all of that up.
    #[inline(always)]
    pub fn close(&self, children: Children) -> Option<Span> {
        self.tree.store.usual_span(children.node, children.end).or_else(|| self.unusual_span(children))
    }

    #[inline(never)]
    fn unusual_span(&self, Children { node, end, .. }: Children) -> Option<Span> {
        let store = &self.tree.store;
        let is_inserted = |head: Head| !head.is_node() && self.is_inserted_if_empty(head.kind());
        let is_made_up = !store.has_text(node) && (node..end).any(|index| is_inserted(store.head(index).0));
        (!is_made_up).then(|| Node { tree: self.tree, index: node }.span())
    }

    /// The kind, the text and the span of the token `child`.
    #[inline(always)]
    pub fn token(&self, child: Child) -> Option<(K, Text, Span)> {
        let (Tree { store, lexicon, .. }, (text, offset)) = (self.tree, &self.text);
        let TreeEntry::Token { kind, span, .. } = store.get(child.index) else { return None };
        if span.is_empty() {
            return self.empty_token(child, kind);
        }
        Some((lexicon.kinds[kind], text.part(span.start.wrapping_sub(*offset)..span.end.wrapping_sub(*offset)), span))
    }

    /// A repair can stand in for a literal, but for no other token.
    #[cold]
    fn empty_token(&self, child: Child, kind: usize) -> Option<(K, Text, Span)> {
        let text = match self.tree.lexicon.terminals[kind] {
            Terminal::Literal(text) => text,
            Terminal::Named(_) if self.is_inserted_if_empty(kind) => return None,
            Terminal::Named(_) => "",
        };
        Some((self.tree.lexicon.kinds[kind], text.into(), self.tree.store.span(child.index)))
    }

    fn is_inserted_if_empty(&self, kind: usize) -> bool {
        let is_inserted = |may_be_empty: &[K]| may_be_empty.iter().all(|other| other.index() != kind);
        kind != EOF && self.may_be_empty.is_some_and(is_inserted)
    }

    /// Why an input without errors has no AST.
    #[cold]
    fn error(&self) -> Diagnostic {
        let start = Node { tree: self.tree, index: self.failure }.span().start;
        match self.is_too_deep {
            true => Diagnostic::error(start..start, "the input is nested too deeply for an AST")
                .with_code("too-deep")
                .with_note("each operator of a chain is one more level"),
            false => Diagnostic::error(start..start, "a node here lacks a child that its AST needs")
                .with_code("incomplete-node")
                .with_note("an action has left its production early, or has given a token another kind"),
        }
    }
}
