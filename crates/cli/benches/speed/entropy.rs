//! The entropy proof, in multiples of the paper's.

use crate::solvers::sweep;

pub fn run() {
    let (paper, _) = sweep("n=1e11");
    println!(
        "\n| Entropy sweep | ms a point | times `n=1e11` of paper, {paper:.2} ms | largest gap |\n| --- | --- | --- | --- |"
    );
    for setting in [
        "renyi=3e-5&test=0.06",
        "renyi=opt&test=opt",
        "modulation=8psk",
        "detector=trusted&det_eff=0.6&det_noise=0.05",
        "modulation=16qam&steps=2",
    ] {
        let query = format!("proof=entropy&alpha=0.8&n=1e8&{setting}");
        let (milliseconds, gap) = sweep(&query);
        println!("| `{query}` | {milliseconds:.0} | {:.0} | {gap:.0e} |", milliseconds / paper);
    }
}
