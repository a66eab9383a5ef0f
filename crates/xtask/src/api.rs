//! Compares the two libraries' public API with the released one, by cargo-semver-checks.
//!
//! That tool takes minutes to build, so `cargo xtask test` leaves it out and relies on
//! `crates/study/tests/released_api.rs`. The two overlap but differ: only the test sees a changed type.

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use crate::setup;

/// The commit whose API callers may rely on.
const RELEASE: &str = "c044f60";
/// The crates that make that promise, with their default features only.
const LIBRARIES: [&str; 2] = ["cvrate-core", "cvrate-study"];

/// Fails if a change since the release would break a caller.
pub fn run(shell: &Shell) -> Result<()> {
    let lookup = cmd!(shell, "git cat-file -e {RELEASE}").quiet().ignore_stderr().run();
    lookup.with_context(|| format!("this task needs a git clone whose history holds the release, {RELEASE}"))?;
    let checker = setup::tool(shell, setup::CARGO_SEMVER_CHECKS)?;
    let packages = LIBRARIES.into_iter().flat_map(|name| ["--package", name]);
    // A minor release may add but not break, whatever the version in the manifest allows.
    let check = cmd!(shell, "{checker} semver-checks --baseline-rev {RELEASE} --release-type minor --default-features");
    Ok(check.args(packages).run()?)
}
