//! The doors: the command and the language server. They alone touch files, terminals and threads.

pub mod cli;
mod lsp;
