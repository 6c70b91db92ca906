//! Finds the places where one token does not decide what the parser must do.

use cocor_runtime::internal::sort_by_key;

use super::decisions::{Branch, Decision, Part};
use super::{Sets, TerminalSet};
use crate::generator::grammar::{Bracket, Grammar, NonterminalId, Resolver, Span};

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
    /// An operator of a production can also come after a use of it.
    Operator,
}

impl ConflictKind {
    /// That of an earlier and a later alternative, which both have `shared`.
    pub fn between(sets: &Sets, both: [Branch; 2], shared: &TerminalSet) -> ConflictKind {
        ConflictKind::Alternatives {
            earlier: both[0].sequence.span,
            branches: both.map(|branch| branch.index),
            by_follow: both.map(|branch| !sets.first_of(branch.items).meets(shared)),
            are_deletable: both.iter().all(|branch| sets.are_deletable(branch.items)),
        }
    }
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
    sort_by_key(&mut conflicts, |conflict| conflict.span.start);
    conflicts
}

fn between_alternatives(sets: &Sets, decision: &Decision, add: &mut impl FnMut(ConflictKind, TerminalSet, Span)) {
    if decision.choice.alternatives.len() < 2 {
        return;
    }
    let mut taken = sets.none();
    // Each earlier alternative with the tokens for which it is the first choice.
    let mut winners: Vec<(Branch, TerminalSet)> = Vec::new();
    // A `LOOKAHEAD` does nothing about the alternatives before it.
    for later in decision.branches().filter(|branch| !matches!(branch.sequence.resolver, Some(Resolver::Condition(_))))
    {
        let mut director = sets.director(later.items, decision.inside);
        if director.meets(&taken) {
            for (earlier, wins) in winners.iter().filter(|(_, wins)| wins.meets(&director)) {
                let shared = wins.intersection(&director);
                add(ConflictKind::between(sets, [*earlier, later], &shared), shared, later.sequence.span);
            }
            director.remove(&taken);
        }
        if !director.is_empty() && later.sequence.resolver.is_none() {
            taken.add(&director);
            winners.push((later, director));
        }
    }
}

fn with_successors(sets: &Sets, decision: &Decision, add: &mut impl FnMut(ConflictKind, TerminalSet, Span)) {
    let Some((bracket, span)) = decision.bracket.filter(|_| decision.is_optional()) else { return };
    let unguarded = decision.branches().filter(|branch| branch.sequence.resolver.is_none());
    if let Part::Operators(_) = decision.part {
        let shared =
            unguarded.map(|branch| (sets.first_of(branch.items).intersection(decision.after), branch.sequence.span));
        return shared
            .filter(|(shared, _)| !shared.is_empty())
            .for_each(|(shared, span)| add(ConflictKind::Operator, shared, span));
    }
    let looks_ahead = |branch: &Branch| matches!(branch.sequence.resolver, Some(Resolver::Lookahead(_)));
    let mut others = decision.branches().filter(|branch| !looks_ahead(branch));
    if unguarded.clone().next().is_some() && others.any(|branch| sets.are_deletable(branch.items)) {
        return add(ConflictKind::DeletableContents(bracket), sets.none(), span);
    }
    // As in Coco/R, a resolver that has a rival among the alternatives is taken to choose only between those.
    let plain = unguarded.fold(sets.none(), |first, branch| first.union(&sets.first_of(branch.items)));
    let guarded = decision.branches().filter(|branch| !looks_ahead(branch)).map(|branch| sets.first_of(branch.items));
    let first = guarded.filter(|first| first.meets(&plain)).fold(plain.clone(), |all, first| all.union(&first));
    let shared = first.intersection(decision.after);
    if !shared.is_empty() {
        add(ConflictKind::Deletable(bracket), shared, span);
    }
}
