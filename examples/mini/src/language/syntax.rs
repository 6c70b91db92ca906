//! Takes a program's text and gives its tree, checked.

use cocor_runtime::Diagnostic;
use cocor_runtime::tree::{Element, Step};

use super::checks::{self, Checks};

include!(concat!(env!("OUT_DIR"), "/syntax.rs"));

/// The interpreter and the compiler recurse, with larger frames than the parser's.
const DEEPEST: usize = 10_000;

pub fn read(text: &str) -> (tree::Tree<'_>, Vec<Diagnostic>) {
    let mut parsed = parse(text);
    if parsed.is_ok() {
        parsed.diagnostics.extend(check(parsed.tree.root()));
    }
    (parsed.tree, parsed.diagnostics)
}

fn check(root: tree::Node) -> Vec<Diagnostic> {
    let (mut checks, mut errors) = (Checks::default(), Vec::new());
    let (mut depth, mut before, mut is_declaring) = (0, "", false);
    for step in root.walk() {
        match step {
            Step::Enter(node) if depth == DEEPEST => {
                return vec![Diagnostic::error(node.span(), "the input is nested too deeply").with_code("too-deep")];
            }
            Step::Enter(node) => (depth, is_declaring) = (depth + 1, node.rule() == tree::Rule::Definition),
            Step::Leave(node) => {
                depth -= 1;
                let name = tree::Definition::cast(node).and_then(tree::Definition::name);
                errors.extend(name.and_then(|name| checks.declaration(name.text(), name.span())));
            }
            Step::Leaf(Element::Token(token)) if token.kind == Kind::Semicolon => {
                errors.push(checks::last_semicolon(token.span()))
            }
            Step::Leaf(Element::Token(token) | Element::Hidden(token)) => {
                errors.extend(match token.kind {
                    Kind::Name if !is_declaring => checks.variable(token.text(), token.span()),
                    Kind::Number => checks::number(before, token.text(), token.span()),
                    Kind::String => checks::string(token.text(), token.span()),
                    _ => None,
                });
                before = token.text();
            }
            Step::Leaf(_) => {}
        }
    }
    errors
}
