//! The `cvrate` program, run as its users run it.

mod docs;
mod files;
mod output;
#[cfg(feature = "clarabel")]
mod solvers;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_cvrate");

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A scratch folder that holds the simulated example as `run.csv`.
struct Terminal(TempDir);

struct Outcome {
    code: i32,
    stdout: String,
    stderr: String,
}

impl Terminal {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        std::fs::copy(workspace().join("crates/web/assets/simulated-qpsk-counts.csv"), folder.path().join("run.csv"))
            .unwrap();
        Self(folder)
    }

    fn run(&self, line: &str) -> Outcome {
        let path = format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("bash");
        let output = shell
            .args(["-o", "pipefail", "-c", line])
            .env("PATH", path)
            .env_remove("COLUMNS")
            .current_dir(self.0.path())
            .output()
            .unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { code: output.status.code().unwrap(), stdout, stderr }
    }

    #[track_caller]
    fn stdout(&self, line: &str) -> String {
        let outcome = self.run(line);
        assert_eq!(outcome.code, 0, "{line}: {}", outcome.stderr);
        outcome.stdout
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.stdout(line)).unwrap()
    }

    #[track_caller]
    fn assert_refuses(&self, line: &str, words: &[&str]) {
        let Outcome { code, stdout, stderr } = self.run(line);
        assert_eq!((code, stdout.as_str(), stderr.lines().count()), (2, "", 1), "{line}: {stderr}");
        assert!(words.iter().all(|word| stderr.contains(word)), "{line}: {stderr}");
    }
}
