//! The native benchmark, and then the browser's.

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::{setup, site};

/// Builds the site, and runs both benchmarks.
pub fn run(shell: &Shell) -> Result<()> {
    setup::openblas(shell)?;
    setup::browsers(shell)?;
    site::build(shell)?;
    // `cargo bench` builds it.
    shell.set_var("CVRATE_COMMAND", setup::build_folder(shell).join("release/cvrate"));
    shell.set_var("CVRATE_RIVALS_PYTHON", setup::python(shell, "rivals")?);
    cmd!(shell, "cargo bench --locked --package cvrate --features clarabel --bench speed").run()?;
    Ok(cmd!(shell, "node scripts/bench.js").run()?)
}
