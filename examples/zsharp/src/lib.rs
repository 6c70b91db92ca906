//! A compiler from Z# to a subset of CIL, and a machine that runs it.

mod cil;
mod heap;
mod il;
mod machine;
mod parser;
mod symbols;

use std::path::PathBuf;
use std::process::ExitCode;

use cocor_runtime::Source;
use kit::{Console, Running, Stop};

/// Compiles a Z# program to CIL, and runs it.
#[derive(clap::Parser)]
#[command(
    name = "zsharp",
    version,
    after_help = "Example: zsharp p.zs --emit il -o p.il && ilasm p.il && mono p.exe\n\n\
        Exit status: 0 fine; 1 errors in the program; 2 wrong usage or a file error; 3 a run-time fault."
)]
struct Arguments {
    /// The program, or `-` for standard input
    file: PathBuf,
    /// Only compile
    #[arg(long)]
    check: bool,
    /// Write the code instead of running it
    #[arg(long, value_name = "FORM")]
    emit: Option<Form>,
    /// Where to write it [default: standard output]
    #[arg(short, long, value_name = "FILE", requires = "emit")]
    output: Option<PathBuf>,
    /// The most words on the stack, and on the heap
    #[arg(long, value_name = "WORDS", default_value_t = 1 << 25, value_parser = clap::value_parser!(u32).range(1..=1 << 30))]
    memory: u32,
    #[command(flatten)]
    running: Running,
}

#[derive(clap::ValueEnum, Clone)]
enum Form {
    /// Text for `ilasm`
    Il,
}

pub fn main() -> ExitCode {
    kit::command(compile_and_run)
}

fn compile_and_run(Arguments { file, check, emit, output, memory, running }: Arguments) -> Result<(), Stop> {
    let source = Source::read(&file)?;
    let program = kit::accept(&source, parser::parse(source.text()).into_parts())?;
    match emit {
        _ if check => Ok(()),
        Some(Form::Il) => kit::deliver(il::text(&program).as_bytes(), output.as_deref(), &[file]),
        None => Console::run(&source, |console| machine::run(&program, &source, console, memory as usize, running)),
    }
}
