//! Takes a [`Grammar`] and gives its sets, its LL(1) conflicts, and what else is wrong with its
//! productions.

mod any;
pub mod conditions;
mod conflict_message;
pub mod conflicts;
pub mod decisions;
mod derivation;
mod exposure;
mod graph;
pub mod hiding;
mod operators;
mod resolvers;
mod sets;
pub mod soundness;
mod terminal_set;

use cocor_runtime::Diagnostic;

use crate::generator::grammar::Grammar;
pub use conflicts::{Conflict, ConflictKind};
pub use graph::Graph;
pub use hiding::Hiding;
use hiding::{HidingPair, Overlap};
pub use sets::Sets;
pub use terminal_set::TerminalSet;

pub struct Analysis {
    pub sets: Sets,
    #[allow(dead_code, reason = "only the workbench reads it")]
    pub hiding: Hiding,
    #[allow(dead_code, reason = "only the workbench reads it")]
    pub conflicts: Vec<Conflict>,
}

/// `pairs` say which tokens hide which. The scanner's automaton knows that.
pub fn analyse(grammar: &mut Grammar, sets: Sets, pairs: &[HidingPair], diagnostics: &mut Vec<Diagnostic>) -> Analysis {
    let hiding = Hiding::new(grammar, &sets, pairs);
    let is_on_cycle = soundness::check(grammar, &sets, diagnostics);
    operators::check(grammar, &sets, diagnostics);
    any::check_keywords(grammar, &sets, diagnostics);
    let keywords = pairs.iter().filter(|pair| matches!(pair.overlap, Overlap::Keyword));
    conditions::check(grammar, &sets, &Vec::from_iter(keywords.map(|pair| (pair.hider, pair.hidden))), diagnostics);
    if grammar.wants_lookahead() && !diagnostics.iter().any(Diagnostic::is_error) {
        resolvers::imply_lookaheads(grammar, &sets, &hiding);
    }
    let mut conflicts = conflicts::find(grammar, &sets);
    conflicts.extend(conflicts::by_hiding(grammar, &sets, &hiding));
    // No parser enters a production that only conditions use.
    let in_conditions = conditions::productions(grammar);
    conflicts.retain(|Conflict { nonterminal: id, .. }| {
        !sets.follow(*id).is_empty() || !in_conditions.contains(&grammar[*id].name)
    });
    conflicts
        .sort_by_key(|conflict| (grammar[conflict.nonterminal].shown_at(conflict.span).start, conflict.span.start));
    for conflict in &mut conflicts {
        conflict.is_reported = !is_on_cycle[conflict.nonterminal.0];
    }
    let worth_telling = conflicts.iter().filter(|conflict| conflict.is_reported);
    diagnostics.extend(conflict_message::explain(grammar, &sets, &hiding, worth_telling));
    resolvers::check(grammar, &sets, &hiding, diagnostics);
    Analysis { sets, hiding, conflicts }
}
