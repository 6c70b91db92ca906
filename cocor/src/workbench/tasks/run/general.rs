//! The engine that takes any grammar.

use cocor_runtime::{Diagnostic, Span, escape};

use super::Parsed;
use crate::generator::grammar::{Grammar, TerminalId};
use crate::workbench::bnf::Node;
use crate::workbench::bnf::earley::Parse;
use crate::workbench::explain::{Language, Reading};
use crate::workbench::limits;
use crate::workbench::machine::Token;
use crate::workbench::report::mismatch::mismatch;
use crate::workbench::report::steps::{Fork, abridged};
use crate::workbench::report::tree::{Detail, Leaf, Tree, token_label};

/// The most tokens of a cut that a note lists.
const MOST_TOKENS: usize = 12;

/// The index of the goal's node, which comes after that of the start.
const GOAL: usize = 1;

/// A derivation of a text.
struct Derived<'a> {
    nodes: Vec<Node>,
    tokens: &'a [Token<'a>],
    /// The length of the text.
    end: usize,
}

/// Without `wants_tree`, there are trees only of an ambiguous text, and only of the part in which they differ.
pub fn general(language: &Language, text: &str, wants_tree: bool) -> Parsed {
    let Reading { parse, tokens, other_tokens, .. } = language.read(text, &mut { limits::GENERAL_STEPS });
    let failure = |error| Parsed { diagnostics: vec![error], ..Parsed::default() };
    match parse {
        Parse::Rejected { at, expected } => failure(mismatch(language.grammar, &tokens, at, &expected)),
        Parse::TooLarge => failure(too_large()),
        Parse::Accepted(_, None) if !wants_tree => Parsed::default(),
        Parse::Accepted(only, None) => {
            let derived = Derived { nodes: only.nodes(&language.bnf), tokens: &tokens, end: text.len() };
            Parsed { trees: vec![derived.tree(language, GOAL, Detail::Productions)], ..Parsed::default() }
        }
        Parse::Accepted(first, Some(second)) => {
            let both =
                [(first, &tokens), (second, other_tokens.as_ref().unwrap_or(&tokens))].map(|(derivation, tokens)| {
                    Derived { nodes: derivation.nodes(&language.bnf), tokens, end: text.len() }
                });
            ambiguous(language, &both, wants_tree)
        }
    }
}

fn too_large() -> Diagnostic {
    let message = format!(
        "this input takes the general parser past its limit of {} items or {} steps",
        limits::GENERAL_ITEMS,
        limits::GENERAL_STEPS
    );
    Diagnostic::error(0..0, message).with_code("limit").with_help("try a shorter input, or `--engine lr`")
}

fn ambiguous(language: &Language, both @ [first, second]: &[Derived; 2], wants_tree: bool) -> Parsed {
    let Language { grammar, bnf, .. } = language;
    let nodes = [first.nodes.clone(), second.nodes.clone()];
    let fork = Fork::new(bnf, &nodes);
    let (place, note) = if first.tokens == second.tokens {
        let words = Vec::from_iter(first.tokens.iter().map(|token| escape(token.text())));
        (first.span_of(fork.root), fork.text(grammar, bnf, &nodes, &words, ["first derivation:", "second derivation:"]))
    } else {
        two_cuts(grammar, first.tokens, second.tokens)
    };
    let warning =
        Diagnostic::warning(place, "this has more than one parse tree").with_code("ambiguous").with_note(note);
    let root = if wants_tree { GOAL } else { fork.root };
    let with = |detail| both.each_ref().map(|derived| derived.tree(language, root, detail));
    let trees = Some(with(Detail::Productions))
        .filter(|[first, second]| first != second)
        .unwrap_or_else(|| with(Detail::Branches));
    Parsed { diagnostics: vec![warning], trees: trees.into(), is_ambiguous: true, ..Parsed::default() }
}

/// The text that two derivations cut differently, and a note that shows how.
fn two_cuts(grammar: &Grammar, first: &[Token], second: &[Token]) -> (Span, String) {
    let same_before = first.iter().zip(second).take_while(|(one, other)| one == other).count();
    let (first, second) = (&first[same_before..], &second[same_before..]);
    let same_after = first.iter().rev().zip(second.iter().rev()).take_while(|(one, other)| one == other).count();
    let (first, second) = (&first[..first.len() - same_after], &second[..second.len() - same_after]);

    let spans = || first.iter().chain(second).map(Token::span);
    let place = spans().map(|span| span.start).min().unwrap_or(0)..spans().map(|span| span.end).max().unwrap_or(0);
    let [first, second] = [first, second].map(|tokens| {
        let labels = Vec::from_iter(tokens.iter().map(|token| token_label(grammar, token.kind, token.text())));
        if labels.is_empty() { "no token".into() } else { abridged(&labels, MOST_TOKENS) }
    });
    (place, format!("the first derivation reads it as:\n  {first}\nand the second as:\n  {second}"))
}

impl Derived<'_> {
    /// Past the last token, it is the end of the text.
    fn token_span(&self, index: usize) -> Span {
        self.tokens.get(index).map_or(self.end..self.end, Token::span)
    }

    fn span_of(&self, node: usize) -> Span {
        let covered = &self.nodes[node].tokens;
        let start = self.token_span(covered.start).start;
        if covered.is_empty() { start..start } else { start..self.token_span(covered.end - 1).end }
    }

    fn tree(&self, language: &Language, root: usize, detail: Detail) -> Tree {
        Tree::of(&language.bnf, &self.nodes, root, detail, |id, position| {
            Leaf::Token(if id == TerminalId::EOF { self.end..self.end } else { self.token_span(position) })
        })
    }
}
