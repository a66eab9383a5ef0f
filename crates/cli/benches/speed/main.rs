//! The native half of `cargo xtask bench`, on one thread. `docs/performance.md` gives the method.

mod entropy;
mod operators;
mod reading;
mod solvers;

use std::time::Instant;

use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

fn main() {
    solvers::run();
    entropy::run();
    operators::run();
    reading::run();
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
    let mut times: Vec<f64> = (0..runs).map(time).collect();
    times.sort_by(f64::total_cmp);
    (times[runs / 2], HEAP.peak_usage().saturating_sub(before) as f64 / 1e6)
}
