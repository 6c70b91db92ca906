//! Does one job for each of many files, on all cores, with a bar on the terminal.

use std::io;

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

/// The stack of each thread.
const STACK_BYTES: usize = 32 << 20;

/// So many results for each thread are held before they are handed on.
const BATCH: usize = 128;

/// `finish` gets each result in the order of `items`, on this thread, and may write to the terminal. `doing` names the job.
pub fn for_each<I: Sync, T: Send>(
    items: &[I],
    doing: &str,
    work: impl Fn(&I) -> T + Sync,
    mut finish: impl FnMut(&I, T) -> io::Result<()>,
) -> io::Result<()> {
    if let [item] = items {
        return finish(item, work(item));
    }
    let threads = std::thread::available_parallelism().map_or(1, usize::from).min(items.len()).max(1);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES).build();
    let (pool, style) =
        (pool.map_err(io::Error::other)?, ProgressStyle::with_template("{prefix} {pos}/{len} {wide_bar}"));
    let bar =
        ProgressBar::new(items.len() as u64).with_style(style.map_err(io::Error::other)?).with_prefix(doing.to_owned());
    let counted = |item: &I| {
        let result = work(item);
        bar.inc(1);
        result
    };
    let outcome = items.chunks(BATCH * threads).try_for_each(|batch| {
        let results: Vec<T> = pool.install(|| batch.par_iter().with_max_len(1).map(counted).collect());
        bar.suspend(|| batch.iter().zip(results).try_for_each(|(item, result)| finish(item, result)))
    });
    bar.finish_and_clear();
    outcome
}
