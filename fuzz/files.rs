//! Any bytes are a run, an overlay or an error, and a run's export reads back as the same counts.

#![no_main]

use cvrate_formats::{FileRole, Input};
use cvrate_study::Error;
use cvrate_study::figure::{Figure, Overlay};
use cvrate_study::query::{Query, Settings};
use cvrate_study::run::Tally;

const QUERIES: [&str; 7] = [
    "",
    "align=auto",
    "columns=-~bob_q~bob_p~symbol&labels=0~1~3~2",
    "dtype=int16&shot_noise=400",
    "dtype=complex64&bits=3",
    "offset=0.5:-1&phase=30&mirror=yes&delay=2",
    "proof=general&bins=32&delay=-1&fer=0.1",
];

fn tally(query: &str, files: &[(FileRole, &[u8])]) -> Result<Tally, Error> {
    let inputs = files.iter().map(|&(given, bytes)| Input { name: "file".into(), given, reader: Box::new(bytes) });
    Tally::read(&Settings::of(&Query::parse(query)?, true)?, inputs.collect())
}

fn rows(table: &str) -> Vec<&str> {
    table.lines().filter(|line| !line.starts_with('#')).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let query = QUERIES[bytes.len() % QUERIES.len()];
    drop(tally(query, &[(FileRole::Alice, bytes), (FileRole::Bob, bytes)]));
    if let Ok(table) = tally(query, &[(FileRole::Data, bytes)]).map(|tally| tally.csv())
        && let Ok(again) = tally("", &[(FileRole::Data, table.as_bytes())])
    {
        assert_eq!(rows(&again.csv()), rows(&table));
    }
    if Overlay::is_meant(bytes) {
        drop(Overlay::read("file", bytes, &Figure::of(&Query::default()).unwrap()));
    }
});
