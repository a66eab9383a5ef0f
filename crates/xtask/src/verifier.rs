//! Runs the second verifier on stored certificates, on fresh ones and on altered ones.

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::setup;

/// Builds the command, which makes the fresh certificates, and runs the verifier's tests.
pub fn check(shell: &Shell) -> Result<()> {
    setup::openblas(shell)?;
    // With these flags the stage `rust` has built it already.
    cmd!(shell, "cargo test --locked --workspace --exclude cvrate-python --all-features --test command --no-run")
        .run()?;
    let (python, command) = (setup::python(shell, "verifier")?, setup::build_folder(shell).join("debug/cvrate"));
    let tests = cmd!(shell, "{python} -B -m pytest --quiet -p no:cacheprovider tests/verifier");
    Ok(tests.env("CVRATE_COMMAND", command).run()?)
}
