//! `cocor cargo`: runs cargo, and shows rustc's diagnostics and a program's panics in the grammar where they belong there.

mod message;
mod options;
mod origin;
mod panics;
mod relay;
mod runner;
mod source_map;
mod translator;

use std::ffi::OsString;
use std::io::{self, Write};
use std::process::Command;

use cocor_runtime::internal::{set_colour, wants_colour};
use serde_json::Value;

use options::{Format, Options, Work};
use relay::{Filter, Passed, Reader, Stream};
pub use runner::hand_back;
use translator::Translator;

/// Gives cargo's exit status.
pub fn run(arguments: &[OsString], out: &mut impl Write) -> io::Result<u8> {
    let options = Options::new(arguments).map_err(io::Error::other)?;
    options.colour.inspect(|&is_wanted| set_colour(is_wanted));
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(&options.before).arg(options.message_format());
    let hands_back = options.work == Work::Run && runner::install(&mut cargo, &options.after);
    // One pipe keeps cargo's summary behind the diagnostics. Tests and programs need both their streams, unless those meet anyway.
    let is_merged =
        options.format == Format::Text && (options.work == Work::Build || hands_back || relay::are_joined());
    let (reader, writer) = io::pipe()?;
    let mut readers: Vec<(Stream, Reader)> = vec![(Stream::Output, Box::new(reader))];
    if is_merged {
        cargo.stderr(writer.try_clone()?);
    } else {
        let (reader, writer) = io::pipe()?;
        cargo.stderr(writer);
        readers.push((Stream::Error, Box::new(reader)));
    }
    cargo.args(["--color", if wants_colour() { "always" } else { "never" }]);
    let spawned = cargo.args(&options.after).stdout(writer).spawn();
    drop(cargo);
    let mut child = spawned.map_err(|error| io::Error::new(error.kind(), format!("cannot run cargo: {error}")))?;

    let runs_itself = options.work != Work::Build && !hands_back;
    let mut output =
        CargoOutput { translator: Translator::new(&options), is_merged, runs_itself, is_running: false, program: None };
    relay::relay(readers, &mut output, out)?;
    let status = child.wait()?;
    match output.program {
        Some(program) => runner::start(program, &mut output.translator.origins, out),
        None => Ok(runner::code(status)),
    }
}

/// Cargo's messages in JSON, with its text between them, and then what it runs.
struct CargoOutput<'a> {
    translator: Translator<'a>,
    is_merged: bool,
    /// Whether cargo runs tests or a program after the build, and whether it has come to that.
    runs_itself: bool,
    is_running: bool,
    /// The one that it has handed back instead.
    program: Option<Command>,
}

impl Filter for CargoOutput<'_> {
    fn pass(&mut self, stream: Stream, line: &[u8], passed: &mut Passed) -> io::Result<()> {
        let message = if self.is_running { Value::Null } else { serde_json::from_slice(line).unwrap_or_default() };
        if let Some(program) = runner::program(&message) {
            self.program = Some(program);
            return Ok(());
        }
        if !message["reason"].is_string() {
            let is_cargos = self.is_merged && !self.is_running;
            return self.translator.origins.pass(if is_cargos { Stream::Error } else { stream }, line, passed);
        }
        self.is_running = self.runs_itself && message["reason"] == "build-finished";
        // A note about a stale parser goes straight to standard error.
        passed.flush()?;
        self.translator.take(message).map_or(Ok(()), |(stream, text)| passed.write(stream, text.as_bytes()))
    }

    fn needs_whole(&self) -> bool {
        !self.is_running
    }
}
