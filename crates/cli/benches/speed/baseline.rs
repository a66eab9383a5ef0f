//! This command against another build of it, which `CVRATE_BASELINE` names. The two take turns at the same work.

use std::ffi::OsStr;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::reading::{npy_header, simulate};
use crate::{TURNS, entropy, median, solvers};

const ROUNDS: usize = 5_000_000;

/// The median seconds that one build took, and what it printed.
struct Timing {
    wall: f64,
    processor: f64,
    output: Vec<u8>,
}

pub fn run() {
    if let Some(baseline) = std::env::var_os("CVRATE_BASELINE") {
        sweeps(&baseline);
        files(&baseline);
    }
}

/// Runs the baseline and this build on each of `tasks` in turn, under bash's `time`. A task is a line of arguments.
fn in_turns(baseline: &OsStr, folder: &Path, tasks: &[String]) -> Vec<[Timing; 2]> {
    let time = |program: &OsStr, arguments: &str| {
        let mut command = Command::new("bash");
        command
            .args(["-c", r#"TIMEFORMAT='%R %U %S'; time "$0" "$@" 2>/dev/null"#])
            .arg(program)
            .args(arguments.split(' '));
        // The idle threads of OpenBLAS would spin at the start, and count as work.
        command.env("OPENBLAS_NUM_THREADS", "1");
        let outcome = command.current_dir(folder).env("LC_ALL", "C").output().unwrap();
        assert!(outcome.status.success(), "{arguments}");
        let times: Vec<f64> =
            str::from_utf8(&outcome.stderr).unwrap().split_whitespace().map(|time| time.parse().unwrap()).collect();
        Timing { wall: times[0], processor: times[1] + times[2], output: outcome.stdout }
    };
    let programs = [baseline, env!("CARGO_BIN_EXE_cvrate").as_ref()];
    let turn = |_| tasks.iter().map(|task| programs.map(|program| time(program, task))).collect();
    let turns: Vec<Vec<[Timing; 2]>> = (0..TURNS).map(turn).collect();
    let summary = |task: usize, build: usize| {
        let middle =
            |seconds: fn(&Timing) -> f64| median(turns.iter().map(|turn| seconds(&turn[task][build])).collect());
        let output = turns[0][task][build].output.clone();
        Timing { wall: middle(|own| own.wall), processor: middle(|own| own.processor), output }
    };
    (0..tasks.len()).map(|task| [0, 1].map(|build| summary(task, build))).collect()
}

/// Whole sweeps on one thread, in processor time.
fn sweeps(baseline: &OsStr) {
    println!(
        "\n| Sweep | ms a point, baseline | this build | ratio | times the baseline's first | largest gap |\n{}|",
        "| --- ".repeat(6)
    );
    let mut first = None;
    let others = [solvers::YARDSTICK].into_iter().chain(solvers::QUERIES).map(String::from);
    let queries: Vec<String> = others.chain(entropy::queries()).collect();
    let tasks: Vec<String> = queries.iter().map(|query| format!("sweep {query} --threads 1 --json")).collect();
    for (query, [theirs, ours]) in queries.iter().zip(in_turns(baseline, Path::new("."), &tasks)) {
        let points: Vec<Value> = serde_json::from_slice(&ours.output).unwrap();
        let gap = points.iter().filter_map(|point| point["gap"].as_f64()).fold(0.0, f64::max);
        let [theirs, ours] = [theirs, ours].map(|timing| 1e3 * timing.processor / points.len() as f64);
        let (ratio, multiple) = (ours / theirs, ours / *first.get_or_insert(theirs));
        println!("| `{query}` | {theirs:.2} | {ours:.2} | {ratio:.2} | {multiple:.1} | {gap:.0e} |");
    }
}

/// From simulated files to a certificate.
fn files(baseline: &OsStr) {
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
        "\n| {ROUNDS:e} rounds to a certificate | processor s, baseline | this build | ratio | wall s, baseline | this build | ratio |\n{}",
        "| --- ".repeat(7) + "|"
    );
    let inputs = [
        "--data run.csv",
        "--alice a.npy --bob b.npy",
        "align=auto --alice a.npy --bob turned.npy",
        "--alice a.npy --bob b.npy --vacuum v.npy",
    ];
    let tasks = inputs.map(|input| format!("certify alpha=0.5 {input}"));
    for (input, [theirs, ours]) in inputs.iter().zip(in_turns(baseline, folder.path(), &tasks)) {
        let [processor, wall] = [(theirs.processor, ours.processor), (theirs.wall, ours.wall)]
            .map(|(theirs, ours)| format!("{theirs:.2} | {ours:.2} | {:.2}", ours / theirs));
        println!("| `{input}` | {processor} | {wall} |");
    }
}
