//! What the library does for its callers, one module for each behaviour.

/// Asserts that a result is an error with this cause, and that its message holds these words.
macro_rules! assert_cause {
    ($result:expr, $cause:pat $(if $guard:expr)? $(, $word:expr)* $(,)?) => {{
        let result = $result;
        let cause = result.as_ref().err().map(cvrate_study::Error::cause);
        assert!(matches!(cause, Some($cause) $(if $guard)?), "expected {}, found {cause:?}", stringify!($cause));
        crate::assert_refused(result, &[$($word),*]);
    }};
}

mod advice;
mod arrays;
mod attacks;
mod ceilings;
mod certificates;
mod compatibility;
mod converters;
mod data_keys;
mod design;
mod design_limits;
mod edges;
mod entropy;
mod false_key;
mod figures;
mod general;
mod in_time;
mod instruments;
mod known_faults;
mod layouts;
mod link_budget;
mod measured;
mod packing;
mod physics;
mod plans;
mod publishing;
mod queries;
mod raw_runs;
mod readers;
mod reference;
mod remarks;
mod simulation;
mod stated_frames;
mod story;
mod strict_certificates;
mod words;
mod yardsticks;

use std::path::PathBuf;

use cvrate_formats::{FileRole, Input};
use cvrate_study::query::{Query, Settings};
use cvrate_study::run::{Measurement, Tally};
use cvrate_study::{Engine, Error, Report};
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

fn report(query: &str) -> Report {
    Engine::default().rate(query).unwrap_or_else(|error| panic!("{query}: {error}"))
}

fn field(query: &str, name: &str) -> f64 {
    report(query).number(name).unwrap_or_else(|| panic!("{query} has no {name}"))
}

fn raw_rate(query: &str) -> f64 {
    field(query, "raw_rate")
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, words: &[&str]) {
    let message = result.err().unwrap_or_else(|| panic!("expected an error with {words:?}")).to_string();
    assert!(words.iter().all(|word| message.contains(word)), "expected {words:?} in: {message}");
}

/// A file called `plan.json` is the run's plan, and one called `--bob x` is given as that flag says.
fn tally(query: &str, files: &[(&str, &[u8])]) -> Result<Tally, Error> {
    let given = |name: &str| match name.split(' ').next() {
        Some("plan.json") => FileRole::Plan,
        Some("--alice") => FileRole::Alice,
        Some("--bob") => FileRole::Bob,
        Some("--test") => FileRole::Test,
        Some("--vacuum") => FileRole::Vacuum,
        Some("--dark") => FileRole::Dark,
        _ => FileRole::Data,
    };
    let inputs =
        files.iter().map(|(name, bytes)| Input { name: (*name).into(), given: given(name), reader: Box::new(*bytes) });
    Tally::read(&Settings::of(&Query::parse(query)?, true)?, inputs.collect())
}

/// The rows of the count table that `files` give.
fn cells(query: &str, files: &[(&str, &[u8])]) -> Result<Vec<String>, Error> {
    Ok(tally(query, files)?.csv().lines().filter(|line| !line.starts_with('#')).map(String::from).collect())
}

fn certificate(query: &str) -> Value {
    serde_json::from_str(&Engine::default().certify(query).unwrap()).unwrap()
}

fn verify(certificate: &Value) -> Result<Report, Error> {
    Engine::default().verify(certificate.to_string().as_bytes())
}

fn altered(certificate: &Value, pointer: &str, change: impl Fn(&Value) -> Value) -> Result<Report, Error> {
    let mut certificate = certificate.clone();
    let value = certificate.pointer_mut(pointer).unwrap();
    *value = change(value);
    verify(&certificate)
}

fn times(factor: f64) -> impl Fn(&Value) -> Value {
    move |value| json!(value.as_f64().unwrap() * factor)
}

fn measure(query: &str, files: &[(&str, &[u8])]) -> Result<Measurement, Error> {
    Measurement::new(&mut Engine::default(), &tally(query, files)?)
}

/// A file under the workspace's `tests/`.
fn fixture(path: &str) -> String {
    let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../tests").join(path);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The same cases in every run.
fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2022),
        failure_persistence: None,
        max_shrink_iters: 100,
        ..Config::default()
    }
}
