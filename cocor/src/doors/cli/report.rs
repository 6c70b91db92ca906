//! `cocor report`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::arguments::Report;
use super::examine::{self, Depth};
use super::files::{self, File};
use super::{Status, folder, say, shown};
use crate::workbench::report::html;

/// A grammar with errors gets its report too, and then the status for errors.
pub fn run(arguments: &Report, out: &mut impl Write) -> io::Result<Status> {
    let (path, is_class) = (&arguments.grammar, arguments.grammar.is_dir());
    let paths = if is_class { folder::grammars(path, &[])? } else { vec![path.clone()] };
    let rows = examine::all(&paths, |path| examine::one(path, Depth::Repaired, arguments.reading.overrides()))?;
    if let Some(error) = rows.first().and_then(examine::unread).filter(|_| !is_class) {
        return Err(error);
    }
    let page = html::page(
        &if is_class { path.to_string_lossy() } else { rows[0].checked.source.name().into() },
        &rows,
        is_class,
    );
    let output: PathBuf = match &arguments.output {
        Some(output) => output.clone(),
        None if is_class => path.join("report.html"),
        None if path == Path::new("-") => path.clone(),
        None => path.with_extension("html"),
    };
    if output == Path::new("-") {
        out.write_all(page.as_bytes())?;
    } else if output
        .canonicalize()
        .is_ok_and(|output| paths.iter().any(|path| path.canonicalize().ok().as_ref() == Some(&output)))
    {
        return Err(io::Error::other(format!("{} is a grammar, so its report does not replace it", shown(&output))));
    } else {
        files::write(&[File { path: output.clone(), text: page }], arguments.force)?;
        say(format_args!("wrote {}", shown(&output)));
    }
    let broken = rows.iter().filter(|row| row.checked.has_errors()).count();
    if broken > 0 {
        say(format_args!("error: the report shows errors in {}", cocor_runtime::internal::count(broken, "grammar")));
    }
    Ok(if broken > 0 { Status::Rejected } else { Status::Fine })
}
