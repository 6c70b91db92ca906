//! Takes a [`Grammar`] and gives its sets, its LL(1) conflicts, and what else is wrong with its
//! productions.

mod any;
mod conflict_message;
pub mod conflicts;
pub mod decisions;
mod derivation;
mod graph;
mod operators;
mod resolvers;
mod sets;
pub mod soundness;
mod terminal_set;

use cocor_runtime::Diagnostic;

use crate::generator::grammar::Grammar;
pub use conflicts::{Conflict, ConflictKind};
pub use graph::Graph;
pub use sets::Sets;
pub use terminal_set::TerminalSet;

pub struct Analysis {
    pub sets: Sets,
    #[allow(dead_code, reason = "only the workbench reads it")]
    pub conflicts: Vec<Conflict>,
}

pub fn analyse(grammar: &mut Grammar, diagnostics: &mut Vec<Diagnostic>) -> Analysis {
    let sets = Sets::new(grammar);
    let is_on_cycle = soundness::check(grammar, &sets, diagnostics);
    operators::check(grammar, &sets, diagnostics);
    if grammar.wants_lookahead() && !diagnostics.iter().any(Diagnostic::is_error) {
        resolvers::imply_lookaheads(grammar, &sets);
    }
    let mut conflicts = conflicts::find(grammar, &sets);
    for conflict in &mut conflicts {
        conflict.is_reported = !is_on_cycle[conflict.nonterminal.0];
    }
    let worth_telling = conflicts.iter().filter(|conflict| conflict.is_reported);
    diagnostics.extend(conflict_message::explain(grammar, &sets, worth_telling));
    resolvers::check(grammar, &sets, diagnostics);
    Analysis { sets, conflicts }
}
