//! This command against another build of it, which `CVRATE_BASELINE` names. The two take turns at the same work.

use std::ffi::OsStr;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::reading::{npy_header, simulate};
use crate::{entropy, solvers};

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

/// Runs the baseline and this build so many `turns` each, under bash's `time`.
fn in_turns(baseline: &OsStr, folder: &Path, arguments: &str, turns: usize) -> [Timing; 2] {
    let time = |program: &OsStr| {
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
    let all: Vec<[Timing; 2]> =
        (0..turns).map(|_| [baseline, env!("CARGO_BIN_EXE_cvrate").as_ref()].map(time)).collect();
    [0, 1].map(|build| {
        let median = |seconds: fn(&Timing) -> f64| {
            let mut times: Vec<f64> = all.iter().map(|turn| seconds(&turn[build])).collect();
            times.sort_by(f64::total_cmp);
            times[turns / 2]
        };
        Timing {
            wall: median(|own| own.wall),
            processor: median(|own| own.processor),
            output: all[0][build].output.clone(),
        }
    })
}

/// Whole sweeps on one thread, in processor time.
fn sweeps(baseline: &OsStr) {
    println!(
        "\n| Sweep | ms a point, baseline | this build | ratio | times the baseline's first | largest gap |\n{}|",
        "| --- ".repeat(6)
    );
    let mut first = None;
    let of_entropy = entropy::queries();
    let others = ["n=1e11"].into_iter().chain(solvers::QUERIES).map(String::from);
    for (query, turns) in others.map(|query| (query, 7)).chain(of_entropy.map(|query| (query, 3))) {
        let [theirs, ours] = in_turns(baseline, Path::new("."), &format!("sweep {query} --threads 1 --json"), turns);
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
    for input in inputs {
        let [theirs, ours] = in_turns(baseline, folder.path(), &format!("certify alpha=0.5 {input}"), 5);
        let [processor, wall] = [(theirs.processor, ours.processor), (theirs.wall, ours.wall)]
            .map(|(theirs, ours)| format!("{theirs:.2} | {ours:.2} | {:.2}", ours / theirs));
        println!("| `{input}` | {processor} | {wall} |");
    }
}
