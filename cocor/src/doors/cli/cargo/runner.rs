//! Gives the program of `cocor cargo run` the terminal.
//!
//! Cargo's messages need its standard output, which the program would inherit. So cocor names itself as the
//! program's runner. As that, it only hands the command line and the environment back. Then it starts the program
//! itself, and watches its standard error for panics.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::{env, fs};

use serde_json::{Value, json};

use super::relay::{self, Filter, Stream};

const REASON: &str = "cocor-program";

/// Tells whether it did. A runner of the user's own is left in place.
pub fn install(cargo: &mut Command, arguments: &[OsString]) -> bool {
    let own = env::current_exe().ok().and_then(|path| path.into_os_string().into_string().ok());
    let own = own.filter(|_| !may_have_runner(arguments));
    // A JSON array of strings is also one in TOML.
    own.map(|own| cargo.arg("--config").arg(format!("target.'cfg(all())'.runner={}", json!([own, "runner"])))).is_some()
}

fn may_have_runner(arguments: &[OsString]) -> bool {
    let here = env::current_dir().unwrap_or_default();
    let home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
    let folders = here.ancestors().map(|folder| folder.join(".cargo")).chain(home);
    let mut settings = folders.flat_map(|folder| ["config.toml", "config"].map(|name| folder.join(name)));
    settings.any(|path| fs::read_to_string(path).is_ok_and(|text| text.contains("runner")))
        || env::vars_os().any(|(name, _)| {
            name.to_str().is_some_and(|name| name.starts_with("CARGO_TARGET_") && name.ends_with("_RUNNER"))
        })
        || arguments.iter().take_while(|word| *word != "--").any(|word| word.to_string_lossy().starts_with("--config"))
}

/// What cocor does as the runner of the program with this command line.
pub fn hand_back(words: &[OsString], out: &mut impl Write) -> io::Result<()> {
    let environment = Vec::from_iter(env::vars_os());
    writeln!(out, "{}", json!({ "reason": REASON, "words": words, "environment": environment }))
}

/// The program, if `message` hands one back.
pub fn program(message: &Value) -> Option<Command> {
    let message = Some(message).filter(|message| message["reason"] == REASON)?;
    let words: Vec<OsString> = serde_json::from_value(message["words"].clone()).ok()?;
    let environment: Vec<(OsString, OsString)> = serde_json::from_value(message["environment"].clone()).ok()?;
    let mut program = Command::new(words.first()?);
    program.args(&words[1..]).env_clear().envs(environment);
    Some(program)
}

pub fn start(mut program: Command, filter: &mut impl Filter, out: &mut impl Write) -> io::Result<u8> {
    let (reader, [error, output]) = relay::channel()?;
    let stream = if relay::are_joined() { Stream::Output } else { Stream::Error };
    program.stderr(error).stdout(Some(output).filter(|_| stream == Stream::Output).unwrap_or(Stdio::inherit()));
    // Ctrl-C reaches the program too, which decides what it means.
    signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::default())?;
    let spawned = program.spawn();
    drop(program);
    let mut child =
        spawned.map_err(|error| io::Error::new(error.kind(), format!("cannot run the program: {error}")))?;
    relay::relay(vec![(stream, reader)], filter, out)?;
    child.wait().map(code)
}

/// The status as a shell shows it.
pub fn code(status: ExitStatus) -> u8 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + signal as u8;
    }
    status.code().and_then(|code| u8::try_from(code).ok()).unwrap_or(101)
}
