//! The input of the general parser: a graph whose edges are tokens, so that each path is one way to cut a text.

use cocor_runtime::Span;
use cocor_runtime::internal::has_line_end;

use super::Seen;
use crate::generator::analysis::TerminalSet;
use crate::generator::grammar::TerminalId;

pub trait Lattice {
    /// A place between two tokens. Each edge leads to a greater one.
    type Position: Copy + Ord;

    fn start(&self) -> Self::Position;

    /// Adds each token that a derivation may read at `from` if it can go on with `can_come`, and the position after it.
    /// There is at least one, and the first is the one that the scanner prefers.
    fn edges(&mut self, from: Self::Position, can_come: &TerminalSet, edges: &mut Vec<(Edge, Self::Position)>);

    /// Whether as much of the text has been read at both.
    fn are_as_far(first: Self::Position, second: Self::Position) -> bool;
}

/// A token, as a derivation reads it.
#[derive(Clone, Copy, PartialEq)]
pub struct Edge {
    pub kind: TerminalId,
    /// By this the lattice finds the token's text.
    pub token: usize,
    pub is_after_line_end: bool,
}

impl Edge {
    pub fn seen(self) -> Seen {
        (self.kind, self.is_after_line_end)
    }
}

/// For the token of `text` at each of `spans`, and for the end: whether a line ends before it.
pub fn line_ends(text: &str, spans: impl Iterator<Item = Span>) -> Vec<bool> {
    let mut previous_end = 0;
    let is_after_line_end = |span: Span| has_line_end(text, std::mem::replace(&mut previous_end, span.end)..span.start);
    spans.chain(std::iter::once(text.len()..text.len())).map(is_after_line_end).collect()
}

/// Tokens that are cut alike in every derivation. Only a contextual keyword has a second edge, for its class.
pub struct Row<'a> {
    pub kinds: &'a [TerminalId],
    /// Whether a line ends before each. Where this list has ended, none does.
    pub line_ends: &'a [bool],
    /// The contextual keywords, each with its class.
    pub contextual: &'a [(TerminalId, TerminalId)],
}

impl Lattice for Row<'_> {
    type Position = usize;

    fn start(&self) -> usize {
        0
    }

    fn edges(&mut self, from: usize, _: &TerminalSet, edges: &mut Vec<(Edge, usize)>) {
        let kind = self.kinds.get(from).copied().unwrap_or(TerminalId::EOF);
        let edge = Edge { kind, token: from, is_after_line_end: self.line_ends.get(from) == Some(&true) };
        edges.push((edge, from + 1));
        if let Some(class) = class_of(self.contextual, kind) {
            edges.push((Edge { kind: class, ..edge }, from + 1));
        }
    }

    fn are_as_far(first: usize, second: usize) -> bool {
        first == second
    }
}

/// The paths of a lattice that have just these kinds.
pub struct Restricted<'a, L> {
    pub lattice: L,
    pub kinds: &'a [TerminalId],
    /// A kind that no rule takes. Where there is no edge of the right kind, there is one of this.
    pub invalid: TerminalId,
}

impl<L: Lattice> Lattice for Restricted<'_, L> {
    /// With the number of tokens before it.
    type Position = (L::Position, usize);

    fn start(&self) -> Self::Position {
        (self.lattice.start(), 0)
    }

    fn edges(
        &mut self,
        (from, index): Self::Position,
        can_come: &TerminalSet,
        edges: &mut Vec<(Edge, Self::Position)>,
    ) {
        let mut all = Vec::new();
        self.lattice.edges(from, can_come, &mut all);
        let wanted = self.kinds.get(index).copied().unwrap_or(TerminalId::EOF);
        let dead_end = (Edge { kind: self.invalid, ..all[0].0 }, all[0].1);
        let (edge, to) = all.into_iter().find(|(edge, _)| edge.kind == wanted).unwrap_or(dead_end);
        edges.push((edge, (to, index + 1)));
    }

    fn are_as_far(first: Self::Position, second: Self::Position) -> bool {
        L::are_as_far(first.0, second.0)
    }
}

/// The class of `kind`, if that is a contextual keyword.
pub fn class_of(contextual: &[(TerminalId, TerminalId)], kind: TerminalId) -> Option<TerminalId> {
    contextual.iter().find(|(keyword, _)| *keyword == kind).map(|&(_, class)| class)
}
