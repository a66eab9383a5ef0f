//! Whole sweeps from a cold start, against one point by Clarabel.

use cvrate_core::Solver;
use cvrate_study::Engine;
use cvrate_study::frontend::{Figure, Query, with_solver};

use crate::measure;

/// Milliseconds a point, and the largest gap.
pub fn sweep(query: &str) -> (f64, f64) {
    let figure = Figure::of(&Query::parse(query).unwrap()).unwrap();
    let mut gap = 0.0_f64;
    let (seconds, _) = measure(5, || {
        let mut engine = Engine::default();
        for point in figure.points() {
            gap = gap.max(engine.rate(&point.to_string()).unwrap().number("gap").unwrap());
        }
    });
    (1e3 * seconds / figure.xs.len() as f64, gap)
}

pub fn run() {
    println!("\n| Native sweep | ms a point | largest gap |\n| --- | --- | --- |");
    let queries = [
        "steps=100",
        "steps=100&n=1e11",
        "steps=100&proof=tight",
        "modulation=256qam&bins=256",
        "alpha=opt",
        "modulation=16qam&bound=sdp&steps=5",
        "range=12&steps=5",
        "range=20&steps=5",
    ];
    let times = queries.map(|query| {
        let (milliseconds, gap) = sweep(query);
        println!("| `{query}` | {milliseconds:.2} | {gap:.0e} |");
        milliseconds
    });
    if let Some(file) = std::env::var_os("CVRATE_NATIVE_TIME_FILE") {
        std::fs::write(file, times[0].to_string()).unwrap();
    }

    let rate = |solver| with_solver(solver).rate("").unwrap().number("rate").unwrap();
    let mut theirs = 0.0;
    let (seconds, _) = measure(1, || theirs = rate(Solver::Clarabel));
    let (ratio, difference) = (1e3 * seconds / times[0], rate(Solver::Structured) - theirs);
    println!("\nClarabel takes {seconds:.1} s for the default point: {ratio:.0} times a point of the first sweep.");
    println!("Our rate less Clarabel's: {difference:.1e} bit.");
}
