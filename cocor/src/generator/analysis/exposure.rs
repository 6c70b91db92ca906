//! Finds the ways of decisions that can begin with one given token and then one of a given set.
//!
//! Where `">"` is followed by an operand, `">>"` cannot be taken for it. Where it can be followed by another `">"`, it
//! is *exposed*. This is the little of FIRST and FOLLOW for two tokens that tells the cases apart.

use std::collections::HashSet;

use super::decisions::{Decision, Way};
use super::{Graph, Sets, TerminalSet};
use crate::generator::grammar::{Bracket, Choice, Grammar, Item, ItemKind, NonterminalId, Span, TerminalId};

/// The exposed ways. A choice is known by its owner and the place of its first alternative.
pub struct Exposure(HashSet<(NonterminalId, Span, Way)>);

impl Exposure {
    pub fn new(grammar: &Grammar, sets: &Sets, token: TerminalId, followers: &TerminalSet) -> Exposure {
        let unknown = vec![Starts::NOTHING; grammar.productions.len()];
        let mut solver = Solver {
            grammar,
            sets,
            token,
            followers,
            first: unknown.clone(),
            follow: unknown,
            exposed: HashSet::new(),
        };
        let callees_first = Graph::of_calls(grammar).components().concat();
        solver.find_first(&callees_first);
        solver.find_follow(&callees_first);
        Exposure(solver.exposed)
    }

    pub fn has(&self, owner: NonterminalId, decision: &Decision, way: Way) -> bool {
        self.0.contains(&(owner, place(decision.choice), way))
    }
}

fn place(choice: &Choice) -> Span {
    choice.alternatives.first().map_or(Span::default(), |first| first.span)
}

/// How the texts of some expression can start.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Starts {
    is_empty: bool,
    with_follower: bool,
    is_token_alone: bool,
    with_token_and_follower: bool,
}

impl Starts {
    const NOTHING: Starts =
        Starts { is_empty: false, with_follower: false, is_token_alone: false, with_token_and_follower: false };
    const EMPTY: Starts = Starts { is_empty: true, ..Starts::NOTHING };

    fn or(self, other: Starts) -> Starts {
        Starts {
            is_empty: self.is_empty || other.is_empty,
            with_follower: self.with_follower || other.with_follower,
            is_token_alone: self.is_token_alone || other.is_token_alone,
            with_token_and_follower: self.with_token_and_follower || other.with_token_and_follower,
        }
    }

    fn then(self, next: Starts) -> Starts {
        let from_own_text = Starts {
            is_empty: false,
            with_follower: self.with_follower,
            is_token_alone: self.is_token_alone && next.is_empty,
            with_token_and_follower: self.with_token_and_follower || self.is_token_alone && next.with_follower,
        };
        if self.is_empty { from_own_text.or(next) } else { from_own_text }
    }

    /// Two rounds show all that the first two tokens can be.
    fn repeated(self) -> Starts {
        let round = self.or(Starts::EMPTY);
        round.then(round)
    }
}

struct Solver<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    token: TerminalId,
    followers: &'a TerminalSet,
    first: Vec<Starts>,
    follow: Vec<Starts>,
    exposed: HashSet<(NonterminalId, Span, Way)>,
}

impl Solver<'_> {
    fn find_first(&mut self, callees_first: &[usize]) {
        loop {
            let before = self.first.clone();
            for &index in callees_first {
                self.first[index] = self.choice(&self.grammar.productions[index].body);
            }
            if self.first == before {
                return;
            }
        }
    }

    fn find_follow(&mut self, callees_first: &[usize]) {
        let end = self.terminal(TerminalId::EOF);
        self.grammar.goals().for_each(|goal| self.follow[goal.0] = end);
        loop {
            let before = self.follow.clone();
            for &index in callees_first.iter().rev() {
                let after = self.follow[index];
                self.visit(NonterminalId(index), &self.grammar.productions[index].body, after, after);
            }
            if self.follow == before {
                return;
            }
        }
    }

    /// `inside` comes after an alternative of `choice`, and `after` after its brackets.
    fn visit(&mut self, owner: NonterminalId, choice: &Choice, inside: Starts, after: Starts) {
        let climbs = self.sets.climbs(owner) && std::ptr::eq(choice, &self.grammar[owner].body);
        for (index, sequence) in choice.alternatives.iter().enumerate() {
            let mut ahead = inside;
            for item in sequence.items.iter().rev() {
                match &item.kind {
                    ItemKind::Call { id, .. } => self.follow[id.0] = self.follow[id.0].or(ahead),
                    ItemKind::Nested(Bracket::Repeat, inner) => {
                        self.visit(owner, inner, self.item(item).then(ahead), ahead)
                    }
                    ItemKind::Nested(_, inner) => self.visit(owner, inner, ahead, ahead),
                    _ => {}
                }
                ahead = self.item(item).then(ahead);
            }
            // An operator is chosen after its left operand.
            let operator = sequence.after_use_of(owner).filter(|_| climbs);
            let way = operator.map_or(ahead, |items| self.sequence(items).then(inside));
            if way.with_token_and_follower {
                self.exposed.insert((owner, place(choice), Way::Alternative(index)));
            }
        }
        if after.with_token_and_follower {
            self.exposed.insert((owner, place(choice), Way::Exit));
        }
    }

    fn choice(&self, choice: &Choice) -> Starts {
        choice.alternatives.iter().map(|sequence| self.sequence(&sequence.items)).fold(Starts::NOTHING, Starts::or)
    }

    fn sequence(&self, items: &[Item]) -> Starts {
        items.iter().map(|item| self.item(item)).fold(Starts::EMPTY, Starts::then)
    }

    fn item(&self, item: &Item) -> Starts {
        match &item.kind {
            ItemKind::Terminal { id, .. } => self.terminal(*id),
            ItemKind::Call { id, .. } => self.first[id.0],
            ItemKind::Any(any) => self.sets.any(*any).iter().fold(Starts::NOTHING, |all, id| all.or(self.terminal(id))),
            ItemKind::Nested(Bracket::Group, inner) => self.choice(inner),
            ItemKind::Nested(Bracket::Option, inner) => self.choice(inner).or(Starts::EMPTY),
            ItemKind::Nested(Bracket::Repeat, inner) => self.choice(inner).repeated(),
            ItemKind::Condition(_) | ItemKind::Sync | ItemKind::Action(_) => Starts::EMPTY,
            ItemKind::Unknown => Starts::NOTHING,
        }
    }

    fn terminal(&self, id: TerminalId) -> Starts {
        Starts { with_follower: self.followers.contains(id), is_token_alone: id == self.token, ..Starts::NOTHING }
    }
}
