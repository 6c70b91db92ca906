//! `cocor check`.

use std::io::{self, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use cocor_runtime::support::{count, escape};
use cocor_runtime::{Diagnostic, Lines, Source};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::arguments::{Check, CheckFormat};
use super::task::Task;
use super::{Status, fail, folder, load, say};
use crate::checked::Checked;
use crate::limits;
use crate::report::sheet::Row;
use crate::report::{explanation, json, repairs, sets, symbols};

pub fn run(arguments: &Check, out: &mut impl Write) -> io::Result<Status> {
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
    let rows = examine_all(&paths, |path| examine(arguments, &task, path))?;

    let sheet = task.sheet();
    for (row @ Row { checked, .. }, (_, is_named)) in rows.iter().zip(&paths) {
        let unread = checked.diagnostics.iter().find(|diagnostic| diagnostic.code == "io");
        match arguments.format {
            CheckFormat::Json => {
                let mut report = json::check(checked, row.findings.as_deref().unwrap_or_default());
                if let Some((grammar, _)) = checked.analysed.as_ref().filter(|_| arguments.xref) {
                    report["xref"] = symbols::cross_reference_json(grammar, &Lines::new(checked.source.text()));
                }
                sheet.add_json(row, &mut report);
                writeln!(out, "{}", json::line(&report))?;
            }
            CheckFormat::Text if unread.is_none() && (*is_named || arguments.sets || arguments.xref) => {
                describe(arguments, checked, out)?
            }
            _ => {}
        }
        out.flush()?;
        let is_rejected = checked.has_errors() || arguments.strict && !checked.is_ll1() || row.fails_the_task();
        worst = worst.max(match unread {
            Some(error) => fail(&io::Error::other(error.message.clone())),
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

/// On all cores, with a bar on the terminal. A fault of cocor's own ends only the file that brings it out.
fn examine_all(paths: &[(PathBuf, bool)], examine: impl Fn(&Path) -> Row + Sync) -> io::Result<Vec<Row>> {
    if let [(path, _)] = paths {
        return Ok(vec![examine(path)]);
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(cores.min(paths.len()).max(1))
        .stack_size(limits::WORKER_STACK_BYTES);
    let style = ProgressStyle::with_template("checking {pos}/{len} {wide_bar}").map_err(io::Error::other)?;
    let bar = ProgressBar::new(paths.len() as u64).with_style(style);
    let guarded = |(path, _): &(PathBuf, bool)| {
        let row = catch_unwind(AssertUnwindSafe(|| examine(path)));
        bar.inc(1);
        row.unwrap_or_else(|_| {
            unread(path, &format_args!("cocor failed on {}, which is a fault of cocor's", super::shown(path)))
        })
    };
    let rows =
        pool.build().map_err(io::Error::other)?.install(|| paths.par_iter().with_max_len(1).map(guarded).collect());
    bar.finish_and_clear();
    Ok(rows)
}

fn unread(path: &Path, error: &dyn std::fmt::Display) -> Row {
    let diagnostics = vec![Diagnostic::error(0..0, error).with_code("io")];
    let checked =
        Checked { source: Source::new(path.to_string_lossy(), ""), analysed: None, automaton: None, diagnostics };
    Row { checked, findings: None, comparison: None, misses: [None, None] }
}

fn examine(arguments: &Check, task: &Task, path: &Path) -> Row {
    let mut checked = match load(path) {
        Ok(checked) => checked,
        Err(error) => return unread(path, &error),
    };
    let findings = (!arguments.brief).then(|| explanation::explain(&mut checked));
    if arguments.brief {
        for conflict in checked.diagnostics.iter_mut().filter(|diagnostic| diagnostic.code == "ll1-conflict") {
            (conflict.notes, conflict.help) = (Vec::new(), None);
        }
    } else if arguments.format != CheckFormat::Csv {
        repairs::suggest(&mut checked);
    }
    let mut row = Row { checked, findings, comparison: None, misses: [None, None] };
    task.mark(&mut row);
    row.checked.check_what_seems_rust();
    row
}

fn describe(arguments: &Check, checked: &Checked, out: &mut impl Write) -> io::Result<()> {
    checked.source.report(&checked.diagnostics);
    if let Some((grammar, analysis)) = &checked.analysed {
        if arguments.sets {
            write!(out, "{}", sets::first_and_follow(grammar, &analysis.sets))?;
        }
        if arguments.xref {
            write!(out, "{}", symbols::cross_reference(grammar, &Lines::new(checked.source.text())))?;
        }
    }
    writeln!(out, "{}: {}", escape(checked.source.name()), verdict(checked))
}

pub fn verdict(checked: &Checked) -> String {
    let tally = checked.tally();
    let Some((grammar, _)) = checked.analysed.as_ref().filter(|_| !checked.has_errors()) else {
        return tally.unwrap_or_default();
    };
    let resolvers: usize = grammar.productions.iter().map(|production| production.body.resolvers().len()).sum();
    match checked.conflict_count() {
        0 => {
            let aid =
                if resolvers > 0 { format!(", given its {}", count(resolvers, "resolver")) } else { String::new() };
            format!("{} is LL(1){aid}{}", grammar.name, tally.map(|tally| format!("; {tally}")).unwrap_or_default())
        }
        conflicts => format!("{} is not LL(1): {}", grammar.name, count(conflicts, "conflict")),
    }
}
