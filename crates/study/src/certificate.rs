//! A rate with all that is needed to confirm it. `docs/theory.md` describes the format.

use std::collections::BTreeMap;
use std::io::Read;

use cvrate_core::{Statistics, Witness};
use serde::{Deserialize, Serialize};

use crate::engine::Evaluation;
use crate::number::exact;
use crate::query::{Parameter, Query};
use crate::settings::Settings;
use crate::{Engine, Error, Result};

pub const MAX_CERTIFICATE_BYTES: usize = 1 << 20;
const FORMAT: &str = "cvrate-certificate";
const VERSION: u64 = 1;
/// Another machine may round the same dual points this much differently.
const RATE_TOLERANCE: f64 = 1e-9;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Certificate {
    format: String,
    version: u64,
    query: String,
    /// The values that `opt` stands for.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    chosen: BTreeMap<String, f64>,
    /// Of measured data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    statistics: Option<Statistics>,
    rate: f64,
    raw_rate: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    /// A reference curve is a closed formula, and has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    duals: Option<Witness>,
}

pub fn write(asked: &Settings, evaluation: &Evaluation) -> String {
    let Evaluation { settings, budget, .. } = evaluation;
    let chosen = asked.optimised().into_iter().filter_map(|key| Some((key.into(), settings.number(key)?)));
    let certificate = Certificate {
        format: FORMAT.into(),
        version: VERSION,
        query: asked.to_string(),
        chosen: chosen.collect(),
        statistics: budget.statistics.filter(|_| settings.is_measured()),
        rate: budget.rate(),
        raw_rate: budget.raw_rate,
        note: evaluation.report().text("note").map(String::from),
        duals: budget.witness.clone(),
    };
    serde_json::to_string_pretty(&certificate).unwrap_or_default() + "\n"
}

fn read(bytes: &[u8]) -> Result<Certificate> {
    if bytes.len() > MAX_CERTIFICATE_BYTES {
        return Err(Error::new("this is not a certificate: it is larger than 1 MiB"));
    }
    let broken = |error: &dyn std::fmt::Display| {
        let cause: String = error.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
        Error::new(format!("this is not a valid certificate: {cause}"))
    };
    // PowerShell's `>` writes UTF-16.
    let mut text = String::new();
    crate::data::decoded(bytes)
        .and_then(|mut reader| reader.read_to_string(&mut text))
        .map_err(|error| broken(&error))?;
    let outline: serde_json::Value = serde_json::from_str(&text).map_err(|error| broken(&error))?;
    if outline["format"] != FORMAT {
        return Err(broken(&format!("its format is not \"{FORMAT}\"")));
    }
    if outline["version"] != VERSION {
        return Err(broken(&format!(
            "it has version {}, and this release reads version {VERSION}",
            outline["version"]
        )));
    }
    serde_json::from_str(&text).map_err(|error| broken(&error))
}

/// The query that a certificate speaks of, spelled out by us.
pub fn claimed_query(bytes: &[u8]) -> Result<String> {
    Ok(Query::parse(&read(bytes)?.query)?.to_string())
}

pub fn verify(engine: &mut Engine, bytes: &[u8]) -> Result<Evaluation> {
    let certificate = read(bytes)?;
    check(engine, &certificate).map_err(|error| Error::new(format!("certificate rejected: {error}")))
}

fn check(engine: &mut Engine, certificate: &Certificate) -> Result<Evaluation> {
    let mut settings = Settings::of(&Query::parse(&certificate.query)?, certificate.statistics.is_some())?;
    let free = settings.optimised();
    let mismatch = || Error::new("\"chosen\" must give exactly the keys that the query sets to opt");
    if free.len() != certificate.chosen.len() {
        return Err(mismatch());
    }
    for parameter in free.into_iter().filter_map(Parameter::find) {
        let chosen = certificate.chosen.get(parameter.key).ok_or_else(mismatch)?;
        settings = settings.with(parameter.key, parameter.parse(&exact(*chosen))?);
    }

    let scenario = settings.scenario()?;
    let statistics = certificate.statistics.as_ref();
    let budget = match &certificate.duals {
        Some(duals) => engine.calculator.verify(&scenario, statistics, duals)?,
        None if settings.is_reference() => engine.calculator.rate(&scenario, statistics)?,
        None => return Err(Error::new("it has no dual points")),
    };
    for (name, claimed, proven) in
        [("rate", certificate.rate, budget.rate()), ("raw_rate", certificate.raw_rate, budget.raw_rate)]
    {
        if claimed > proven + RATE_TOLERANCE {
            return Err(Error::new(format!(
                "it claims a {name} of {}, but proves only {}",
                exact(claimed),
                exact(proven)
            )));
        }
    }
    Ok(Evaluation { settings, scenario, budget })
}
