//! The two language servers, over standard input and output. Each gives whether its client asked for a shutdown before it went.

mod board;
mod files;
mod grammars;
mod rustc;
mod server;
mod texts;
mod transport;
mod watched;

use std::path::Path;

use crate::generator::checked::Overrides;

pub fn serve_grammars() -> bool {
    server::run(grammars::Grammars::new)
}

/// Serves the texts that the grammar at `path` describes.
pub fn serve_language(path: &Path, overrides: Overrides) -> bool {
    server::run(|client, _| texts::Texts::new(client, watched::Watched::new(path, overrides)))
}
