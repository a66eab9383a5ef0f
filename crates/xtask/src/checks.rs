//! Everything that must pass before a change lands.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use anyhow::{Context, Result, bail};
use xshell::{Shell, cmd};

use crate::setup::{self, BARE_METAL, Toolchain, WASM};
use crate::{install, site, verifier, wheel};

/// A check that can be run by itself, with its name.
type Stage = (&'static str, fn(&Shell) -> Result<()>);
/// Two lists of stages that run side by side, since much of a build waits on one crate or on a download.
const LANES: [&[Stage]; 2] = [
    &[("site", prepare_browser), ("lint", lint)],
    &[("rust", rust), ("verifier", verifier::check), ("python", wheel::check), ("install", install::check)],
];
/// The stages that run after all others, since the page's workers need the cores to themselves.
const ALONE: &[Stage] = &[("browser", browser)];

/// Runs the `chosen` stages, or all if none is named, and stops at the first that fails.
pub fn run(shell: &Shell, chosen: &[&str]) -> Result<()> {
    let names: Vec<&str> = LANES.into_iter().chain([ALONE]).flatten().map(|(name, _)| *name).collect();
    if let Some(unknown) = chosen.iter().find(|name| !names.contains(name)) {
        bail!("unknown stage \"{unknown}\"; allowed: {}", names.join(", "));
    }
    let has_failed = AtomicBool::new(false);
    let run_lane = |shell: Shell, lane: &[Stage]| -> Result<()> {
        let stages = lane.iter().filter(|(name, _)| chosen.is_empty() || chosen.contains(name));
        for (name, stage) in stages.take_while(|_| !has_failed.load(Ordering::Relaxed)) {
            let start = Instant::now();
            let outcome = stage(&shell).with_context(|| format!("stage {name} failed"));
            outcome.inspect_err(|_| has_failed.store(true, Ordering::Relaxed))?;
            println!("Stage {name} passed in {} s.", start.elapsed().as_secs());
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let lanes = LANES.map(|lane| (shell.clone(), lane)).map(|(own, lane)| scope.spawn(move || run_lane(own, lane)));
        lanes.into_iter().try_for_each(|lane| lane.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })?;
    run_lane(shell.clone(), ALONE)
}

/// Checks the format, the lints and the documentation of the Rust, Python and JavaScript, and the workflows.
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
    // The page's unit tests are linted natively above, since Debian's sysroot has no `test` crate.
    let page = ["--package", "cvrate-web", "--profile", "web", "--target", WASM, "--locked", "--", "-D", "warnings"];
    Toolchain::get(shell, WASM)?.clippy(shell).args(page).run()?;
    let no_std = cmd!(shell, "cargo check --locked --package cvrate-core --no-default-features --target {BARE_METAL}");
    Toolchain::get(shell, BARE_METAL)?.around(shell, no_std).run()?;
    // The released interface by itself, and then with all that our front ends use.
    let released = "--package cvrate-core --package cvrate-study";
    let internal = "--package cvrate-formats --package cvrate-chart --package cvrate-study --features unstable";
    for libraries in [released, internal] {
        let document = cmd!(shell, "cargo doc --locked --no-deps").args(libraries.split(' '));
        document.env("RUSTDOCFLAGS", "-D warnings").run()?;
    }

    let python = setup::python(shell, "lint")?;
    cmd!(shell, "{python} -m ruff format --check").run()?;
    cmd!(shell, "{python} -m ruff check").run()?;
    cmd!(shell, "{python} -m mypy").run()?;

    let actionlint = setup::actionlint(shell)?;
    cmd!(shell, "{actionlint}").args(shell.read_dir(".github/workflows")?).run()?;

    let npm = setup::node_packages(shell)?;
    Ok(cmd!(shell, "{npm} run lint").run()?)
}

/// Runs the native tests, the page's model included. The Python module has a stage of its own.
fn rust(shell: &Shell) -> Result<()> {
    setup::openblas(shell)?;
    Ok(cmd!(shell, "cargo test --locked --workspace --exclude cvrate-python --all-features").run()?)
}

/// Installs what the browser tests need, and builds the site.
fn prepare_browser(shell: &Shell) -> Result<()> {
    setup::browsers(shell)?;
    setup::python(shell, "notebook")?;
    setup::trunk(shell)?;
    site::build(shell).map(drop)
}

/// Runs the browser tests on the built site.
fn browser(shell: &Shell) -> Result<()> {
    let npm = setup::browsers(shell)?;
    site::build(shell)?;
    let programs =
        [("CVRATE_NOTEBOOK_PYTHON", setup::python(shell, "notebook")?), ("CVRATE_TRUNK", setup::trunk(shell)?)];
    Ok(cmd!(shell, "{npm} test").envs(programs).run()?)
}

/// Runs the test of seeded settings in full. The stage `rust` tries only its first ones.
pub fn edges(shell: &Shell) -> Result<()> {
    let command =
        cmd!(shell, "cargo test --locked --release --package cvrate-study --test behaviour edges -- --nocapture");
    Ok(command.env("CVRATE_EDGE_SETTINGS", shell.var("CVRATE_EDGE_SETTINGS").unwrap_or("20000".into())).run()?)
}
