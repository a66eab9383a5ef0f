//! Programs and libraries from Debian's packages.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result, ensure};
use xshell::{Shell, cmd};

/// Stages run side by side, and `apt-get update` does not wait for another.
static APT: Mutex<()> = Mutex::new(());

pub fn install(shell: &Shell, packages: &[&str]) -> Result<()> {
    let _turn = APT.lock();
    let is_missing = |package: &&str| {
        let status = cmd!(shell, "dpkg-query --status {package}").ignore_stderr().read();
        !status.is_ok_and(|status| status.contains("install ok installed"))
    };
    let missing: Vec<&str> = packages.iter().copied().filter(is_missing).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let advice = format!("install your system's equivalent of Debian's {}, then try again", missing.join(", "));
    ensure!(which::which("apt-get").is_ok(), advice);
    let as_root: &[&str] = if cmd!(shell, "id -u").read()? == "0" { &[] } else { &["sudo"] };
    let apt = || cmd!(shell, "env {as_root...} env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300");
    apt().arg("update").run().context(advice.clone())?;
    apt().args(["install", "--yes", "--no-install-recommends"]).args(missing).run().context(advice)
}

/// The first of `names` on `PATH`, after installing `packages` if none is there.
pub fn program(shell: &Shell, names: &[&str], packages: &[&str]) -> Result<PathBuf> {
    let find = || names.iter().find_map(|name| which::which(name).ok());
    if find().is_none() {
        install(shell, packages)?;
    }
    find().with_context(|| format!("{} is not on PATH", names[0]))
}

/// For the second solver.
pub fn openblas(shell: &Shell) -> Result<()> {
    let library = format!("libopenblas{}", std::env::consts::DLL_SUFFIX);
    let in_named_folder = std::env::split_paths(&shell.var_os("LIBRARY_PATH").unwrap_or_default())
        .any(|folder| folder.join(&library).exists());
    let found = cmd!(shell, "cc -print-file-name={library}").read().is_ok_and(|path| Path::new(&path).is_absolute());
    if found || in_named_folder {
        return Ok(());
    }
    ensure!(
        !cfg!(target_os = "macos"),
        "Homebrew keeps OpenBLAS out of the linker's sight: run `brew install openblas`, then \
             `export LIBRARY_PATH=$(brew --prefix openblas)/lib`"
    );
    install(shell, &["libopenblas-dev"])
}
