//! FIRST sets, by walking the productions.

use super::grammar::{Alternative, Grammar, Item};
use super::scanner::Kinds;

/// Each method adds what a part can begin with, and tells whether that part can be empty.
pub struct First<'a> {
    grammar: &'a Grammar,
    pub kinds: Kinds,
}

impl<'a> First<'a> {
    pub fn new(grammar: &'a Grammar) -> First<'a> {
        First { grammar, kinds: Kinds::new() }
    }

    pub fn add_items(&mut self, items: &'a [Item]) -> bool {
        items.iter().all(|item| self.add_item(item))
    }

    pub fn add_item(&mut self, item: &'a Item) -> bool {
        match item {
            Item::Token(kind) => {
                self.kinds.insert(*kind);
                false
            }
            Item::Call(production) => self.add_production(*production),
            Item::Group(inside) => self.add_choice(inside.iter()),
            Item::Option(inside) | Item::Repeat(inside) => {
                self.add_choice(inside.iter());
                true
            }
        }
    }

    pub fn add_production(&mut self, production: usize) -> bool {
        self.add_choice(self.grammar.productions[production].iter().filter(|own| own.operator(production).is_none()))
    }

    fn add_choice(&mut self, alternatives: impl Iterator<Item = &'a Alternative>) -> bool {
        let mut can_be_empty = false;
        for alternative in alternatives {
            can_be_empty |= self.add_items(&alternative.items);
        }
        can_be_empty
    }
}
