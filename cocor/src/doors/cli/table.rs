//! `cocor table`.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::arguments::{Format, Table};
use super::{Status, load, reject};
use crate::generator::checked::{Checked, Sound};
use crate::workbench::bnf::Bnf;
use crate::workbench::explain::Language;
use crate::workbench::limits;
use crate::workbench::lr::Tables;
use crate::workbench::report::{dfa, json, lr, machine, table};

pub fn run(arguments: &Table, out: &mut impl Write) -> io::Result<Status> {
    if arguments.format == Format::Dot && !arguments.dfa && !arguments.lr {
        return Err(io::Error::other("`--format dot` draws only automata: add `--dfa` or `--lr`"));
    }
    let checked = load(&arguments.grammar, arguments.reading.overrides())?;
    if arguments.lr {
        return bottom_up(arguments.format, &checked, out);
    }
    // The table of a left-recursive grammar is worth seeing, though it makes no parser.
    if checked.has_only_errors(&["left-recursion"]) {
        write!(out, "{}", render(arguments, &checked).unwrap_or_default())?;
        out.flush()?;
    }
    Ok(if checked.has_errors() { reject(&checked) } else { Status::Fine })
}

/// With the rules that they are for.
pub fn lr_tables(language: &Language) -> io::Result<(Bnf, Tables)> {
    let too_large =
        || io::Error::other(format!("the LR automaton would have more than the limit of {} items", limits::LR_ITEMS));
    let (bnf, precedences) = language.for_tables();
    Tables::new(&bnf, &precedences).map(|tables| (bnf, tables)).ok_or_else(too_large)
}

/// Left recursion is no fault here.
fn bottom_up(format: Format, checked: &Checked, out: &mut impl Write) -> io::Result<Status> {
    let Some(language) = Language::with_sentences(checked) else { return Ok(reject(checked)) };
    let (bnf, tables) = &lr_tables(&language)?;
    let report = lr::Report { grammar: language.grammar, bnf, tables };
    let text = match format {
        Format::Text => report.text(),
        Format::Json => headed(checked, report.json()).unwrap_or_default(),
        Format::Dot => report.dot(),
    };
    write!(out, "{text}").map(|()| Status::Fine)
}

fn headed(checked: &Checked, mut body: Value) -> Option<String> {
    let name = &checked.analysed.as_ref()?.0.name;
    let mut report = json!({ "version": json::VERSION, "file": checked.source.name(), "grammar": name });
    report.as_object_mut()?.append(body.as_object_mut()?);
    Some(json::line(&report) + "\n")
}

fn render(arguments: &Table, checked: &Checked) -> Option<String> {
    let (grammar, analysis) = checked.analysed.as_ref()?;
    let headed = |body| headed(checked, body);
    let is_json = arguments.format == Format::Json;
    if arguments.dfa {
        let automaton = checked.automaton.as_ref()?;
        match arguments.format {
            Format::Text => Some(dfa::text(grammar, automaton)),
            Format::Json => headed(dfa::json(grammar, automaton)),
            Format::Dot => Some(dfa::dot(grammar, automaton)),
        }
    } else if arguments.machine {
        let (Sound { plan, .. }, code) = checked.for_machine()?;
        if is_json { headed(machine::json(grammar, &plan, &code)) } else { Some(machine::text(grammar, &plan, &code)) }
    } else if is_json {
        headed(table::json(grammar, &analysis.sets))
    } else {
        Some(table::text(grammar, &analysis.sets))
    }
}
