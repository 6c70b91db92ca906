//! What each `LOOKAHEAD` costs, and what is known of its ambiguity.

use super::ambiguities::{Ambiguities, Ambiguity};
use crate::generator::checked::Checked;
use crate::generator::grammar::{Resolver, Span};
use crate::generator::plan::{Lookahead, Options};

pub struct Cost {
    /// `LOOKAHEAD` or `PREFER`.
    pub word: &'static str,
    pub nonterminal: String,
    pub span: Span,
    /// How many tokens it looks at, with the lookahead. `None` if it scans without a bound.
    pub tokens: Option<usize>,
    /// `None` if there has been no search.
    pub ambiguity: Option<Ambiguity>,
}

impl Cost {
    pub fn words(&self) -> String {
        let cost = match self.tokens {
            Some(1) => "1 token decides".into(),
            Some(count) => format!("{count} tokens decide"),
            None => "unbounded: it scans ahead as far as it must".into(),
        };
        match self.ambiguity {
            Some(Ambiguity::Unknown) => format!("{cost}; the search could not tell whether it is ambiguous"),
            Some(Ambiguity::Meant) => format!("{cost}; where both ways fit, this branch is meant"),
            Some(Ambiguity::Found | Ambiguity::Absent) | None => cost,
        }
    }
}

/// In the order of the text. There are none if the grammar has errors.
pub fn costs(checked: &Checked, ambiguities: &Ambiguities) -> Vec<Cost> {
    let Some(sound) = checked.goes_beyond_ll1().then(|| checked.sound(Options::RECOGNISER)).flatten() else {
        return Vec::new();
    };
    let cost = |lookahead: &Lookahead| Cost {
        word: lookahead.resolver.word(),
        nonterminal: sound.grammar[lookahead.owner].name.clone(),
        span: lookahead.resolver.span(),
        tokens: lookahead.peek.as_ref().map(|peek| peek.reach() + 1),
        ambiguity: match lookahead.resolver {
            Resolver::Prefer(_) => Some(Ambiguity::Meant),
            _ => ambiguities.get(&lookahead.resolver.span()).copied(),
        },
    };
    let written = sound.plan.lookaheads.iter().filter(|lookahead| lookahead.resolver.condition().is_none());
    let mut costs = Vec::from_iter(written.map(cost));
    // One that also settles what a token is taken for has two entries, of which the dearer counts.
    costs.sort_by_key(|cost| {
        (cost.span, cost.nonterminal.clone(), std::cmp::Reverse(cost.tokens.unwrap_or(usize::MAX)))
    });
    costs.dedup_by_key(|cost| (cost.span, cost.nonterminal.clone()));
    costs
}
