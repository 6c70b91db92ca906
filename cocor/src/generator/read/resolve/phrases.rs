//! Resolves the `PHRASES` section.

use std::collections::HashMap;

use cocor_runtime::Diagnostic;
use cocor_runtime::internal::is_hidden;

use super::{Resolver, Symbol};
use crate::generator::grammar::Bracket;
use crate::generator::read::syntax::{Expression, FactorKind, TokenDecl};

const FORM: &str = r#"write `Name = "an expression".`, and add `{ "an operator" }` for what can continue a production"#;

/// The phrase for the start, and that for what can continue it.
fn phrases(body: &Expression) -> Option<[Option<String>; 2]> {
    let [term] = &body[..] else { return None };
    let only = |inner: &Expression| phrases(inner).and_then(|[start, more]| start.filter(|_| more.is_none()));
    match &Vec::from_iter(term.factors.iter().map(|factor| &factor.kind))[..] {
        [FactorKind::Literal(start)] => Some([Some(start.clone()), None]),
        [FactorKind::Nested(Bracket::Repeat, more)] => Some([None, Some(only(more)?)]),
        [FactorKind::Literal(start), FactorKind::Nested(Bracket::Repeat, more)] => {
            Some([Some(start.clone()), Some(only(more)?)])
        }
        _ => None,
    }
}

impl Resolver<'_> {
    pub(super) fn declare_phrases(&mut self, declarations: &[TokenDecl]) {
        let mut places = HashMap::new();
        for TokenDecl { name, is_literal, body, .. } in declarations {
            let error = |what: &str| Diagnostic::error(name.span, format!("`{}` {what}", name.text));
            let symbol = self.symbols.get(&name.text).map(|&(symbol, _)| symbol);
            let symbol = symbol.or_else(|| self.first_instance(&name.text).map(Symbol::Nonterminal));
            let is_literal =
                *is_literal || matches!(symbol, Some(Symbol::Terminal(id)) if self.grammar[id].literal().is_some());
            let is_readable = |phrase: &String| !phrase.trim().is_empty() && !phrase.contains(is_hidden);
            let first = *places.entry(&name.text).or_insert(name.span);
            let error = match (symbol, body.as_ref().and_then(phrases)) {
                _ if is_literal => error("has one text, by which messages name it")
                    .with_help("to have other words for it, use it through a production, and give that a phrase"),
                (None, _) if self.rules.contains_key(&name.text) => continue,
                (None, _) => {
                    self.unknown_in_production(name);
                    continue;
                }
                _ if first != name.span => error("has two phrases").with_related(first, "the first"),
                (_, None) => error("needs a phrase in quotes").with_help(FORM),
                (_, Some(both)) if !both.iter().flatten().all(is_readable) => {
                    error("has a phrase that is empty, or has a character that cannot be shown")
                }
                (Some(Symbol::Terminal(_)), Some([_, Some(_)])) => error("is a token, so nothing continues it"),
                (Some(Symbol::Terminal(id)), Some([phrase, None])) => {
                    self.grammar.terminals[id.0].phrase = phrase;
                    continue;
                }
                (Some(Symbol::Nonterminal(id)), Some(both)) => {
                    let sharers = self.grammar.sharing_node(id).count();
                    self.grammar.productions[id.0..][..sharers].iter_mut().for_each(|own| own.phrases = both.clone());
                    continue;
                }
            };
            self.error("bad-phrase", error);
        }
    }
}
