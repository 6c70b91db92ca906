//! `cocor check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cocor_runtime::internal::{count, list};
use cocor_runtime::{Lines, escape};

use super::arguments::{Check, CheckFormat};
use super::examine::{self, Depth};
use super::task::Task;
use super::{Status, fail, folder, say};
use crate::generator::checked::Checked;
use crate::workbench::report::sheet::Row;
use crate::workbench::report::{json, sets, symbols};

pub fn run(arguments: &Check, out: &mut impl Write) -> io::Result<Status> {
    if arguments.format == CheckFormat::Csv && (arguments.sets || arguments.xref) {
        return Err(io::Error::other("CSV has no room for `--sets` or `--xref`: use `--format json`"));
    }
    let Some(task) = Task::new(arguments)? else { return Ok(Status::Rejected) };
    let excluded = Vec::from_iter(arguments.against.iter().chain(&arguments.accept).chain(&arguments.reject).cloned());
    // Each path with whether it was named, rather than found in a folder.
    let (mut paths, mut worst): (Vec<(PathBuf, bool)>, _) = (Vec::new(), Status::Fine);
    for path in &arguments.files {
        match path.is_dir().then(|| folder::grammars(path, &excluded)) {
            None => paths.push((path.clone(), true)),
            Some(Ok(found)) => paths.extend(found.into_iter().map(|path| (path, false))),
            Some(Err(error)) => worst = fail(&error),
        }
    }
    let is_described = |is_named: bool| is_named || arguments.sets || arguments.xref;
    // A row of a table shows no rewrite.
    let depth = |path: &Path| match arguments.format {
        _ if arguments.brief => Depth::Brief,
        CheckFormat::Text if !is_described(arguments.files.iter().any(|named| named == path)) => Depth::Explained,
        CheckFormat::Csv => Depth::Explained,
        _ => Depth::Repaired,
    };
    let files = Vec::from_iter(paths.iter().map(|(path, _)| path.clone()));
    let rows =
        examine::all(&files, |path| task.marked(examine::one(path, depth(path), arguments.reading.overrides())))?;

    let sheet = task.sheet();
    for (row @ Row { checked, .. }, (_, is_named)) in rows.iter().zip(&paths) {
        let unread = examine::unread(row);
        match arguments.format {
            CheckFormat::Json => {
                let mut report = json::check(checked, row.findings.as_deref().unwrap_or_default(), &row.costs);
                if let Some((grammar, _)) = checked.analysed.as_ref().filter(|_| arguments.xref) {
                    report["xref"] = symbols::cross_reference_json(grammar, &Lines::new(checked.source.text()));
                }
                sheet.add_json(row, &mut report);
                writeln!(out, "{}", json::line(&report))?;
            }
            CheckFormat::Text if unread.is_none() && is_described(*is_named) => describe(arguments, row, out)?,
            _ => {}
        }
        out.flush()?;
        let is_rejected = checked.has_errors() || arguments.strict && !checked.is_ll1() || row.fails_the_task();
        worst = worst.max(match unread {
            Some(error) => fail(&error),
            None if is_rejected => Status::Rejected,
            None => Status::Fine,
        });
    }
    let has_found = paths.iter().any(|(_, is_named)| !is_named);
    match arguments.format {
        CheckFormat::Csv => sheet.write_csv(&rows, out)?,
        CheckFormat::Text if has_found || task.is_set() => {
            write!(out, "{}", sheet.text(&rows))?;
            out.flush()?;
            if has_found && rows.iter().any(|row| !row.checked.is_ll1()) {
                say("note: `cocor check FILE` explains the problems of one file");
            }
        }
        _ => {}
    }
    Ok(worst)
}

fn describe(arguments: &Check, Row { checked, costs, .. }: &Row, out: &mut impl Write) -> io::Result<()> {
    checked.source.report(&checked.diagnostics);
    if let Some((grammar, analysis)) = &checked.analysed {
        if arguments.sets {
            write!(out, "{}", sets::first_and_follow(grammar, &analysis.sets))?;
        }
        if arguments.xref {
            write!(out, "{}", symbols::cross_reference(grammar, &Lines::new(checked.source.text())))?;
        }
    }
    let (name, lines) = (escape(checked.source.name()), Lines::new(checked.source.text()));
    for cost in costs {
        writeln!(
            out,
            "{name}:{}: LOOKAHEAD in {}: {}",
            lines.position(cost.span.start),
            escape(&cost.nonterminal),
            cost.words()
        )?;
    }
    writeln!(out, "{name}: {}", verdict(checked))
}

pub fn verdict(checked: &Checked) -> String {
    let tally = checked.tally();
    let Some((grammar, analysis)) = checked.analysed.as_ref().filter(|_| !checked.has_errors()) else {
        return tally.unwrap_or_default();
    };
    let resolvers = grammar.productions.iter().flat_map(|production| production.body.resolvers());
    let (conditions, lookaheads): (Vec<_>, Vec<_>) = resolvers.partition(|resolver| resolver.condition().is_some());
    let levels = if grammar.productions().any(|(id, _)| analysis.sets.climbs(id)) { grammar.levels.len() } else { 0 };
    let aids = [(levels, "level"), (lookaheads.len(), "LOOKAHEAD"), (conditions.len(), "resolver")];
    let aids =
        Vec::from_iter(aids.into_iter().filter(|(number, _)| *number > 0).map(|(number, noun)| count(number, noun)));
    match checked.conflict_count() {
        0 => {
            let claim = if checked.goes_beyond_ll1() { "has no conflicts" } else { "is LL(1)" };
            let aid = if aids.is_empty() { String::new() } else { format!(", given its {}", list(&aids, "and")) };
            format!("{} {claim}{aid}{}", grammar.name, tally.map(|tally| format!("; {tally}")).unwrap_or_default())
        }
        conflicts => format!("{} is not LL(1): {}", grammar.name, count(conflicts, "conflict")),
    }
}
