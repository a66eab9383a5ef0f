//! Builds the site, and folds it into one file.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use xshell::{Shell, cmd};

use crate::setup::{self, Toolchain, WASM};
use crate::{manual, pack};

/// The comment in `www/index.html` that the element of the bindings replaces.
const BINDINGS_MARK: &str = "<!-- bindings -->";

/// Builds the site in `dist/`, and returns that folder.
pub fn build(shell: &Shell) -> Result<PathBuf> {
    let (files, site) = (files(shell, &shell.read_file("www/index.html")?)?, shell.current_dir().join("dist"));
    shell.remove_path(&site)?;
    files.iter().try_for_each(|(name, bytes)| shell.write_file(site.join(name), bytes))?;
    Ok(site)
}

/// Builds the site in Trunk's staging folder. Trunk has copied `www/index.html` there, and under `trunk serve` it has
/// added the script for live reload.
pub fn finish_for_trunk(shell: &Shell) -> Result<()> {
    let site = PathBuf::from(shell.var_os("TRUNK_STAGING_DIR").context("run `trunk build` or `trunk serve` instead")?);
    let template = shell.read_file(site.join("index.html"))?;
    ensure!(template.contains(BINDINGS_MARK), "Trunk has removed the page's comments; run it without --minify");
    Ok(files(shell, &template)?.iter().try_for_each(|(name, bytes)| shell.write_file(site.join(name), bytes))?)
}

/// The name and the bytes of each file of the site, whose `index.html` is made from `template`.
fn files(shell: &Shell, template: &str) -> Result<[(String, Vec<u8>); 5]> {
    let (module, bindings) = compile(shell)?;
    let module = pack::pack(&module)?;
    ensure!(!bindings.contains("</script"), "the bindings cannot stand inside a script element");
    // A new name for each build keeps a cache from mixing two of them.
    let mut hasher = DefaultHasher::new();
    (&module, &bindings).hash(&mut hasher);
    let [script, binary] = ["js", "wasm.gz"].map(|extension| format!("cvrate-{:016x}.{extension}", hasher.finish()));

    let linked = format!("<script id=\"bindings\" src=\"./{script}\" data-wasm=\"./{binary}\"></script>");
    let inlined =
        format!("<script id=\"bindings\" data-base64=\"{}\">{bindings}</script>", BASE64_STANDARD.encode(&module));
    let page = |name: &str| filled(shell, &shell.read_file(format!("www/{name}"))?);
    Ok([
        ("index.html".into(), filled(shell, template)?.replace(BINDINGS_MARK, &linked).into()),
        ("cvrate.html".into(), page("index.html")?.replace(BINDINGS_MARK, &inlined).into()),
        ("manual.html".into(), page("manual.html")?.replace("<!-- pages -->", &manual::render(shell)?).into()),
        (script, bindings.into()),
        (binary, module),
    ])
}

/// Compiles the page, and returns the WebAssembly module and the script that binds it.
fn compile(shell: &Shell) -> Result<(Vec<u8>, String)> {
    if !shell.path_exists("dist/index.html") {
        eprintln!("The first build takes about 8 minutes on two cores. Later ones reuse most of it.");
    }
    let (toolchain, bindgen) = (Toolchain::get(shell, WASM)?, setup::tool(shell, setup::WASM_BINDGEN)?);
    toolchain
        .around(shell, cmd!(shell, "cargo build --locked --package cvrate-web --profile web --target {WASM}"))
        .run()?;
    let (compiled, scratch) =
        (toolchain.build_folder(shell).join(WASM).join("web/cvrate_web.wasm"), shell.create_temp_dir()?);
    let folder = scratch.path();
    let lean = ["--no-typescript", "--remove-name-section", "--remove-producers-section"];
    cmd!(shell, "{bindgen} --target no-modules {lean...} --out-dir {folder} {compiled}").run()?;
    Ok((shell.read_binary_file(folder.join("cvrate_web_bg.wasm"))?, shell.read_file(folder.join("cvrate_web.js"))?))
}

/// Replaces each `<!-- include FILE -->` in a page by that style, script or markup of `www/`.
fn filled(shell: &Shell, template: &str) -> Result<String> {
    let mut pieces = template.split("<!-- include ");
    let mut page = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (file, rest) = piece.split_once(" -->").context("an include in a page of www/ does not end")?;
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
