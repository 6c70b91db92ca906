//! Generating from a build script.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io, process};

use cocor_runtime::support::escape;
use cocor_runtime::{Source, with_stack};

use crate::checked::Checked;
use crate::emit::Shape;
use crate::limits;
use crate::plan::{HostCode, Options};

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
    Builder::new(grammar).build();
}

/// [`build`] with options.
///
/// ```no_run
/// cocor::Builder::new("Json.atg").tree(true).build();
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is generated until `build` is called"]
pub struct Builder {
    grammar: PathBuf,
    builds_tree: bool,
}

impl Builder {
    /// Will generate from the grammar at this path.
    pub fn new(grammar: impl AsRef<Path>) -> Builder {
        Builder { grammar: grammar.as_ref().into(), builds_tree: false }
    }

    /// Whether the parser also returns a syntax tree. The pragma `$tree=true` asks for one too.
    pub fn tree(self, builds_tree: bool) -> Builder {
        Builder { builds_tree, ..self }
    }

    /// Generates, as [`build`] describes.
    pub fn build(self) {
        run(&self.grammar, self.builds_tree);
    }
}

fn run(path: &Path, builds_tree: bool) {
    println!("cargo:rerun-if-changed={}", path.to_string_lossy().replace(['\n', '\r'], " "));
    match with_stack(limits::STACK_BYTES, || generate(path, builds_tree)) {
        Ok(warnings) => warnings.lines().for_each(|line| println!("cargo:warning={line}")),
        Err(failure) => {
            let _ = writeln!(io::stderr(), "{failure}");
            process::exit(1);
        }
    }
}

/// Gives the warnings, or the text of the failure.
fn generate(path: &Path, builds_tree: bool) -> Result<String, String> {
    let folder =
        env::var_os("OUT_DIR").ok_or("error: `cocor::build` belongs in a build script, where cargo sets OUT_DIR")?;
    let mut checked = Checked::new(Source::read(path).map_err(|error| format!("error: {error}"))?);
    let rust = checked.read_rust();
    let rendered = checked.source.render(&checked.diagnostics);
    let Some(sound) =
        checked.sound(Options { host_code: HostCode::Kept, builds_tree: builds_tree || checked.wants_tree() })
    else {
        let (name, tally) = (escape(checked.source.name()), checked.tally().unwrap_or_default());
        return Err(format!("{rendered}error: could not generate a parser from {name}: {tally}"));
    };
    let emitter = sound.emitter(&rust);
    let code = emitter.header()
        + &emitter.file(Shape::SingleFile).map_err(|error| format!("error: {}", crate::emit::fault(&error)))?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let output = PathBuf::from(folder).join(format!("{stem}.rs"));
    fs::write(&output, code).map_err(|error| format!("error: cannot write {}: {error}", output.display()))?;
    Ok(rendered.trim_end().into())
}
