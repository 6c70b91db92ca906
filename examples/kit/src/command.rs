//! The edge of a command: its arguments, its output and its exit status.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use cocor_runtime::{Diagnostic, Source, escape, with_stack};

/// How much stack a parser may use. What walks its tree gets as much again.
const STACK: usize = 32 << 20;

/// Why a command ends early.
#[derive(Debug)]
pub enum Stop {
    /// The program has errors, which have been shown.
    Rejected,
    Io(io::Error),
    /// The program had a run-time fault, which has been shown.
    Faulted,
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        Stop::Io(error)
    }
}

/// The whole of a `main`.
pub fn command<A: clap::Parser + Send>(work: fn(A) -> Result<(), Stop>) -> ExitCode {
    let arguments = A::parse();
    ExitCode::from(match with_stack(STACK, || work(arguments)) {
        Ok(()) => 0,
        Err(Stop::Rejected) => 1,
        Err(Stop::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(Stop::Io(error)) => {
            say(&format!("error: {error}\n"));
            2
        }
        Err(Stop::Faulted) => 3,
    })
}

/// Shows the diagnostics, and gives the value if none of them is an error.
pub fn accept<T>(source: &Source, (value, diagnostics): (T, Vec<Diagnostic>)) -> Result<T, Stop> {
    source.report(&diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) { Err(Stop::Rejected) } else { Ok(value) }
}

/// Writes a result to `output`, or else to standard output, and never over one of its `inputs`.
pub fn deliver(bytes: &[u8], output: Option<&Path>, inputs: &[PathBuf]) -> Result<(), Stop> {
    let Some(output) = output.filter(|path| *path != Path::new("-")) else {
        let mut stdout = io::stdout();
        let shown = stdout.is_terminal().then(|| harmless(&String::from_utf8_lossy(bytes)));
        return Ok(stdout.write_all(shown.as_ref().map_or(bytes, String::as_bytes)).and_then(|()| stdout.flush())?);
    };
    let is_output = |input: &PathBuf| input.canonicalize().is_ok_and(|input| output.canonicalize().ok() == Some(input));
    if inputs.iter().any(is_output) {
        let name = escape(&output.to_string_lossy());
        return Err(io::Error::other(format!("{name} is an input, so the output does not replace it")).into());
    }
    Ok(cocor_runtime::save(output, bytes)?)
}

/// `text` with its layout, but nothing that could steer a terminal.
fn harmless(text: &str) -> String {
    let line = |line: &str| Vec::from_iter(line.split('\t').map(escape)).join("\t") + "\n";
    text.lines().map(line).collect()
}

/// Writes to standard error. There is nowhere to report it if that fails.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
