//! Checks Lua: its syntax, and a few rules that need the tree.

pub mod repl;

/// The generated parser.
pub mod syntax {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

use cocor_runtime::Diagnostic;
use syntax::tree::{self, Rule, Tree, Visitor};

#[cfg(doctest)]
#[allow(rustdoc::invalid_codeblock_attributes)]
#[doc = include_str!("../../../docs/errors.md")]
struct Recipes;

/// What is wrong with a tree, beyond its syntax.
pub fn check(tree: &Tree) -> Vec<Diagnostic> {
    let mut checker = Checker(Vec::new());
    tree::walk(tree.root(), &mut checker);
    checker.0
}

struct Checker(Vec<Diagnostic>);

impl<'t> Visitor<'t> for Checker {
    fn enter_break(&mut self, statement: tree::Break<'t>) {
        let mut around = statement.node().ancestors().map(|node| node.rule()).take_while(|&rule| rule != Rule::Body);
        if !around.any(|rule| matches!(rule, Rule::While | Rule::Repeat | Rule::For)) {
            self.0.push(Diagnostic::error(statement.node().span(), "this `break` is outside any loop"));
        }
        let next = statement.node().next_sibling();
        if let Some(next) = next.filter(|next| !matches!(next.rule(), Rule::Label | Rule::Empty)) {
            self.0.push(Diagnostic::warning(next.span(), "this comes after `break`, and is never reached"));
        }
    }

    fn enter_local(&mut self, local: tree::Local<'t>) {
        if let Some(attribute) = local.attribute().filter(|attribute| !matches!(attribute.text(), "const" | "close")) {
            self.0.push(Diagnostic::error(attribute.span(), "an attribute is `const` or `close`"));
        }
    }

    fn enter_infix(&mut self, infix: tree::Infix<'t>) {
        if let (Some(tree::Expression::Prefix(left)), Some(operator)) = (infix.left(), infix.operator())
            && left.operator().is_some_and(|prefix| prefix.kind == syntax::Kind::Not)
            && matches!(operator.text(), "==" | "~=")
        {
            let warning = Diagnostic::warning(left.node().span(), "`not` applies only to this, not to the comparison");
            self.0.push(warning.with_help("put the comparison in brackets"));
        }
    }
}
