//! `cocor cargo`: runs cargo, and shows rustc's diagnostics in the grammar where they belong there.

mod options;
mod origin;
mod runner;
mod source_map;
mod translator;

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::Command;

use cocor_runtime::internal::{set_colour, wants_colour};
use serde_json::Value;

use super::is_output_closed;
use options::{Format, Options, Work};
pub use runner::hand_back;
use translator::Translator;

/// Gives cargo's exit status.
pub fn run(arguments: &[OsString], out: &mut impl Write) -> io::Result<u8> {
    let options = Options::new(arguments).map_err(io::Error::other)?;
    options.colour.inspect(|&is_wanted| set_colour(is_wanted));
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(&options.before).arg(options.message_format());
    let hands_back = options.work == Work::Run && runner::install(&mut cargo, &options.after);
    // One pipe keeps cargo's summary behind the diagnostics. A program that is run needs both its streams.
    let is_merged = options.work == Work::Build && options.format == Format::Text;
    let (reader, writer) = io::pipe()?;
    if is_merged {
        cargo.stderr(writer.try_clone()?);
    }
    cargo.args(["--color", if wants_colour() { "always" } else { "never" }]);
    let spawned = cargo.args(&options.after).stdout(writer).spawn();
    drop(cargo);
    let mut child = spawned.map_err(|error| io::Error::new(error.kind(), format!("cannot run cargo: {error}")))?;
    let mut messages = BufReader::new(reader);

    let (mut translator, mut program, mut line) = (Translator::new(&options), None, Vec::new());
    while messages.read_until(b'\n', &mut line)? > 0 {
        let message = serde_json::from_slice::<Value>(&line).unwrap_or_default();
        if let Some(handed) = runner::program(&message) {
            program = Some(handed);
        } else if message["reason"].is_string() {
            let is_last = message["reason"] == "build-finished" && !is_merged && !hands_back;
            translator.take(message, out)?;
            if is_last {
                break;
            }
        } else if is_merged {
            io::stderr().write_all(&line)?;
        } else {
            out.write_all(&line).and_then(|()| out.flush())?;
        }
        line.clear();
    }
    // The rest is the program's own output, which may be a prompt without a line end.
    let mut buffer = [0; 8192];
    while let count @ 1.. = messages.read(&mut buffer)? {
        out.write_all(&buffer[..count]).and_then(|()| out.flush())?;
        if is_output_closed() {
            break;
        }
    }
    // The program then finds its own output closed.
    drop(messages);
    let status = child.wait()?;
    program.map_or(Ok(runner::code(status)), runner::start)
}
