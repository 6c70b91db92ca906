//! What each `ANY` stands for: every token that is no alternative to it where it stands.

use super::{Sets, TerminalSet};
use crate::generator::grammar::{Bracket, Choice, Grammar, ItemKind, Role};

/// `sets` are those of the grammar with every `ANY` taken as empty.
pub fn meanings(grammar: &Grammar, sets: &Sets) -> Vec<TerminalSet> {
    let mut all = sets.none();
    for (id, _) in grammar.terminals().filter(|(_, terminal)| matches!(terminal.role, Role::Token)) {
        all.insert(id);
    }
    all.insert(grammar.invalid());
    let mut meanings = vec![all; grammar.any_count];
    for (id, production) in grammar.productions() {
        narrow(sets, &production.body, sets.follow(id), &sets.none(), &mut meanings);
    }
    meanings
}

/// `rivals` are the tokens that compete with an `ANY` at the start of `choice`.
fn narrow(sets: &Sets, choice: &Choice, after: &TerminalSet, rivals: &TerminalSet, meanings: &mut [TerminalSet]) {
    let mut at_start = rivals.clone();
    for sequence in &choice.alternatives {
        at_start.add(&sets.director(&sequence.items, after));
    }
    for sequence in &choice.alternatives {
        let mut rivals = at_start.clone();
        for (index, item) in sequence.items.iter().enumerate() {
            match &item.kind {
                ItemKind::Any(any) => meanings[any.0].remove(&rivals),
                ItemKind::Nested(bracket, inner) => {
                    let after = sets.director(&sequence.items[index + 1..], after);
                    let rivals = if *bracket == Bracket::Group { rivals.clone() } else { rivals.clone().union(&after) };
                    narrow(sets, inner, &sets.inside(*bracket, inner, &after), &rivals, meanings);
                }
                _ => {}
            }
            if sets.is_deletable(item) {
                rivals.add(&sets.first_of(std::slice::from_ref(item)));
            } else {
                rivals.clear();
            }
        }
    }
}
