//! Timing, memory and allocation counts.

use std::alloc::{GlobalAlloc, Layout, System};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The best time in seconds of each contender. They take turns, so that noise hits all alike, for at
/// least three rounds and about `seconds`.
pub fn race(seconds: u64, contenders: &mut [&mut dyn FnMut()]) -> Vec<f64> {
    let mut best = vec![f64::MAX; contenders.len()];
    let (begun, mut rounds) = (Instant::now(), 0);
    while rounds < 3 || begun.elapsed() < Duration::from_secs(seconds) {
        for (best, contender) in best.iter_mut().zip(contenders.iter_mut()) {
            let start = Instant::now();
            contender();
            *best = best.min(start.elapsed().as_secs_f64());
        }
        rounds += 1;
    }
    best
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("benches/ is inside the project")
}

/// A release build of one of the project's commands.
pub fn tool(name: &str) -> PathBuf {
    let target = root().join("target");
    run(Command::new("cargo")
        .args(["build", "--quiet", "--release", "--package", name, "--target-dir"])
        .arg(&target)
        .current_dir(root()));
    target.join("release").join(name)
}

/// A new crate with `tail` at the end of its manifest, whose sources are fetched.
pub fn new_crate(tail: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().expect("no temporary folder");
    run(Command::new("cargo").args(["init", "--quiet", "--vcs", "none", "--name", "probe"]).arg(folder.path()));
    let manifest = folder.path().join("Cargo.toml");
    fs::write(&manifest, fs::read_to_string(&manifest).expect("no manifest") + tail)
        .expect("cannot write the manifest");
    fs::write(folder.path().join("build.rs"), "fn main() {}").expect("cannot write build.rs");
    run(&mut cargo(folder.path(), &["fetch"]));
    folder
}

pub fn cargo(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new("cargo");
    command.args(arguments).current_dir(folder);
    command
}

pub fn is_installed(program: &str) -> bool {
    Command::new(program).stdin(Stdio::null()).output().is_ok()
}

/// The standard output of a command that must succeed.
pub fn run(command: &mut Command) -> String {
    let output = command.stdin(Stdio::null()).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&[output.stdout, output.stderr].concat())
    );
    String::from_utf8_lossy(&output.stdout).into()
}

/// What a command and its children use, according to GNU time.
pub struct Usage {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_kib: f64,
}

pub fn usage(command: &Command) -> Usage {
    let report = tempfile::NamedTempFile::new().expect("no temporary file");
    let mut timed = Command::new("time");
    timed
        .args(["--format", "%e %U %S %M", "--output"])
        .arg(report.path())
        .arg(command.get_program())
        .args(command.get_args());
    run(timed.current_dir(command.get_current_dir().unwrap_or(root())));
    let text = fs::read_to_string(report.path()).expect("time wrote no report");
    let figures: Vec<f64> =
        text.split_whitespace().map(|figure| figure.parse().expect("time wrote no number")).collect();
    Usage { seconds: figures[0], cpu_seconds: figures[1] + figures[2], peak_kib: figures[3] }
}

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

pub fn allocations(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.load(Relaxed);
    work();
    ALLOCATIONS.load(Relaxed) - before
}

/// The bytes in use, and the most since that was last reset.
static BYTES: [AtomicUsize; 2] = [AtomicUsize::new(0), AtomicUsize::new(0)];

pub fn peak_bytes(work: impl FnOnce()) -> usize {
    let before = BYTES[0].load(Relaxed);
    BYTES[1].store(before, Relaxed);
    work();
    BYTES[1].load(Relaxed) - before
}

fn note(freed: usize, taken: usize) {
    let now = BYTES[0].load(Relaxed).wrapping_sub(freed).wrapping_add(taken);
    BYTES[0].store(now, Relaxed);
    BYTES[1].store(BYTES[1].load(Relaxed).max(now), Relaxed);
}

/// From now on, glibc keeps all memory that is freed. Otherwise it gives large blocks back to the system, and only the
/// larger of two inputs would pay for fresh pages.
pub fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const M_TRIM_THRESHOLD: i32 = -1;
        const M_MMAP_MAX: i32 = -4;
        unsafe extern "C" {
            safe fn mallopt(parameter: i32, value: i32) -> i32;
        }
        mallopt(M_TRIM_THRESHOLD, i32::MAX);
        mallopt(M_MMAP_MAX, 0);
    }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // No locked instruction: one thread allocates, and the peers must not be slowed.
        ALLOCATIONS.store(ALLOCATIONS.load(Relaxed) + 1, Relaxed);
        note(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        note(layout.size(), size);
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        note(layout.size(), 0);
        unsafe { System.dealloc(pointer, layout) }
    }
}
