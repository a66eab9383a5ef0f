//! Fuzzes the parsers that we wrote, starting from the files that the tests keep.

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::setup;

/// The runs of the fuzzers: each with its name, its program, and the folder of its first inputs.
const TARGETS: [(&str, &str, &str); 9] = [
    ("query", "query", "fuzz/seeds/query"),
    ("files", "files", "fuzz/seeds/files"),
    ("certificate", "certificate", "tests/frozen"),
    ("mat4", "readers", "crates/formats/tests/samples/mat4"),
    ("mat5", "readers", "crates/formats/tests/samples/mat5"),
    ("records", "readers", "crates/formats/tests/samples/records"),
    ("sigmf", "readers", "fuzz/seeds/sigmf"),
    ("wav", "readers", "crates/formats/tests/samples/wav"),
    ("bare", "readers", "crates/formats/tests/samples/bare"),
];

/// Runs the `chosen` fuzzers, or all of them if none is chosen.
pub fn run(shell: &Shell, chosen: &[&str]) -> Result<()> {
    let names = TARGETS.map(|(name, ..)| name);
    ensure!(chosen.iter().all(|name| names.contains(name)), "the targets are {}", names.join(", "));
    let (fuzzer, seconds) =
        (setup::tool(shell, setup::CARGO_FUZZ)?, shell.var("CVRATE_FUZZ_SECONDS").unwrap_or("600".into()));
    for (name, program, seeds) in TARGETS.into_iter().filter(|(name, ..)| chosen.is_empty() || chosen.contains(name)) {
        let corpus = shell.create_dir(format!("fuzz/corpus/{name}"))?;
        let options = [format!("-max_total_time={seconds}"), "-max_len=8192".into(), "-timeout=120".into()];
        // There is no unsafe code for a sanitizer to watch, and without one it needs no nightly compiler.
        cmd!(shell, "{fuzzer} run --sanitizer none --codegen-units 16 {program} {corpus} {seeds} -- {options...}")
            .run()?;
    }
    Ok(())
}
