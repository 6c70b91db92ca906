//! Runs a checked tree, with the MVM's arithmetic of 16 bits.

use std::collections::HashMap;
use std::io::Write;

use cocor_runtime::tree::Element;
use cocor_runtime::{Diagnostic, Lines, Source, Span, escape};
use kit::{Console, Fault, Running};

use super::syntax::Kind;
use super::syntax::tree::{Node, Rule};
use crate::literals;
use crate::mvm::Op;

struct Interpreter<'a, 'c> {
    source: &'a Source,
    lines: Lines<'a>,
    console: &'a mut Console<'c>,
    how: Running,
    steps: u64,
    variables: HashMap<&'a str, i16>,
    has_wrapped: bool,
}

pub fn run(root: Node, source: &Source, console: &mut Console, how: Running) -> Result<(), Fault> {
    let (lines, variables) = (Lines::new(source.text()), HashMap::new());
    let mut interpreter = Interpreter { source, lines, console, how, steps: 0, variables, has_wrapped: false };
    root.nodes().try_for_each(|node| interpreter.execute(node))
}

impl<'a> Interpreter<'a, '_> {
    fn execute(&mut self, node: Node<'a>) -> Result<(), Fault> {
        self.how.step(&mut self.steps).map_err(|fault| fault.at(node.span()))?;
        if self.how.trace {
            self.console.flush()?;
            let text = escape(node.text().lines().next().unwrap_or_default());
            kit::say(&format!("{:>5}: {text:.100}\n", self.lines.position(node.span().start).line));
        }
        let mut parts = node.nodes();
        match node.rule() {
            Rule::Definition | Rule::Assignment => {
                let value = self.evaluate(parts.next())?;
                self.variables.extend(node.tokens(Kind::Name).map(|name| (name.text(), value)));
            }
            Rule::IfStatement => {
                let branch = usize::from(self.evaluate(parts.next())? == 0);
                parts.nth(branch).map_or(Ok(()), |part| self.execute(part))?;
            }
            Rule::WhileStatement => {
                let (condition, body) = (parts.next(), parts.next());
                while self.evaluate(condition)? != 0 {
                    body.map_or(Ok(()), |body| self.execute(body))?;
                }
            }
            Rule::Print => {
                for item in node.children() {
                    let bytes = match item {
                        Element::Node(item) => self.evaluate(Some(item))?.to_string().into(),
                        string => literals::string(string.text(), 0..string.text().len()).unwrap_or_default(),
                    };
                    self.console.write_all(&bytes)?;
                }
            }
            _ => parts.try_for_each(|part| self.execute(part))?,
        }
        Ok(())
    }

    /// At every level, the children are operands with signs between them. A sign before the first is a minus.
    fn evaluate(&mut self, node: Option<Node<'a>>) -> Result<i16, Fault> {
        let (mut left, mut operator) = (0, None);
        for child in node.into_iter().flat_map(Node::children) {
            let right = match child {
                Element::Node(inner) => self.evaluate(Some(inner))?,
                Element::Token(token) if token.kind == Kind::Name => self.variables[token.text()],
                Element::Token(token) if token.kind == Kind::Number => {
                    literals::number(token.text()).unwrap_or(0) as i16
                }
                Element::Token(sign) => {
                    operator = Some(sign);
                    continue;
                }
                _ => continue,
            };
            left = operator
                .map_or(Ok(right), |sign| self.operate(left, Op::from_sign(sign.text()), right, sign.span()))?;
        }
        Ok(left)
    }

    fn operate(&mut self, left: i16, op: Op, right: i16, span: Span) -> Result<i16, Fault> {
        let wide = op.apply(left.into(), right.into()).ok_or_else(|| Fault::division_by_zero().at(span.clone()))?;
        let wraps = match (op, left, right) {
            (Op::Exp, _, 0..) => left.checked_pow(right.unsigned_abs().into()).is_none(),
            // This is how -32768 is written.
            (Op::Sub, 0, i16::MIN) => false,
            _ => i16::try_from(wide).is_err(),
        };
        if wraps && !std::mem::replace(&mut self.has_wrapped, true) {
            self.console.flush()?;
            let warning = Diagnostic::warning(span, format!("this result wraps around to {}", wide as i16));
            self.source.report(&[warning.with_note("values have 16 bits, as on the MVM; this is said only once")]);
        }
        Ok(wide as i16)
    }
}
