//! How much of the call stack a parser may use.
//!
//! A parser measures the stack instead of counting levels, because the size of a level depends on
//! the grammar's actions and on the build profile. Stacks grow downwards on all of Rust's targets.

/// What a parser may use of a stack that it knows nothing about: half of a spawned thread's 2 MiB,
/// or half of the 1 MiB that Windows and WebAssembly give the main thread.
const DEFAULT_BUDGET: usize = if cfg!(any(windows, target_family = "wasm")) { 1 << 19 } else { 1 << 20 };

#[cfg(feature = "std")]
std::thread_local! {
    /// Set once, on a thread that `with_stack` made.
    static FLOOR: core::cell::Cell<Option<usize>> = const { core::cell::Cell::new(None) };
}

/// About where the top of the stack is.
#[inline(always)]
pub(crate) fn address() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

/// The address below which a parse that starts here must not go.
pub(crate) fn floor() -> usize {
    #[cfg(feature = "std")]
    if let Some(floor) = FLOOR.get() {
        return floor;
    }
    address().saturating_sub(DEFAULT_BUDGET)
}

/// Runs `work` on a thread where parsers may use `bytes` of stack, and waits for it.
///
/// Elsewhere a parser reports input that needs more than 1 MiB of stack as nested too deeply, or half
/// that on Windows and WebAssembly. If the system refuses such a thread, `work` runs on this one,
/// with the usual limit.
#[cfg(feature = "std")]
pub fn with_stack<T: Send>(bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    let mut work = Some(work);
    let outcome = std::thread::scope(|scope| {
        // As much again is left for actions, and for dropping the trees that they built.
        let builder = std::thread::Builder::new().stack_size(bytes.saturating_mul(2).max(1 << 21));
        let thread = builder.spawn_scoped(scope, || {
            FLOOR.set(Some(address().saturating_sub(bytes)));
            work.take().map(|work| work())
        });
        thread.ok()?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    });
    outcome.or_else(|| work.map(|work| work())).expect("the work ran on one of the two threads")
}
