//! Lines for a person at a terminal: one remark to a line, wrapped to the terminal's width.

use std::io::{self, IsTerminal, Write};

use cvrate_study::Report;
use cvrate_study::result::{Level, Statement};

/// The narrowest lines that are made, whatever the terminal says.
const LEAST_WIDTH: usize = 30;

/// The width that text for one stream is wrapped to. A pipe has none, so that a program finds each remark on one line.
#[derive(Clone, Copy)]
pub struct Width(Option<usize>);

impl Width {
    /// The width for `stream`. `COLUMNS` overrides it.
    pub fn of(stream: &impl IsTerminal) -> Self {
        let stated = std::env::var("COLUMNS").ok().and_then(|columns| columns.trim().parse().ok());
        Self(stated.or_else(|| stream.is_terminal().then(textwrap::termwidth)).map(|width| width.max(LEAST_WIDTH)))
    }

    /// `text` with each of its lines wrapped and ended. A line that goes on is indented.
    pub fn wrap(self, text: &str) -> String {
        let Some(width) = self.0 else { return format!("{text}\n") };
        // A setting such as bins=64 or a file's name must stay whole, to be copied.
        let options = textwrap::Options::new(width)
            .subsequent_indent("  ")
            .break_words(false)
            .word_splitter(textwrap::WordSplitter::NoHyphenation);
        text.lines().map(|line| textwrap::fill(line, &options) + "\n").collect()
    }

    /// The `remarks`, each on a line of its own behind its level.
    pub fn remarks<'a>(self, remarks: impl IntoIterator<Item = &'a Statement>) -> String {
        remarks.into_iter().map(|own| self.wrap(&format!("{}: {}", own.level.word(), own.text))).collect()
    }
}

/// Prints remarks on standard error, where they leave a table or a certificate whole.
pub fn tell<'a>(remarks: impl IntoIterator<Item = &'a Statement>) {
    let mut stderr = io::stderr();
    _ = stderr.write_all(Width::of(&stderr).remarks(remarks).as_bytes());
}

/// Prints a result's warnings on standard error. If the result `is_readable`, it holds them too, and then a person who
/// sees both streams is spared the copy.
pub fn warn(report: &Report, is_readable: bool) {
    if !(is_readable && io::stdout().is_terminal() && io::stderr().is_terminal()) {
        tell(report.remarks().at(Level::Warning));
    }
}
