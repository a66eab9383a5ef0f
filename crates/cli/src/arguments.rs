//! The command line and its help.

use std::fmt::Write;
use std::path::PathBuf;

use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum};
use cvrate_formats::FileRole;
use cvrate_study::query::Key;

/// The end of every help text.
const EXAMPLES: &str = "\
Examples:
  cvrate rate loss=2 n=1e11
  cvrate rate proof=tight modulation=64qam km=10 alpha=opt range=9 bins=256 --json
  cvrate rate proof=entropy alpha=0.8 km=10 n=1e7
  cvrate sweep n=1e10,1e11,1e12 --svg figure.svg
  cvrate limits proof=tight n=1e10
  cvrate rate alpha=0.8 align=auto --alice a.npy --bob b.npy --vacuum v.npy --dark d.npy
  cvrate certify loss=2 n=1e11 > cert.json
  cvrate verify cert.json";

/// The help on a figure's own keys.
const FIGURE_KEYS: &str = "\
Keys of a figure:
  x, from, to, steps   the swept key, its ends, and 2 to 1000 points [default: loss, 0, 6, 25]
  y, yscale            the result field that --svg draws [default: rate]; log or linear
  KEY=A,B,…            one curve for each value; lists multiply, up to 24 curves
  km=0,10,20,50        a list for the swept key, or for the loss, gives the points along x
  map, map_from, map_to, map_steps
                       a second swept key, whose plane y colours; up to 10,000 points
  ymin, ymax, title, xlabel, ylabel, legend=A~B, marks=X:Y~X:Y, theme=dark
                       the chart's limits, words and points
  ticks=0, link=0, caption=1
                       leave out the no-key ticks or the link; print the fixed settings";

/// Checked secret-key rates for discrete-modulation CV-QKD with a real heterodyne detector
#[derive(Parser)]
#[command(name = "cvrate", version, after_help = EXAMPLES, after_long_help = long_help())]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// What searches for the dual points; both pass the same check
    #[arg(long, global = true, value_enum, default_value_t = SolverName::Structured)]
    pub solver: SolverName,
    /// Threads for sweep, batch and limits [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

/// The values of `--solver`.
#[derive(Clone, Copy, ValueEnum)]
pub enum SolverName {
    /// Our own
    Structured,
    /// A much slower second opinion; needs the `clarabel` feature
    Clarabel,
}

/// What the command is asked to do.
#[derive(Subcommand)]
pub enum Command {
    /// One point: the rate and where its bits go
    #[command(after_help = EXAMPLES, after_long_help = long_help())]
    Rate {
        #[command(flatten)]
        query: Words,
        /// Print a JSON object
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        data: Data,
    },
    /// A figure as CSV: the curve's keys, x, then the result fields
    #[command(after_help = EXAMPLES, after_long_help = long_help())]
    Sweep {
        #[command(flatten)]
        query: Words,
        /// Print a JSON array, with an object for each row
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        drawing: Drawing,
        #[command(flatten)]
        data: Data,
    },
    /// A query a line on stdin, a JSON object a line on stdout, in order
    Batch,
    /// The largest loss, the most noise, the smallest block and the fewest converter bits
    #[command(after_help = EXAMPLES, after_long_help = long_help())]
    Limits {
        #[command(flatten)]
        query: Words,
        /// Print a JSON object
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        data: Data,
    },
    /// Write a certificate for one point: the query, the dual points and the rate
    #[command(after_help = EXAMPLES)]
    Certify {
        #[command(flatten)]
        query: Words,
        #[command(flatten)]
        data: Data,
    },
    /// Confirm a certificate's rate without running any solver
    #[command(after_help = EXAMPLES)]
    Verify {
        /// The certificate, or - for stdin
        file: PathBuf,
        /// Print a JSON object
        #[arg(long)]
        json: bool,
    },
    /// Write a simulated raw run, and print the command that reads it
    Example {
        /// Where its four files go
        #[arg(default_value = ".")]
        folder: PathBuf,
    },
}

// The flags that draw a chart. A doc comment here would become the command's help.
#[derive(Args)]
pub struct Drawing {
    /// Also draw the chart into FILE
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Draw two columns, or an exported table, over the chart
    #[arg(long, value_name = "FILE", requires = "svg")]
    pub overlay: Vec<PathBuf>,
}

// A query, in as many words as the shell split it into.
#[derive(Args)]
pub struct Words {
    /// a=1&b=2, separate a=1 b=2 words, or a whole link
    #[arg(value_name = "QUERY")]
    words: Vec<String>,
}

impl Words {
    /// The words as one query, each on a line of its own.
    pub fn text(&self) -> String {
        self.words.join("\n")
    }
}

// The flags that give a measured run.
#[derive(Args)]
#[command(next_help_heading = "Measured data", group(ArgGroup::new("run").args(["files", "alice", "bob"]).multiple(true)))]
pub struct Data {
    /// Counts or rounds as text, .npy, .npz, .mat, SigMF, WAV or gzip (- for stdin); repeat it to add files up
    #[arg(long = "data", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Alice's values or symbol numbers; given twice, her q and then her p
    #[arg(long, value_name = "FILE")]
    alice: Vec<PathBuf>,
    /// Bob's values; given twice, his q and then his p
    #[arg(long, value_name = "FILE")]
    bob: Vec<PathBuf>,
    /// The flags that mark the test rounds: 1 for a test and 0 for a key round
    #[arg(long, value_name = "FILE", requires = "plan")]
    test: Vec<PathBuf>,
    /// Bob's record with no signal, which gives shot noise
    #[arg(long, value_name = "FILE", requires = "run")]
    vacuum: Vec<PathBuf>,
    /// Bob's record with no light at all, which gives electronic noise
    #[arg(long, value_name = "FILE", requires = "vacuum")]
    dark: Vec<PathBuf>,
    /// A certificate of proof=entropy or general, whose odds are applied to the run
    #[arg(long, value_name = "FILE", requires = "run")]
    plan: Option<PathBuf>,
    /// Write the data's count table to FILE
    #[arg(long, value_name = "FILE", requires = "run")]
    pub export_counts: Option<PathBuf>,
}

impl Data {
    /// Each file with what it was given as.
    pub fn files(&self) -> Vec<(FileRole, &PathBuf)> {
        let lists = [
            (FileRole::Data, &self.files[..]),
            (FileRole::Alice, &self.alice),
            (FileRole::Bob, &self.bob),
            (FileRole::Test, &self.test),
            (FileRole::Vacuum, &self.vacuum),
            (FileRole::Dark, &self.dark),
            (FileRole::Plan, self.plan.as_slice()),
        ];
        lists.into_iter().flat_map(|(given, paths)| paths.iter().map(move |path| (given, path))).collect()
    }
}

/// The help on every key.
fn long_help() -> String {
    let mut help = String::from("Keys of one point:\n");
    for key in Key::of_point() {
        let info = key.info();
        let unit = if info.unit.is_empty() { String::new() } else { format!(" ({})", info.unit) };
        let default = info.default.as_ref().map(|value| format!(" [default: {value}]")).unwrap_or_default();
        _ = writeln!(help, "  {key:16} {}\n  {:16}   {}{unit}{default}", info.help, "", key.allowed());
    }
    format!("{help}\n{FIGURE_KEYS}\n\n{EXAMPLES}")
}
