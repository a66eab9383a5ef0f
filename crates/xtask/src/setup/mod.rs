//! Installs what is missing. Tools go to the user's cache folder, so they outlive `cargo clean`.

mod conda;
mod node;
mod python;
mod system;
mod toolchain;

use std::path::PathBuf;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

pub use node::node_packages;
pub use python::python;
pub use system::openblas;
pub use toolchain::{BARE_METAL, Toolchain, WASM};

/// The generator of the page's bindings: its crate, its version, and its program. The version must match that in
/// `crates/web`.
pub const WASM_BINDGEN: [&str; 3] = ["wasm-bindgen-cli", "0.2.129", "wasm-bindgen"];
/// The driver of the fuzzers.
pub const CARGO_FUZZ: [&str; 3] = ["cargo-fuzz", "0.13.2", "cargo-fuzz"];
/// The checker of the public API. It reads rustdoc's JSON, so a much newer Rust may need a newer version.
pub const CARGO_SEMVER_CHECKS: [&str; 3] = ["cargo-semver-checks", "0.51.0", "cargo-semver-checks"];
/// The bundler that `Trunk.toml` is for. It has the same name on conda-forge and on crates.io.
const TRUNK: [&str; 3] = ["trunk", "0.21.14", "trunk"];
/// The linter of workflows on conda-forge. `scripts/requirements/actionlint.txt` is the second choice.
const ACTIONLINT: [&str; 3] = ["actionlint", "1.7.12", "actionlint"];

/// The folder that tools are installed in.
fn cache() -> Result<PathBuf> {
    let chosen = std::env::var_os("CVRATE_CACHE").map(std::path::absolute).transpose()?;
    chosen.or_else(|| Some(dirs::cache_dir()?.join("cvrate"))).context("there is no cache folder; set CVRATE_CACHE")
}

/// Where cargo puts what it builds.
pub fn build_folder(shell: &Shell) -> PathBuf {
    shell.current_dir().join(shell.var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// Returns the path of a program from crates.io, and builds it first if that version is not there.
pub fn tool(shell: &Shell, [name, version, program]: [&str; 3]) -> Result<PathBuf> {
    let root = cache()?.join("tools");
    let path = root.join("bin").join(program);
    if !cmd!(shell, "{path} --version").ignore_stderr().read().is_ok_and(|text| text.contains(version)) {
        eprintln!("Building {name} {version} into {}. This happens once.", root.display());
        // It runs for seconds, so optimising it would never pay.
        let quick = [("OPT_LEVEL", "0"), ("LTO", "off"), ("CODEGEN_UNITS", "16")];
        let quick = quick.map(|(setting, value)| (format!("CARGO_PROFILE_RELEASE_{setting}"), value));
        cmd!(shell, "cargo install --locked --force --root {root} {name}@{version} --bin {program}")
            .envs(quick)
            .run()?;
    }
    Ok(path)
}

/// Adds rustfmt and clippy to the native toolchain, if they are missing.
pub fn linters(shell: &Shell) -> Result<()> {
    for (command, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if cmd!(shell, "cargo {command} --version").ignore_stderr().read().is_err() {
            cmd!(shell, "rustup component add {component}").run()?;
        }
    }
    Ok(())
}

/// Finds or installs Trunk.
pub fn trunk(shell: &Shell) -> Result<PathBuf> {
    ready_built(shell, TRUNK)?.map_or_else(|| tool(shell, TRUNK), Ok)
}

/// Finds or installs the linter of GitHub's workflows.
pub fn actionlint(shell: &Shell) -> Result<PathBuf> {
    ready_built(shell, ACTIONLINT)?.map_or_else(|| Ok(python(shell, "actionlint")?.with_file_name("actionlint")), Ok)
}

/// A program from `PATH`, or else from conda-forge.
fn ready_built(shell: &Shell, wanted @ [_, _, program]: [&str; 3]) -> Result<Option<PathBuf>> {
    which::which(program).map_or_else(|_| conda::program(shell, wanted), |path| Ok(Some(path)))
}

/// Finds or installs the browsers, and tells the scripts where they are. Returns npm.
pub fn browsers(shell: &Shell) -> Result<PathBuf> {
    let npm = node_packages(shell)?;
    let wanted: [(&str, &[&str], &[&str]); 2] = [
        ("CVRATE_CHROMIUM", &["chromium", "chromium-browser", "google-chrome"], &["chromium", "fonts-dejavu-core"]),
        ("CVRATE_FIREFOX", &["firefox-esr", "firefox"], &["firefox-esr"]),
    ];
    for (variable, names, packages) in wanted {
        if shell.var_os(variable).is_none() {
            shell.set_var(variable, system::program(shell, names, packages)?);
        }
    }
    Ok(npm)
}
