//! Turns Yacc's precedences into one nonterminal for each level, which needs none.
//!
//! A prefix operator that binds loosely may still come after one that binds tightly, as in `a * not b`.
//! So it goes with the operands, and has its own level to its right. That can leave a conflict, which
//! a recursive descent parser settles as Yacc does.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::draft::{self, Draft, TokenName};
use crate::generator::grammar::notation::{Associativity, Precedence};
use crate::generator::grammar::{Bracket, Span};
use crate::generator::read::syntax::{Expression, Factor, FactorKind, Term};

/// The operators of one level. Each is what is left of an alternative without its operands.
struct Level {
    associativity: Associativity,
    binary: Vec<Term>,
    postfix: Vec<Term>,
    prefix: Vec<Term>,
}

pub fn stratify(draft: &mut Draft) {
    let mut rules = IndexMap::new();
    for (name, (span, body)) in &draft.rules {
        let is_taken =
            |new: &str| draft.rules.contains_key(new) || draft.tokens.contains_key(new) || rules.contains_key(new);
        let names = (1..).map(|number| format!("{name}{number}")).filter(|new| !is_taken(new));
        let names = std::iter::once(name.clone()).chain(names.take(2 * body.len() + 1)).collect();
        match (Ladder { name, span: body.iter().fold(*span, |all, term| all.to(term.span)), names }).rules(draft, body)
        {
            Some(levels) => rules.extend(levels.into_iter().map(|(name, body)| (name, (*span, body)))),
            None => _ = rules.insert(name.clone(), (*span, body.clone())),
        }
    }
    draft.rules = rules;
}

struct Ladder<'a> {
    name: &'a str,
    span: Span,
    /// For the levels, from the loosest on.
    names: Vec<String>,
}

impl Ladder<'_> {
    /// `None` if no precedence bears on this rule.
    fn rules(&self, draft: &Draft, body: &[Term]) -> Option<Vec<(String, Expression)>> {
        let (levels, mut operands, unranked) = self.sort(draft, body)?;
        // A loose prefix operator has no nonterminal, unless all above it can be served by that one.
        let is_own_rung = |index: usize| {
            let is_power = |level: &Level| level.associativity == Associativity::Right && level.postfix.is_empty();
            let above = &levels[index + 1..];
            let rest = if above.first().is_some_and(is_power) { &above[1..] } else { above };
            levels[index].binary.is_empty()
                && levels[index].postfix.is_empty()
                && !above.is_empty()
                && above.iter().all(|level| level.prefix.is_empty())
                && rest.iter().all(|level| level.binary.is_empty())
        };
        let has_rung =
            |index: usize| is_own_rung(index) || !levels[index].binary.is_empty() || !levels[index].postfix.is_empty();
        // The nonterminal for a level, or for the next above it that has one.
        let rung =
            |index: usize| usize::from(!unranked.is_empty()) + (0..index).filter(|&below| has_rung(below)).count();
        let call = |index: usize| draft::name(&self.names[rung(index)], self.span);
        let with = |operators: &[Term], operand: Factor| -> Expression {
            operators
                .iter()
                .map(|term| Term { factors: [&term.factors[..], std::slice::from_ref(&operand)].concat(), ..*term })
                .collect()
        };
        let right_operand = |index: usize| match levels[index].associativity {
            Associativity::Left | Associativity::None => call(index + 1),
            _ if index > 0 && is_own_rung(index - 1) => call(index - 1),
            _ => call(index),
        };

        let mut rules = Vec::new();
        if !unranked.is_empty() {
            rules.push([unranked.clone(), vec![self.term(vec![call(0)])]].concat());
        }
        for (index, level) in levels.iter().enumerate() {
            if is_own_rung(index) {
                rules.push([with(&level.prefix, call(index)), vec![self.term(vec![call(index + 1)])]].concat());
                continue;
            }
            operands.extend(with(&level.prefix, right_operand(index)));
            // After a postfix operator, tighter ones may follow.
            let tighter = (index + 1..levels.len()).flat_map(|above| {
                [with(&levels[above].binary, right_operand(above)), levels[above].postfix.clone()].concat()
            });
            let postfix = match Vec::from_iter(tighter) {
                tighter if tighter.is_empty() => level.postfix.clone(),
                tighter => with(&level.postfix, draft::nested(Bracket::Repeat, tighter, self.span)),
            };
            let repeats = level.associativity == Associativity::Left;
            let tails = [with(&level.binary, right_operand(index)), postfix].concat();
            let tail = draft::nested(if repeats { Bracket::Repeat } else { Bracket::Option }, tails, self.span);
            rules.extend(has_rung(index).then(|| vec![self.term(vec![call(index + 1), tail])]));
        }
        rules.push(operands);
        Some(self.names.iter().cloned().zip(rules).collect())
    }

    fn term(&self, factors: Vec<Factor>) -> Term {
        Term { factors, span: self.span }
    }

    /// The levels from the loosest on, the operands, and the binary operators without a precedence.
    fn sort(&self, draft: &Draft, body: &[Term]) -> Option<(Vec<Level>, Expression, Expression)> {
        let is_self = |factor: &Factor| matches!(&factor.kind, FactorKind::Name(name, _) if name.text == self.name);
        let (mut levels, mut operands, mut unranked) = (BTreeMap::new(), Vec::new(), Vec::new());
        let mut is_ranked = false;
        for term in body {
            let mut add =
                |rank: Precedence, part: fn(&mut Level) -> &mut Vec<Term>, factors: &[Factor], is_apart: bool| {
                    let associativity = if is_apart { Associativity::Left } else { rank.associativity };
                    let empty = Level { associativity, binary: Vec::new(), postfix: Vec::new(), prefix: Vec::new() };
                    part(levels.entry((rank.level, is_apart)).or_insert(empty))
                        .push(Term { factors: factors.into(), ..*term });
                };
            let token_rank = |factor: &Factor| draft.token_ranks.get(&TokenName::of(factor)?).copied();
            match &term.factors[..] {
                [first, operator @ .., last] if is_self(first) && is_self(last) => {
                    match operator.first().and_then(token_rank) {
                        Some(rank) => {
                            add(rank, |level| &mut level.binary, operator, false);
                            is_ranked = true;
                        }
                        None => unranked.push(term.clone()),
                    }
                }
                [first, operator @ ..] if is_self(first) && !operator.is_empty() => {
                    // Without a precedence Yacc shifts, which binds most tightly.
                    let stated = token_rank(&operator[0]);
                    let rank = stated.unwrap_or(Precedence { level: usize::MAX, associativity: Associativity::Left });
                    add(rank, |level| &mut level.postfix, operator, rank.associativity != Associativity::Left);
                    is_ranked |= stated.is_some();
                }
                [operator @ .., last] if is_self(last) && !operator.is_empty() => {
                    match draft.alternative_ranks.get(&term.span.start) {
                        Some(&rank) => add(rank, |level| &mut level.prefix, operator, false),
                        None => operands.push(term.clone()),
                    }
                }
                _ => operands.push(term.clone()),
            }
        }
        (is_ranked && !operands.is_empty()).then(|| (levels.into_values().collect(), operands, unranked))
    }
}
