//! Finds the places where one token does not decide what the parser must do.

use super::sets::Decision;
use super::{Sets, TerminalSet};
use crate::generator::grammar::{Bracket, Grammar, NonterminalId, Span};

#[derive(Debug)]
pub struct Conflict {
    pub nonterminal: NonterminalId,
    /// Its place among the nonterminal's decisions, in the order of [`Sets::for_each_decision`].
    #[allow(dead_code, reason = "only the workbench reads it")]
    pub decision: usize,
    pub kind: ConflictKind,
    /// The tokens that do not decide.
    pub terminals: TerminalSet,
    /// The later alternative, or the brackets.
    pub span: Span,
    /// Whether it has a warning. Left recursion always brings conflicts, and its own error says more.
    pub is_reported: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum ConflictKind {
    /// Two alternatives share tokens of their director sets.
    Alternatives {
        earlier: Span,
        /// The indices of the earlier and the later one.
        #[allow(dead_code, reason = "only the workbench reads it")]
        branches: [usize; 2],
        /// For the earlier and the later one: whether it has them only because it is deletable.
        by_follow: [bool; 2],
        /// Whether both can be empty.
        are_deletable: bool,
    },
    /// A token can start `[ ]` or `{ }`, and can also come after it.
    Deletable(Bracket),
    /// What is inside `[ ]` or `{ }` can be empty.
    DeletableContents(Bracket),
}

/// In the order of the text.
pub fn find(grammar: &Grammar, sets: &Sets) -> Vec<Conflict> {
    let mut conflicts = Vec::new();
    for (nonterminal, _) in grammar.productions() {
        let mut index = 0;
        sets.for_each_decision(grammar, nonterminal, |decision| {
            let mut add = |kind, terminals, span| {
                conflicts.push(Conflict { nonterminal, decision: index, kind, terminals, span, is_reported: true });
            };
            between_alternatives(sets, &decision, &mut add);
            with_successors(sets, &decision, &mut add);
            index += 1;
        });
    }
    conflicts.sort_by_key(|conflict| conflict.span.start);
    conflicts
}

fn between_alternatives(sets: &Sets, decision: &Decision, add: &mut impl FnMut(ConflictKind, TerminalSet, Span)) {
    if decision.choice.alternatives.len() < 2 {
        return;
    }
    let mut taken = sets.none();
    // Each earlier alternative with the tokens for which it is the first choice.
    let mut winners: Vec<(usize, TerminalSet)> = Vec::new();
    let alternatives = &decision.choice.alternatives;
    for (second, later) in alternatives.iter().enumerate().filter(|(_, sequence)| sequence.resolver.is_none()) {
        let mut director = sets.director(&later.items, decision.inside);
        if director.meets(&taken) {
            for (first, wins) in winners.iter().filter(|(_, wins)| wins.meets(&director)) {
                let (earlier, shared) = (&alternatives[*first], wins.intersection(&director));
                let by_follow = [earlier, later].map(|sequence| !sets.first_of(&sequence.items).meets(&shared));
                let branches = [*first, second];
                let are_deletable = sets.are_deletable(&earlier.items) && sets.are_deletable(&later.items);
                let kind = ConflictKind::Alternatives { earlier: earlier.span, branches, by_follow, are_deletable };
                add(kind, shared, later.span);
            }
            director.remove(&taken);
        }
        if !director.is_empty() {
            taken.add(&director);
            winners.push((second, director));
        }
    }
}

fn with_successors(sets: &Sets, decision: &Decision, add: &mut impl FnMut(ConflictKind, TerminalSet, Span)) {
    let Some((bracket, span)) = decision.bracket.filter(|_| decision.is_optional()) else { return };
    if decision.choice.alternatives.iter().all(|sequence| sequence.resolver.is_some()) {
        return;
    }
    if sets.has_deletable_alternative(decision.choice) {
        return add(ConflictKind::DeletableContents(bracket), sets.none(), span);
    }
    let unguarded = decision.choice.alternatives.iter().filter(|sequence| sequence.resolver.is_none());
    let first = unguarded.fold(sets.none(), |first, sequence| first.union(&sets.first_of(&sequence.items)));
    let shared = first.intersection(decision.after);
    if !shared.is_empty() {
        add(ConflictKind::Deletable(bracket), shared, span);
    }
}
