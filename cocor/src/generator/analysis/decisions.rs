//! The places where a parser chooses, each with its branches.

use super::{Sets, TerminalSet};
use crate::generator::grammar::{Bracket, Choice, Grammar, Item, ItemKind, NonterminalId, Resolver, Sequence, Span};

pub struct Decision<'a, 'g> {
    /// The brackets around the choice, or `None` if it is a whole production. Operators are as if in `{ }`.
    pub bracket: Option<(Bracket, Span)>,
    pub choice: &'g Choice,
    pub part: Part,
    /// What can come after an alternative. In a loop, that includes the next round.
    pub inside: &'a TerminalSet,
    /// What can come after the brackets.
    pub after: &'a TerminalSet,
}

/// Which alternatives of a choice. A production with operators chooses an operand, and then operators again and again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Whole,
    Operands(NonterminalId),
    Operators(NonterminalId),
}

#[derive(Clone, Copy)]
pub struct Branch<'g> {
    /// Among all alternatives of the choice.
    pub index: usize,
    pub sequence: &'g Sequence,
    /// What is still to be matched: for an operator, all after its left operand.
    pub items: &'g [Item],
}

/// What a decision can come to, in the order in which the parser tries them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Way {
    /// With its index among all alternatives of the choice.
    Alternative(usize),
    /// Out of `[ ]`, `{ }` or the loop of operators.
    Exit,
}

impl Part {
    pub fn branches(self, choice: &Choice) -> impl Iterator<Item = Branch<'_>> + Clone {
        choice.alternatives.iter().enumerate().filter_map(move |(index, sequence)| {
            let items = match self {
                Part::Operands(id) if sequence.after_use_of(id).is_some() => return None,
                Part::Whole | Part::Operands(_) => &sequence.items,
                Part::Operators(id) => sequence.after_use_of(id)?,
            };
            Some(Branch { index, sequence, items })
        })
    }
}

impl<'g> Decision<'_, 'g> {
    pub fn branches(&self) -> impl Iterator<Item = Branch<'g>> + Clone + use<'g> {
        self.part.branches(self.choice)
    }

    /// Each way with its director set.
    pub fn ways(&self, sets: &Sets) -> Vec<(Way, TerminalSet)> {
        let director = |branch: Branch| (Way::Alternative(branch.index), sets.director(branch.items, self.inside));
        let exit = self.is_optional().then(|| (Way::Exit, self.after.clone()));
        self.branches().map(director).chain(exit).collect()
    }

    pub fn sequence(&self, way: Way) -> Option<&'g Sequence> {
        match way {
            Way::Alternative(index) => self.choice.alternatives.get(index),
            Way::Exit => None,
        }
    }

    pub fn resolver(&self, way: Way) -> Option<&'g Resolver> {
        self.sequence(way)?.resolver.as_ref()
    }

    /// The place of an alternative, or that of the brackets for the way out of them.
    pub fn span(&self, way: Way) -> Span {
        let brackets = self.bracket.map(|(_, span)| span);
        self.sequence(way).map(|sequence| sequence.span).or(brackets).unwrap_or_default()
    }

    /// Whether the parser may also take none of the alternatives.
    pub fn is_optional(&self) -> bool {
        self.bracket.is_some_and(|(bracket, _)| bracket != Bracket::Group)
    }
}

impl Sets {
    /// Visits the production of `id`, every pair of brackets in it, and last its operators.
    pub fn for_each_decision<'g>(
        &self,
        grammar: &'g Grammar,
        id: NonterminalId,
        mut visit: impl FnMut(Decision<'_, 'g>),
    ) {
        let (body, follow) = (&grammar[id].body, self.follow(id));
        let part = if self.climbs(id) { Part::Operands(id) } else { Part::Whole };
        visit(Decision { bracket: None, choice: body, part, inside: follow, after: follow });
        self.walk(body, follow, &mut |item, after| {
            if let ItemKind::Nested(bracket, choice) = &item.kind {
                let inside = &self.inside(*bracket, choice, after);
                visit(Decision { bracket: Some((*bracket, item.span)), choice, part: Part::Whole, inside, after });
            }
        });
        if let Some(after) = self.exits.get(&id) {
            let bracket = Some((Bracket::Repeat, grammar[id].span));
            visit(Decision { bracket, choice: body, part: Part::Operators(id), inside: follow, after });
        }
    }
}
