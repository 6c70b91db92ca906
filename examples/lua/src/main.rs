//! `lua-check FILE…` checks files. Without any, it is a REPL.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use cocor_runtime::{Diagnostic, Source};

fn run() -> io::Result<bool> {
    let (paths, mut is_fine) = (Vec::from_iter(std::env::args_os().skip(1)), true);
    if paths.is_empty() {
        lua_check::repl::run(io::stdin().lock(), &mut io::stdout(), io::stdin().is_terminal())?;
    }
    for path in paths {
        let source = Source::read(path)?;
        let parsed = lua_check::syntax::parse(source.text());
        let diagnostics = if parsed.is_ok() { lua_check::check(&parsed.tree) } else { parsed.diagnostics };
        source.report(&diagnostics);
        is_fine &= !diagnostics.iter().any(Diagnostic::is_error);
    }
    Ok(is_fine)
}

fn main() -> ExitCode {
    run().map(|is_fine| ExitCode::from(u8::from(!is_fine))).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}
