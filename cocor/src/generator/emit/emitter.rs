//! All that the writers of a grammar's files share.

use std::cell::RefCell;

use cocor_runtime::Source;
use proc_macro2::{Ident, Literal};

use super::dfa_tree;
use super::inlining::Inlining;
use super::layout::number;
use super::names::Names;
use crate::generator::automaton::Automaton;
use crate::generator::grammar::{Grammar, NonterminalId};
use crate::generator::host::Rust;
use crate::generator::plan::Plan;

pub struct Emitter<'a> {
    pub(super) source: &'a Source,
    pub(super) grammar: &'a Grammar,
    pub(super) plan: &'a Plan<'a>,
    pub(super) automaton: &'a Automaton,
    pub rust: &'a Rust,
    pub(super) names: Names,
    pub(super) tree: Vec<dfa_tree::Node>,
    pub(super) branches: Vec<dfa_tree::Branch>,
    pub(super) inlining: Inlining,
    /// The productions that have nodes in the tree, if there is one.
    pub(super) rules: Vec<NonterminalId>,
    /// The methods of `Descent` that have been called by their bare names.
    pub(super) steps: RefCell<Vec<Ident>>,
}

impl<'a> Emitter<'a> {
    pub fn new(
        source: &'a Source,
        grammar: &'a Grammar,
        plan: &'a Plan<'a>,
        automaton: &'a Automaton,
        rust: &'a Rust,
    ) -> Self {
        let (names, tree) = (Names::new(grammar, &rust.items), dfa_tree::unfold(automaton));
        let branches = dfa_tree::branches(&tree, automaton);
        let rules = if plan.options.builds_tree { visible(grammar) } else { Vec::new() };
        let inlining = Inlining::new(plan, &branches);
        Emitter {
            source,
            grammar,
            plan,
            automaton,
            rust,
            names,
            tree,
            branches,
            inlining,
            rules,
            steps: RefCell::default(),
        }
    }

    /// How many words a set of kinds has.
    pub(super) fn width(&self) -> Literal {
        number(self.grammar.terminals.len().div_ceil(64))
    }
}

/// The productions that have nodes. Their order is that of `Rule`.
fn visible(grammar: &Grammar) -> Vec<NonterminalId> {
    grammar
        .productions()
        .filter(|(id, production)| !production.is_hidden || grammar.goal == Some(*id))
        .map(|(id, _)| id)
        .collect()
}
