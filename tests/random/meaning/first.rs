//! FIRST sets, by walking the productions.

use super::conditions::Condition;
use super::grammar::{Alternative, Grammar, Item, Kind};
use super::scanner::Kinds;

/// The conditions that one way has passed without a token.
type Passed<'a> = Vec<&'a Condition>;

/// Each method adds what a part can begin with, and tells whether that part can be empty.
pub struct First<'a> {
    grammar: &'a Grammar,
    pub kinds: Kinds,
    /// Each way in which all parts so far can be empty.
    ways: Vec<Passed<'a>>,
}

impl<'a> First<'a> {
    pub fn new(grammar: &'a Grammar) -> First<'a> {
        First { grammar, kinds: Kinds::new(), ways: vec![Passed::new()] }
    }

    pub fn add_items(&mut self, items: &'a [Item]) -> bool {
        items.iter().all(|item| self.add_item(item))
    }

    pub fn add_kind(&mut self, kind: Kind) {
        let is_admitted = self.ways.iter().any(|passed| passed.iter().all(|condition| condition.admits(kind)));
        self.kinds.extend(is_admitted.then_some(kind));
    }

    pub fn add_item(&mut self, item: &'a Item) -> bool {
        match item {
            Item::Token(kind) => {
                self.add_kind(*kind);
                false
            }
            Item::Condition(condition) => {
                self.ways.iter_mut().for_each(|passed| passed.push(condition));
                true
            }
            Item::Call(production) | Item::CallAtLevel(production, _) => self.add_production(*production),
            Item::Group(inside) => self.add_choice(inside.iter()),
            Item::Option(inside) | Item::Repeat(inside) => {
                inside.iter().for_each(|alternative| self.add_optional(&alternative.items));
                true
            }
        }
    }

    /// For a part that may be left out.
    pub fn add_optional(&mut self, items: &'a [Item]) {
        let before = self.ways.clone();
        self.add_items(items);
        self.ways = before;
    }

    pub fn add_production(&mut self, production: usize) -> bool {
        self.add_choice(self.grammar.productions[production].iter().filter(|own| own.operator(production).is_none()))
    }

    fn add_choice(&mut self, alternatives: impl Iterator<Item = &'a Alternative>) -> bool {
        let (before, mut after) = (self.ways.clone(), Vec::new());
        for alternative in alternatives {
            self.ways = before.clone();
            if self.add_items(&alternative.items) {
                after.append(&mut self.ways);
            }
        }
        self.ways = after;
        !self.ways.is_empty()
    }
}
