//! The options of a run, and the faults that end one.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use cocor_runtime::{Diagnostic, Source, Span};

use crate::{Console, Stop, say};

#[derive(clap::Args, Clone, Copy, Default)]
pub struct Running {
    /// Show each step on standard error
    #[arg(short, long)]
    pub trace: bool,
    /// Stop the program after N steps
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
}

impl Running {
    /// Counts one more step in `steps`, if one more is allowed.
    #[inline]
    pub fn step(&self, steps: &mut u64) -> Result<(), Fault> {
        if self.max_steps == Some(*steps) {
            return Err(Fault::new("step limit reached", format!("the program is still running after {steps} steps")));
        }
        *steps += 1;
        Ok(())
    }
}

/// Why a program stopped before its end. It is boxed to keep results small.
#[derive(Debug)]
pub struct Fault(Box<Cause>);

#[derive(Debug)]
enum Cause {
    Program(Diagnostic),
    Io(io::Error),
}

impl Fault {
    #[cold]
    pub fn new(what: &str, detail: impl Display) -> Fault {
        Fault(Box::new(Cause::Program(Diagnostic::error(0..0, what).with_code("run-time").with_label(detail))))
    }

    pub fn division_by_zero() -> Fault {
        Fault::new("division by zero", "the divisor is 0")
    }

    /// Says where it happened.
    #[must_use]
    pub fn at(mut self, span: Span) -> Fault {
        if let Cause::Program(diagnostic) = &mut *self.0 {
            diagnostic.span = span;
        }
        self
    }

    #[must_use]
    pub fn with_note(mut self, note: String) -> Fault {
        if let Cause::Program(diagnostic) = &mut *self.0 {
            diagnostic.notes.extend(Some(note).filter(|note| !note.is_empty()));
        }
        self
    }
}

impl From<io::Error> for Fault {
    #[cold]
    fn from(error: io::Error) -> Fault {
        Fault(Box::new(Cause::Io(error)))
    }
}

impl Console<'_> {
    /// Runs the program in `source` on standard input and output, and shows its fault if it has one.
    pub fn run<T>(source: &Source, program: impl FnOnce(&mut Console) -> Result<T, Fault>) -> Result<T, Stop> {
        let mut console = Console::standard();
        let outcome = program(&mut console);
        match console.flush().map_err(Fault::from).and(outcome).map_err(|fault| *fault.0) {
            Ok(value) => Ok(value),
            Err(Cause::Io(error)) => {
                Err(io::Error::new(error.kind(), format!("input or output failed: {error}")).into())
            }
            Err(Cause::Program(diagnostic)) => {
                // The program may have left a line unfinished.
                say(if io::stdout().is_terminal() { "\n" } else { "" });
                source.report(&[diagnostic]);
                Err(Stop::Faulted)
            }
        }
    }
}
