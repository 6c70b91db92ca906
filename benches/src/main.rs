//! Measures cocor beside its peers, after checking that they agree, and prints Markdown tables.

mod choices;
mod client;
mod editing;
mod grammars;
mod inputs;
mod json;
mod languages;
mod lexers;
mod measure;
mod parsing;
mod parva;
mod recovery;

mod generated {
    macro_rules! include_parsers {
        ($($name:ident)*) => {
            $(pub mod $name { include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs")); })*
        };
    }
    include_parsers!(json json_tree c words query looking peeking levels productions);
    include_parsers!(lua lua_acting toml toml_acting python python_acting java java_acting javascript javascript_acting);
    include_parsers!(javascript_draft javascript_draft_acting javascript_by_lines javascript_by_lines_acting);
    #[cfg(java_draft)]
    include_parsers!(java_draft java_draft_acting);
}

use std::path::PathBuf;

use clap::{Parser, ValueEnum};

/// Measures cocor beside its peers.
#[derive(Parser)]
struct Arguments {
    /// What to measure [default: everything]
    parts: Vec<Part>,
    /// A folder with in.json, in.c, or files in one of the five languages, in place of seeded inputs; may be repeated
    #[arg(long, value_name = "DIR")]
    inputs: Vec<PathBuf>,
    /// A folder with sieve, fib and queens as .pav and .lua, in place of programs/
    #[arg(long, value_name = "DIR")]
    programs: Option<PathBuf>,
    /// A large grammar, in place of a generated one
    #[arg(long, value_name = "FILE")]
    grammar: Option<PathBuf>,
}

/// In the order in which they run. `Scale` changes the allocator for good, so it comes after those that this would favour.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    Scan,
    Validate,
    Choose,
    Languages,
    Ast,
    Typing,
    Serve,
    Unclosed,
    Scale,
    Cost,
    Recover,
    Check,
    Edit,
    Build,
    Run,
    Compile,
}

fn main() {
    let Arguments { parts, inputs, programs, grammar } = Arguments::parse();
    for part in Part::value_variants().iter().filter(|part| parts.is_empty() || parts.contains(part)) {
        match part {
            Part::Scan => parsing::scanning(&inputs),
            Part::Validate => parsing::validating(&inputs),
            Part::Choose => choices::choosing(),
            Part::Languages => languages::parsing(&inputs),
            Part::Typing => languages::mistakes::typing(&inputs),
            Part::Ast => languages::asts::building(&inputs),
            Part::Serve => languages::serving::serving(&inputs),
            Part::Unclosed => languages::mistakes::unclosed(&inputs),
            Part::Scale => languages::scaling(),
            Part::Cost => languages::costs::compiling(),
            Part::Recover => recovery::recovering(),
            Part::Check => grammars::checking(grammar.as_deref()),
            Part::Edit => editing::editing(grammar.as_deref()),
            Part::Build => grammars::building(grammar.as_deref()),
            Part::Run => parva::running(programs.as_deref()),
            Part::Compile => parva::compiling(),
        }
        println!();
    }
}
