//! Reads and examines grammars, many of them at once.

use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use cocor_runtime::{Diagnostic, Source};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::{load, shown};
use crate::generator::checked::{Checked, Overrides};
use crate::workbench::report::sheet::Row;
use crate::workbench::report::{explanation, lookaheads, repairs};

/// The stack for each of the threads that check many grammars at once.
const WORKER_STACK_BYTES: usize = 32 << 20;

/// How much is found out about each conflict.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    Brief,
    Explained,
    /// Also the rewrite that mends it.
    Repaired,
}

/// On all cores, with a bar on the terminal. A fault of cocor's own ends only the file that brings it out.
pub fn all(paths: &[PathBuf], examine: impl Fn(&Path) -> Row + Sync) -> io::Result<Vec<Row>> {
    if let [path] = paths {
        return Ok(vec![examine(path)]);
    }
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(paths.len()).max(1);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(WORKER_STACK_BYTES).build();
    let style = ProgressStyle::with_template("checking {pos}/{len} {wide_bar}").map_err(io::Error::other)?;
    let bar = ProgressBar::new(paths.len() as u64).with_style(style);
    let guarded = |path: &PathBuf| {
        let row = catch_unwind(AssertUnwindSafe(|| examine(path)));
        bar.inc(1);
        row.unwrap_or_else(|_| failure(path, &format!("cocor failed on {}, by a fault of its own", shown(path))))
    };
    let rows = pool.map_err(io::Error::other)?.install(|| paths.par_iter().with_max_len(1).map(guarded).collect());
    bar.finish_and_clear();
    Ok(rows)
}

pub fn one(path: &Path, depth: Depth, overrides: Overrides) -> Row {
    let mut checked = match load(path, overrides) {
        Ok(checked) => checked,
        Err(error) => return failure(path, &error),
    };
    let findings = (depth != Depth::Brief).then(|| explanation::explain(&mut checked));
    match depth {
        Depth::Brief => {
            let conflicts = checked.diagnostics.iter_mut().filter(|diagnostic| diagnostic.code == "ll1-conflict");
            conflicts.for_each(|conflict| (conflict.notes, conflict.help) = (Vec::new(), None));
        }
        Depth::Explained => {}
        Depth::Repaired => repairs::suggest(&mut checked),
    }
    if depth != Depth::Brief {
        lookaheads::warn_of_ambiguity(&mut checked);
    }
    checked.check_what_seems_rust();
    Row { costs: lookaheads::costs(&checked), checked, findings, comparison: None, misses: [None, None] }
}

fn failure(path: &Path, error: &dyn Display) -> Row {
    let (source, diagnostics) =
        (Source::new(path.to_string_lossy(), ""), vec![Diagnostic::error(0..0, error).with_code("io")]);
    let checked = Checked { source, analysed: None, automaton: None, diagnostics };
    Row { checked, findings: None, costs: Vec::new(), comparison: None, misses: [None, None] }
}

/// Why the file could not be read, if it could not.
pub fn unread(row: &Row) -> Option<io::Error> {
    row.checked
        .diagnostics
        .iter()
        .find(|diagnostic| diagnostic.code == "io")
        .map(|error| io::Error::other(error.message.clone()))
}
