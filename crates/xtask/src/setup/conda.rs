//! Ready-built programs from conda-forge, for those who have micromamba.

use std::path::PathBuf;

use anyhow::Result;
use xshell::{Shell, cmd};

use super::cache;

/// Returns the path of `program` from that `version` of a `package`, and installs it first if need be. Returns `None`
/// if micromamba is missing or cannot get it, so that the caller can try another source.
pub fn program(shell: &Shell, [package, version, program]: [&str; 3]) -> Result<Option<PathBuf>> {
    let root = cache()?.join("conda").join(format!("{package}-{version}"));
    let stamp = root.join("installed");
    if !stamp.exists() {
        let Ok(micromamba) = which::which("micromamba") else { return Ok(None) };
        shell.remove_path(&root)?;
        let create = cmd!(shell, "{micromamba} create --quiet --yes --prefix {root} {package}={version}");
        if let Err(error) = create.args(["--override-channels", "--channel", "conda-forge"]).run() {
            eprintln!("conda-forge did not supply {package} {version}, so it comes from elsewhere: {error}");
            return Ok(None);
        }
        shell.write_file(stamp, "")?;
    }
    Ok(which::which_in(program, Some(root.join("bin")), &root).ok())
}
