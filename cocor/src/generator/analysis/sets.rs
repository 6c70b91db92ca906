//! Nullable, FIRST, FOLLOW and director sets.
//!
//! Only nonterminals have stored sets. Those of the expressions inside a production are computed
//! on the way through it, from right to left. A condition takes tokens out of them.

use std::collections::HashMap;

use super::derivation::Target;
use super::{Graph, TerminalSet, any, conditions};
use crate::generator::grammar::{AnyId, Bracket, Choice, Grammar, Item, ItemKind, NonterminalId, Span, TerminalId};

pub struct Sets {
    nullable: Vec<bool>,
    first: Vec<TerminalSet>,
    follow: Vec<TerminalSet>,
    any: Vec<TerminalSet>,
    /// If there are conditions: for each nonterminal, the tokens before which it can be empty.
    empty_before: Vec<TerminalSet>,
    /// The productions with operators, each with what can follow it other than its own operators.
    pub(super) exits: HashMap<NonterminalId, TerminalSet>,
    pub(super) none: TerminalSet,
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Sets {
        let none = TerminalSet::new(grammar);
        let (first, follow, empty_before, exits) = Default::default();
        let (nullable, any) = (Target::EmptyText.solve(grammar), any::keywords(grammar));
        let mut sets = Sets { nullable, first, follow, any, empty_before, exits, none };
        sets.compute(grammar);
        // `ANY` is what the other sets leave over, and then adds to them.
        if grammar.any_count > grammar.keyword_sets.len() {
            sets.any = any::meanings(grammar, &sets);
            sets.compute(grammar);
        }
        sets.find_operators(grammar);
        sets
    }

    fn compute(&mut self, grammar: &Grammar) {
        if conditions::find(grammar).next().is_some() {
            return self.compute_by_rounds(grammar);
        }
        let count = grammar.productions.len();
        let mut first = vec![self.none.clone(); count];
        for (id, production) in grammar.productions() {
            self.for_each_leftmost(&production.body, &mut |item| match item.kind {
                ItemKind::Terminal { id: terminal, .. } => first[id.0].insert(terminal),
                ItemKind::Any(any) => first[id.0].add(self.any(any)),
                _ => {}
            });
        }
        self.left_corners(grammar).propagate(&mut first, TerminalSet::add);
        self.first = first;

        let mut follow = vec![self.none.clone(); count];
        let mut ends = Graph::new(count);
        for (id, production) in grammar.productions() {
            self.walk(&production.body, &self.none, &mut |item, after| {
                if let ItemKind::Call { id: called, .. } = item.kind {
                    follow[called.0].add(after);
                }
            });
            for sequence in &production.body.alternatives {
                self.for_each_rightmost(&sequence.items, &mut |item| {
                    if let ItemKind::Call { id: called, .. } = item.kind {
                        ends.add_edge(called.0, id.0, ());
                    }
                });
            }
        }
        grammar.goals().for_each(|goal| follow[goal.0].insert(TerminalId::EOF));
        ends.propagate(&mut follow, TerminalSet::add);
        self.follow = follow;
    }

    /// A condition lets only some tokens along an edge, so the digraph algorithm does not apply.
    fn compute_by_rounds(&mut self, grammar: &Grammar) {
        let (empty, components) = (vec![self.none(); grammar.productions.len()], Graph::of_calls(grammar).components());
        (self.first, self.follow, self.empty_before) = (empty.clone(), empty.clone(), empty);
        let grows = |set: &mut TerminalSet, more: &TerminalSet| {
            !more.is_within(set) && {
                set.add(more);
                true
            }
        };
        for component in &components {
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for &index in component.iter().rev() {
                    let body = &grammar.productions[index].body;
                    let (first, empty_before) = (self.first_of_choice(body), self.choice_empty_before(body));
                    has_grown |=
                        grows(&mut self.first[index], &first) | grows(&mut self.empty_before[index], &empty_before);
                }
            }
        }
        let mut follow = self.follow.clone();
        grammar.goals().for_each(|goal| follow[goal.0].insert(TerminalId::EOF));
        for component in components.iter().rev() {
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for &index in component {
                    self.walk(&grammar.productions[index].body, &follow[index].clone(), &mut |item, after| {
                        if let ItemKind::Call { id, .. } = item.kind {
                            has_grown |= grows(&mut follow[id.0], after);
                        }
                    });
                }
            }
        }
        self.follow = follow;
    }

    pub fn has_conditions(&self) -> bool {
        !self.empty_before.is_empty()
    }

    /// The tokens before which all of `items` can be empty.
    pub fn empty_before(&self, items: &[Item]) -> TerminalSet {
        let mut tokens = self.none.complement();
        items.iter().for_each(|item| self.keep_passing(item, &mut tokens));
        tokens
    }

    fn choice_empty_before(&self, choice: &Choice) -> TerminalSet {
        choice.alternatives.iter().fold(self.none(), |all, sequence| all.union(&self.empty_before(&sequence.items)))
    }

    /// Keeps those of `tokens` before which `item` can be empty.
    fn keep_passing(&self, item: &Item, tokens: &mut TerminalSet) {
        match &item.kind {
            _ if !self.is_deletable(item) => tokens.clear(),
            _ if !self.has_conditions() => {}
            ItemKind::Condition(condition) => tokens.retain(&conditions::admitted(condition, &self.none)),
            ItemKind::Call { id, .. } => tokens.retain(&self.empty_before[id.0]),
            ItemKind::Nested(Bracket::Group, inner) => tokens.retain(&self.choice_empty_before(inner)),
            _ => {}
        }
    }

    pub fn is_nullable(&self, nonterminal: NonterminalId) -> bool {
        self.nullable[nonterminal.0]
    }

    pub fn first(&self, nonterminal: NonterminalId) -> &TerminalSet {
        &self.first[nonterminal.0]
    }

    pub fn follow(&self, nonterminal: NonterminalId) -> &TerminalSet {
        &self.follow[nonterminal.0]
    }

    pub fn any(&self, any: AnyId) -> &TerminalSet {
        &self.any[any.0]
    }

    /// Whether it has operators with levels, and is parsed by precedence climbing.
    pub fn climbs(&self, nonterminal: NonterminalId) -> bool {
        self.exits.contains_key(&nonterminal)
    }

    pub fn none(&self) -> TerminalSet {
        self.none.clone()
    }

    pub fn is_deletable(&self, item: &Item) -> bool {
        Target::EmptyText.by_item(item, &self.nullable)
    }

    pub fn are_deletable(&self, items: &[Item]) -> bool {
        items.iter().all(|item| self.is_deletable(item))
    }

    /// The items up to and with the first that is not deletable.
    pub fn leading<'g>(&self, items: &'g [Item]) -> &'g [Item] {
        let end = items.iter().position(|item| !self.is_deletable(item));
        end.map_or(items, |end| &items[..=end])
    }

    /// Visits each item, however deep, with which `choice` can begin.
    pub fn for_each_leftmost<'g>(&self, choice: &'g Choice, visit: &mut impl FnMut(&'g Item)) {
        for item in choice.alternatives.iter().flat_map(|sequence| self.leading(&sequence.items)) {
            visit(item);
            if let ItemKind::Nested(_, inner) = &item.kind {
                self.for_each_leftmost(inner, visit);
            }
        }
    }

    /// Visits each item, however deep, with which `items` can end.
    pub(super) fn for_each_rightmost<'g>(&self, items: &'g [Item], visit: &mut impl FnMut(&'g Item)) {
        for item in &items[items.iter().rposition(|item| !self.is_deletable(item)).unwrap_or(0)..] {
            visit(item);
            if let ItemKind::Nested(_, inner) = &item.kind {
                inner.alternatives.iter().for_each(|sequence| self.for_each_rightmost(&sequence.items, visit));
            }
        }
    }

    /// Has an edge from each nonterminal to those that it can begin with, other than as the left operand of an operator.
    pub fn left_corners(&self, grammar: &Grammar) -> Graph<Span> {
        let mut graph = Graph::new(grammar.productions.len());
        for (id, production) in grammar.productions() {
            let is_operand = |item: &Item| {
                production
                    .body
                    .alternatives
                    .iter()
                    .any(|sequence| sequence.items.first().is_some_and(|first| std::ptr::eq(first, item)))
            };
            self.for_each_leftmost(&production.body, &mut |item| {
                if let ItemKind::Call { id: called, .. } = item.kind
                    && !(called == id && self.climbs(id) && is_operand(item))
                {
                    graph.add_edge(id.0, called.0, item.span);
                }
            });
        }
        graph
    }

    fn add_first(&self, item: &Item, set: &mut TerminalSet) {
        match &item.kind {
            ItemKind::Terminal { id, .. } => set.insert(*id),
            ItemKind::Call { id, .. } => set.add(self.first(*id)),
            ItemKind::Any(any) => set.add(self.any(*any)),
            ItemKind::Nested(_, inner) => self.add_first_of_choice(inner, set),
            ItemKind::Condition(_) | ItemKind::Sync | ItemKind::Action(_) | ItemKind::Unknown => {}
        }
    }

    fn add_first_of_choice(&self, choice: &Choice, set: &mut TerminalSet) {
        if self.has_conditions() {
            return choice.alternatives.iter().for_each(|sequence| set.add(&self.first_of(&sequence.items)));
        }
        for item in choice.alternatives.iter().flat_map(|sequence| self.leading(&sequence.items)) {
            self.add_first(item, set);
        }
    }

    pub fn first_of(&self, items: &[Item]) -> TerminalSet {
        self.director(items, &self.none)
    }

    pub fn first_of_choice(&self, choice: &Choice) -> TerminalSet {
        let mut set = self.none();
        self.add_first_of_choice(choice, &mut set);
        set
    }

    /// The tokens that can be next when the parser is about to match `items`, and then `after`.
    pub fn director(&self, items: &[Item], after: &TerminalSet) -> TerminalSet {
        let mut ahead = after.clone();
        self.leading(items).iter().rev().for_each(|item| self.step_back(item, &mut ahead));
        ahead
    }

    /// Turns what can come after `item` into what can come at its start.
    pub fn step_back(&self, item: &Item, ahead: &mut TerminalSet) {
        self.keep_passing(item, ahead);
        self.add_first(item, ahead);
    }

    /// What can come after an alternative of `inner`, given what comes after its brackets.
    pub fn inside(&self, bracket: Bracket, inner: &Choice, after: &TerminalSet) -> TerminalSet {
        let mut inside = after.clone();
        if bracket == Bracket::Repeat {
            self.add_first_of_choice(inner, &mut inside);
        }
        inside
    }

    /// Visits every item, however deep, with the tokens that can come after it.
    pub fn walk<'g>(&self, choice: &'g Choice, after: &TerminalSet, visit: &mut impl FnMut(&'g Item, &TerminalSet)) {
        let mut ahead = self.none();
        for sequence in &choice.alternatives {
            ahead.clear();
            ahead.add(after);
            for item in sequence.items.iter().rev() {
                visit(item, &ahead);
                if let ItemKind::Nested(bracket, inner) = &item.kind {
                    self.walk(inner, &self.inside(*bracket, inner, &ahead), visit);
                }
                self.step_back(item, &mut ahead);
            }
        }
    }

    /// For each terminal, what can come after it.
    pub fn successors(&self, grammar: &Grammar) -> Vec<TerminalSet> {
        let mut successors = vec![self.none(); grammar.terminals.len()];
        for (id, production) in grammar.productions() {
            self.walk(&production.body, self.follow(id), &mut |item, after| {
                if let ItemKind::Terminal { id, .. } = item.kind {
                    successors[id.0].add(after);
                }
            });
        }
        successors
    }
}
