//! The options of the commands that set a project up.

use std::path::PathBuf;

use clap::Args;

#[derive(Args)]
pub struct New {
    /// The project's folder, which also gives its name; no file there is replaced
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,
    /// Start with Parva, the assembler and the machine's source, to be extended
    #[arg(long)]
    pub parva: bool,
}

#[derive(Args)]
pub struct Vendor {
    /// The folder with the crate's Cargo.toml
    #[arg(value_name = "DIR", default_value = ".")]
    pub folder: PathBuf,
    /// Replace the source of another release, or one that has been edited
    #[arg(long)]
    pub force: bool,
    /// Say nothing unless it fails
    #[arg(short, long)]
    pub quiet: bool,
}
