//! Any bytes are a run, an overlay or an error, and a run's export reads back as the same counts.

#![no_main]

use cvrate_study::Error;
use cvrate_study::frontend::{Figure, Given, Input, Overlay, Query, Settings, Tally};

const QUERIES: [&str; 4] =
    ["", "align=auto", "columns=-~bob_q~bob_p~symbol&labels=0~1~3~2", "dtype=int16&shot_noise=400"];

fn tally(query: &str, files: &[(Given, &[u8])]) -> Result<Tally, Error> {
    let inputs = files.iter().map(|&(given, bytes)| Input { name: "file".into(), given, reader: Box::new(bytes) });
    Tally::read(&Settings::of(&Query::parse(query)?, true)?, inputs.collect())
}

fn rows(table: &str) -> Vec<&str> {
    table.lines().filter(|line| !line.starts_with('#')).collect()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let query = QUERIES[bytes.len() % QUERIES.len()];
    drop(tally(query, &[(Given::Alice, bytes), (Given::Bob, bytes)]));
    if let Ok(table) = tally(query, &[(Given::Data, bytes)]).map(|tally| tally.csv())
        && let Ok(again) = tally("", &[(Given::Data, table.as_bytes())])
    {
        assert_eq!(rows(&again.csv()), rows(&table));
    }
    if Overlay::is_meant(bytes) {
        drop(Overlay::read("file", bytes, &Figure::of(&Query::default()).unwrap()));
    }
});
