//! This command against another build of it, which `CVRATE_BASELINE` names, on the same simulated files.

use std::ffi::OsStr;
use std::fmt::Write;
use std::fs;
use std::process::Command;

use crate::measure;
use crate::reading::{npy_header, simulate};

const ROUNDS: usize = 5_000_000;
/// How often each build reads each input. They take turns, and the median counts.
const TURNS: usize = 7;

pub fn run() {
    let Some(baseline) = std::env::var_os("CVRATE_BASELINE") else { return };
    let (rounds, folder) = (simulate(ROUNDS), tempfile::tempdir().unwrap());
    let save = |name: &str, value: &dyn Fn(&[f64; 4]) -> [f64; 2]| {
        let bytes = rounds.iter().flat_map(value).flat_map(f64::to_le_bytes);
        fs::write(folder.path().join(name), npy_header(ROUNDS).into_iter().chain(bytes).collect::<Vec<_>>()).unwrap();
    };
    save("a.npy", &|&[q, p, ..]| [q, p]);
    save("b.npy", &|&[.., q, p]| [q, p]);
    save("turned.npy", &|&[.., q, p]| [0.8 * q - 0.6 * p + 0.3, 0.6 * q + 0.8 * p]);
    // The noise of each round, with its parts swapped so that it is no copy of the run.
    save("v.npy", &|&[a, b, q, p]| [p - 0.9 * b, q - 0.9 * a]);
    let mut csv = String::from("alice_q,alice_p,bob_q,bob_p\n");
    for [a, b, q, p] in &rounds {
        writeln!(csv, "{a},{b},{q:.6},{p:.6}").unwrap();
    }
    fs::write(folder.path().join("run.csv"), csv).unwrap();

    println!(
        "\n| {ROUNDS:e} rounds to a certificate | s, baseline | s, this build | ratio |\n| --- | --- | --- | --- |"
    );
    let inputs = [
        "--data run.csv",
        "--alice a.npy --bob b.npy",
        "align=auto --alice a.npy --bob turned.npy",
        "--alice a.npy --bob b.npy --vacuum v.npy",
    ];
    for input in inputs {
        let time = |program: &OsStr| {
            let mut command = Command::new(program);
            command.current_dir(folder.path()).args(["certify", "alpha=0.5"]).args(input.split(' '));
            measure(1, || assert!(command.output().unwrap().status.success(), "{input}")).0
        };
        let turns: Vec<[f64; 2]> =
            (0..TURNS).map(|_| [&*baseline, env!("CARGO_BIN_EXE_cvrate").as_ref()].map(time)).collect();
        let [theirs, ours] = [0, 1].map(|build| {
            let mut times: Vec<f64> = turns.iter().map(|turn| turn[build]).collect();
            times.sort_by(f64::total_cmp);
            times[TURNS / 2]
        });
        println!("| `{input}` | {theirs:.2} | {ours:.2} | {:.2} |", ours / theirs);
    }
}
