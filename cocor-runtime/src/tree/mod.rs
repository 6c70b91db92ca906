//! The lossless syntax tree that a parser generated with `--tree` returns.
//!
//! It is one array in preorder, of eight bytes for each production and each token. What lies between
//! tokens is not stored, but scanned again when it is asked for.

mod navigation;
pub(crate) mod reading;
mod store;
pub(crate) mod text;

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};

use crate::lex::{Lexicon, Stretch};
use crate::token::TokenKind;
use crate::{Span, Token};
use store::TreeEntry;
pub(crate) use store::TreeStore;

/// A tree over the input `'src`. `R` is the generated `Rule`, and `K` the generated `Kind`. Two are equal if their texts
/// and their nodes are.
#[derive(Clone)]
pub struct Tree<'src, R: 'static, K: 'static> {
    source: Cow<'src, str>,
    store: TreeStore,
    rules: &'static [R],
    lexicon: &'static Lexicon<'static, K>,
    pragmas: Vec<K>,
    parents: navigation::Parents,
}

/// One use of a production. It is equal only to itself, so that it can be the key of a map.
pub struct Node<'t, R: 'static, K: 'static> {
    tree: &'t Tree<'t, R, K>,
    index: usize,
}

/// A part of a [`Node`]. [`Tree::span_of`] gives its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Element<'t, R: Copy + 'static, K: TokenKind + 'static> {
    /// A production.
    Node(Node<'t, R, K>),
    /// A token. It is empty if it was missing.
    Token(Token<'t, K>),
    /// A token that the grammar marks with `^`.
    Hidden(Token<'t, K>),
    /// Ignored characters.
    Space(&'t str),
    /// A comment.
    Comment(&'t str),
    /// A token that recovery has skipped.
    Skipped(Token<'t, K>),
    /// A pragma.
    Pragma(Token<'t, K>),
}

/// A step of a walk through a tree.
#[derive(Clone, Copy, Debug)]
pub enum Step<'t, R: Copy + 'static, K: TokenKind + 'static> {
    /// Before a node's children.
    Enter(Node<'t, R, K>),
    /// After them.
    Leave(Node<'t, R, K>),
    /// Any element but a node.
    Leaf(Element<'t, R, K>),
}

impl<'src, R: Copy, K: TokenKind> Tree<'src, R, K> {
    pub(crate) fn new(
        source: &'src str,
        store: TreeStore,
        rules: &'static [R],
        lexicon: &'static Lexicon<'static, K>,
        pragmas: Vec<K>,
    ) -> Self {
        Tree { source: source.into(), store, rules, lexicon, pragmas, parents: Default::default() }
    }

    /// The same tree with a copy of its text, so that it can outlive the input.
    pub fn into_owned(self) -> Tree<'static, R, K> {
        let Tree { source, store, rules, lexicon, pragmas, parents } = self;
        Tree { source: source.into_owned().into(), store, rules, lexicon, pragmas, parents }
    }

    /// The stored node or token with this index.
    fn element(&self, index: usize) -> Element<'_, R, K> {
        let TreeEntry::Token { kind, span, is_hidden } = self.store.get(index) else {
            return Element::Node(Node { tree: self, index });
        };
        let span = if span.is_empty() { self.store.span(index) } else { span };
        let token = Token::new(self.lexicon.kinds[kind], &self.source, span);
        if is_hidden { Element::Hidden(token) } else { Element::Token(token) }
    }

    /// The node of the goal. Its text is the whole input.
    pub fn root(&self) -> Node<'_, R, K> {
        Node { tree: self, index: 0 }
    }

    /// Where `element` lies in the input, also if it is a space or a comment.
    ///
    /// # Panics
    ///
    /// If it is a space or a comment of another text.
    pub fn span_of(&self, element: Element<'_, R, K>) -> Span {
        match element {
            Element::Node(node) => node.span(),
            Element::Token(token) | Element::Hidden(token) | Element::Skipped(token) | Element::Pragma(token) => {
                token.span()
            }
            Element::Space(text) | Element::Comment(text) => {
                let start = text.as_ptr().addr().wrapping_sub(self.source.as_ptr().addr());
                assert!(start <= self.source.len(), "this element is not one of this tree");
                start..start + text.len()
            }
        }
    }
}

impl<'t, R: Copy, K: TokenKind> Node<'t, R, K> {
    /// The tree that it is a part of.
    pub fn tree(self) -> &'t Tree<'t, R, K> {
        self.tree
    }

    /// Which production this is.
    pub fn rule(self) -> R {
        match self.tree.store.get(self.index) {
            TreeEntry::Rule { rule, .. } => self.tree.rules[rule],
            TreeEntry::Token { .. } => unreachable!("a node is made only for a rule"),
        }
    }

    /// From its first token to its last. For the root, the whole input. A node without text lies where the
    /// token before it ends, or else where its parent begins.
    pub fn span(self) -> Span {
        if self.index == 0 { 0..self.tree.source.len() } else { self.tree.store.span(self.index) }
    }

    /// The input that [`span`](Self::span) covers.
    pub fn text(self) -> &'t str {
        self.tree.source.get(self.span()).unwrap_or("")
    }

    /// Those of its stored children.
    fn indices(self) -> impl Iterator<Item = usize> {
        let (store, end) = (&self.tree.store, self.tree.store.end(self.index));
        core::iter::successors(Some(self.index + 1).filter(|&first| first < end), move |&index| {
            Some(store.end(index)).filter(|&next| next < end)
        })
    }

    /// The stored children: nodes and tokens.
    fn stored(self) -> impl Iterator<Item = Element<'t, R, K>> {
        self.indices().map(|index| self.tree.element(index))
    }

    /// The nodes and tokens of the view: those that the grammar does not mark with `^`.
    pub fn children(self) -> impl Iterator<Item = Element<'t, R, K>> {
        self.stored().filter(|child| !matches!(child, Element::Hidden(_)))
    }

    /// The children that are nodes.
    pub fn nodes(self) -> impl Iterator<Item = Self> {
        self.stored().filter_map(Element::into_node)
    }

    /// The children that are tokens of `kind`, and were not missing.
    pub fn tokens(self, kind: K) -> impl Iterator<Item = Token<'t, K>> {
        self.stored().filter_map(move |child| match child {
            Element::Token(token) if token.kind == kind && !token.span().is_empty() => Some(token),
            _ => None,
        })
    }

    /// The children in the view that have `label`, where 0 is none. A missing token is left out.
    #[doc(hidden)]
    pub fn labelled(self, label: u8) -> impl Iterator<Item = Element<'t, R, K>> {
        let children = self.indices().filter(move |&index| self.tree.store.label(index) == label);
        children.map(|index| self.tree.element(index)).filter(|child| match child {
            Element::Token(token) => !token.span().is_empty(),
            other => matches!(other, Element::Node(_)),
        })
    }

    /// All parts, whose texts together are the node's text.
    pub fn elements(self) -> impl Iterator<Item = Element<'t, R, K>> {
        let (Span { start: mut at, end }, mut children) = (self.span(), self.stored().peekable());
        let (source, lexicon) = (&*self.tree.source, self.tree.lexicon);
        core::iter::from_fn(move || {
            let next = children.peek().map_or(end..end, |child| match child {
                Element::Node(node) => node.span(),
                Element::Token(token) | Element::Hidden(token) => token.span(),
                _ => at..at,
            });
            match source.get(..next.start).filter(|_| at < next.start).and_then(|before| lexicon.stretch(before, at)) {
                Some((stretch, stop)) => Some(stretch.into_element(self.tree, core::mem::replace(&mut at, stop)..stop)),
                None => children.next().inspect(|_| at = at.max(next.end)),
            }
        })
    }

    /// Walks through this node and all its [`elements`](Self::elements), without recursion.
    pub fn walk(self) -> impl Iterator<Item = Step<'t, R, K>> {
        let (mut open, mut first) = (Vec::new(), Some(Element::Node(self)));
        core::iter::from_fn(move || {
            match first.take().or_else(|| open.last_mut().and_then(|(_, rest)| Iterator::next(rest))) {
                Some(Element::Node(node)) => {
                    open.push((node, node.elements()));
                    Some(Step::Enter(node))
                }
                Some(leaf) => Some(Step::Leaf(leaf)),
                None => open.pop().map(|(node, _)| Step::Leave(node)),
            }
        })
    }
}

impl<'t, R: Copy, K: TokenKind> Element<'t, R, K> {
    /// The node, if it is one.
    pub fn into_node(self) -> Option<Node<'t, R, K>> {
        if let Element::Node(node) = self { Some(node) } else { None }
    }

    /// The token, if it is one of the view.
    pub fn into_token(self) -> Option<Token<'t, K>> {
        if let Element::Token(token) = self { Some(token) } else { None }
    }

    /// The input that this covers.
    pub fn text(self) -> &'t str {
        match self {
            Element::Node(node) => node.text(),
            Element::Token(token) | Element::Hidden(token) | Element::Skipped(token) | Element::Pragma(token) => {
                token.text()
            }
            Element::Space(text) | Element::Comment(text) => text,
        }
    }
}

impl<K: TokenKind> Stretch<K> {
    fn into_element<'t, R: Copy>(self, tree: &'t Tree<'t, R, K>, span: Span) -> Element<'t, R, K> {
        let source = &*tree.source;
        match self {
            Stretch::Space => Element::Space(&source[span]),
            Stretch::Comment => Element::Comment(&source[span]),
            Stretch::Token(kind) if tree.pragmas.contains(&kind) => Element::Pragma(Token::new(kind, source, span)),
            Stretch::Token(kind) => Element::Skipped(Token::new(kind, source, span)),
        }
    }
}

impl<R, K> Clone for Node<'_, R, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R, K> Copy for Node<'_, R, K> {}

impl<R, K> PartialEq for Node<'_, R, K> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.index == other.index
    }
}

impl<R, K> Eq for Node<'_, R, K> {}

impl<R, K> Hash for Node<'_, R, K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl<R, K> PartialEq for Tree<'_, R, K> {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source && self.store == other.store
    }
}

impl<R, K> Eq for Tree<'_, R, K> {}

impl<R, K> Hash for Tree<'_, R, K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.source, &self.store).hash(state);
    }
}

impl<R: Copy + fmt::Debug, K: TokenKind> fmt::Debug for Node<'_, R, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:?}", self.rule(), self.span())
    }
}

/// Shows the view on one line, as `Sum(Product("1") "+" Product("2"))`.
impl<R: Copy + fmt::Debug, K: TokenKind> fmt::Debug for Tree<'_, R, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut space = "";
        self.root().walk().try_for_each(|step| match step {
            Step::Enter(node) => write!(f, "{}{:?}(", core::mem::take(&mut space), node.rule()),
            Step::Leaf(Element::Token(token)) => write!(f, "{}{:?}", core::mem::replace(&mut space, " "), token.text()),
            Step::Leaf(_) => Ok(()),
            Step::Leave(_) => {
                space = " ";
                f.write_str(")")
            }
        })
    }
}
