//! The engine that does what a generated parser would.

use std::io::{self, Write};

use serde_json::json;

use super::{Parsed, Session};
use crate::generator::checked::{Checked, Sound};
use crate::workbench::machine::{self, Drive, Event};
use crate::workbench::report;
use crate::workbench::report::tree::{Tree, indent};

/// The grammar with definitions for the tokens that it leaves to a scanner of the user's own.
pub fn stand_in(checked: &Checked) -> Option<Checked> {
    let ((grammar, _), automaton) = checked.analysed.as_ref().zip(checked.automaton.as_ref())?;
    checked.with_stand_ins(|name| {
        machine::tokens(grammar, automaton, Drive::By(None), name).iter().any(|token| token.kind == grammar.invalid())
    })
}

pub fn parse(session: &Session, checked: &Checked, out: &mut impl Write) -> io::Result<Parsed> {
    let (Sound { grammar, automaton, mut plan, .. }, code) =
        checked.for_machine().ok_or_else(|| io::Error::other("the grammar has errors"))?;
    let is_traced = session.arguments.trace;
    // A trace goes through the input once, as a parser with actions does.
    plan.is_pure = !is_traced;
    if is_traced && !session.is_json() {
        writeln!(out, "{:<30} address  instruction", "lookahead")?;
    }
    let (mut tree, mut steps) = (session.wants_tree().then(Tree::default), Vec::new());
    let outcome = machine::run(grammar, automaton, &plan, &code, session.input.text(), &mut |event| {
        match (event, &mut tree) {
            (Event::Step { address, depth, lookahead }, _) if is_traced => {
                let (name, operands) = report::machine::instruction(grammar, &plan, code.instructions[address]);
                if session.is_json() {
                    let lookahead = session.token_json(lookahead);
                    steps.push(json!({ "address": address, "depth": depth, "operation": name, "operands": operands, "lookahead": lookahead }));
                } else {
                    let line = format!(
                        "{:<30.30} {address:>7}  {}{name} {operands}",
                        session.placed(lookahead),
                        indent(depth)
                    );
                    writeln!(out, "{}", line.trim_end())?;
                }
            }
            (event, Some(tree)) => tree.observe(event),
            _ => {}
        }
        Ok(())
    })?;
    let note = "resolvers cannot be evaluated here, so each was taken for a `LOOKAHEAD`".to_owned();
    let notes = Vec::from_iter(outcome.has_guessed.then_some(note));
    Ok(Parsed {
        diagnostics: outcome.diagnostics,
        trees: Vec::from_iter(tree.map(Tree::finished)),
        steps,
        notes,
        is_ambiguous: false,
    })
}
