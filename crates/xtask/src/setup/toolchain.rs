//! A compiler for WebAssembly and for bare metal: rustup's, or on request Debian's with a sysroot that
//! is built once.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use xshell::{Cmd, Shell, cmd};

use super::system;

/// The target of the page.
pub const WASM: &str = "wasm32-unknown-unknown";
/// A target with no `std`, so building the core for it proves that the core needs none.
pub const BARE_METAL: &str = "thumbv7em-none-eabihf";
/// Where Debian's package puts its compiler.
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";

/// Which compiler builds for other targets than this computer.
pub enum Toolchain {
    Rustup,
    Debian { sysroot: PathBuf },
}

impl Toolchain {
    /// Returns the toolchain that `CVRATE_TOOLCHAIN` chooses, made ready for `target`.
    pub fn get(shell: &Shell, target: &str) -> Result<Self> {
        match shell.var("CVRATE_TOOLCHAIN").unwrap_or_default().as_str() {
            "debian" => Self::debian(shell, target),
            "" | "rustup" if has_target(shell, target) => Ok(Self::Rustup),
            "" | "rustup" => {
                let advice = format!(
                    "rustup could not add {target}. Check the connection and try again, or add that target in the way that \
                     you installed Rust. On Debian, CVRATE_TOOLCHAIN=debian installs its rustc-web instead"
                );
                cmd!(shell, "rustup target add {target}").run().context(advice)?;
                Ok(Self::Rustup)
            }
            other => bail!("CVRATE_TOOLCHAIN is \"{other}\"; allowed: rustup, debian"),
        }
    }

    /// Installs Debian's compiler, and builds its standard library for `target` once for each version.
    fn debian(shell: &Shell, target: &str) -> Result<Self> {
        system::install(shell, &["rustc-web", "rust-web-src", "rust-web-clippy"])?;
        let sysroot = super::cache()?.join("sysroot");
        let (version, stamp) = (cmd!(shell, "{DEBIAN_RUSTC} --version --verbose").read()?, sysroot.join("built-by"));
        if shell.read_file(&stamp).ok().as_ref() != Some(&version) {
            shell.remove_path(&sysroot)?;
            link_host(shell, &sysroot, &version)?;
            shell.write_file(stamp, version)?;
        }
        let built = sysroot.join(format!("built-{target}"));
        if !built.exists() {
            eprintln!("Building the standard library for {target} into {}. This happens once.", sysroot.display());
            build_library(shell, &sysroot, target)?;
            shell.write_file(built, "")?;
        }
        Ok(Self::Debian { sysroot })
    }

    /// Where this toolchain's cargo puts what it builds. Two compilers in one folder would keep rebuilding each other's
    /// work.
    pub fn build_folder(&self, shell: &Shell) -> PathBuf {
        super::build_folder(shell).join(if matches!(self, Self::Rustup) { "" } else { "debian" })
    }

    /// Makes every cargo that `command` starts use this toolchain.
    pub fn around<'a>(&self, shell: &Shell, command: Cmd<'a>) -> Cmd<'a> {
        let Self::Debian { sysroot } = self else { return command };
        let command = command.env("CARGO_TARGET_DIR", self.build_folder(shell));
        command.env("RUSTC", sysroot.join("rustc")).env("SYSROOT", sysroot)
    }

    /// The command that runs this toolchain's clippy.
    pub fn clippy<'a>(&self, shell: &'a Shell) -> Cmd<'a> {
        match self {
            Self::Rustup => cmd!(shell, "cargo clippy"),
            Self::Debian { .. } => self.around(shell, cmd!(shell, "/usr/bin/cargo-clippy clippy")),
        }
    }
}

/// Whether the default compiler has the standard library for `target`.
fn has_target(shell: &Shell, target: &str) -> bool {
    let libraries = cmd!(shell, "rustc --print target-libdir --target {target}").read();
    libraries.is_ok_and(|folder| Path::new(&folder).is_dir())
}

/// Builds the standard library for `target` from Debian's sources, and copies it into `sysroot`.
fn build_library(shell: &Shell, sysroot: &Path, target: &str) -> Result<()> {
    // Nothing for bare metal is ever run.
    let (crates, optimisation) = if target == WASM { ("std,panic_abort", "3") } else { ("core,alloc", "0") };
    let scratch = shell.create_temp_dir()?;
    let _inside = shell.push_dir(scratch.path());
    shell.write_file("Cargo.toml", "[package]\nname = \"empty\"\nedition = \"2021\"\n[workspace]\n")?;
    shell.write_file("src/lib.rs", "#![no_std]\n")?;
    cmd!(shell, "cargo build --release --target {target} --target-dir out")
        .args([&format!("-Zbuild-std={crates}"), "-Zbuild-std-features=compiler-builtins-mem"])
        .envs([("RUSTC", DEBIAN_RUSTC), ("RUSTC_BOOTSTRAP", "1"), ("CARGO_PROFILE_RELEASE_OPT_LEVEL", optimisation)])
        // Link-time optimisation needs the bitcode.
        .env("RUSTFLAGS", "-Cembed-bitcode=yes -Zforce-unstable-if-unmarked")
        .run()?;
    let libraries = sysroot.join("lib/rustlib").join(target).join("lib");
    shell.remove_path(&libraries)?;
    shell.create_dir(&libraries)?;
    for file in shell.read_dir(format!("out/{target}/release/deps"))? {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        if name.starts_with("lib") && !name.starts_with("libempty-") {
            shell.copy_file(&file, &libraries)?;
        }
    }
    Ok(())
}

/// Adds what build scripts need, a linker, and a `rustc` that uses this sysroot.
fn link_host(shell: &Shell, sysroot: &Path, version: &str) -> Result<()> {
    let host = version.lines().find_map(|line| line.strip_prefix("host: ")).context("rustc names no host")?;
    let own = sysroot.join("lib/rustlib").join(host);
    shell.create_dir(own.join("bin"))?;
    cmd!(shell, "ln -s /usr/lib/rustlib/{host}/lib {own}/lib").run()?;

    // Debian's compiler comes without a linker for WebAssembly.
    let bundled =
        Path::new(&cmd!(shell, "rustc --print sysroot").read()?).join(format!("lib/rustlib/{host}/bin/rust-lld"));
    let linker = if bundled.exists() { bundled } else { system::program(shell, &["lld"], &["lld"])? };
    cmd!(shell, "ln -s {linker} {own}/bin/rust-lld").run()?;

    let wrapper = sysroot.join("rustc");
    shell.write_file(&wrapper, format!("#!/bin/sh\nexec {DEBIAN_RUSTC} --sysroot \"${{0%/*}}\" \"$@\"\n"))?;
    Ok(cmd!(shell, "chmod +x {wrapper}").run()?)
}
