//! Writes a use as the name of its instance. Two uses have the same name just if they have the same tokens.

use cocor_runtime::escape;

use crate::generator::grammar::{Host, quote_literal};
use crate::generator::read::syntax::{Expression, Factor, FactorKind};

/// `List(Expression, ",")`. The uses in `arguments` have been replaced by their instances.
pub fn instance_name(rule: &str, arguments: &[Expression]) -> String {
    format!("{rule}({})", Vec::from_iter(arguments.iter().map(expression)).join(", "))
}

fn expression(terms: &Expression) -> String {
    let mut text = String::new();
    for (index, term) in terms.iter().enumerate() {
        text += if index > 0 { " |" } else { "" };
        let mut follows_label = false;
        for own in &term.factors {
            text += if follows_label || matches!(own.kind, FactorKind::Hide) { "" } else { " " };
            text += &factor(own);
            follows_label = matches!(own.kind, FactorKind::Label(_));
        }
    }
    text.trim_start().into()
}

fn factor(factor: &Factor) -> String {
    let code = |host: &Host| escape(host.text.trim()).to_string();
    match &factor.kind {
        FactorKind::Name(name, None) => name.text.clone(),
        FactorKind::Name(name, Some(attributes)) => format!("{}<{}>", name.text, code(attributes)),
        FactorKind::Literal(text) => quote_literal(text),
        FactorKind::Weak => "WEAK".into(),
        FactorKind::Hide => "^".into(),
        FactorKind::Label(name) => format!("{name}:"),
        FactorKind::Tag(name) => format!("#{name}"),
        FactorKind::Any => "ANY".into(),
        FactorKind::Sync => "SYNC".into(),
        FactorKind::Action(action) => format!("(. {} .)", code(action)),
        FactorKind::Resolver(condition) => format!("IF ({})", code(condition)),
        FactorKind::Nested(bracket, inner) => {
            let (open, close) = bracket.delimiters();
            format!("{open} {} {close}", expression(inner))
        }
        // Each of these is an error in a production.
        FactorKind::CharCode(_)
        | FactorKind::Context(_)
        | FactorKind::Count(_)
        | FactorKind::Arguments(_)
        | FactorKind::Mistake => "…".into(),
    }
}
