//! `cocor sets`, and what `table` and `run` share with it in a textbook's form.

use std::io::{self, Write};
use std::path::Path;

use cocor_runtime::{Source, escape};

use super::arguments::{Checking, Sets, form};
use super::{Status, load_with_doubts, reject, say};
use crate::generator::checked::Checked;
use crate::workbench::report::grid::{self, Form, Grid};
use crate::workbench::report::textbook;
use crate::workbench::tasks::tables;
use crate::workbench::textbook::{Rules, Table, Working, answer, why};

pub fn run(arguments: &Sets, out: &mut impl Write) -> io::Result<Status> {
    let checked = load_with_doubts(&arguments.grammar, arguments.goal.overrides())?;
    let Some(rules) = rules(&checked) else { return Ok(reject(&checked)) };
    let working = tables::working(&rules)?;
    if let Some(question) = &arguments.why {
        let (member, set) = answer::question(&rules, question).map_err(io::Error::other)?;
        let (answer, lines) = why(&working, set, member);
        writeln!(out, "{answer}")?;
        return lines.iter().try_for_each(|line| writeln!(out, "  {line}")).map(|()| Status::Fine);
    } else if let Some(path) = &arguments.checking.answer {
        return mark(&working, path, &arguments.checking, out);
    }
    write_grids(textbook::sets(&working, arguments.rounds), form(arguments.format).unwrap_or(Form::Text), out)?;
    Ok(Status::Fine)
}

/// With a note of what they leave out.
pub fn rules(checked: &Checked) -> Option<Rules> {
    let rules = tables::rules(checked)?;
    tables::caveat(checked).into_iter().for_each(|caveat| say(format_args!("note: {caveat}")));
    Some(rules)
}

pub fn write_grids(grids: Option<Vec<Grid>>, form: Form, out: &mut impl Write) -> io::Result<()> {
    write!(out, "{}", grid::render(&grids.ok_or_else(tables::too_many_cells)?, form))?;
    out.flush()
}

/// Checks a student's own sets or table.
pub fn mark(working: &Working, path: &Path, arguments: &Checking, out: &mut impl Write) -> io::Result<Status> {
    let source = Source::read(path)?;
    let marked = answer::mark(working, &Table::new(working), source.text(), arguments.reveal);
    source.report(&marked.diagnostics);
    writeln!(out, "{}: {}", escape(source.name()), marked.summary())?;
    out.flush()?;
    if marked.wrong > 0 && !arguments.reveal {
        say("note: `--reveal` gives the right entries, and why");
    }
    Ok(if marked.is_right() { Status::Fine } else { Status::Rejected })
}
