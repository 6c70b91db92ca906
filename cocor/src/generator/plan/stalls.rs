//! Finds the loops whose body might consume nothing. Only those pay for a check that they end.
//!
//! A body is entered on a token of its FIRST set, and normally consumes it. It may not if that token
//! is EOF, if a resolver says no, or if a deletable alternative wins a conflict.

use crate::generator::analysis::Sets;
use crate::generator::grammar::{Bracket, Choice, Grammar, ItemKind, TerminalId};

pub struct Stalls {
    /// For each nonterminal, whether it might leave a token of its FIRST set unconsumed.
    by_nonterminal: Vec<bool>,
}

impl Stalls {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Stalls {
        let hesitates = |body| is_doubtful(sets, body, true) || starts_doubtfully(sets, body);
        let mut by_nonterminal: Vec<bool> =
            grammar.productions.iter().map(|production| hesitates(&production.body)).collect();
        sets.left_corners(grammar).propagate(&mut by_nonterminal, |own, called| *own |= called);
        Stalls { by_nonterminal }
    }

    pub fn can_stall(&self, sets: &Sets, body: &Choice) -> bool {
        let mut can_stall = false;
        for sequence in &body.alternatives {
            can_stall |= sequence.resolver.is_some() && sets.are_deletable(&sequence.items);
            // After a missing weak separator the rest of the body is entered on its own, unchecked.
            let first = sequence.items.first().map(|item| &item.kind);
            if matches!(first, Some(ItemKind::Terminal { is_weak: true, .. })) {
                let rest = &sequence.items[1..];
                let is_sure = sets.leading(rest).iter().all(|item| match &item.kind {
                    ItemKind::Call { id, .. } => !self.by_nonterminal[id.0],
                    kind => !matches!(kind, ItemKind::Nested(..)),
                });
                can_stall |= !is_sure || sets.are_deletable(rest) || sets.first_of(rest).contains(TerminalId::EOF);
            }
        }
        sets.for_each_leftmost(body, &mut |item| {
            can_stall |= matches!(item.kind, ItemKind::Call { id, .. } if self.by_nonterminal[id.0]);
        });
        can_stall || starts_doubtfully(sets, body) || sets.first_of_choice(body).contains(TerminalId::EOF)
    }
}

/// If one alternative `is_required` and none is deletable, a `LOOKAHEAD` refuses only for another that takes the token.
fn is_doubtful(sets: &Sets, choice: &Choice, is_required: bool) -> bool {
    let is_solid = is_required && !choice.alternatives.iter().any(|sequence| sets.are_deletable(&sequence.items));
    let before_last = &choice.alternatives[..choice.alternatives.len() - 1];
    choice
        .alternatives
        .iter()
        .flat_map(|sequence| &sequence.resolver)
        .any(|resolver| resolver.condition().is_some() || !is_solid)
        || before_last.iter().any(|sequence| sets.are_deletable(&sequence.items))
}

fn starts_doubtfully(sets: &Sets, choice: &Choice) -> bool {
    let mut found = false;
    sets.for_each_leftmost(choice, &mut |item| {
        found |= matches!(&item.kind, ItemKind::Nested(bracket, inner) if is_doubtful(sets, inner, *bracket == Bracket::Group));
    });
    found
}
