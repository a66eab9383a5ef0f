//! Whole sweeps from a cold start, and single points by both solvers.

use cvrate_core::Solver;
use cvrate_study::Engine;
use cvrate_study::figure::Figure;
use cvrate_study::query::Query;

use crate::{TURNS, measure, median};

/// The sweeps that are timed.
pub const QUERIES: [&str; 9] = [
    "steps=100",
    "steps=100&n=1e11",
    "steps=100&proof=tight",
    "modulation=256qam&bins=256",
    "alpha=opt",
    "proof=lin&xi_in=0.01&x=km&from=0&to=200",
    "modulation=16qam&bound=sdp&steps=5",
    "range=12&steps=5",
    "range=20&steps=5",
];

/// The sweep of `paper` that others are compared with.
pub const YARDSTICK: &str = "n=1e11";

/// For each query, the median milliseconds a point and the largest gap. The queries take turns, so that they meet the
/// same load.
fn time_sweeps(queries: &[impl AsRef<str>]) -> Vec<(f64, f64)> {
    let mut results = vec![(Vec::new(), 0.0_f64); queries.len()];
    for _ in 0..TURNS {
        for (query, (times, gap)) in queries.iter().zip(&mut results) {
            let figure = Figure::of(&Query::parse(query.as_ref()).unwrap()).unwrap();
            let (seconds, _) = measure(1, || {
                let mut engine = Engine::default();
                for point in figure.points() {
                    *gap = gap.max(engine.rate(&point.to_string()).unwrap().number("gap").unwrap_or(0.0));
                }
            });
            times.push(1e3 * seconds / figure.xs.len() as f64);
        }
    }
    results.into_iter().map(|(times, gap)| (median(times), gap)).collect()
}

/// Times `queries` in turn with the [`YARDSTICK`]. Returns its milliseconds a point, and their results.
pub fn time_beside_yardstick(queries: &[String]) -> (f64, Vec<(f64, f64)>) {
    let mut results = time_sweeps(&[&[YARDSTICK.into()], queries].concat());
    let (milliseconds, _) = results.remove(0);
    (milliseconds, results)
}

pub fn sweeps() {
    println!("\n| Native sweep | ms a point | largest gap |\n| --- | --- | --- |");
    for (query, (milliseconds, gap)) in QUERIES.into_iter().zip(time_sweeps(&QUERIES)) {
        println!("| `{query}` | {milliseconds:.2} | {gap:.0e} |");
    }
}

/// Each solver starts with empty caches, so both build the same operators.
pub fn clarabel() {
    let rate = |solver| cvrate_study::Engine::with_solver(solver).rate("").unwrap().number("rate").unwrap();
    let (mut ours, mut theirs) = (0.0, 0.0);
    let (our_time, _) = measure(9, || ours = rate(Solver::Structured));
    let (their_time, _) = measure(1, || theirs = rate(Solver::Clarabel));
    let ratio = their_time / our_time;
    println!(
        "\nThe default point, cold: {:.1} ms, and {their_time:.1} s by Clarabel: {ratio:.0} times.",
        1e3 * our_time
    );
    println!("Our rate less Clarabel's: {:.1e} bit.", ours - theirs);
}
