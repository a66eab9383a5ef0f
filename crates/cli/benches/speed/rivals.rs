//! `proof=lin` beside the packages qkd and QICS, which `scripts/rivals.py` times.

use std::process::{Command, Stdio};

use cvrate_study::Engine;
use serde_json::Value;

use crate::measure;

const ALPHA: f64 = 0.35;
/// 60 km.
const TRANSMITTANCE: f64 = 0.063;
const XI_IN: f64 = 0.05;

pub fn run() {
    let Some(python) = std::env::var_os("CVRATE_RIVALS_PYTHON") else {
        return println!("\nThe rivals were not timed; `cargo xtask bench` installs them.");
    };
    println!("\n| Fock states | tool | time | times ours | entropy short by |\n| --- | --- | --- | --- | --- |");
    for states in [9, 13] {
        let query = format!("proof=lin&alpha={ALPHA}&transmittance={TRANSMITTANCE}&xi_in={XI_IN}&dim={states}");
        let solve = || Engine::default().rate(&query).unwrap();
        let (ours, _) = measure(9, || drop(solve()));
        let [holevo, gap] = ["holevo", "gap"].map(|field| solve().number(field).unwrap());
        // A state attains this, so the optimum is within `gap` below it.
        let attained = 2.0 - holevo + gap;
        println!("| {states} | cvrate | {:.1} ms | 1 | {gap:.0e} |", 1e3 * ours);

        let threads = ["OMP", "OPENBLAS", "NUMBA", "RAYON"].map(|library| (format!("{library}_NUM_THREADS"), "1"));
        let output = Command::new(&python)
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/rivals.py"))
            .args([ALPHA, TRANSMITTANCE, XI_IN, f64::from(states)].map(|number| number.to_string()))
            .envs(threads)
            .stderr(Stdio::inherit())
            .output()
            .unwrap();
        assert!(output.status.success(), "the rivals failed");
        for row in serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().map(Result::unwrap) {
            let [seconds, entropy] = ["seconds", "entropy"].map(|field| row[field].as_f64().unwrap());
            let (tool, error) = (row["tool"].as_str().unwrap(), attained - entropy);
            println!("| {states} | {tool} | {seconds:.2} s | {:.0} | {error:.0e} |", seconds / ours);
        }
    }
}
