//! The general proof, in multiples of the paper's.

use crate::solvers::{YARDSTICK, time_beside_yardstick};

/// What every row shares.
const LINK: &str = "proof=general&xi_in=0.01&beta=0.95&range=10&n=1e9&x=km&from=0&to=100";

/// Prints its table.
pub fn run() {
    let settings = [
        "modulation=256qam&shaping=0.035&va=4&bins=256",
        "modulation=256qam&shaping=0.035&va=4&bins=256&detector=trusted&det_eff=0.6&det_noise=0.05",
        "modulation=1024qam&shaping=0.012&va=5&bins=4096",
        "modulation=256qam&shaping=opt&alpha=opt&bins=256",
        "modulation=64psk&alpha=0.5&bins=256",
    ];
    let (paper, results) = time_beside_yardstick(&settings.map(|setting| format!("{LINK}&{setting}")));
    println!("\n| General sweep | ms a point | times `{YARDSTICK}` of paper, {paper:.2} ms |\n| --- | --- | --- |");
    for (setting, (milliseconds, _)) in settings.iter().zip(results) {
        println!("| `{setting}` | {milliseconds:.2} | {:.2} |", milliseconds / paper);
    }
}
