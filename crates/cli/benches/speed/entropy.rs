//! The entropy proof, in multiples of the paper's.

use crate::solvers::{YARDSTICK, time_beside_yardstick};

/// The sweeps that are timed.
pub fn queries() -> [String; 5] {
    [
        "renyi=3e-5&test=0.06",
        "renyi=opt&test=opt",
        "modulation=8psk",
        "detector=trusted&det_eff=0.6&det_noise=0.05",
        "modulation=16qam&steps=2",
    ]
    .map(|setting| format!("proof=entropy&alpha=0.8&n=1e8&{setting}"))
}

pub fn run() {
    let queries = queries();
    let (paper, results) = time_beside_yardstick(&queries);
    println!(
        "\n| Entropy sweep | ms a point | times `{YARDSTICK}` of paper, {paper:.2} ms | largest gap |\n| --- | --- | --- | --- |"
    );
    for (query, (milliseconds, gap)) in queries.iter().zip(results) {
        println!("| `{query}` | {milliseconds:.1} | {:.1} | {gap:.0e} |", milliseconds / paper);
    }
}
