//! Node.js, and the packages that the browser tests and the scripts need.

use std::path::PathBuf;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

use super::{conda, python};

/// The oldest major version of Node.js that Playwright runs on.
const OLDEST_NODE: u32 = 20;
/// What is installed in place of a missing or older one. `scripts/requirements/node.txt` is the second choice.
const NODE: [&str; 3] = ["nodejs", "20.20.2", "node"];

/// Installs the packages of `package-lock.json`, and returns npm, which on Windows is `npm.cmd`.
pub fn node_packages(shell: &Shell) -> Result<PathBuf> {
    let npm = npm(shell)?;
    let (lock, stamp) = (shell.read_file("package-lock.json")?, "node_modules/.installed-lock");
    if shell.read_file(stamp).ok().as_ref() != Some(&lock) {
        cmd!(shell, "{npm} ci --no-audit --no-fund").run()?;
        shell.write_file(stamp, lock)?;
    }
    Ok(npm)
}

/// Returns npm. Unless the shell's `PATH` has it with a recent Node.js, both come from the cache, at the front of that
/// `PATH`.
fn npm(shell: &Shell) -> Result<PathBuf> {
    let find = || which::which_in("npm", shell.var_os("PATH"), shell.current_dir());
    if find().is_err() || !is_recent(&cmd!(shell, "node --version").read().unwrap_or_default()) {
        let program = conda::program(shell, NODE)?.map_or_else(|| python(shell, "node"), Ok)?;
        let known = shell.var_os("PATH").unwrap_or_default();
        let folders = program.parent().map(PathBuf::from).into_iter().chain(std::env::split_paths(&known));
        shell.set_var("PATH", std::env::join_paths(folders)?);
    }
    find().context("the Node.js that was installed has no npm")
}

/// Whether Node.js is recent enough, by what `node --version` prints.
fn is_recent(version: &str) -> bool {
    version.trim_start_matches('v').split('.').next().and_then(|major| major.parse().ok()) >= Some(OLDEST_NODE)
}

#[cfg(test)]
mod tests {
    use super::is_recent;

    #[test]
    fn a_node_that_is_too_old_or_missing_is_not_used() {
        assert!(["v20.0.0", "v100.1.0"].into_iter().all(is_recent));
        assert!(!["v18.19.0", "v9.11.2", ""].into_iter().any(is_recent));
    }
}
