//! `cargo xtask`: each task first installs what it needs.

mod api;
mod bench;
mod checks;
mod fuzz;
mod install;
mod manual;
mod pack;
mod serve;
mod setup;
mod site;
mod verifier;
mod wheel;

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use xshell::Shell;

/// The text of `cargo xtask help`.
const USAGE: &str = "\
Usage: cargo xtask TASK

  serve [--port N]   build the page and serve it on 127.0.0.1 [default: the first free port from 8080]
  dist               write the site to dist/, and the page as one file to dist/cvrate.html
  test [STAGE…]      run every check, or some of: site, lint, rust, verifier, python, install, browser
  api                compare the libraries' public API with the released one
  edges              try 38,000 seeded settings over every proof
  fuzz [TARGET…]     fuzz for ten minutes each, or only some of: query, files, certificate,
                     mat4, mat5, records, sigmf, wav, bare
  bench              time the solvers and their rivals, the operators, the readers and the browser
  screenshot         redraw the README's picture
  trunk-hook         what `trunk build` and `trunk serve` run to build the page

CVRATE_TOOLCHAIN=debian takes the wasm compiler from Debian's packages instead of rustup.
CVRATE_CACHE moves the tools out of your cache folder.
CVRATE_CHROMIUM and CVRATE_FIREFOX name browsers that are not on PATH.";

/// Runs the task, and prints its error with all its causes.
fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    eprintln!("error: {error:#}");
    ExitCode::FAILURE
}

/// Moves to the workspace's root, and starts the task that the arguments name.
fn run() -> Result<()> {
    let shell = Shell::new()?;
    // The build folder may be shared between checkouts, so ask where this run is.
    let manifest = shell.var("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
    shell.change_dir(Path::new(&manifest).ancestors().nth(2).context("xtask is not inside the workspace")?);
    // Clarabel's small matrices run slower on several threads.
    shell.set_var("OPENBLAS_NUM_THREADS", "1");

    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["serve"] => serve::run(&shell, 8080..=8180),
        ["serve", "--port", port] => {
            let port = port.parse().with_context(|| format!("--port {port} is not a number from 0 to 65535"))?;
            serve::run(&shell, port..=port)
        }
        ["dist"] => site::build(&shell).map(drop),
        ["trunk-hook"] => site::finish_for_trunk(&shell),
        ["test", ref stages @ ..] => checks::run(&shell, stages),
        ["api"] => api::run(&shell),
        ["edges"] => checks::edges(&shell),
        ["fuzz", ref targets @ ..] => fuzz::run(&shell, targets),
        ["bench"] => bench::run(&shell),
        ["screenshot"] => site::screenshot(&shell),
        [] | ["help" | "--help" | "-h"] => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("unknown task \"{}\"\n\n{USAGE}", arguments.join(" ")),
    }
}
