//! A parse tree, built from the machine's events and written as text, JSON or DOT. It is flat in
//! memory and written without recursion, so its depth does not matter.

use std::io::{self, Write};

use cocor_runtime::{Lines, Span};
use serde_json::json;

use super::{dot_string, json};
use crate::grammar::{Grammar, NonterminalId, TerminalId, quote_literal};
use crate::machine::Event;

/// Text is indented this far. Deeper nodes show their depth as a number.
const DEEPEST_INDENT: usize = 60;

#[derive(Default)]
pub struct Tree {
    /// In preorder, each with its depth.
    nodes: Vec<(usize, Node)>,
    depth: usize,
}

enum Node {
    Rule(NonterminalId),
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
    pub fn observe(&mut self, event: Event) {
        match event {
            Event::Step { .. } => {}
            Event::Enter(id) => {
                self.nodes.push((self.depth, Node::Rule(id)));
                self.depth += 1;
            }
            Event::Leave => self.depth -= 1,
            Event::Match(token) => self.nodes.push((self.depth, Node::Token(token.kind, token.span()))),
            Event::Missing(id, span) => self.nodes.push((self.depth, Node::Missing(id, span))),
        }
    }

    fn label(grammar: &Grammar, input: &str, node: &Node) -> String {
        match node {
            Node::Rule(id) => grammar[*id].name.clone(),
            Node::Token(id, span) => token_label(grammar, *id, &input[span.clone()]),
            Node::Missing(id, _) => format!("{} (missing)", grammar[*id].spelling()),
        }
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
                Node::Rule(_) => "shape=plaintext",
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
