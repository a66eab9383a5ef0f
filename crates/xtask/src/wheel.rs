//! Checks the Python package as people get it: from a wheel, and from a repository.

use anyhow::{Result, bail, ensure};
use xshell::{Shell, cmd};

use crate::setup;

/// Builds and tests the wheel, and then installs the package from git and computes one point with it.
pub fn check(shell: &Shell) -> Result<()> {
    let (python, workspace, scratch) =
        (setup::python(shell, "package")?, shell.current_dir(), shell.create_temp_dir()?);
    // The tests' profile is quick to build, and the second build finds the first one's libraries.
    let _quick = shell.push_env("MATURIN_PEP517_ARGS", "--profile dev");
    let _shared = shell.push_env("CARGO_TARGET_DIR", setup::build_folder(shell).join("python"));
    let _outside = shell.push_dir(scratch.path());
    let pip = |verb: &str| cmd!(shell, "{python} -m pip {verb} --quiet --disable-pip-version-check --no-deps");

    pip("wheel").arg(workspace.join("crates/python")).run()?;
    let [wheel] = &shell.read_dir(".")?[..] else { bail!("pip did not build exactly one wheel") };
    ensure!(wheel.to_string_lossy().contains("-abi3-"), "the wheel is for one version of Python only");
    pip("install").arg("--force-reinstall").arg(wheel).run()?;
    cmd!(shell, "{python} -m pytest --quiet -p no:cacheprovider {workspace}/crates/python/tests").run()?;

    if workspace.join(".git").exists() {
        let url = format!("git+file://{}#subdirectory=crates/python", workspace.display());
        // This build computes one point, so optimising our crates again would never pay.
        let plain = ["core", "formats", "study", "chart"]
            .map(|name| format!("--config profile.dev.package.cvrate-{name}.opt-level=0"));
        let _quicker = shell.push_env("MATURIN_PEP517_ARGS", format!("--profile dev {}", plain.join(" ")));
        pip("install").args(["--force-reinstall", &url]).run()?;
        cmd!(shell, "{python} -c 'import cvrate; assert cvrate.verify(cvrate.certify())[\"rate\"] > 0'").run()?;
    }
    Ok(())
}
