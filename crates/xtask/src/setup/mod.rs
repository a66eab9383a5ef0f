//! Installs what is missing. Tools go to the user's cache folder, so they outlive `cargo clean`.

mod python;
mod system;
mod toolchain;

use std::path::PathBuf;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

pub use python::python;
pub use system::openblas;
pub use toolchain::{BARE_METAL, Toolchain, WASM};

/// Crate, version, program and flags. wasm-bindgen must match the version in `crates/web`.
const SITE_TOOLS: [(&str, &str, &str, &[&str]); 2] = [
    ("trunk", "0.21.14", "trunk", &["--no-default-features"]),
    ("wasm-bindgen-cli", "0.2.129", "wasm-bindgen", &["--bin", "wasm-bindgen"]),
];

fn cache() -> Result<PathBuf> {
    let chosen = std::env::var_os("CVRATE_CACHE").map(std::path::absolute).transpose()?;
    chosen.or_else(|| Some(dirs::cache_dir()?.join("cvrate"))).context("there is no cache folder; set CVRATE_CACHE")
}

/// The folder that holds Trunk and wasm-bindgen.
pub fn site_tools(shell: &Shell) -> Result<PathBuf> {
    let root = cache()?.join("tools");
    for (name, version, program, flags) in SITE_TOOLS {
        let program = root.join("bin").join(program);
        if !cmd!(shell, "{program} --version").ignore_stderr().read().is_ok_and(|text| text.contains(version)) {
            eprintln!("Building {name} {version} into {}. This happens once.", root.display());
            // They run for seconds, so optimising them would never pay.
            let quick = [("OPT_LEVEL", "0"), ("LTO", "off"), ("CODEGEN_UNITS", "16")];
            let quick = quick.map(|(setting, value)| (format!("CARGO_PROFILE_RELEASE_{setting}"), value));
            cmd!(shell, "cargo install --locked --force --root {root} {name}@{version} {flags...}")
                .envs(quick)
                .run()?;
        }
    }
    Ok(root.join("bin"))
}

/// rustfmt and clippy for the native toolchain.
pub fn linters(shell: &Shell) -> Result<()> {
    for (command, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if cmd!(shell, "cargo {command} --version").ignore_stderr().read().is_err() {
            cmd!(shell, "rustup component add {component}").run()?;
        }
    }
    Ok(())
}

/// Node.js and the packages of `package-lock.json`.
pub fn node_packages(shell: &Shell) -> Result<()> {
    system::program(shell, &["npm"], &["nodejs", "npm"])?;
    let (lock, stamp) = (shell.read_file("package-lock.json")?, "node_modules/.installed-lock");
    if shell.read_file(stamp).ok().as_ref() != Some(&lock) {
        cmd!(shell, "npm ci --no-audit --no-fund").run()?;
        shell.write_file(stamp, lock)?;
    }
    Ok(())
}

/// Finds or installs the browsers, and tells the scripts where they are.
pub fn browsers(shell: &Shell) -> Result<()> {
    node_packages(shell)?;
    let wanted: [(&str, &[&str], &[&str]); 2] = [
        ("CVRATE_CHROMIUM", &["chromium", "chromium-browser", "google-chrome"], &["chromium", "fonts-dejavu-core"]),
        ("CVRATE_FIREFOX", &["firefox-esr", "firefox"], &["firefox-esr"]),
    ];
    for (variable, names, packages) in wanted {
        if shell.var_os(variable).is_none() {
            shell.set_var(variable, system::program(shell, names, packages)?);
        }
    }
    Ok(())
}
