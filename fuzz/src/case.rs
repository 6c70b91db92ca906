//! Runs cocor's command lines in a temporary folder, and catches what they print.
//!
//! The file `transcript` there has the files, the commands and their output so far. A panic prints it, and after any
//! failure the folder stays as it was.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, panic, process};

use rustix::stdio::{dup2_stderr, dup2_stdout};
use serde_json::Value;

static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| env::temp_dir().join(format!("cocor-fuzz-{}", process::id())));

/// The standard output and error that the process began with.
static STREAMS: LazyLock<[OwnedFd; 2]> = LazyLock::new(|| {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        restore_streams();
        eprintln!("{}", read("transcript"));
        record(panic);
        abort(panic);
    }));
    [io::stdout().as_fd().try_clone_to_owned().unwrap(), io::stderr().as_fd().try_clone_to_owned().unwrap()]
});

/// The status for wrong usage, and for a file that cannot be read.
const REFUSED: u8 = 2;

/// The files of one input of the fuzzer.
pub struct Case(());

pub struct Output {
    pub status: u8,
    pub stdout: String,
    pub stderr: String,
}

impl Case {
    pub fn with(name: &str, bytes: impl AsRef<[u8]>) -> Case {
        LazyLock::force(&STREAMS);
        fs::create_dir_all(&*FOLDER).unwrap();
        let case = Case(());
        case.write(name, bytes);
        case
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        record(format_args!("$ cat {name}\n{}", str::from_utf8(bytes.as_ref()).unwrap_or("(not UTF-8)")));
        fs::write(FOLDER.join(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(FOLDER.join(name)).unwrap()
    }

    /// Each word with a period in it is a file of this case. The command may find faults, but must not refuse to work.
    pub fn run(&self, line: &str) -> Output {
        let output = self.run_or_refuse(line);
        assert!(matches!(output.status, 0 | 1), "the command is refused");
        output
    }

    /// The same for a file or an option that may be unfit. A refusal must give its reason.
    pub fn run_or_refuse(&self, line: &str) -> Output {
        record(format_args!("$ {line}"));
        let word = |word: &str| if word.contains('.') { FOLDER.join(word).into() } else { word.into() };
        dup2_stdout(File::create(FOLDER.join("stdout")).unwrap()).unwrap();
        dup2_stderr(File::create(FOLDER.join("stderr")).unwrap()).unwrap();
        let status = cocor::cli::run(line.split_whitespace().map(word).collect());
        restore_streams();
        let (stdout, stderr) = (read("stdout"), read("stderr"));
        record(format_args!("{stdout:.2000}{stderr:.2000}(status {status})"));
        match status {
            0 | 1 => {}
            REFUSED => assert!(stderr.contains("error: "), "a refusal has no reason"),
            _ => panic!("there is no such status"),
        }
        Output { status, stdout, stderr }
    }
}

impl Drop for Case {
    fn drop(&mut self) {
        fs::remove_dir_all(&*FOLDER).unwrap();
    }
}

impl Output {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).expect("the output should be JSON")
    }

    /// The codes of the diagnostics in the JSON.
    pub fn codes(&self) -> Vec<String> {
        let json = self.json();
        let diagnostics = json["diagnostics"].as_array().unwrap();
        diagnostics.iter().map(|diagnostic| diagnostic["code"].as_str().unwrap().to_owned()).collect()
    }
}

fn restore_streams() {
    dup2_stdout(&STREAMS[0]).unwrap();
    dup2_stderr(&STREAMS[1]).unwrap();
}

fn record(line: impl Display) {
    if let Ok(mut transcript) = File::options().create(true).append(true).open(FOLDER.join("transcript")) {
        let _ = transcript.write_all(format!("{line}\n").as_bytes());
    }
}

fn read(name: &str) -> String {
    String::from_utf8_lossy(&fs::read(FOLDER.join(name)).unwrap_or_default()).into_owned()
}
