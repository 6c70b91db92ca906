//! `cocor fmt`.

use std::io::{self, Write};
use std::path::Path;

use cocor_runtime::{Source, escape, save};

use super::arguments::Fmt;
use super::{Status, fail, print_text, say};
use crate::workbench::format::{Refusal, format};

/// A file that cannot be laid out stops no other.
pub fn run(arguments: &Fmt, out: &mut impl Write) -> Status {
    let each =
        arguments.files.iter().map(|path| lay_out(path, arguments.check, out).unwrap_or_else(|error| fail(&error)));
    each.fold(Status::Fine, Status::max)
}

fn lay_out(path: &Path, is_check: bool, out: &mut impl Write) -> io::Result<Status> {
    let source = Source::read(path)?;
    let name = escape(source.name());
    match format(source.text()) {
        Err(Refusal(reason, errors)) => {
            source.report(&errors);
            say(format_args!("error: {name} is left as it is: {reason}"));
            return Ok(Status::Rejected);
        }
        Ok(text) if is_check && text != source.text() => {
            let line = 1 + text.lines().zip(source.text().lines()).take_while(|(new, old)| new == old).count();
            say(format_args!("error: {name}:{line} is not laid out as `cocor fmt` would"));
            return Ok(Status::Rejected);
        }
        Ok(_) if is_check => {}
        Ok(text) if path == Path::new("-") => print_text(&text, source.line_end(), out)?,
        Ok(text) if text != source.text() => save(path, source.encode(&text)?)?,
        Ok(_) => {}
    }
    Ok(Status::Fine)
}
