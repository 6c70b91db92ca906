//! Cuts a derivation down to the part that a picture of a conflict needs.

use std::collections::BTreeSet;

use super::steps::{Fork, abridged, is_production, productions_around};
use super::svg::{Look, Shape};
use crate::generator::grammar::{Bracket, TerminalId};
use crate::workbench::bnf::{Bnf, Derivation, Node, Origin, Symbol};
use crate::workbench::explain::Witness;

/// The most nodes of a picture, and the most words for a part that is not drawn.
const MOST_SHAPES: usize = 150;
const MOST_WORDS: usize = 6;

/// One picture for each of one or two witnesses of a text. `words` has the tokens of each.
pub fn figures(bnf: &Bnf, witnesses: &[&Witness], words: &[Vec<String>]) -> Vec<Vec<Shape>> {
    let trees: Vec<Vec<Node>> = witnesses.iter().map(|witness| witness.derivation.nodes(bnf)).collect();
    let fork = <&[Vec<Node>; 2]>::try_from(&trees[..]).ok().map(|both| Fork::new(bnf, both));
    let figure = |(side, nodes): (usize, &Vec<Node>)| {
        let decision = Derivation::node_of_step(nodes, witnesses[side].step);
        // The way from the decision to the next token is always open.
        let leaf = (decision..nodes.len())
            .find(|&index| nodes[index].terminal().is_some_and(|id| id != TerminalId::EOF))
            .unwrap_or(decision);
        let meeting = productions_around(bnf, nodes, decision).find(|&index| leaf < nodes[index].end).unwrap_or(1);
        let root = fork.as_ref().map_or(meeting, |fork| fork.root);
        let mut open: BTreeSet<usize> =
            [decision, leaf].into_iter().flat_map(|index| productions_around(bnf, nodes, index)).collect();
        open.extend(fork.iter().flat_map(|fork| &fork.shown[side]));
        shapes(bnf, nodes, root, decision, &open, &words[side])
    };
    trees.iter().enumerate().map(figure).collect()
}

/// A production that is not `open` has only its text below it.
fn shapes(
    bnf: &Bnf,
    nodes: &[Node],
    root: usize,
    decision: usize,
    open: &BTreeSet<usize>,
    words: &[String],
) -> Vec<Shape> {
    let (mut shapes, mut ends, mut index) = (Vec::new(), Vec::new(), root);
    while index < nodes[root].end && shapes.len() < MOST_SHAPES {
        let node = &nodes[index];
        while ends.pop_if(|end| *end <= index).is_some() {}
        let mut add = |depth: usize, label: String, look| shapes.push(Shape { depth: ends.len() + depth, label, look });
        let (text, is_decision) = (abridged(&words[node.tokens.clone()], MOST_WORDS), index == decision);
        let name = match node.symbol {
            Symbol::Terminal(_) => {
                add(0, if text.is_empty() { "EOF".into() } else { text.clone() }, Look::Token);
                None
            }
            Symbol::Variable(id) => match bnf[id].origin {
                Origin::Production => Some(bnf[id].name.clone()),
                // Further rounds of a loop belong to its first. Other brackets are drawn if they hold something.
                Origin::Brackets(Bracket::Repeat)
                    if !is_decision && node.parent.is_some_and(|round| nodes[round].symbol == node.symbol) =>
                {
                    None
                }
                Origin::Brackets(bracket) if is_decision || bracket != Bracket::Group && !node.tokens.is_empty() => {
                    Some(format!("{} {}", bracket.delimiters().0, bracket.delimiters().1))
                }
                _ => None,
            },
        };
        let is_closed = is_production(bnf, node) && !open.contains(&index);
        if let Some(name) = name {
            add(0, name, if is_decision { Look::Marked } else { Look::Rule });
            if is_closed || node.end == index + 1 {
                add(1, if text.is_empty() { "ε".into() } else { text }, Look::Faint);
            }
            ends.push(node.end);
        }
        index = if is_closed { node.end } else { index + 1 };
    }
    shapes
}
