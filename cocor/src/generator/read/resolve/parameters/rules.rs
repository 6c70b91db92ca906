//! What the names in productions stand for, as far as the expansion of rules must know.

use std::collections::{HashMap, HashSet};

use crate::generator::grammar::Span;
use crate::generator::read::damage::Damage;
use crate::generator::read::syntax::{Factor, FactorKind, LONE_WORDS, ProductionDecl, Spelled, WORDS_WITH_OPERAND};

pub struct Rule {
    /// Among the productions as they are written.
    pub index: usize,
    pub name: Spelled,
    pub parameters: Vec<Spelled>,
}

pub struct Rules<'a> {
    rules: HashMap<String, Rule>,
    /// The places of the plain productions.
    productions: HashMap<String, Span>,
    tokens: HashSet<String>,
    damage: &'a Damage,
}

impl Rule {
    /// `List(Item, Separator)`
    pub fn head(&self) -> String {
        format!("{}({})", self.name.text, Vec::from_iter(self.parameters.iter().map(|name| &*name.text)).join(", "))
    }
}

impl<'a> Rules<'a> {
    pub fn new(written: &[ProductionDecl], tokens: impl Iterator<Item = String>, damage: &'a Damage) -> Rules<'a> {
        let mut rules = Rules { rules: HashMap::new(), productions: HashMap::new(), tokens: tokens.collect(), damage };
        for (index, ProductionDecl { name, parameters, .. }) in written.iter().enumerate() {
            if parameters.is_empty() {
                rules.productions.entry(name.text.clone()).or_insert(name.span);
            } else {
                rules
                    .rules
                    .insert(name.text.clone(), Rule { index, name: name.clone(), parameters: parameters.clone() });
            }
        }
        rules
    }

    pub fn get(&self, name: &str) -> Option<&Rule> {
        self.rules.get(name)
    }

    /// The place of a production without parameters.
    pub fn plain(&self, name: &str) -> Option<Span> {
        self.productions.get(name).copied()
    }

    /// Whether a syntax error has left no more than a guess of the definition at `span`.
    pub fn is_damaged(&self, span: Span) -> bool {
        self.damage.covers(span.start)
    }

    pub fn is_undamaged(&self) -> bool {
        let rules = self.rules.values().map(|rule| &rule.name.span);
        !rules.chain(self.productions.values()).any(|&span| self.is_damaged(span))
    }

    /// Whether `name` is a token or a nonterminal.
    pub fn defines(&self, name: &str) -> bool {
        self.rules.contains_key(name) || self.productions.contains_key(name) || self.tokens.contains(name)
    }

    pub fn is_word(&self, name: &str) -> bool {
        (WORDS_WITH_OPERAND.contains(&name) || LONE_WORDS.contains(&name)) && !self.defines(name)
    }

    /// Whether `factor` is a word such as `NOT`, after which a symbol is only named, and not consumed.
    pub fn takes_operand(&self, factor: &Factor) -> bool {
        matches!(&factor.kind, FactorKind::Name(name, _) if WORDS_WITH_OPERAND.contains(&&*name.text) && self.is_word(&name.text))
    }
}

/// The index of the parameter that `factor` is.
pub fn parameter(factor: &Factor, parameters: &[Spelled]) -> Option<usize> {
    let FactorKind::Name(name, _) = &factor.kind else { return None };
    parameters.iter().position(|parameter| parameter.text == name.text)
}
