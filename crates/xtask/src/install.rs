//! Checks the ways in which people get the command and the libraries.

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

/// Packages the crates, installs the command from the folder and from git, and has it verify its own certificate.
pub fn check(shell: &Shell) -> Result<()> {
    let published = ["cvrate-core", "cvrate-formats", "cvrate-study", "cvrate-chart", "cvrate"]
        .into_iter()
        .flat_map(|name| ["--package", name]);
    let scratch = shell.create_temp_dir()?;
    // Only building and starting are at stake here, and optimising would take minutes.
    let _quick = shell.push_env("CARGO_PROFILE_DEV_OPT_LEVEL", "0");
    // Cargo takes a packaged version never to change, so an earlier run's build must not be found.
    let build = scratch.path().join("build");
    cmd!(shell, "cargo package --locked --allow-dirty --target-dir {build} {published...}").run()?;

    let url = format!("file://{}", shell.current_dir().display());
    let mut sources = vec![vec!["--path", "crates/cli"]];
    if shell.path_exists(".git") {
        sources.push(vec!["--git", &url, "cvrate"]);
    }
    for (index, source) in sources.into_iter().enumerate() {
        let root = scratch.path().join(index.to_string());
        cmd!(shell, "cargo install --locked --debug --root {root} --target-dir {build} {source...}").run()?;
        let _outside = shell.push_dir(&root);
        let certificate = cmd!(shell, "{root}/bin/cvrate certify loss=2 n=1e11").read()?;
        let verdict = cmd!(shell, "{root}/bin/cvrate verify -").stdin(certificate).read()?;
        ensure!(verdict.starts_with("Verified"), "the installed command does not confirm its own certificate");
        let second = cmd!(shell, "{root}/bin/cvrate rate --solver clarabel").ignore_status().read_stderr()?;
        ensure!(second.contains("not in this build"), "the default build has the solver that needs BLAS");
    }
    Ok(())
}
