//! Programs and libraries from Debian's packages.

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Context, Result, ensure};
use xshell::{Cmd, Shell, cmd};

/// The lock on apt. Stages run side by side, and `apt-get update` does not wait for another.
static APT: Mutex<()> = Mutex::new(());

/// Installs those of Debian's `packages` that are missing. Without apt, it says what to install.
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
    install_with(apt, &missing).context(advice)
}

/// Installs `packages` with the `apt` command, unless that would remove any other package.
fn install_with<'a>(apt: impl Fn() -> Cmd<'a>, packages: &[&str]) -> Result<()> {
    apt().arg("update").run()?;
    let install = || apt().args(["install", "--yes", "--no-install-recommends"]).args(packages);
    let plan = install().arg("--simulate").quiet().read()?;
    let removed: Vec<&str> = plan.lines().filter_map(|line| line.strip_prefix("Remv ")?.split(' ').next()).collect();
    ensure!(
        removed.is_empty(),
        "installing {} would remove {}, so nothing was installed. If that is your Rust, keep it: run `rustup target add \
         wasm32-unknown-unknown` or install libstd-rust-dev-wasm32, and leave CVRATE_TOOLCHAIN unset",
        packages.join(", "),
        removed.join(", ")
    );
    // The lists may have changed since the simulation, so apt itself must refuse too.
    Ok(install().arg("--no-remove").run()?)
}

/// The first of `names` on `PATH`, after installing `packages` if none is there.
pub fn program(shell: &Shell, names: &[&str], packages: &[&str]) -> Result<PathBuf> {
    let find = || names.iter().find_map(|name| which::which(name).ok());
    if find().is_none() {
        install(shell, packages)?;
    }
    find().with_context(|| format!("{} is not on PATH", names[0]))
}

/// Finds or installs the BLAS library that the second solver links to.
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

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    /// Runs the installation with a stand-in for apt whose simulation prints `plan`. Returns the outcome, and the
    /// arguments of each call that could change the system.
    fn attempt(plan: &str) -> (Result<()>, String) {
        let shell = Shell::new().unwrap();
        let folder = shell.create_temp_dir().unwrap();
        let (script, log) = (folder.path().join("apt"), folder.path().join("log"));
        let body = r#"plan=$1; log=$2; shift 2; case "$*" in *--simulate*) echo "$plan";; install*) echo "$*" >> "$log";; esac"#;
        shell.write_file(&script, body).unwrap();
        let outcome = install_with(|| cmd!(shell, "sh {script} {plan} {log}"), &["rustc-web"]);
        (outcome, shell.read_file(&log).unwrap_or_default())
    }

    #[test]
    fn apt_may_never_remove_a_package() {
        let (outcome, calls) = attempt("Remv rustc [1.63.0]\nRemv rustup [1.27.1]\nInst rustc-web (1.96.0)");
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains("would remove rustc, rustup") && message.contains("rustup target add"), "{message}");
        assert_eq!(calls, "");

        let (outcome, calls) = attempt("Inst rustc-web (1.96.0)");
        assert!(outcome.is_ok() && calls.lines().count() == 1 && calls.contains("--no-remove"), "{calls}");
    }
}
