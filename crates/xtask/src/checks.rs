//! Everything that must pass before a change lands.

use std::time::Instant;

use anyhow::{Result, bail};
use xshell::{Shell, cmd};

use crate::setup::{self, BARE_METAL, Toolchain, WASM};
use crate::{install, site, wheel};

type Stage = (&'static str, fn(&Shell) -> Result<()>);
const STAGES: [Stage; 5] =
    [("lint", lint), ("rust", rust), ("browser", browser), ("python", wheel::check), ("install", install::check)];

/// No `chosen` stages means all of them.
pub fn run(shell: &Shell, chosen: &[&str]) -> Result<()> {
    let names = STAGES.map(|(name, _)| name);
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(name)) {
        bail!("unknown stage \"{unknown}\"; allowed: {}", names.join(", "));
    }
    for (name, stage) in STAGES.into_iter().filter(|(name, _)| chosen.is_empty() || chosen.contains(name)) {
        let start = Instant::now();
        stage(shell)?;
        println!("Stage {name} passed in {} s.", start.elapsed().as_secs());
    }
    Ok(())
}

fn lint(shell: &Shell) -> Result<()> {
    setup::linters(shell)?;
    setup::openblas(shell)?;
    let strict = ["--locked", "--all-targets", "--", "-D", "warnings"];
    cmd!(shell, "cargo fmt --all --check").run()?;
    cmd!(shell, "cargo clippy --workspace --all-features {strict...}").run()?;
    cmd!(shell, "cargo clippy --package cvrate {strict...}").run()?;
    let fuzz = ["--manifest-path", "fuzz/Cargo.toml"];
    cmd!(shell, "cargo fmt {fuzz...} --check").run()?;
    cmd!(shell, "cargo clippy {fuzz...} {strict...}").env("CARGO_TARGET_DIR", setup::build_folder(shell)).run()?;
    // The page's tests are in the browser, and Debian's sysroot has no `test` crate.
    let page = ["--package", "cvrate-web", "--target", WASM, "--locked", "--", "-D", "warnings"];
    Toolchain::get(shell, WASM)?.clippy(shell).args(page).run()?;
    let no_std = cmd!(shell, "cargo build --locked --package cvrate-core --no-default-features --target {BARE_METAL}");
    Toolchain::get(shell, BARE_METAL)?.around(shell, no_std).run()?;
    let libraries = ["--package", "cvrate-core", "--package", "cvrate-study"];
    cmd!(shell, "cargo doc --locked --no-deps {libraries...}").env("RUSTDOCFLAGS", "-D warnings").run()?;

    let python = setup::python(shell, "lint")?;
    cmd!(shell, "{python} -m ruff format --check").run()?;
    cmd!(shell, "{python} -m ruff check").run()?;
    cmd!(shell, "{python} -m mypy").run()?;

    let npm = setup::node_packages(shell)?;
    Ok(cmd!(shell, "{npm} run lint").run()?)
}

fn rust(shell: &Shell) -> Result<()> {
    setup::openblas(shell)?;
    Ok(cmd!(shell, "cargo test --locked --workspace --exclude cvrate-web --exclude cvrate-python --all-features")
        .run()?)
}

fn browser(shell: &Shell) -> Result<()> {
    let npm = setup::browsers(shell)?;
    site::build(shell)?;
    Ok(cmd!(shell, "{npm} test").env("CVRATE_NOTEBOOK_PYTHON", setup::python(shell, "notebook")?).run()?)
}

/// The whole of the test whose first settings `rust` runs.
pub fn edges(shell: &Shell) -> Result<()> {
    let command =
        cmd!(shell, "cargo test --locked --release --package cvrate-study --test behaviour edges -- --nocapture");
    Ok(command.env("CVRATE_EDGE_SETTINGS", shell.var("CVRATE_EDGE_SETTINGS").unwrap_or("20000".into())).run()?)
}
