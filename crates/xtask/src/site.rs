//! Builds the site, and folds it into one file.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use xshell::{Shell, cmd};

use crate::setup::{self, Toolchain, WASM};

/// Returns the site's folder.
pub fn build(shell: &Shell) -> Result<PathBuf> {
    let toolchain = Toolchain::get(shell, WASM)?;
    let tools = setup::site_tools(shell)?;
    let trunk = tools.join("trunk");
    let path = shell.var_os("PATH").unwrap_or_default();
    let path = std::env::join_paths([tools].into_iter().chain(std::env::split_paths(&path)))?;
    // Offline, Trunk downloads no tools, but neither does its cargo download crates.
    cmd!(shell, "cargo fetch --locked").run()?;
    // Trunk refuses the usual NO_COLOR=1.
    let command = cmd!(shell, "{trunk} build --release --offline --locked").env("PATH", path).env_remove("NO_COLOR");
    toolchain.around(shell, command).run()?;

    let site = shell.current_dir().join("dist");
    shell.write_file(site.join("cvrate.html"), single_file(shell, &site)?)?;
    shell.write_file(site.join("manual.html"), crate::manual::render(shell)?)?;
    Ok(site)
}

/// `index.html` holds its style and its loader already; this adds the module and its bindings.
fn single_file(shell: &Shell, site: &Path) -> Result<String> {
    let files = shell.read_dir(site)?;
    let find = |extension: &str| {
        let file = files.iter().find(|file| file.extension().is_some_and(|own| own == extension));
        file.with_context(|| format!("Trunk wrote no .{extension} file"))
    };
    let bindings = shell.read_file(find("js")?)?;
    ensure!(!bindings.contains("</script"), "the bindings cannot stand inside a script element");
    let module = BASE64_STANDARD.encode(shell.read_binary_file(find("wasm")?)?);

    let page = shell.read_file(site.join("index.html"))?;
    let (before, rest) = page.split_once("<script id=\"bindings\"").context("index.html does not load the bindings")?;
    let (_, after) = rest.split_once("</script>").context("the bindings' script element does not end")?;
    Ok(format!("{before}<script id=\"bindings\" data-base64=\"{module}\">{bindings}</script>{after}"))
}

pub fn screenshot(shell: &Shell) -> Result<()> {
    setup::browsers(shell)?;
    build(shell)?;
    Ok(cmd!(shell, "node scripts/screenshot.js").run()?)
}
