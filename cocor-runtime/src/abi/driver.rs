//! The stock driver: parses the file that the command line names, and reports.

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::{self, ExitCode};
use std::string::String;
use std::vec::Vec;
use std::{env, format, panic};

use crate::text::{escape, quote};
use crate::{Diagnostic, Source, with_stack};

/// How much stack a parser gets from a driver.
pub const DRIVER_STACK: usize = 32 << 20;

/// The line ends that a grammar's tokens are written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineEnds {
    pub text: &'static str,
    /// Whether a line end is a token that can close a sentence.
    pub closes_input: bool,
}

impl LineEnds {
    pub const fn new(text: &'static str, closes_input: bool) -> LineEnds {
        LineEnds { text, closes_input }
    }

    /// Rewrites a decoded file so that it parses alike however it was saved.
    ///
    /// Where a line end can close a sentence, a file that lacks its last one is given it. But a file is left as it is if it
    /// is a sentence without, or if the supplied line end would be its first error. `first_error` gives the offset at
    /// which a text is first refused, and is asked only about such a file.
    pub fn adapt(self, file: Source, mut first_error: impl FnMut(&str) -> Option<usize>) -> Source {
        let lacks_last = self.closes_input && !file.text().is_empty() && !file.text().ends_with('\n');
        let open =
            if self.text == "\n" { file } else { Source::new(file.name(), file.text().replace('\n', self.text)) };
        if !lacks_last || first_error(open.text()).is_none() {
            return open;
        }
        let closed = Source::new(open.name(), String::from(open.text()) + self.text);
        let supplied = open.text().len()..closed.text().len();
        if first_error(closed.text()).is_some_and(|offset| supplied.contains(&offset)) { open } else { closed }
    }
}

/// The whole of a stock `main`. For `first_error`, see [`LineEnds::adapt`].
pub fn drive(
    grammar: &str,
    line_ends: LineEnds,
    first_error: fn(&str) -> Option<usize>,
    parse: fn(&str) -> Vec<Diagnostic>,
) -> ExitCode {
    let mut arguments = env::args_os().map(|argument| (argument.to_string_lossy().into_owned(), argument));
    let program = escape(&arguments.next().unwrap_or_default().0);
    let usage = format!("Usage: {program} [FILE]\n\nParses FILE, or standard input, as {grammar}.");
    let path: OsString = match (arguments.next(), arguments.next()) {
        (None, _) => "-".into(),
        (Some((flag, _)), _) if flag == "-h" || flag == "--help" => {
            let _ = writeln!(io::stdout(), "{usage}");
            return ExitCode::SUCCESS;
        }
        (Some((flag, _)), _) if flag.starts_with('-') && flag != "-" => {
            return fail(format!("unknown option {}\n\n{usage}", quote(&flag)));
        }
        (Some((_, path)), None) => path,
        (Some(_), Some((extra, _))) => return fail(format!("unexpected argument {}\n\n{usage}", quote(&extra))),
    };
    let source = match Source::read(path) {
        Ok(source) => line_ends.adapt(source, first_error),
        Err(error) => return fail(format!("{error}")),
    };
    end_quietly_on_a_closed_pipe();
    let diagnostics = with_stack(DRIVER_STACK, || parse(source.text()));
    let _ = io::stdout().flush();
    source.report(&diagnostics);
    ExitCode::from(u8::from(diagnostics.iter().any(Diagnostic::is_error)))
}

fn fail(message: String) -> ExitCode {
    let _ = writeln!(io::stderr(), "error: {message}");
    ExitCode::from(2)
}

/// Actions print with `println!`, which panics when the reader has gone, as `head` does.
fn end_quietly_on_a_closed_pipe() {
    let usual = panic::take_hook();
    panic::set_hook(std::boxed::Box::new(move |info| {
        let message = info.payload().downcast_ref::<String>().map_or("", String::as_str);
        if message.starts_with("failed printing to stdout") && message.contains("pipe") {
            process::exit(0);
        }
        usual(info);
    }));
}
