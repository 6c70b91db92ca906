//! Small programs, each with what it must print. Add one for each thing that you add to the language or the machine.

use std::io::Write;
use std::process::{Command, Stdio};

const PARVA: &str = env!("CARGO_BIN_EXE_parva");
const PVMASM: &str = env!("CARGO_BIN_EXE_pvmasm");

/// The output of `program`, and then any errors.
fn run(command: &str, program: &str) -> String {
    let mut command = Command::new(command);
    command.arg("-").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn parva_multiplies() {
    assert_eq!(run(PARVA, "void main() { write(6 * 7); }"), " 42");
}

#[test]
fn parva_checks_types() {
    let output = run(PARVA, "void main() { int n = true; }");
    assert!(output.starts_with("error"), "{output}");
}

#[test]
fn the_assembler_multiplies() {
    assert_eq!(run(PVMASM, "LDC 6\nLDC 7\nMUL\nPRNI\nHALT\n"), " 42");
}
