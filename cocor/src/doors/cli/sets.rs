//! `cocor sets`, and what `table` and `run` share with it in a textbook's form.

use std::io::{self, Write};
use std::path::Path;

use cocor_runtime::internal::{count, list};
use cocor_runtime::{Source, escape};

use super::arguments::{Checking, Sets, form};
use super::{Status, load_with_doubts, reject, say};
use crate::generator::checked::Checked;
use crate::workbench::limits;
use crate::workbench::report::grid::{self, Form, Grid};
use crate::workbench::report::textbook;
use crate::workbench::textbook::{Rules, Table, Working, answer, why};
use crate::workbench::wording::first_names;

pub fn run(arguments: &Sets, out: &mut impl Write) -> io::Result<Status> {
    let checked = load_with_doubts(&arguments.grammar, arguments.goal.overrides())?;
    let Some(rules) = rules(&checked) else { return Ok(reject(&checked)) };
    let working = working(&rules)?;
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

/// There are none if errors leave it unclear what the rules are.
pub fn rules(checked: &Checked) -> Option<Rules> {
    let (grammar, analysis) = checked.analysed.as_ref().filter(|_| checked.describes_a_language())?;
    let has_resolvers = grammar.productions.iter().any(|production| !production.body.resolvers().is_empty());
    if has_resolvers || checked.goes_beyond_ll1() {
        say(
            "note: a textbook has no resolvers, `LOOKAHEAD` or levels, so these rules may have conflicts that the grammar has not",
        );
    }
    Rules::of(grammar, &analysis.sets).map(Rules::with_end_marker)
}

pub fn working(rules: &Rules) -> io::Result<Working<'_>> {
    let message =
        format!("working the sets out by rounds takes more than the limit of {} steps", limits::WORKING_STEPS);
    Working::new(rules)
        .ok_or_else(|| io::Error::other(format!("{message}\nhelp: `cocor check --sets` has no such limit")))
}

pub fn write_grids(grids: Option<Vec<Grid>>, form: Form, out: &mut impl Write) -> io::Result<()> {
    let too_large =
        || io::Error::other(format!("the table would have more than the limit of {} cells", limits::TABLE_CELLS));
    write!(out, "{}", grid::render(&grids.ok_or_else(too_large)?, form))?;
    out.flush()
}

/// Checks a student's own sets or table.
pub fn mark(working: &Working, path: &Path, arguments: &Checking, out: &mut impl Write) -> io::Result<Status> {
    const MOST_NAMED: usize = 8;
    let source = Source::read(path)?;
    let marked = answer::mark(working, &Table::new(working), source.text(), arguments.reveal);
    source.report(&marked.diagnostics);
    let (name, total) = (escape(source.name()), marked.right + marked.wrong);
    let entries = |number| if number == 1 { "1 entry".into() } else { format!("{number} entries") };
    let mut parts = vec![match (total, marked.wrong) {
        (0, _) => "no entry was found".into(),
        (_, 0) => format!("{}, all right", entries(total)),
        (_, wrong) => format!("{}, {wrong} wrong", entries(total)),
    }];
    let unread = marked.diagnostics.len() - marked.wrong;
    parts.extend((unread > 0).then(|| format!("{} not understood", count(unread, "line"))));
    let missing = first_names(marked.missing.iter().cloned(), MOST_NAMED);
    parts.extend((!missing.is_empty()).then(|| format!("not given: {}", list(&missing, "and"))));
    writeln!(out, "{name}: {}", parts.join("; "))?;
    out.flush()?;
    if marked.wrong > 0 && !arguments.reveal {
        say("note: `--reveal` gives the right entries, and why");
    }
    Ok(if total > 0 && marked.diagnostics.is_empty() && missing.is_empty() { Status::Fine } else { Status::Rejected })
}
