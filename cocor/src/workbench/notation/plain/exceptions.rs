//! Spells out ISO's `a - b`, where both sides are choices among single terminals.

use indexmap::{IndexMap, IndexSet};

use crate::generator::grammar::{Bracket, Span};
use crate::generator::read::syntax::{Expression, Factor, FactorKind};
use crate::workbench::notation::draft;

/// The most factors that are looked at for one side.
const MOST_STEPS: usize = 5_000;

pub type Bodies = IndexMap<String, (Span, Expression)>;

/// The terminals that a factor can be, if it is always just one.
fn terminals(factor: &Factor, rules: &Bodies) -> Option<IndexSet<String>> {
    let (mut found, mut pending, mut steps) = (IndexSet::new(), vec![factor], 0..MOST_STEPS);
    while let Some(factor) = pending.pop() {
        steps.next()?;
        let body = match &factor.kind {
            FactorKind::Literal(text) => {
                found.insert(text.clone());
                continue;
            }
            FactorKind::Name(name, _) => &rules.get(&name.text)?.1,
            FactorKind::Nested(Bracket::Group, body) => body,
            _ => return None,
        };
        for term in body.iter().rev() {
            let [only] = &term.factors[..] else { return None };
            pending.push(only);
        }
    }
    Some(found)
}

/// `rules` must have no exceptions that these two lead to.
pub fn difference(whole: &Factor, part: &Factor, rules: &Bodies) -> Option<Factor> {
    let (span, mut kept, part) = (whole.span.to(part.span), terminals(whole, rules)?, terminals(part, rules)?);
    kept.retain(|text| !part.contains(text));
    let one = |text: &String| draft::term(vec![draft::literal(text, span)], span);
    (!kept.is_empty()).then(|| draft::nested(Bracket::Group, kept.iter().map(one).collect(), span))
}
