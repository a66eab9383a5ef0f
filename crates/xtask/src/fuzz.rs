//! Fuzzes the parsers that we wrote, starting from the files that the tests keep.

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::setup;

/// The fuzzers, each with the folder of its first inputs.
const TARGETS: [(&str, &str); 3] =
    [("query", "fuzz/seeds/query"), ("files", "fuzz/seeds/files"), ("certificate", "tests/frozen")];

/// Runs the `chosen` fuzzers, or all of them if none is chosen.
pub fn run(shell: &Shell, chosen: &[&str]) -> Result<()> {
    let names = TARGETS.map(|(name, _)| name);
    ensure!(chosen.iter().all(|name| names.contains(name)), "the targets are {}", names.join(", "));
    let (fuzzer, seconds) =
        (setup::tool(shell, setup::CARGO_FUZZ)?, shell.var("CVRATE_FUZZ_SECONDS").unwrap_or("600".into()));
    for (name, seeds) in TARGETS.into_iter().filter(|(name, _)| chosen.is_empty() || chosen.contains(name)) {
        let corpus = shell.create_dir(format!("fuzz/corpus/{name}"))?;
        let options = [format!("-max_total_time={seconds}"), "-max_len=8192".into(), "-timeout=120".into()];
        // There is no unsafe code for a sanitizer to watch, and without one it needs no nightly compiler.
        cmd!(shell, "{fuzzer} run --sanitizer none --codegen-units 16 {name} {corpus} {seeds} -- {options...}")
            .run()?;
    }
    Ok(())
}
