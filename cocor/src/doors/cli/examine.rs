//! Reads and examines grammars, many of them at once.

use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use cocor_runtime::{Diagnostic, Source, escape};

use super::answers::Answer;
use super::handed_in::Text;
use super::{load, workers};
use crate::generator::checked::{Checked, Overrides};
use crate::workbench::marking::Task;
use crate::workbench::report::sheet::Row;
use crate::workbench::tasks::check::{self, Depth};

/// On all cores, with a bar on the terminal. A fault of cocor's own ends only the file that brings it out.
pub fn all(
    answers: &[Answer],
    task: &Task,
    overrides: Overrides,
    depth: impl Fn(&Answer) -> Depth + Sync,
) -> io::Result<Vec<Row>> {
    let examine = |answer: &Answer| {
        let start = Instant::now();
        let row = one(answer, task, overrides, depth(answer));
        Row { seconds: start.elapsed().as_secs_f64(), ..row }
    };
    if let [answer] = answers {
        return Ok(vec![examine(answer)]);
    }
    let guarded = |answer: &Answer| {
        catch_unwind(AssertUnwindSafe(|| examine(answer))).unwrap_or_else(|_| {
            failure(answer, "io", &format!("cocor failed on {}, by a fault of its own", escape(&answer.name)))
        })
    };
    let mut rows = Vec::new();
    workers::for_each(answers, "checking", guarded, |_, row| {
        rows.push(row);
        Ok(())
    })?;
    Ok(rows)
}

fn one(answer: &Answer, task: &Task, overrides: Overrides, depth: Depth) -> Row {
    let checked = match &answer.text {
        // A student's answer that includes anything is in memory.
        Text::File(path) if answer.student.is_some() => {
            Source::read(path).map(|source| Checked::with(source, overrides))
        }
        Text::File(path) => load(path, overrides),
        Text::InMemory(source) => Ok(Checked::with(source.clone(), overrides)),
        Text::Missing(reason) => return failure(answer, "no-grammar", reason),
    };
    match checked {
        Ok(checked) => whose(check::examine(checked, task, depth), answer),
        Err(error) => failure(answer, "io", &error),
    }
}

fn failure(answer: &Answer, code: &'static str, error: &dyn Display) -> Row {
    let (source, diagnostics) = (Source::new(&answer.name, ""), vec![Diagnostic::error(0..0, error).with_code(code)]);
    let checked = Checked { source, analysed: None, automaton: None, diagnostics };
    whose(Row::new(checked), answer)
}

fn whose(row: Row, answer: &Answer) -> Row {
    Row { student: answer.student.clone(), is_superseded: answer.is_superseded, ..row }
}

/// Why the file could not be read, if it could not.
pub fn unread(row: &Row) -> Option<io::Error> {
    row.checked
        .diagnostics
        .iter()
        .find(|diagnostic| diagnostic.code == "io")
        .map(|error| io::Error::other(error.message.clone()))
}
