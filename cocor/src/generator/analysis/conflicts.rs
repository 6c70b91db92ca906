//! Finds the places where one token does not decide what the parser must do.

use super::decisions::{Branch, Decision, Part, Way};
use super::hiding::Contest;
use super::{Hiding, Sets, TerminalSet};
use crate::generator::grammar::{Bracket, Grammar, NonterminalId, Resolver, Span, TerminalId};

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
    /// One way takes a token that is hidden by those of the conflict, which another way takes.
    Hidden(HiddenToken),
}

#[derive(Clone, Copy, Debug)]
pub struct HiddenToken {
    pub token: TerminalId,
    /// The way that takes the hiders, and the one that takes this token.
    pub ways: [Way; 2],
    /// Their places.
    pub spans: [Span; 2],
    /// Whether a resolver in Rust stands where a `LOOKAHEAD` would settle it.
    pub has_resolver: bool,
    /// Whether the decision is that among the operators of a production, which has no brackets.
    pub is_at_operator: bool,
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
    conflicts.sort_by_key(|conflict| conflict.span.start);
    conflicts
}

/// The contests that nothing settles.
pub fn by_hiding(grammar: &Grammar, sets: &Sets, hiding: &Hiding) -> Vec<Conflict> {
    let mut conflicts = Vec::new();
    for (nonterminal, _) in grammar.productions().filter(|_| !grammar.contextual.is_empty()) {
        let mut index = 0;
        sets.for_each_decision(grammar, nonterminal, |decision| {
            let mut contests = hiding.contests(sets, nonterminal, &decision);
            contests.retain(|contest| contest.settled_by.is_none());
            conflicts.extend(of_contests(sets, nonterminal, (index, &decision), contests));
            index += 1;
        });
    }
    conflicts
}

/// Contests that differ only in their hiders make one conflict. The decision comes with its index.
fn of_contests(
    sets: &Sets,
    nonterminal: NonterminalId,
    (index, decision): (usize, &Decision),
    mut contests: Vec<Contest>,
) -> Vec<Conflict> {
    let key = |contest: &Contest| (contest.hidden_way, contest.hider_way, contest.hidden);
    contests.sort_by_key(key);
    let conflict = |alike: &[Contest]| {
        let mut terminals = sets.none();
        alike.iter().for_each(|contest| terminals.insert(contest.hider));
        let ways = [alike[0].hider_way, alike[0].hidden_way];
        let spans = ways.map(|way| decision.span(way));
        let has_resolver = alike.iter().any(|contest| contest.guarded_way.is_some());
        let is_at_operator = matches!(decision.part, Part::Operators(_));
        let kind =
            ConflictKind::Hidden(HiddenToken { token: alike[0].hidden, ways, spans, has_resolver, is_at_operator });
        // The loop of operators has no brackets, so its one alternative stands for it.
        let span = match decision.part {
            Part::Operators(_) if ways.contains(&Way::Exit) => decision.span(alike[0].earlier_way()),
            _ => decision.span(ways[0].max(ways[1])),
        };
        Conflict { nonterminal, decision: index, kind, terminals, span, is_reported: true }
    };
    contests.chunk_by(|first, second| key(first) == key(second)).map(conflict).collect()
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
    let looks_ahead = |branch: &Branch| branch.sequence.resolver.as_ref().is_some_and(Resolver::looks_ahead);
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
