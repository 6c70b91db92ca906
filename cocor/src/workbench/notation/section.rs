//! Turns Yacc's precedences into a `PRECEDENCE` section, which leaves the rules as they are.
//!
//! Yacc gives a rule the level of its last token or of its `%prec`, and Cocol that of the first token of its operator.
//! Where the two differ, the grammar may group otherwise, and there is a warning.

use std::collections::BTreeMap;

use cocor_runtime::Diagnostic;
use indexmap::IndexMap;

use super::draft::{Draft, TokenName};
use crate::generator::grammar::Fixity;
use crate::generator::grammar::notation::{Associativity, Precedence};
use crate::generator::read::syntax::{Factor, FactorKind};

/// A token without a precedence is shifted, which binds most tightly.
const UNRANKED: usize = usize::MAX / 4;

/// The levels, from the loosest on, and the warnings.
pub fn levels(draft: &Draft) -> (Vec<(Fixity, Vec<TokenName>)>, Vec<Diagnostic>) {
    // By a token and whether it is a prefix: three places for each of Yacc's levels, with the prefixes around the others.
    let (mut places, mut warnings) = (IndexMap::new(), Vec::new());
    for (name, (_, body)) in &draft.rules {
        let is_self = |factor: &Factor| matches!(&factor.kind, FactorKind::Name(used, _) if used.text == *name);
        let token = |factor: &Factor| {
            TokenName::of(factor)
                .filter(|token| !matches!(token, TokenName::Name(name) if draft.rules.contains_key(name)))
        };
        let rank = |factor: &Factor| draft.token_ranks.get(&token(factor)?).copied();
        if !body
            .iter()
            .any(|term| matches!(&term.factors[..], [first, second, ..] if is_self(first) && rank(second).is_some()))
        {
            continue;
        }
        for term in body {
            let (own, ends_open) =
                (draft.alternative_ranks.get(&term.span.start).copied(), term.factors.last().is_some_and(is_self));
            let (operator, place, is_exact) = match (&term.factors[..], own) {
                ([first, operator, ..], _) if is_self(first) => {
                    let Precedence { level, associativity } = rank(operator)
                        .unwrap_or(Precedence { level: UNRANKED, associativity: Associativity::Unstated });
                    let fixity = match associativity {
                        Associativity::Left => Fixity::Left,
                        Associativity::None if ends_open => Fixity::Nonassoc,
                        _ if ends_open || associativity == Associativity::Right => Fixity::Right,
                        _ => Fixity::Postfix,
                    };
                    (operator, (3 * level + 1, fixity), !ends_open || own.is_some() && own == rank(operator))
                }
                ([operator, _, ..], Some(Precedence { level, associativity })) if ends_open => {
                    let side = if matches!(associativity, Associativity::Left | Associativity::None) { 2 } else { 0 };
                    (operator, (3 * level + side, Fixity::Prefix), true)
                }
                _ => continue,
            };
            let Some(token) = token(operator) else { continue };
            let (first, _) = *places.entry((token, place.1 == Fixity::Prefix)).or_insert(place);
            if !is_exact || first != place.0 {
                let warning =
                    Diagnostic::warning(term.span, "this rule may group otherwise than in Yacc").with_code("notation");
                warnings.push(warning.with_note(
                    "in Cocol an operator has the level of its first token, and Yacc gives this one another",
                ));
            }
        }
    }
    // A postfix operator can stand on the line of infix ones.
    let mut lines: BTreeMap<usize, (Fixity, Vec<TokenName>)> = BTreeMap::new();
    for ((token, _), (place, fixity)) in places {
        let line = lines.entry(place).or_insert((fixity, Vec::new()));
        line.0 = if line.0 == Fixity::Postfix { fixity } else { line.0 };
        line.1.push(token);
    }
    (lines.into_values().collect(), warnings)
}
