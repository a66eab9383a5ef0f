//! What the readers give for each kind of file.

/// Asserts that a result is an error with this cause, and that its message holds these words.
macro_rules! assert_cause {
    ($result:expr, $cause:pat $(, $word:expr)* $(,)?) => {{
        let error = $result.unwrap_err();
        assert!(matches!(error.cause(), $cause), "expected {}, found {error:?}", stringify!($cause));
        $(assert!(error.to_string().contains($word), "expected {:?} in: {error}", $word);)*
    }};
}

mod bare;
mod errors;
mod flags;
mod mat;
mod plain;
mod records;
mod refusals;
mod sigmf;
mod wav;
mod writing;

use std::path::Path;

use cvrate_formats::{Content, Error, Event, FileRole, Input, Party, Reading, Role, Round, SampleType, Unread};
use proptest::prelude::{Strategy, prop};
use proptest::test_runner::{Config, RngSeed};

/// The rounds of the files in `tests/samples`: a symbol, nothing, and Bob's q and p.
const ROUNDS: [Round; 4] =
    [[2.0, 0.0, -3.0, 5.0], [0.0, 0.0, 100.0, -1.0], [3.0, 0.0, 7.0, 127.0], [1.0, 0.0, -128.0, 0.0]];
/// Which of them are key rounds.
const IS_KEY: [bool; 4] = [false, true, true, false];

/// A file in `tests/samples`.
fn sample(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(name)).unwrap()
}

/// All that some files gave.
#[derive(Debug, Default)]
struct Run {
    /// Those of the run, and then those of any vacuum record.
    rounds: Vec<Round>,
    /// It is empty if no file told key rounds from test rounds.
    is_key: Vec<bool>,
    unread: Vec<Unread>,
}

/// Reads `files` to their ends, with `settings` such as `plan dtype=int16`. One that is called `--bob x` is given as
/// that flag says.
fn read(settings: &str, files: &[(&str, &[u8])]) -> Result<Run, Error> {
    let setting = |key: &str| settings.split(' ').find_map(|word| word.strip_prefix(key));
    let columns = setting("columns=").map(|roles| roles.split('~').map(Role::named).collect());
    let dtype = setting("dtype=").map(|word| SampleType::named(word).unwrap());
    let reading = Reading::new(columns, dtype, setting("plan").is_some(), 4);
    let inputs = files.iter().map(|&(name, bytes)| {
        let (flag, name) = name.split_once(' ').unwrap_or(("", name));
        let given = match flag {
            "--alice" => FileRole::Alice,
            "--bob" => FileRole::Bob,
            "--test" => FileRole::Test,
            "--vacuum" => FileRole::Vacuum,
            _ => FileRole::Data,
        };
        Input { name: name.into(), given, reader: Box::new(bytes) }
    });

    let (mut run, mut tracks) = (Run::default(), [Vec::new(), Vec::new()]);
    for file in cvrate_formats::identify(inputs.collect(), &reading)? {
        let is_calibration = file.given().is_calibration();
        match file.open(&reading)? {
            Content::Tracks(own) => tracks[usize::from(is_calibration)].extend(own),
            Content::Table { mut rows, .. } => {
                while let Some(event) = rows.next_event()? {
                    if let Event::Row((round, is_key)) = event {
                        run.rounds.push(round);
                        run.is_key.extend(rows.header().unwrap().has_kind.then_some(is_key));
                    }
                }
            }
        }
    }
    for (tracks, only) in tracks.into_iter().zip([None, Some(Party::Bob)]) {
        for mut bundle in cvrate_formats::bundles(tracks, only)? {
            let is_announced = bundle.is_announced();
            while let Some(chunk) = bundle.next_chunk(0)? {
                run.rounds.extend(&chunk.rounds[..chunk.bob]);
                run.is_key.extend(&chunk.is_key[..if is_announced { chunk.alice } else { 0 }]);
            }
        }
    }
    Ok(Run { unread: reading.unread(), ..run })
}

/// Bob's values in one file of his, in the order q, p, q, p.
fn values(settings: &str, file: &[u8]) -> Result<Vec<f64>, Error> {
    Ok(bobs(&read(settings, &[("--vacuum x", file)])?.rounds))
}

/// Bob's values in `rounds`, in the order q, p, q, p.
fn bobs(rounds: &[Round]) -> Vec<f64> {
    rounds.iter().flat_map(|round| [round[2], round[3]]).collect()
}

/// One slot of each round.
fn column(rounds: &[Round], slot: usize) -> Vec<f64> {
    rounds.iter().map(|round| round[slot]).collect()
}

/// Runs whose values fit every type with a sign. A few are longer than the chunk that is read at a time.
fn runs() -> impl Strategy<Value = Vec<Round>> {
    let round = |(symbol, q, p): (u8, i8, i8)| [symbol.into(), 0.0, q.into(), p.into()];
    let rounds = prop::collection::vec((0..4_u8, -128..=127_i8, -128..=127_i8).prop_map(round), 3..40);
    (rounds, prop::bool::weighted(0.02)).prop_map(|(rounds, is_long)| rounds.repeat(if is_long { 3000 } else { 1 }))
}

/// The same cases in every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2022), failure_persistence: None, ..Config::default() }
}
