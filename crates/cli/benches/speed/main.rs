//! The native half of `cargo xtask bench`, on one thread. `docs/performance.md` gives the method.

mod baseline;
mod entropy;
mod general;
mod operators;
mod reading;
mod rivals;
mod solvers;

use std::time::Instant;

use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// How often each of the tasks that take turns is timed.
const TURNS: usize = 7;

const PARTS: [(&str, fn()); 9] = [
    ("sweeps", solvers::sweeps),
    ("clarabel", solvers::clarabel),
    ("entropy", entropy::run),
    ("general", general::run),
    ("rivals", rivals::run),
    ("operators", operators::run),
    ("reading", reading::run),
    ("key", reading::to_key),
    ("baseline", baseline::run),
];

/// Runs the parts that are named, or else all.
fn main() {
    let is_named = |part: &str| std::env::args().any(|argument| argument == part);
    let runs_all = !PARTS.iter().any(|(name, _)| is_named(name));
    for (_, run) in PARTS.into_iter().filter(|(name, _)| runs_all || is_named(name)) {
        run();
    }
}

/// The median time of `runs` runs in seconds, and the most heap that they added in megabytes.
fn measure(runs: usize, mut work: impl FnMut()) -> (f64, f64) {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    let time = |_| {
        let start = Instant::now();
        work();
        start.elapsed().as_secs_f64()
    };
    (median((0..runs).map(time).collect()), HEAP.peak_usage().saturating_sub(before) as f64 / 1e6)
}

/// The middle one of some times.
fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}
