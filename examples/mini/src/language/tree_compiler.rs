//! The compiler that walks a checked tree.

use cocor_runtime::Diagnostic;
use cocor_runtime::tree::Element;

use super::assembly::{self, Assembly};
use super::syntax::tree::{Node, Rule};
use super::syntax::{self, Kind};

pub fn compile(text: &str) -> (String, Vec<Diagnostic>) {
    let ((tree, mut diagnostics), mut code) = (syntax::read(text), Assembly::default());
    if diagnostics.is_empty() {
        for node in tree.root().nodes() {
            statement(node, &mut code);
            diagnostics.extend(code.check_size(node.span()));
        }
    }
    (code.finish(), diagnostics)
}

fn statement(node: Node, code: &mut Assembly) {
    let mut parts = node.nodes();
    let name = node.tokens(Kind::Name).next().map_or("", |name| name.text());
    match node.rule() {
        Rule::Definition | Rule::Assignment => {
            let variable = if node.rule() == Rule::Definition { code.declare(name) } else { assembly::variable(name) };
            if let Some(value) = parts.next().map(|part| expression(part, code)) {
                code.assign(&variable, &value);
            }
        }
        Rule::IfStatement => {
            let label = code.begin_if();
            let holds = parts.next().map(|part| expression(part, code));
            code.then(label, &holds.unwrap_or_default());
            parts.next().into_iter().for_each(|part| statement(part, code));
            code.otherwise(label);
            parts.for_each(|part| statement(part, code));
            code.end_if(label);
        }
        Rule::WhileStatement => {
            let label = code.begin_while();
            let holds = parts.next().map(|part| expression(part, code));
            code.body(label, &holds.unwrap_or_default());
            parts.for_each(|part| statement(part, code));
            code.end_while(label);
        }
        Rule::Print => node.children().for_each(|item| match item {
            Element::Node(item) => {
                let value = expression(item, code);
                code.print_integer(&value);
            }
            string => code.print_string(string.text()),
        }),
        _ => parts.for_each(|part| statement(part, code)),
    }
}

/// At every level, the children are operands with signs between them. A sign before the first is a minus.
fn expression(node: Node, code: &mut Assembly) -> String {
    let (mut left, mut sign) = ("#0".to_owned(), None);
    for child in node.children() {
        let right = match child {
            Element::Node(inner) => expression(inner, code),
            Element::Token(token) if token.kind == Kind::Name => assembly::variable(token.text()),
            Element::Token(token) if token.kind == Kind::Number => assembly::number(token.text()),
            operator => {
                sign = Some(operator.text());
                continue;
            }
        };
        left = if let Some(sign) = sign { code.operate(&left, sign, &right) } else { right };
    }
    left
}
