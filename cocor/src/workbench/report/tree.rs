//! A parse tree, built from the machine's events or from a derivation, and written as text, JSON or DOT.
//! It is flat in memory and written without recursion, so its depth does not matter.

use std::io::{self, Write};

use cocor_runtime::{Lines, Span};
use serde_json::json;

use super::svg::{Look, Shape};
use super::{dot_string, json};
use crate::generator::grammar::{AlternativeId, Grammar, LabelId, NonterminalId, TerminalId, quote_literal};
use crate::generator::plan::Shaping;
use crate::workbench::bnf::{self, Bnf, Origin, Symbol};
use crate::workbench::machine::Event;

/// Text is indented this far. Deeper nodes show their depth as a number.
const DEEPEST_INDENT: usize = 60;

#[derive(Default, PartialEq)]
pub struct Tree {
    /// In preorder, each with its depth and its label.
    pub nodes: Vec<(usize, Node, Option<LabelId>)>,
    /// Where the hidden tokens are among those, if the machine has told.
    pub hidden: Vec<usize>,
    /// While it is observed: the index of each open node, where each open label begins, and each left operand
    /// with the nodes that it covers.
    open: Vec<usize>,
    marks: Vec<usize>,
    operands: Vec<(Span, Node, Option<LabelId>)>,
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

#[derive(Clone, PartialEq)]
pub enum Node {
    Rule(NonterminalId, Option<AlternativeId>),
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

/// A label that is only implied has none.
fn given_name(grammar: &Grammar, label: Option<LabelId>) -> Option<&String> {
    grammar.tree.labels.get(label?.0)
}

/// The label of each node of a derivation. What is in brackets has the label of those.
fn labels(bnf: &Bnf, nodes: &[bnf::Node]) -> Vec<Option<LabelId>> {
    let mut labels = vec![None; nodes.len()];
    let mut children_to_come =
        Vec::from_iter(nodes.iter().map(|node| node.rule.map_or(0, |rule| bnf[rule].right.len())));
    for (index, node) in nodes.iter().enumerate() {
        let Some(parent) = node.parent else { continue };
        let Some(rule) = nodes[parent].rule else { continue };
        children_to_come[parent] -= 1;
        let inherited = labels[parent].filter(|_| bnf[bnf[rule].left].origin != Origin::Production);
        labels[index] = inherited.or(bnf.names(rule).label_from_end(children_to_come[parent]));
    }
    labels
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
        let labels = labels(bnf, nodes);
        // Each node of the tree that is still open: its index there, and where it ends in `nodes`.
        let (mut tree, mut open) = (Tree::default(), Vec::<(usize, usize)>::new());
        let mut left_operands = Vec::new();
        for (index, node) in nodes.iter().enumerate().take(nodes[root].end).skip(root) {
            while open.pop_if(|(_, end)| *end <= index).is_some() {}
            let shown = match node.symbol {
                Symbol::Terminal(id) => Some(match leaf(id, node.tokens.start) {
                    Leaf::Token(span) => Node::Token(id, span),
                    Leaf::Missing(at) => Node::Missing(id, at..at),
                }),
                Symbol::Variable(id) if detail == Detail::Branches => {
                    let branch = node.rule.and_then(|rule| bnf[rule].branch).filter(|_| bnf[id].rules.len() > 1);
                    Some(Node::Branch(bnf[id].name.clone(), branch.map(|branch| branch + 1)))
                }
                Symbol::Variable(id) if bnf[id].origin == Origin::Production => Some(Node::Rule(bnf[id].owner, None)),
                Symbol::Variable(_) => None,
            };
            if let Some(shown) = shown {
                let label = labels[index].filter(|_| detail == Detail::Productions && index != root);
                tree.nodes.push((open.len(), shown, label));
                open.push((tree.nodes.len() - 1, node.end));
            }
            // With levels, an alternative is not a rule of its production itself, but of a part of that.
            if let Some((rule, &(innermost, _))) = node.rule.zip(open.last())
                && let Node::Rule(_, name) = &mut tree.nodes[innermost].1
            {
                let names = bnf.names(rule);
                *name = names.alternative.or(*name);
                left_operands.extend(names.is_operator.then_some((innermost + 1, names.left_operand)));
            }
        }
        for (operand, label) in left_operands {
            tree.nodes[operand].2 = label;
        }
        tree
    }

    pub fn observe(&mut self, event: Event) {
        let (depth, innermost) = (self.open.len(), self.open.last().copied().unwrap_or(0));
        match event {
            Event::Step { .. } => {}
            Event::Shape(Shaping::Hide) => self.hidden.push(self.nodes.len() - 1),
            Event::Restart => *self = Tree::default(),
            Event::Enter(id) => {
                self.open.push(self.nodes.len());
                self.nodes.push((depth, Node::Rule(id, None), None));
            }
            Event::Leave => _ = self.open.pop(),
            Event::Wrap => self.operands.push((innermost + 1..self.nodes.len(), self.nodes[innermost].1.clone(), None)),
            Event::Match(token) => self.nodes.push((depth, Node::Token(token.kind, token.span()), None)),
            Event::Missing(id, span) => self.nodes.push((depth, Node::Missing(id, span), None)),
            Event::Shape(Shaping::Name(name)) => {
                if let Node::Rule(_, own) = &mut self.nodes[innermost].1 {
                    *own = name;
                }
            }
            Event::Shape(Shaping::Mark) => self.marks.push(self.nodes.len()),
            Event::Shape(Shaping::Label(label)) => {
                let marked = self.nodes.iter_mut().skip(self.marks.pop().unwrap_or(usize::MAX));
                marked.filter(|node| node.0 == depth).for_each(|node| node.2 = Some(label));
            }
            Event::Shape(Shaping::LabelOperand(label)) => {
                self.operands.last_mut().into_iter().for_each(|last| last.2 = Some(label))
            }
        }
    }

    /// The observed tree, with a node around each left operand.
    pub fn finished(mut self) -> Tree {
        self.operands
            .sort_unstable_by_key(|(operand, ..)| std::cmp::Reverse((operand.start, usize::MAX - operand.end)));
        let (mut tree, mut ends) = (Tree::default(), Vec::new());
        let mut hidden = self.hidden.into_iter().peekable();
        for (index, (depth, node, label)) in self.nodes.into_iter().enumerate() {
            while ends.pop_if(|end| *end <= index).is_some() {}
            while let Some((operand, node, label)) = self.operands.pop_if(|(operand, ..)| operand.start == index) {
                tree.nodes.push((depth + ends.len(), node, label));
                ends.extend((!operand.is_empty()).then_some(operand.end));
            }
            tree.hidden.extend(hidden.next_if_eq(&index).map(|_| tree.nodes.len()));
            tree.nodes.push((depth + ends.len(), node, label));
        }
        tree
    }

    fn label(grammar: &Grammar, input: &str, node: &Node, label: Option<LabelId>) -> String {
        let own = match node {
            Node::Rule(id, None) => grammar[*id].node_name().into(),
            Node::Rule(id, Some(name)) => {
                format!("{} #{}", grammar[*id].node_name(), grammar.tree.alternatives[name.0].0)
            }
            Node::Branch(name, None) => name.clone(),
            Node::Branch(name, Some(number)) => format!("{name} (alternative {number})"),
            Node::Token(id, span) => token_label(grammar, *id, &input[span.clone()]),
            Node::Missing(id, _) => format!("{} (missing)", grammar[*id].spelling()),
        };
        if let Some(name) = given_name(grammar, label) { format!("{name}: {own}") } else { own }
    }

    pub fn shapes(&self, grammar: &Grammar, input: &str) -> impl Iterator<Item = Shape> {
        self.nodes.iter().map(move |(depth, node, label)| {
            let look = match node {
                Node::Rule(..) | Node::Branch(..) => Look::Rule,
                Node::Token(..) => Look::Token,
                Node::Missing(..) => Look::Faint,
            };
            Shape { depth: *depth, label: Self::label(grammar, input, node, *label), look }
        })
    }

    /// The text that each node covers. One without a token is empty, after the token before it.
    pub fn spans(&self) -> Vec<Span> {
        let (mut spans, mut path, mut end): (Vec<Span>, Vec<usize>, _) = (Vec::new(), Vec::new(), 0);
        // Those of `path` from here on have no token yet.
        let mut bare = 0;
        for (index, (depth, node, _)) in self.nodes.iter().enumerate() {
            path.drain((*depth).min(path.len())..).for_each(|closed| spans[closed].end = end);
            bare = bare.min(path.len());
            path.push(index);
            spans.push(end..end);
            if let Node::Token(_, span) | Node::Missing(_, span) = node {
                path[bare..].iter().for_each(|&open| spans[open].start = span.start);
                (bare, end) = (path.len(), span.end);
            }
        }
        path.into_iter().for_each(|closed| spans[closed].end = end);
        spans
    }

    pub fn write_text(&self, grammar: &Grammar, input: &str, out: &mut impl Write) -> io::Result<()> {
        self.nodes.iter().try_for_each(|(depth, node, label)| {
            writeln!(out, "{}{}", indent(*depth), Self::label(grammar, input, node, *label))
        })
    }

    pub fn write_json(&self, grammar: &Grammar, input: &str, lines: &Lines, out: &mut impl Write) -> io::Result<()> {
        let (mut open, mut is_first) = (0, true);
        for (depth, node, label) in &self.nodes {
            write!(out, "{}{}", "]}".repeat(open - depth), if is_first && open == *depth { "" } else { "," })?;
            (open, is_first) = (*depth, false);
            match node {
                Node::Rule(id, name) => {
                    write!(out, r#"{{"nonterminal":{},"#, json!(grammar[*id].node_name()))?;
                    let name = name.map(|name| &grammar.tree.alternatives[name.0].0);
                    for (field, text) in [("name", name), ("label", given_name(grammar, *label))] {
                        text.into_iter().try_for_each(|text| write!(out, r#""{field}":{},"#, json!(text)))?;
                    }
                    write!(out, r#""children":["#)?;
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
                    if let Some(name) = given_name(grammar, *label) {
                        token["label"] = name.as_str().into();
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
        for (index, (depth, node, label)) in self.nodes.iter().enumerate() {
            let style = match node {
                Node::Rule(..) | Node::Branch(..) => "shape=plaintext",
                Node::Token(..) => "shape=box, style=rounded",
                Node::Missing(..) => "shape=box, style=dashed",
            };
            writeln!(out, "  {index} [{style}, label={}];", dot_string(&Self::label(grammar, input, node, *label)))?;
            ancestors.truncate(*depth);
            if let Some(parent) = ancestors.last() {
                writeln!(out, "  {parent} -> {index};")?;
            }
            ancestors.push(index);
        }
        writeln!(out, "}}")
    }
}
