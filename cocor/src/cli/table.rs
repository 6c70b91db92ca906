//! `cocor table`.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::arguments::{Format, Table};
use super::{Status, load, reject};
use crate::checked::Checked;
use crate::plan::{Code, Options};
use crate::report::{dfa, json, machine, table};

pub fn run(arguments: &Table, out: &mut impl Write) -> io::Result<Status> {
    if arguments.format == Format::Dot && !arguments.dfa {
        return Err(io::Error::other("`--format dot` draws the scanner's automaton only: add `--dfa`"));
    }
    let checked = load(&arguments.grammar)?;
    // The table of a left-recursive grammar is worth seeing, though it makes no parser.
    if checked.diagnostics.iter().all(|diagnostic| !diagnostic.is_error() || diagnostic.code == "left-recursion") {
        write!(out, "{}", render(arguments, &checked).unwrap_or_default())?;
        out.flush()?;
    }
    Ok(if checked.has_errors() { reject(&checked) } else { Status::Fine })
}

fn render(arguments: &Table, checked: &Checked) -> Option<String> {
    let (grammar, analysis) = checked.analysed.as_ref()?;
    let headed = |mut body: Value| {
        let mut report = json!({ "version": json::VERSION, "file": checked.source.name(), "grammar": grammar.name });
        report.as_object_mut()?.append(body.as_object_mut()?);
        Some(json::line(&report) + "\n")
    };
    let is_json = arguments.format == Format::Json;
    if arguments.dfa {
        let automaton = checked.automaton.as_ref()?;
        match arguments.format {
            Format::Text => Some(dfa::text(grammar, automaton)),
            Format::Json => headed(dfa::json(grammar, automaton)),
            Format::Dot => Some(dfa::dot(grammar, automaton)),
        }
    } else if arguments.machine {
        let plan = checked.sound(Options::RECOGNISER)?.plan;
        let code = Code::new(&plan);
        if is_json { headed(machine::json(grammar, &plan, &code)) } else { Some(machine::text(grammar, &plan, &code)) }
    } else if is_json {
        headed(table::json(grammar, &analysis.sets))
    } else {
        Some(table::text(grammar, &analysis.sets))
    }
}
