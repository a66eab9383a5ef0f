//! Builds the site, and folds it into one file.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use xshell::{Shell, cmd};

use crate::manual;
use crate::setup::{self, Toolchain, WASM};

/// Builds the site in `dist/`, and returns that folder.
pub fn build(shell: &Shell) -> Result<PathBuf> {
    if !shell.path_exists("dist") {
        eprintln!("The first build takes about 8 minutes on two cores. Later ones reuse most of it.");
    }
    let (module, bindings) = compile(shell)?;
    ensure!(!bindings.contains("</script"), "the bindings cannot stand inside a script element");
    // A new name for each build keeps a cache from mixing two of them.
    let mut hasher = DefaultHasher::new();
    (&module, &bindings).hash(&mut hasher);
    let [script, binary] = ["js", "wasm"].map(|extension| format!("cvrate-{:016x}.{extension}", hasher.finish()));

    let page = filled(shell, "index.html")?;
    let with_bindings = |element: String| page.replace("<!-- bindings -->", &element);
    let base64 = BASE64_STANDARD.encode(&module);
    let files = [
        (
            "index.html",
            with_bindings(format!("<script id=\"bindings\" src=\"./{script}\" data-wasm=\"./{binary}\"></script>")),
        ),
        ("cvrate.html", with_bindings(format!("<script id=\"bindings\" data-base64=\"{base64}\">{bindings}</script>"))),
        ("manual.html", filled(shell, "manual.html")?.replace("<!-- pages -->", &manual::render(shell)?)),
        (&script, bindings),
    ];
    let site = shell.current_dir().join("dist");
    shell.remove_path(&site)?;
    shell.write_file(site.join(binary), module)?;
    files.iter().try_for_each(|(name, text)| shell.write_file(site.join(name), text))?;
    Ok(site)
}

/// Compiles the page, and returns the WebAssembly module and the script that binds it.
fn compile(shell: &Shell) -> Result<(Vec<u8>, String)> {
    let (toolchain, bindgen) = (Toolchain::get(shell, WASM)?, setup::tool(shell, setup::WASM_BINDGEN)?);
    toolchain
        .around(shell, cmd!(shell, "cargo build --locked --package cvrate-web --profile web --target {WASM}"))
        .run()?;
    let (compiled, scratch) =
        (toolchain.build_folder(shell).join(WASM).join("web/cvrate_web.wasm"), shell.create_temp_dir()?);
    let folder = scratch.path();
    cmd!(shell, "{bindgen} --target no-modules --no-typescript --out-dir {folder} {compiled}").run()?;
    Ok((shell.read_binary_file(folder.join("cvrate_web_bg.wasm"))?, shell.read_file(folder.join("cvrate_web.js"))?))
}

/// Reads a page of `www/`, and replaces each `<!-- include FILE -->` by that style, script or markup.
fn filled(shell: &Shell, name: &str) -> Result<String> {
    let template = shell.read_file(format!("www/{name}"))?;
    let mut pieces = template.split("<!-- include ");
    let mut page = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (file, rest) = piece.split_once(" -->").with_context(|| format!("an include in {name} does not end"))?;
        let (start, end) = match file.rsplit('.').next() {
            Some("css") => ("<style>", "</style>"),
            Some("js") => ("<script>", "</script>"),
            _ => ("", ""),
        };
        page.extend([start, &shell.read_file(format!("www/{file}"))?, end, rest]);
    }
    Ok(page)
}

/// Redraws the README's picture from the built site.
pub fn screenshot(shell: &Shell) -> Result<()> {
    setup::browsers(shell)?;
    build(shell)?;
    Ok(cmd!(shell, "node scripts/screenshot.js").run()?)
}
