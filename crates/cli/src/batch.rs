//! `cvrate batch`: answers whatever lines have arrived, so it serves both a large file and a
//! program that waits for each answer.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc;

use cvrate_formats::decoded;
use serde_json::json;

use crate::failure::Failure;
use crate::pool::Pool;

/// The most lines that are answered together.
const LINES_AT_ONCE: usize = 256;
/// The most bytes kept of a line. It is beyond the longest query, so that a longer line is refused without being
/// stored.
const KEPT_BYTES: u64 = 200_000;

/// Answers standard input until it ends.
pub fn run(pool: &Pool) -> Result<(), Failure> {
    let (sender, receiver) = mpsc::sync_channel(LINES_AT_ONCE);
    std::thread::spawn(move || {
        let mut stdin = match decoded(io::stdin()) {
            Ok(text) => BufReader::new(text),
            Err(error) => return sender.send(Err(error)),
        };
        std::iter::from_fn(|| next_line(&mut stdin).transpose()).try_for_each(|line| sender.send(line))
    });

    let mut stdout = io::stdout().lock();
    while let Ok(first) = receiver.recv() {
        let lines: io::Result<Vec<String>> =
            [first].into_iter().chain(receiver.try_iter().take(LINES_AT_ONCE)).collect();
        let lines = lines.map_err(|error| Failure::Read("stdin".into(), error))?;
        let answers = pool.map(&lines, |engine, line| match line.trim() {
            // The defaults would be a rate that nobody asked for.
            "" => json!({ "error": "the line is empty; write proof=paper for the default settings" }),
            query => {
                engine.rate(query).map_or_else(|error| json!({ "error": error.to_string() }), |report| json!(report))
            }
        });
        answers.iter().try_for_each(|answer| writeln!(stdout, "{answer}")).map_err(Failure::Output)?;
    }
    Ok(())
}

/// Reads one line, cut to a bounded length.
fn next_line(input: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut line = Vec::new();
    input.take(KEPT_BYTES).read_until(b'\n', &mut line)?;
    if line.len() as u64 == KEPT_BYTES && line.last() != Some(&b'\n') {
        input.skip_until(b'\n')?;
    }
    Ok((!line.is_empty()).then(|| String::from_utf8_lossy(&line).into()))
}
