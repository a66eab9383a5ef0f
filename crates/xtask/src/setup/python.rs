//! Python environments, one for each list of requirements.

use std::path::PathBuf;

use anyhow::Result;
use xshell::{Shell, cmd};

use super::{cache, system};

/// Returns the interpreter of an environment with the packages of `scripts/requirements/NAME.txt`, and makes it first
/// if need be.
pub fn python(shell: &Shell, name: &str) -> Result<PathBuf> {
    let (root, list) = (cache()?.join("python").join(name), format!("scripts/requirements/{name}.txt"));
    let interpreter = root.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    let (wanted, stamp) = (shell.read_file(&list)?, root.join("installed.txt"));
    if shell.read_file(&stamp).ok().as_ref() != Some(&wanted) || !interpreter.exists() {
        let base = system::program(shell, &["python3", "python"], &["python3"])?;
        // Debian's Python comes without it.
        if cmd!(shell, "{base} -c 'import ensurepip'").quiet().ignore_stderr().run().is_err() {
            system::install(shell, &["python3-venv"])?;
        }
        cmd!(shell, "{base} -m venv --clear {root}").run()?;
        cmd!(shell, "{interpreter} -m pip install --quiet --disable-pip-version-check --requirement {list}").run()?;
        shell.write_file(stamp, wanted)?;
    }
    Ok(interpreter)
}
