//! A folder to run the commands in.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::tools;

/// The scanner's sections of most test grammars.
pub const LEXICAL: &str = r"CHARACTERS letter = 'a'..'z'. digit = '0'..'9'.
TOKENS ident = letter { letter }. number = digit { digit }.
IGNORE '\t' + '\r' + '\n'";

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub fn project_file(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap().replace("\r\n", "\n")
}

/// The cases of a file in `cases/`. Each begins with a line `==== title`.
pub fn cases(name: &str) -> Vec<(String, String)> {
    let text = format!("\n{}", project_file(&format!("tests/cases/{name}")));
    let split =
        |case: &str| case.split_once('\n').map(|(title, body)| (title.to_owned(), body.trim_end().to_owned() + "\n"));
    text.split("\n==== ").skip(1).filter_map(split).collect()
}

/// Random numbers from `seed`, or from `COCOR_TEST_SEED` if that is set.
pub fn seeded(seed: u64) -> fastrand::Rng {
    fastrand::Rng::with_seed(std::env::var("COCOR_TEST_SEED").map_or(seed, |seed| seed.parse().unwrap()))
}

/// The grammar `G` with these productions, and `ident` and `number`.
pub fn grammar(productions: &str) -> String {
    format!("COMPILER G\n{LEXICAL}\nPRODUCTIONS\n{productions}\nEND G.\n")
}

#[derive(Debug, PartialEq)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn of(command: &mut Command) -> Output {
        let output = command.env("NO_COLOR", "1").output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Output {
            status: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// Standard output, of a command that must have succeeded.
    #[track_caller]
    pub fn fine(self) -> String {
        assert_eq!(self.status, 0, "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn fails(&self, status: i32, says: &str) {
        assert!(
            self.status == status && self.stderr.contains(says),
            "wanted status {status} and {says:?}, got {self:#?}"
        );
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }

    /// All that a terminal would show, and the status.
    pub fn transcript(&self) -> String {
        format!("{}{}[exit {}]\n", self.stdout, self.stderr, self.status)
    }
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        Sandbox(tempfile::tempdir().unwrap())
    }

    /// With `G.atg`.
    pub fn with(grammar: &str) -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write("G.atg", grammar);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in a folder, sorted and joined by spaces.
    pub fn list(&self, folder: &str) -> String {
        let mut names: Vec<_> = fs::read_dir(self.path(folder))
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names.join(" ")
    }

    /// A command line of words without quoting.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let name = words.next().unwrap();
        let mut command = Command::new(tools::ALL.get(name).map_or(name, String::as_str));
        command.args(words).current_dir(self.path(""));
        // Test crates share their dependencies' builds.
        command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("crates"));
        command
    }

    pub fn run(&self, line: &str) -> Output {
        Output::of(&mut self.command(line))
    }

    pub fn feed(&self, line: &str, input: impl AsRef<[u8]>) -> Output {
        self.write(".stdin", input);
        Output::of(self.command(line).stdin(File::open(self.path(".stdin")).unwrap()))
    }

    /// Makes the folder a crate that depends on the runtime. `rest` ends that dependency's table.
    pub fn become_crate(&self, name: &str, edition: u32, rest: &str) -> &Self {
        let runtime = root().join("cocor-runtime");
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = \"{edition}\"\n[workspace]\n[dependencies.cocor-runtime]\npath = {runtime:?}\n{rest}"
        );
        self.write("Cargo.toml", manifest).write("Cargo.lock", project_file("Cargo.lock"))
    }
}
