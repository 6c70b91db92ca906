//! A parse tree, built from the machine's events or from a derivation, and written as text, JSON or DOT.
//! It is flat in memory and written without recursion, so its depth does not matter.

use std::io::{self, Write};

use cocor_runtime::{Lines, Span};
use serde_json::json;

use super::svg::{Look, Shape};
use super::{dot_string, json};
use crate::generator::grammar::{Grammar, NonterminalId, TerminalId, quote_literal};
use crate::workbench::bnf::{self, Bnf, Origin, Symbol};
use crate::workbench::machine::Event;

/// Text is indented this far. Deeper nodes show their depth as a number.
const DEEPEST_INDENT: usize = 60;

#[derive(Default, PartialEq)]
pub struct Tree {
    /// In preorder, each with its depth.
    nodes: Vec<(usize, Node)>,
    /// While it is observed: the index of each open node, and the nodes that each left operand covers.
    open: Vec<usize>,
    operands: Vec<Span>,
}

/// How much of a derivation a tree shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    Productions,
    /// Also each pair of brackets, and which alternative is taken.
    Branches,
}

/// What stands for a terminal of a derivation.
pub enum Leaf {
    Token(Span),
    Missing(usize),
}

#[derive(PartialEq)]
enum Node {
    Rule(NonterminalId),
    /// The name of a production or of brackets, and the number of an alternative.
    Branch(String, Option<usize>),
    Token(TerminalId, Span),
    Missing(TerminalId, Span),
}

/// A token as its literal, or as its class and text.
pub fn token_label(grammar: &Grammar, id: TerminalId, text: &str) -> String {
    match &grammar[id].name {
        Some(name) if id != TerminalId::EOF => format!("{name} {}", quote_literal(text)),
        _ => grammar[id].spelling(),
    }
}

pub fn token_json(grammar: &Grammar, id: TerminalId, input: &str, span: Span, lines: &Lines) -> serde_json::Value {
    json::placed(json!({ "terminal": json::terminal(grammar, id), "text": input[span.clone()] }), lines, span.start)
}

/// The indentation for `depth`.
pub fn indent(depth: usize) -> String {
    let spaces = "  ".repeat(depth.min(DEEPEST_INDENT));
    if depth > DEEPEST_INDENT { format!("{spaces}[{depth}] ") } else { spaces }
}

impl Tree {
    /// The tree below the node at `root`. `leaf` is told each terminal, and how many tokens are before it.
    pub fn of(
        bnf: &Bnf,
        nodes: &[bnf::Node],
        root: usize,
        detail: Detail,
        mut leaf: impl FnMut(TerminalId, usize) -> Leaf,
    ) -> Tree {
        let (mut tree, mut ends) = (Tree::default(), Vec::new());
        for (index, node) in nodes.iter().enumerate().take(nodes[root].end).skip(root) {
            while ends.pop_if(|end| *end <= index).is_some() {}
            let shown = match node.symbol {
                Symbol::Terminal(id) => match leaf(id, node.tokens.start) {
                    Leaf::Token(span) => Node::Token(id, span),
                    Leaf::Missing(at) => Node::Missing(id, at..at),
                },
                Symbol::Variable(id) if detail == Detail::Branches => {
                    let branch = node.rule.and_then(|rule| bnf[rule].branch).filter(|_| bnf[id].rules.len() > 1);
                    Node::Branch(bnf[id].name.clone(), branch.map(|branch| branch + 1))
                }
                Symbol::Variable(id) if bnf[id].origin == Origin::Production => Node::Rule(bnf[id].owner),
                Symbol::Variable(_) => continue,
            };
            tree.nodes.push((ends.len(), shown));
            ends.push(node.end);
        }
        tree
    }

    pub fn observe(&mut self, event: Event) {
        let depth = self.open.len();
        match event {
            Event::Step { .. } => {}
            Event::Enter(id) => {
                self.open.push(self.nodes.len());
                self.nodes.push((depth, Node::Rule(id)));
            }
            Event::Leave => _ = self.open.pop(),
            Event::Wrap => self.operands.extend(self.open.last().map(|node| node + 1..self.nodes.len())),
            Event::Match(token) => self.nodes.push((depth, Node::Token(token.kind, token.span()))),
            Event::Missing(id, span) => self.nodes.push((depth, Node::Missing(id, span))),
        }
    }

    /// The observed tree, with a node around each left operand.
    pub fn finished(mut self) -> Tree {
        self.operands.sort_unstable_by_key(|operand| std::cmp::Reverse((operand.start, usize::MAX - operand.end)));
        let (mut tree, mut ends) = (Tree::default(), Vec::new());
        for (index, (depth, node)) in self.nodes.into_iter().enumerate() {
            while ends.pop_if(|end| *end <= index).is_some() {}
            while let Some(operand) = self.operands.pop_if(|operand| operand.start == index)
                && let Some(&(_, Node::Rule(id))) = tree.nodes.last()
            {
                tree.nodes.push((depth + ends.len(), Node::Rule(id)));
                ends.extend((!operand.is_empty()).then_some(operand.end));
            }
            tree.nodes.push((depth + ends.len(), node));
        }
        tree
    }

    fn label(grammar: &Grammar, input: &str, node: &Node) -> String {
        match node {
            Node::Rule(id) => grammar[*id].name.clone(),
            Node::Branch(name, None) => name.clone(),
            Node::Branch(name, Some(number)) => format!("{name} (alternative {number})"),
            Node::Token(id, span) => token_label(grammar, *id, &input[span.clone()]),
            Node::Missing(id, _) => format!("{} (missing)", grammar[*id].spelling()),
        }
    }

    pub fn shapes(&self, grammar: &Grammar, input: &str) -> impl Iterator<Item = Shape> {
        self.nodes.iter().map(move |(depth, node)| {
            let look = match node {
                Node::Rule(_) | Node::Branch(..) => Look::Rule,
                Node::Token(..) => Look::Token,
                Node::Missing(..) => Look::Faint,
            };
            Shape { depth: *depth, label: Self::label(grammar, input, node), look }
        })
    }

    pub fn write_text(&self, grammar: &Grammar, input: &str, out: &mut impl Write) -> io::Result<()> {
        self.nodes
            .iter()
            .try_for_each(|(depth, node)| writeln!(out, "{}{}", indent(*depth), Self::label(grammar, input, node)))
    }

    pub fn write_json(&self, grammar: &Grammar, input: &str, lines: &Lines, out: &mut impl Write) -> io::Result<()> {
        let (mut open, mut is_first) = (0, true);
        for (depth, node) in &self.nodes {
            write!(out, "{}{}", "]}".repeat(open - depth), if is_first && open == *depth { "" } else { "," })?;
            (open, is_first) = (*depth, false);
            match node {
                Node::Rule(id) => {
                    write!(out, r#"{{"nonterminal":{},"children":["#, json!(grammar[*id].name))?;
                    (open, is_first) = (depth + 1, true);
                }
                Node::Branch(name, number) => {
                    write!(out, r#"{{"nonterminal":{},"alternative":{},"children":["#, json!(name), json!(number))?;
                    (open, is_first) = (depth + 1, true);
                }
                Node::Token(id, span) | Node::Missing(id, span) => {
                    let mut token = token_json(grammar, *id, input, span.clone(), lines);
                    if matches!(node, Node::Missing(..)) {
                        token["missing"] = true.into();
                    }
                    write!(out, "{}", json::line(&token))?;
                }
            }
        }
        write!(out, "{}", "]}".repeat(open))
    }

    pub fn write_dot(&self, grammar: &Grammar, input: &str, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "digraph {} {{\n  ordering=out;\n  edge [arrowhead=none];", dot_string(&grammar.name))?;
        let mut ancestors = Vec::new();
        for (index, (depth, node)) in self.nodes.iter().enumerate() {
            let style = match node {
                Node::Rule(_) | Node::Branch(..) => "shape=plaintext",
                Node::Token(..) => "shape=box, style=rounded",
                Node::Missing(..) => "shape=box, style=dashed",
            };
            writeln!(out, "  {index} [{style}, label={}];", dot_string(&Self::label(grammar, input, node)))?;
            ancestors.truncate(*depth);
            if let Some(parent) = ancestors.last() {
                writeln!(out, "  {parent} -> {index};")?;
            }
            ancestors.push(index);
        }
        writeln!(out, "}}")
    }
}
