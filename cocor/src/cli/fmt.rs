//! `cocor fmt`.

use std::io::{self, Write};
use std::path::Path;

use cocor_runtime::support::escape;
use cocor_runtime::{Diagnostic, Source, save};

use super::arguments::Fmt;
use super::{Status, fail, print_text, say};
use crate::grammar::Notation;
use crate::{format, read};

/// A file that cannot be laid out stops no other.
pub fn run(arguments: &Fmt, out: &mut impl Write) -> Status {
    let each =
        arguments.files.iter().map(|path| lay_out(path, arguments.check, out).unwrap_or_else(|error| fail(&error)));
    each.fold(Status::Fine, Status::max)
}

fn lay_out(path: &Path, is_check: bool, out: &mut impl Write) -> io::Result<Status> {
    let source = Source::read(path)?;
    let (name, (grammar, diagnostics)) = (escape(source.name()), read::read(source.text()));
    let is_in_the_way = |found: &Diagnostic| found.is_error() && (grammar.is_none() || found.code == "syntax");
    let errors: Vec<Diagnostic> = diagnostics.into_iter().filter(is_in_the_way).collect();
    let formatted = match grammar.map(|grammar| grammar.notation) {
        Some(Notation::Cocol) if errors.is_empty() => {
            format::format(source.text()).ok_or("in another layout it would be read differently")
        }
        Some(Notation::Cocol) | None => Err("it has syntax errors"),
        Some(_) => Err("only Cocol is laid out, and `cocor fix` converts to that"),
    };
    match formatted {
        Err(reason) => {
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
        Ok(text) if path == Path::new("-") => print_text(&text, out)?,
        Ok(text) if text != source.text() => save(path, source.encode(&text)?)?,
        Ok(_) => {}
    }
    Ok(Status::Fine)
}
