//! A compiler for KPL, and its stack machine.

mod code;
mod machine;
mod parser;
mod symbols;

use std::path::PathBuf;
use std::process::ExitCode;

use cocor_runtime::Source;
use kit::{Console, Running, Stop};

/// Compiles a KPL program for its stack machine, and runs it.
#[derive(clap::Parser)]
#[command(
    name = "kpl",
    version,
    after_help = "Example: echo 5 | kpl queens.kpl\n\n\
        Exit status: 0 fine; 1 errors in the program; 2 wrong usage or a file error; 3 a run-time fault."
)]
struct Arguments {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// Only compile
    #[arg(long)]
    check: bool,
    /// Print the code instead of running it
    #[arg(long)]
    cod: bool,
    /// The most words on the stack
    #[arg(long, value_name = "WORDS", default_value_t = 1 << 24, value_parser = clap::value_parser!(u32).range(1..=1 << 28))]
    memory: u32,
    #[command(flatten)]
    running: Running,
}

pub fn main() -> ExitCode {
    kit::command(compile_and_run)
}

fn compile_and_run(arguments: Arguments) -> Result<(), Stop> {
    let source = Source::read(&arguments.file)?;
    let program = kit::accept(&source, parser::parse(source.text()).into_parts())?;
    if arguments.cod {
        return kit::deliver(program.to_string().as_bytes(), None, &[]);
    }
    if arguments.check {
        return Ok(());
    }
    Console::run(&source, |console| {
        machine::run(&program, &source, console, arguments.memory as usize, arguments.running)
    })
}
