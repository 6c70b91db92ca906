//! Nullable, FIRST, FOLLOW and director sets.
//!
//! Only nonterminals have stored sets. Those of the expressions inside a production are computed
//! on the way through it, from right to left.

use super::derivation::Target;
use super::{Graph, TerminalSet, any};
use crate::generator::grammar::{AnyId, Bracket, Choice, Grammar, Item, ItemKind, NonterminalId, Span, TerminalId};

pub struct Sets {
    nullable: Vec<bool>,
    first: Vec<TerminalSet>,
    follow: Vec<TerminalSet>,
    any: Vec<TerminalSet>,
    none: TerminalSet,
}

/// A place where the parser chooses.
pub struct Decision<'a, 'g> {
    /// The brackets around the choice, or `None` if it is a whole production.
    pub bracket: Option<(Bracket, Span)>,
    pub choice: &'g Choice,
    /// What can come after an alternative. In a loop, that includes the next round.
    pub inside: &'a TerminalSet,
    /// What can come after the brackets.
    pub after: &'a TerminalSet,
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Sets {
        let none = TerminalSet::new(grammar);
        let (first, follow, any) = (Vec::new(), Vec::new(), vec![none.clone(); grammar.any_count]);
        let mut sets = Sets { nullable: Target::EmptyText.solve(grammar), first, follow, any, none };
        sets.compute(grammar);
        // `ANY` is what the other sets leave over, and then adds to them.
        if grammar.any_count > 0 {
            sets.any = any::meanings(grammar, &sets);
            sets.compute(grammar);
        }
        sets
    }

    fn compute(&mut self, grammar: &Grammar) {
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
            self.for_each_rightmost(&production.body, &mut |item| {
                if let ItemKind::Call { id: called, .. } = item.kind {
                    ends.add_edge(called.0, id.0, ());
                }
            });
        }
        if let Some(goal) = grammar.goal {
            follow[goal.0].insert(TerminalId::EOF);
        }
        ends.propagate(&mut follow, TerminalSet::add);
        self.follow = follow;
    }

    #[allow(dead_code, reason = "the generator asks about items, the workbench about nonterminals")]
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

    pub fn none(&self) -> TerminalSet {
        self.none.clone()
    }

    pub fn is_deletable(&self, item: &Item) -> bool {
        Target::EmptyText.by_item(item, &self.nullable)
    }

    pub fn are_deletable(&self, items: &[Item]) -> bool {
        items.iter().all(|item| self.is_deletable(item))
    }

    pub fn has_deletable_alternative(&self, choice: &Choice) -> bool {
        Target::EmptyText.by_choice(choice, &self.nullable)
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

    /// Visits each item, however deep, with which `choice` can end.
    fn for_each_rightmost<'g>(&self, choice: &'g Choice, visit: &mut impl FnMut(&'g Item)) {
        for items in choice.alternatives.iter().map(|sequence| &sequence.items) {
            for item in &items[items.iter().rposition(|item| !self.is_deletable(item)).unwrap_or(0)..] {
                visit(item);
                if let ItemKind::Nested(_, inner) = &item.kind {
                    self.for_each_rightmost(inner, visit);
                }
            }
        }
    }

    /// Has an edge from each nonterminal to those that it can begin with.
    pub fn left_corners(&self, grammar: &Grammar) -> Graph<Span> {
        let mut graph = Graph::new(grammar.productions.len());
        for (id, production) in grammar.productions() {
            self.for_each_leftmost(&production.body, &mut |item| {
                if let ItemKind::Call { id: called, .. } = item.kind {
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
            ItemKind::Sync | ItemKind::Action(_) | ItemKind::Unknown => {}
        }
    }

    fn add_first_of_choice(&self, choice: &Choice, set: &mut TerminalSet) {
        for item in choice.alternatives.iter().flat_map(|sequence| self.leading(&sequence.items)) {
            self.add_first(item, set);
        }
    }

    pub fn first_of(&self, items: &[Item]) -> TerminalSet {
        let mut set = self.none();
        for item in self.leading(items) {
            self.add_first(item, &mut set);
        }
        set
    }

    pub fn first_of_choice(&self, choice: &Choice) -> TerminalSet {
        let mut set = self.none();
        self.add_first_of_choice(choice, &mut set);
        set
    }

    /// The tokens that can be next when the parser is about to match `items`, and then `after`.
    pub fn director(&self, items: &[Item], after: &TerminalSet) -> TerminalSet {
        let first = self.first_of(items);
        if self.are_deletable(items) { first.union(after) } else { first }
    }

    /// Turns what can come after `item` into what can come at its start.
    pub fn step_back(&self, item: &Item, ahead: &mut TerminalSet) {
        if !self.is_deletable(item) {
            ahead.clear();
        }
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

    /// Visits the production of `id` and every pair of brackets in it.
    pub fn for_each_decision<'g>(
        &self,
        grammar: &'g Grammar,
        id: NonterminalId,
        mut visit: impl FnMut(Decision<'_, 'g>),
    ) {
        let (body, follow) = (&grammar[id].body, self.follow(id));
        visit(Decision { bracket: None, choice: body, inside: follow, after: follow });
        self.walk(body, follow, &mut |item, after| {
            if let ItemKind::Nested(bracket, choice) = &item.kind {
                let inside = &self.inside(*bracket, choice, after);
                visit(Decision { bracket: Some((*bracket, item.span)), choice, inside, after });
            }
        });
    }
}

impl Decision<'_, '_> {
    /// Whether the parser may also take none of the alternatives.
    pub fn is_optional(&self) -> bool {
        self.bracket.is_some_and(|(bracket, _)| bracket != Bracket::Group)
    }
}
