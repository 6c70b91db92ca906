//! The trace of the engine that does what a generated parser would.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Session;
use crate::generator::checked::Checked;
use crate::workbench::report::tree::indent;
use crate::workbench::tasks::run::Parsed;
use crate::workbench::tasks::run::ll::{self, Step, Tracer};

pub fn parse(session: &Session, checked: &Checked, steps: &mut Vec<Value>, out: &mut impl Write) -> io::Result<Parsed> {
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
    let text = session.input.text();
    let input_bytes = (!is_traced && !session.arguments.profile).then_some(text.len());
    ll::parse_for(checked, text, input_bytes, session.wants_tree(), is_traced.then_some(tracer))
}
