//! `cocor report`.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cocor_runtime::internal::{count, list};

use super::answers::{self, Answer, Purpose};
use super::arguments::{Marking, Report};
use super::examine;
use super::files::{self, File};
use super::{Status, say, shown, task};
use crate::workbench::marking::platforms::Platform;
use crate::workbench::report::html;
use crate::workbench::report::sheet::{Row, Sheet};
use crate::workbench::tasks::check::Depth;

/// The longest name of a page of feedback, in characters.
const LONGEST_NAME: usize = 50;

/// A grammar with errors gets its report too, and then the status for errors.
pub fn run(arguments: &Report, out: &mut impl Write) -> io::Result<Status> {
    let (path, is_class, overrides) =
        (&arguments.grammar, answers::is_many(&arguments.grammar), arguments.reading.overrides());
    let Some(sheet) = task::sheet(&arguments.marking, is_class, overrides)? else { return Ok(Status::Rejected) };
    let purpose =
        if sheet.is_set() || arguments.feedback.is_some() { Purpose::MarkingClass } else { Purpose::Checking };
    let answers = if is_class {
        answers::within(path, &arguments.marking, &sheet.task, purpose)?
    } else {
        vec![Answer::named(path)]
    };
    if answers.is_empty() {
        return Err(answers::none_in(path));
    }
    let rows = examine::all(&answers, &sheet.task, overrides, |_| Depth::Repaired)?;
    if let Some(error) = rows.first().and_then(examine::unread).filter(|_| !is_class) {
        return Err(error);
    }
    let title = if is_class { path.to_string_lossy() } else { rows[0].checked.source.name().into() };
    let page = html::page(&title, &sheet, &rows, is_class);
    let output: PathBuf = match &arguments.output {
        Some(output) => output.clone(),
        None if path.is_dir() => path.join("report.html"),
        None if path == Path::new("-") => path.clone(),
        None => path.with_extension("html"),
    };
    let mut files = arguments
        .feedback
        .as_ref()
        .map(|folder| feedback(&sheet, &rows, folder, &arguments.marking))
        .unwrap_or_default();
    let pages = files.len();
    match output == Path::new("-") {
        true => out.write_all(page.as_bytes())?,
        false => files.push(File { path: output.clone(), text: page }),
    }
    let grammars =
        rows.iter().map(|row| &row.checked).chain(&sheet.task.model).flat_map(|checked| checked.source.files());
    let read = grammars
        .map(|(_, file)| Path::new(file.name()))
        .chain([path.as_path()])
        .chain(arguments.marking.against.as_deref());
    let read = Vec::from_iter(read.filter_map(|path| path.canonicalize().ok()));
    if let Some(file) = files.iter().find(|file| file.path.canonicalize().is_ok_and(|path| read.contains(&path))) {
        return Err(io::Error::other(format!("{} is a grammar, so its report does not replace it", shown(&file.path))));
    }
    files::write(&files, arguments.force)?;
    if files.len() > pages {
        say(format_args!("wrote {}", shown(&output)));
    }
    arguments
        .feedback
        .iter()
        .for_each(|folder| say(format_args!("wrote {} in {}", count(pages, "page"), shown(folder))));
    task::note_doubts(&rows);
    let number = |holds: fn(&Row) -> bool| rows.iter().filter(|row| !row.is_superseded && holds(row)).count();
    let faults = [
        (number(|row| row.checked.has_errors() && !row.checked.is_missing()), "errors in ", "grammar", ""),
        (number(|row| row.marks.has_fault()), "", "wrong answer", ""),
        (number(|row| row.checked.is_missing()), "", "student", " without a grammar"),
    ];
    let faults = faults.iter().filter(|(number, ..)| *number > 0);
    let faults =
        Vec::from_iter(faults.map(|&(number, before, noun, after)| format!("{before}{}{after}", count(number, noun))));
    if faults.is_empty() {
        return Ok(Status::Fine);
    }
    say(format_args!("note: the report shows {}", list(&faults, "and")));
    Ok(Status::Rejected)
}

/// A page for each student. A name from an archive cannot lead out of `folder`, nor to another's page.
fn feedback(sheet: &Sheet, rows: &[Row], folder: &Path, marking: &Marking) -> Vec<File> {
    let mut taken = HashSet::new();
    let page = |own: &[Row]| {
        let title = own[0].student.as_deref().unwrap_or(own[0].checked.source.name());
        let plain = |c: char| if c.is_alphanumeric() || c == '-' { c } else { '_' };
        let stem = String::from_iter(title.chars().take(LONGEST_NAME).map(plain));
        let names = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}-{number}")));
        let name =
            names.into_iter().find(|name| name != "report" && taken.insert(name.to_lowercase())).unwrap_or_default();
        File { path: folder.join(name + ".html"), text: html::page(title, sheet, own, own.len() > 1) }
    };
    // Unless a platform or a flag says whose they are, two grammars in a folder may be two students'.
    let is_sure = |row: &Row| {
        marking.layout.is_some()
            || marking.depth.is_some()
            || row.checked.source.name().split(['/', '\\']).any(Platform::has_named)
    };
    rows.chunk_by(|a, b| a.student.is_some() && a.student == b.student && is_sure(a)).map(page).collect()
}
