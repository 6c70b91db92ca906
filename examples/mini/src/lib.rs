//! An interpreter and two compilers for mini, and an assembler and a simulator for the MVM.

mod language;
mod literals;
mod mvm;

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::process::ExitCode;

use cocor_runtime::Source;
use kit::{Console, Running, Stop};

use language::{interpreter, one_pass, syntax, tree_compiler};
use mvm::{assembler, load, simulator};

/// Runs and compiles mini, and assembles and simulates programs for the Mini Virtual Machine.
///
/// A FILE of `-` is standard input.
#[derive(clap::Parser)]
#[command(
    name = "mini",
    version,
    after_help = "Example: mini compile p.m -o p.mvm && mini asm p.mvm -o p.sim && mini sim p.sim\n\n\
        Exit status: 0 fine; 1 errors in the program; 2 wrong usage or a file error; 3 a run-time fault."
)]
enum Command {
    /// Interpret a mini program
    Run {
        file: PathBuf,
        #[command(flatten)]
        running: Running,
    },
    /// Compile a mini program to assembler text
    Compile {
        file: PathBuf,
        /// Where to write it [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// Compile from a syntax tree, instead of in one pass
        #[arg(long)]
        tree: bool,
    },
    /// Assemble text to a load file
    Asm {
        file: PathBuf,
        /// Where to write it [default: standard output, unless that gets a listing or a run]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// Print each line beside its address and its bytes
        #[arg(short, long)]
        listing: bool,
        /// Then run it, with a trace
        #[arg(short = 'x', long)]
        execute: bool,
    },
    /// Run a load file
    Sim {
        file: PathBuf,
        #[command(flatten)]
        options: Simulation,
    },
}

#[derive(clap::Args)]
struct Simulation {
    /// Show what is loaded, on standard error
    #[arg(short, long)]
    loads: bool,
    /// Count the instructions that were run
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    running: Running,
}

pub fn main() -> ExitCode {
    kit::command(carry_out)
}

fn carry_out(command: Command) -> Result<(), Stop> {
    match command {
        Command::Run { file, running } => {
            let source = Source::read(file)?;
            let tree = kit::accept(&source, syntax::read(source.text()))?;
            Console::run(&source, |console| interpreter::run(tree.root(), &source, console, running))
        }
        Command::Compile { file, output, tree } => {
            let source = Source::read(&file)?;
            let compile = if tree { tree_compiler::compile } else { one_pass::compile };
            kit::deliver(kit::accept(&source, compile(source.text()))?.as_bytes(), output.as_deref(), &[file])
        }
        Command::Asm { file, output, listing, execute } => {
            let object = assembler::assemble(&file)?;
            if output.is_some() || !listing && !execute {
                kit::deliver(object.load_file.as_bytes(), output.as_deref(), &object.inputs)?;
            }
            if listing {
                kit::deliver(object.listing.as_bytes(), None, &[])?;
            }
            if execute {
                let options =
                    Simulation { loads: false, verbose: true, running: Running { trace: true, max_steps: None } };
                simulate(&Source::new("<load file>", object.load_file), options)?;
            }
            Ok(())
        }
        Command::Sim { file, options } => simulate(&Source::read(file)?, options),
    }
}

fn simulate(source: &Source, options: Simulation) -> Result<(), Stop> {
    let mut image = kit::accept(source, load::load(source.text()))?;
    for line in source.text().lines().filter(|_| options.loads) {
        if let [address, rest @ ..] = &Vec::from_iter(line.split_whitespace())[..] {
            kit::say(&format!("Load address {address} {}\n", rest.concat()));
        }
    }
    let steps = Console::run(source, |console| simulator::run(&mut image, console, options.running))?;
    // The program may have left a line unfinished.
    let gap = if io::stdout().is_terminal() && !options.running.trace { "\n" } else { "" };
    kit::say(&format!("{gap}-- Halted --\n"));
    if options.verbose {
        kit::say(&format!("instructions run: {steps}\n"));
    }
    Ok(())
}
