//! The engine that does what a generated parser would.

use std::io;

use super::Parsed;
use crate::generator::checked::{Checked, Sound};
use crate::workbench::machine::{self, Event, Token};
use crate::workbench::report;
use crate::workbench::report::tree::Tree;

/// An instruction that is about to run.
pub struct Step<'src> {
    pub address: usize,
    /// The productions that are active.
    pub depth: usize,
    pub operation: &'static str,
    pub operands: String,
    pub lookahead: Token<'src>,
}

pub type Tracer<'a> = &'a mut dyn FnMut(Step) -> io::Result<()>;

pub fn parse(checked: &Checked, text: &str, wants_tree: bool, mut tracer: Option<Tracer>) -> io::Result<Parsed> {
    let (Sound { grammar, automaton, mut plan, .. }, code) =
        checked.for_machine().ok_or_else(|| io::Error::other("the grammar has errors"))?;
    // A trace goes through the input once, as a parser with actions does.
    if tracer.is_some() && plan.restarts() {
        plan.strategy.recovery = cocor_runtime::abi::Recovery::Steer;
    }
    let mut tree = wants_tree.then(Tree::default);
    let outcome = machine::run(grammar, automaton, &plan, &code, text, &mut |event| {
        match (event, &mut tracer, &mut tree) {
            (Event::Step { address, depth, lookahead }, Some(tracer), _) => {
                let (operation, operands) = report::machine::instruction(grammar, &plan, code.instructions[address]);
                tracer(Step { address, depth, operation, operands, lookahead })?;
            }
            (event, _, Some(tree)) => tree.observe(event),
            _ => {}
        }
        Ok(())
    })?;
    let note = "resolvers cannot be evaluated here, so each was taken for a `LOOKAHEAD`".to_owned();
    Ok(Parsed {
        diagnostics: outcome.diagnostics,
        trees: Vec::from_iter(tree.map(Tree::finished)),
        notes: Vec::from_iter(outcome.has_replaced_resolver.then_some(note)),
        is_ambiguous: false,
    })
}
