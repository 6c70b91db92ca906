//! A text as a lattice, for a grammar whose scanner asks which tokens can come.
//!
//! The scanner's rules give the *preferred* token. If `CONTEXT` lists that, it *hides* the token that the same rules
//! would give at the same start if it could not come, as `>>` hides `>`. A derivation may read either.

use cocor_runtime::internal::has_line_end;

use super::lattice::{Edge, Lattice, class_of};
use crate::generator::analysis::TerminalSet;
use crate::generator::automaton::Automaton;
use crate::generator::grammar::{Grammar, TerminalId};
use crate::workbench::machine::{Cutter, Mark, Token};

pub struct Cuts<'a, 's, 'src> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    text: &'src str,
    cutter: Cutter<'s, 'src>,
    /// The token of each edge so far.
    cuts: Vec<Cut<'src>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// Where the text of the tokens so far ends.
    end: usize,
    /// How many tokens without text, such as dedents, have come since.
    empty_tokens: usize,
    mark: Mark,
}

struct Cut<'src> {
    /// Those before the token.
    pragmas: Vec<Token<'src>>,
    token: Token<'src>,
    next: Mark,
}

impl<'a, 's, 'src> Cuts<'a, 's, 'src> {
    pub fn new(grammar: &'a Grammar, automaton: &'a Automaton, text: &'src str, cutter: Cutter<'s, 'src>) -> Self {
        Cuts { grammar, automaton, text, cutter, cuts: Vec::new() }
    }

    /// The tokens and pragmas along `path`. After a sentence only the end can come, and after any other path the token
    /// before decides. A contextual keyword is given as the keyword.
    pub fn tokens(&mut self, path: &[Edge], is_sentence: bool) -> Vec<Token<'src>> {
        let (mut tokens, mut mark) = (Vec::new(), self.cutter.start());
        let mut add = |cut: &Cut<'src>| {
            let is_end = cut.token.kind == TerminalId::EOF;
            tokens.extend(&cut.pragmas);
            tokens.extend((!is_end).then_some(cut.token));
            is_end
        };
        let mut has_ended = false;
        for edge in path {
            has_ended = add(&self.cuts[edge.token]);
            mark = self.cuts[edge.token].next;
        }
        while !has_ended {
            let cut = self.cut(mark, |kind| !is_sentence || kind == TerminalId::EOF);
            has_ended = add(&cut);
            mark = cut.next;
        }
        tokens
    }

    fn cut(&mut self, mut mark: Mark, can_come: impl Fn(TerminalId) -> bool) -> Cut<'src> {
        let mut pragmas = Vec::new();
        loop {
            let (token, next) = self.cutter.cut(mark, &can_come);
            if !self.grammar[token.kind].is_pragma() {
                return Cut { pragmas, token, next };
            }
            pragmas.push(token);
            mark = next;
        }
    }

    /// The token after `mark` if those of `can_come` can come, apart from the `excluded` ones.
    fn cut_without(&mut self, mark: Mark, can_come: &TerminalSet, excluded: &[TerminalId]) -> Cut<'src> {
        let contextual = &self.automaton.contextual;
        let is_wanted = |kind| can_come.contains(kind) && !excluded.contains(&kind);
        self.cut(mark, |kind| is_wanted(kind) || class_of(contextual, kind).is_some_and(is_wanted))
    }

    /// A listed line end hides nothing: where it cannot come it is skipped, and what is skipped is no token.
    fn may_hide(&self, kind: TerminalId) -> bool {
        self.automaton.placed.iter().any(|placed| placed.kind == kind)
            || class_of(&self.automaton.contextual, kind).is_some()
    }

    fn add(&mut self, from: Position, cut: Cut<'src>, edges: &mut Vec<(Edge, Position)>) {
        let end = cut.token.span().end;
        let to = if end > from.end {
            Position { end, empty_tokens: 0, mark: cut.next }
        } else {
            Position { empty_tokens: from.empty_tokens + 1, mark: cut.next, ..from }
        };
        let (kind, token) = (cut.token.kind, self.cuts.len());
        let is_after_line_end = has_line_end(self.text, from.end..cut.token.span().start);
        let edge = Edge { kind, token, is_after_line_end };
        edges.push((edge, to));
        if let Some(class) = class_of(&self.automaton.contextual, kind) {
            edges.push((Edge { kind: class, ..edge }, to));
        }
        self.cuts.push(cut);
    }
}

impl Lattice for Cuts<'_, '_, '_> {
    type Position = Position;

    fn start(&self) -> Position {
        Position { end: 0, empty_tokens: 0, mark: self.cutter.start() }
    }

    fn edges(&mut self, from: Position, can_come: &TerminalSet, edges: &mut Vec<(Edge, Position)>) {
        let mut excluded = Vec::new();
        let mut cut = self.cut_without(from.mark, can_come, &excluded);
        loop {
            let token = cut.token;
            self.add(from, cut, edges);
            if !self.may_hide(token.kind) {
                return;
            }
            excluded.push(token.kind);
            cut = self.cut_without(from.mark, can_come, &excluded);
            // Where no other token matches, the scanner gives even one that cannot come.
            if cut.token.span().start != token.span().start || excluded.contains(&cut.token.kind) {
                return;
            }
        }
    }

    fn are_as_far(first: Position, second: Position) -> bool {
        (first.end, first.empty_tokens) == (second.end, second.empty_tokens)
    }
}
