//! The lossless syntax tree that a parser generated with `--tree` returns.
//!
//! It is one array in preorder, of eight bytes for each production and each token. What lies between
//! tokens is not stored, but scanned again when it is asked for.

use alloc::vec::Vec;
use core::fmt;

use crate::support::{Lexicon, TokenKind, TreeEntry, TreeStore};
use crate::{Span, Token};

/// A tree over the input `'src`. `R` is the generated `Rule`, and `K` the generated `Kind`.
#[derive(Clone)]
pub struct Tree<'src, R: 'static, K: 'static> {
    pub(crate) source: &'src str,
    pub(crate) store: TreeStore,
    pub(crate) rules: &'static [R],
    pub(crate) lexicon: &'static Lexicon<'static, K>,
    pub(crate) pragmas: Vec<K>,
}

/// One use of a production.
pub struct Node<'t, R: 'static, K: 'static> {
    tree: &'t Tree<'t, R, K>,
    index: usize,
}

/// A part of a [`Node`].
#[derive(Clone, Copy, Debug)]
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

impl<R: Copy, K: TokenKind> Tree<'_, R, K> {
    /// The node of the goal. Its text is the whole input.
    pub fn root(&self) -> Node<'_, R, K> {
        Node { tree: self, index: 0 }
    }
}

impl<'t, R: Copy, K: TokenKind> Node<'t, R, K> {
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

    /// The stored children: nodes and tokens.
    fn stored(self) -> impl Iterator<Item = Element<'t, R, K>> {
        let (tree, end) = (self.tree, self.tree.store.end(self.index));
        let indices = core::iter::successors(Some(self.index + 1).filter(|&first| first < end), move |&index| {
            Some(tree.store.end(index)).filter(|&next| next < end)
        });
        indices.map(move |index| match tree.store.get(index) {
            TreeEntry::Rule { .. } => Element::Node(Node { tree, index }),
            TreeEntry::Token { kind, span, is_hidden } => {
                let span = if span.is_empty() { tree.store.span(index) } else { span };
                let token = Token::new(tree.lexicon.kinds[kind], tree.source, span);
                if is_hidden { Element::Hidden(token) } else { Element::Token(token) }
            }
        })
    }

    /// The nodes and tokens of the view: those that the grammar does not mark with `^`.
    pub fn children(self) -> impl Iterator<Item = Element<'t, R, K>> {
        self.stored().filter(|child| !matches!(child, Element::Hidden(_)))
    }

    /// The children that are nodes.
    pub fn nodes(self) -> impl Iterator<Item = Self> {
        self.stored().filter_map(|child| if let Element::Node(node) = child { Some(node) } else { None })
    }

    /// The children that are tokens of `kind`, and were not missing.
    pub fn tokens(self, kind: K) -> impl Iterator<Item = Token<'t, K>> {
        self.stored().filter_map(move |child| match child {
            Element::Token(token) if token.kind == kind && !token.span().is_empty() => Some(token),
            _ => None,
        })
    }

    /// All parts, whose texts together are the node's text.
    pub fn elements(self) -> impl Iterator<Item = Element<'t, R, K>> {
        let (Span { start: mut at, end }, mut children) = (self.span(), self.stored().peekable());
        let (source, lexicon) = (self.tree.source, self.tree.lexicon);
        core::iter::from_fn(move || {
            let next = children.peek().map_or(end..end, |child| match child {
                Element::Node(node) => node.span(),
                Element::Token(token) | Element::Hidden(token) => token.span(),
                _ => at..at,
            });
            match source.get(..next.start).filter(|_| at < next.start).and_then(|before| lexicon.piece(before, at)) {
                Some((piece, stop)) => Some(piece.into_element(self.tree, core::mem::replace(&mut at, stop)..stop)),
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

/// What the scanner finds between two tokens of a tree.
pub(crate) enum Piece<K> {
    Space,
    Comment,
    Token(K),
}

impl<K: TokenKind> Piece<K> {
    fn into_element<'t, R: Copy>(self, tree: &Tree<'t, R, K>, span: Span) -> Element<'t, R, K> {
        let source = tree.source;
        match self {
            Piece::Space => Element::Space(&source[span]),
            Piece::Comment => Element::Comment(&source[span]),
            Piece::Token(kind) if tree.pragmas.contains(&kind) => Element::Pragma(Token::new(kind, source, span)),
            Piece::Token(kind) => Element::Skipped(Token::new(kind, source, span)),
        }
    }
}

impl<R, K> Clone for Node<'_, R, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R, K> Copy for Node<'_, R, K> {}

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
