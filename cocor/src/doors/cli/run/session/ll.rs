//! The trace of the engine that does what a generated parser would.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Session;
use crate::workbench::machine::Machine;
use crate::workbench::report::tree::indent;
use crate::workbench::tasks::run::Parsed;
use crate::workbench::tasks::run::ll::{self, Step, Tracer};

pub(super) fn parse(
    session: &Session,
    machine: &Machine,
    steps: &mut Vec<Value>,
    out: &mut impl Write,
) -> io::Result<Parsed> {
    let is_traced = session.arguments.trace;
    if is_traced && !session.is_json() {
        writeln!(out, "{:<30} address  instruction", "lookahead")?;
    }
    let tracer: Tracer = &mut |Step { address, depth, operation, operands, lookahead }| {
        if session.is_json() {
            let lookahead = session.token_json(lookahead);
            steps.push(json!({ "address": address, "depth": depth, "operation": operation, "operands": operands, "lookahead": lookahead }));
            return Ok(());
        }
        let line =
            format!("{:<30.30} {address:>7}  {}{operation} {operands}", session.placed(lookahead), indent(depth));
        writeln!(out, "{}", line.trim_end())
    };
    ll::parse(machine, session.input.text(), session.wants_tree(), is_traced.then_some(tracer))
}
