//! The native benchmark and then the browser's, so that their ratio comes from one run.

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::{setup, site};

/// Builds the site, and runs both benchmarks.
pub fn run(shell: &Shell) -> Result<()> {
    setup::openblas(shell)?;
    setup::browsers(shell)?;
    site::build(shell)?;
    let scratch = shell.create_temp_dir()?;
    shell.set_var("CVRATE_NATIVE_TIME_FILE", scratch.path().join("milliseconds"));
    shell.set_var("CVRATE_RIVALS_PYTHON", setup::python(shell, "rivals")?);
    cmd!(shell, "cargo bench --locked --package cvrate --features clarabel --bench speed").run()?;
    Ok(cmd!(shell, "node scripts/bench.js").run()?)
}
