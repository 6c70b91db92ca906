//! Which nonterminals derive the empty text, and which derive any text at all.

use std::collections::VecDeque;

use crate::generator::grammar::{Bracket, Choice, Grammar, Item, ItemKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    EmptyText,
    AnyText,
}

impl Target {
    /// For each nonterminal, whether it derives such a text. A production is looked at again only
    /// when the answer for a nonterminal in it changes.
    pub fn solve(self, grammar: &Grammar) -> Vec<bool> {
        let count = grammar.productions.len();
        let mut users = vec![Vec::new(); count];
        for (user, production) in grammar.productions() {
            for (used, _) in production.body.calls() {
                users[used.0].push(user.0);
            }
        }
        let (mut known, mut is_queued) = (vec![false; count], vec![true; count]);
        let mut queue: VecDeque<usize> = (0..count).collect();
        while let Some(index) = queue.pop_front() {
            is_queued[index] = false;
            if !known[index] && self.by_choice(&grammar.productions[index].body, &known) {
                known[index] = true;
                queue.extend(users[index].iter().filter(|&&user| !std::mem::replace(&mut is_queued[user], true)));
            }
        }
        known
    }

    pub fn by_choice(self, choice: &Choice, known: &[bool]) -> bool {
        choice.alternatives.iter().any(|sequence| sequence.items.iter().all(|item| self.by_item(item, known)))
    }

    pub fn by_item(self, item: &Item, known: &[bool]) -> bool {
        match &item.kind {
            ItemKind::Terminal { .. } | ItemKind::Any(_) | ItemKind::Unknown => self == Target::AnyText,
            ItemKind::Call { id, .. } => known[id.0],
            ItemKind::Nested(Bracket::Group, inner) => self.by_choice(inner, known),
            ItemKind::Nested(..) | ItemKind::Condition(_) | ItemKind::Sync | ItemKind::Action(_) => true,
        }
    }
}
