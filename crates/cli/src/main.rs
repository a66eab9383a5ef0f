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
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader has all that it wants, as with `| head`.
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(failure) => {
            _ = writeln!(std::io::stderr(), "cvrate: {failure}");
            failure.exit_code()
        }
    }
}

/// Runs the command, and prints its output.
fn run(arguments: Arguments) -> Result<(), Failure> {
    let pool = Pool::new(arguments.solver, arguments.threads)?;
    let output = match arguments.command {
        Command::Rate { query, json, data } => commands::rate(&pool, &query.text(), &data, json),
        Command::Sweep { query, json, drawing, data } => commands::sweep(&pool, &query.text(), &data, &drawing, json),
        Command::Limits { query, json, data } => commands::limits(&pool, &query.text(), &data, json),
        Command::Certify { query, data } => commands::certify(&pool, &query.text(), &data),
        Command::Verify { file, json } => commands::verify(&pool, &file, json),
        Command::Example { folder } => run::example(&folder),
        Command::Batch => return batch::run(&pool),
    }?;
    let mut stdout = std::io::stdout();
    stdout.write_all(output.as_bytes()).and_then(|()| stdout.flush()).map_err(Failure::Output)
}
