//! The `cvrate` command.

mod arguments;
mod batch;
mod commands;
mod failure;
mod files;
mod pool;
mod readable;
mod run;
mod terminal;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};
use failure::Failure;
use pool::Pool;

/// Runs the command, and turns a failure into one message and an exit code.
fn main() -> ExitCode {
    match run(Arguments::parse(), &mut std::io::stdout()) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has all that it wants, as with `| head`.
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(failure) => {
            _ = writeln!(std::io::stderr(), "cvrate: {failure}");
            failure.exit_code()
        }
    }
}

/// Runs the command, and prints its output to `stdout`.
fn run(arguments: Arguments, stdout: &mut dyn Write) -> Result<(), Failure> {
    let mut print =
        |text: &str| stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(Failure::Output);
    let pool = Pool::new(arguments.solver, arguments.threads)?;
    let output = match arguments.command {
        Command::Rate { query, json, data } => commands::rate(&pool, &query.text(), &data, json, &mut print),
        Command::Sweep { query, json, drawing, data } => commands::sweep(&pool, &query.text(), &data, &drawing, json),
        Command::Limits { query, json, data } => commands::limits(&pool, &query.text(), &data, json),
        Command::Certify { query, data } => commands::certify(&pool, &query.text(), &data),
        Command::Verify { file, json } => commands::verify(&pool, &file, json),
        Command::Example { folder } => run::example(&folder),
        Command::Batch => return batch::run(&pool),
    }?;
    print(&output)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What has been written, cut wherever it was flushed.
    struct Parts(Vec<String>);

    impl Write for Parts {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0.last_mut().unwrap().push_str(str::from_utf8(bytes).unwrap());
            Ok(bytes.len())
        }

        fn flush(&mut self) -> std::io::Result<()> {
            self.0.push(String::new());
            Ok(())
        }
    }

    fn parts(line: &str) -> Vec<String> {
        let mut parts = Parts(vec![String::new()]);
        assert!(run(Arguments::parse_from(line.split(' ')), &mut parts).is_ok(), "{line}");
        parts.0.into_iter().filter(|part| !part.is_empty()).collect()
    }

    #[test]
    fn a_result_without_key_is_shown_before_its_advice() {
        let [result, advice] = &parts("cvrate rate loss=7 --threads 1")[..] else { panic!("not two parts") };
        assert!(
            result.starts_with("Secret-key rate") && result.contains("No key:") && !result.contains("Try "),
            "{result}"
        );
        assert!(advice.starts_with("\nadvice: Try "), "{advice}");
        assert_eq!(parts("cvrate rate --threads 1").len(), 1);
    }
}
