//! Generating from a build script.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io, process};

use cocor_runtime::support::escape;
use cocor_runtime::{Source, with_stack};

use crate::checked::Checked;
use crate::limits;
use crate::plan::HostCode;

/// Generates a scanner and a parser from a build script.
///
/// For `Calc.atg` it writes `$OUT_DIR/calc.rs`: the file's name in lower case. Cargo shows the
/// grammar's warnings, and runs the script again when the grammar changes.
///
/// ```no_run
/// // In the `main` of build.rs:
/// cocor::build("Calc.atg");
/// ```
///
/// ```ignore
/// // In src/main.rs:
/// mod calc {
///     include!(concat!(env!("OUT_DIR"), "/calc.rs"));
/// }
/// ```
///
/// If the grammar has errors or cannot be read, this prints the diagnostics and ends the build
/// script with a failure.
pub fn build(grammar: impl AsRef<Path>) {
    let path = grammar.as_ref();
    println!("cargo:rerun-if-changed={}", path.to_string_lossy().replace(['\n', '\r'], " "));
    match with_stack(limits::STACK_BYTES, || generate(path)) {
        Ok(warnings) => warnings.lines().for_each(|line| println!("cargo:warning={line}")),
        Err(failure) => {
            let _ = writeln!(io::stderr(), "{failure}");
            process::exit(1);
        }
    }
}

/// Gives the warnings, or the text of the failure.
fn generate(path: &Path) -> Result<String, String> {
    let folder =
        env::var_os("OUT_DIR").ok_or("error: `cocor::build` belongs in a build script, where cargo sets OUT_DIR")?;
    let mut checked = Checked::new(Source::read(path).map_err(|error| format!("error: {error}"))?);
    let rust = checked.read_rust();
    let rendered = checked.source.render(&checked.diagnostics);
    let Some(sound) = checked.sound(HostCode::Kept) else {
        let (name, tally) = (escape(checked.source.name()), checked.tally().unwrap_or_default());
        return Err(format!("{rendered}error: could not generate a parser from {name}: {tally}"));
    };
    let emitter = sound.emitter(&rust);
    let code =
        emitter.header() + &emitter.single_file().map_err(|error| format!("error: {}", crate::emit::fault(&error)))?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let output = PathBuf::from(folder).join(format!("{stem}.rs"));
    fs::write(&output, code).map_err(|error| format!("error: cannot write {}: {error}", output.display()))?;
    Ok(rendered.trim_end().into())
}
