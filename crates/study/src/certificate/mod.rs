//! A rate with all that is needed to confirm it. `docs/theory.md` describes the format.

use std::collections::BTreeMap;
use std::io::Read;

use cvrate_core::internal::{Calibration, Records};
use cvrate_core::{Calculator, Statistics, Witness};
use serde::{Deserialize, Serialize};

use crate::query::Settings;
use crate::query::{Parameter, Query, Value};
use crate::result::evaluation::Evaluation;
use crate::run::key_length::{self, CalibrationEnd, Observed};
use crate::{Error, Report, Result};
use cvrate_formats::number::exact;
use cvrate_formats::printable;

pub const MAX_CERTIFICATE_BYTES: usize = 1 << 20;
const FORMAT: &str = "cvrate-certificate";
/// Version 2 adds to version 1, which is still written where it is enough.
const VERSIONS: [u64; 2] = [1, 2];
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
    /// In their place, for the entropy proof.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    records: Option<Records>,
    rate: f64,
    raw_rate: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    /// The part of `note` that only the data could show.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    run_note: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    warning: Option<String>,
    /// A reference curve is a closed formula, and has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    duals: Option<Witness>,
    /// The dual points for other calibrations than the stated one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    ends: Vec<CalibrationEnd>,
}

pub fn write(asked: &Settings, evaluation: &Evaluation) -> String {
    let Evaluation { settings, budget, measured, .. } = evaluation;
    let chosen = asked.optimised().into_iter().filter_map(|key| Some((key.into(), settings.number(key)?)));
    let (report, has_matrices) =
        (evaluation.report(), budget.witness.as_ref().is_some_and(|duals| !duals.is_dual_points()));
    let mut certificate = Certificate {
        format: FORMAT.into(),
        version: if has_matrices { 2 } else { 1 },
        query: asked.to_string(),
        chosen: chosen.collect(),
        statistics: None,
        records: None,
        rate: budget.rate(),
        raw_rate: budget.raw_rate,
        note: report.text("note").map(String::from),
        run_note: None,
        warning: report.text("warning").map(String::from),
        duals: budget.witness.clone(),
        ends: Vec::new(),
    };
    if let Some(measured) = measured {
        let (stated, ends): (Vec<CalibrationEnd>, _) =
            measured.ends.iter().cloned().partition(|end| end.calibration == Calibration::EXACT);
        certificate = Certificate {
            version: 2,
            query: simulated_keys(asked).fold(asked.clone(), |all, key| all.without(key.quantity)).to_string(),
            run_note: Some([&measured.notes[..], &measured.faults].concat().join(" ")).filter(|note| !note.is_empty()),
            duals: stated.into_iter().next().map(|end| end.duals),
            ends,
            ..certificate
        };
        match &measured.observed {
            Observed::Statistics(statistics) => certificate.statistics = Some(*statistics),
            Observed::Records(announced, plan) => {
                (certificate.records, certificate.duals) = (Some(announced.counts.clone()), Some(plan.clone()));
            }
        }
    }
    let text = serde_json::to_string_pretty(&certificate).unwrap_or_default();
    if has_matrices { with_short_lists(&text) } else { text + "\n" }
}

/// Odds are thousands of numbers, so each list of them gets one line.
fn with_short_lists(json: &str) -> String {
    let (mut text, mut follows_number) = (String::new(), false);
    for line in json.lines() {
        let is_number = line.trim().trim_end_matches(',').parse::<f64>().is_ok();
        text.extend(if is_number || follows_number { ["", line.trim()] } else { ["\n", line] });
        follows_number = is_number;
    }
    text.trim_start().to_owned() + "\n"
}

fn simulated_keys(settings: &Settings) -> impl Iterator<Item = &'static Parameter> {
    settings.keys().filter_map(Parameter::find).filter(|parameter| parameter.is_simulated())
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
    cvrate_formats::decoded(bytes)
        .and_then(|mut reader| reader.read_to_string(&mut text))
        .map_err(|error| broken(&error))?;
    let outline: serde_json::Value = serde_json::from_str(&text).map_err(|error| broken(&error))?;
    if outline["format"] != FORMAT {
        return Err(broken(&format!("its format is not \"{FORMAT}\"")));
    }
    if !VERSIONS.iter().any(|version| outline["version"] == *version) {
        return Err(broken(&format!("it has version {}, and this release reads versions 1 and 2", outline["version"])));
    }
    serde_json::from_str(&text).map_err(|error| broken(&error))
}

pub fn verify(calculator: &mut Calculator, bytes: &[u8]) -> Result<Report> {
    let certificate = read(bytes)?;
    check(calculator, &certificate).map_err(|error| Error::new(format!("certificate rejected: {error}")))
}

/// What a certificate speaks of. Measured statistics say nothing about a key that only a
/// simulation has, so it must not seem to be confirmed.
fn subject(certificate: &Certificate) -> Result<Settings> {
    let stated = Settings::of(
        &Query::parse(&certificate.query)?,
        certificate.statistics.is_some() || certificate.records.is_some(),
    )?;
    let mut subject = stated.clone();
    for parameter in simulated_keys(&stated).filter(|_| stated.is_measured()) {
        // Version 1 kept such a key if it was typed, with a note that it had no effect.
        let disclaimer = format!("{} has no effect", parameter.key);
        if certificate.version > 1 || !certificate.note.as_ref().is_some_and(|note| note.contains(&disclaimer)) {
            return Err(Error::at(
                parameter.key,
                "measured statistics give the channel and n, so they cannot confirm this key",
            ));
        }
        subject = subject.without(parameter.quantity);
    }
    Ok(subject)
}

/// With the values that `opt` stood for.
fn resolved(certificate: &Certificate, mut settings: Settings) -> Result<Settings> {
    let free = settings.optimised();
    let mismatch = || Error::new("\"chosen\" must give exactly the keys that the query sets to opt");
    if free.len() != certificate.chosen.len() {
        return Err(mismatch());
    }
    for parameter in free.into_iter().filter_map(Parameter::find) {
        let chosen = certificate.chosen.get(parameter.key).ok_or_else(mismatch)?;
        settings = settings.with(parameter.key, parameter.parse(&exact(*chosen))?);
    }
    Ok(settings)
}

/// The settings and the odds of a certificate that can be a run's plan. Nothing is proven yet.
pub fn plan(bytes: &[u8]) -> Result<(Settings, Witness)> {
    let certificate = read(bytes)?;
    let settings = resolved(&certificate, subject(&certificate)?)?;
    if settings.is_measured() {
        return Err(Error::new("a plan is fixed before the run, but this certificate was made from data"));
    }
    let odds =
        certificate.duals.and_then(|odds| Some((odds.tuning()?, odds))).filter(|_| settings.is("proof", "entropy"));
    let ([renyi, test], odds) =
        odds.ok_or_else(|| Error::new("a plan is a certificate of proof=entropy, and this has no odds"))?;
    Ok((settings.with("renyi", Value::Number(renyi)).with("test", Value::Number(test)), odds))
}

fn check(calculator: &mut Calculator, certificate: &Certificate) -> Result<Report> {
    let subject = subject(certificate)?;
    let settings = resolved(certificate, subject.clone())?;
    let scenario = settings.scenario()?;
    let observed = match (&certificate.statistics, &certificate.records, &certificate.duals) {
        (None, None, _) => None,
        (Some(statistics), None, _) => Some(Observed::Statistics(*statistics)),
        (None, Some(records), Some(plan)) if settings.is("proof", "entropy") => {
            Some(Observed::records(calculator, &settings, records.clone(), Some(plan.clone()))?)
        }
        _ => return Err(Error::new("records go with the odds of proof=entropy, and with nothing else")),
    };
    let (budget, measured) = match (observed, &certificate.duals) {
        (Some(observed), duals) => {
            let stated =
                duals.iter().map(|duals| CalibrationEnd { calibration: Calibration::EXACT, duals: duals.clone() });
            let ends: Vec<CalibrationEnd> = stated.chain(certificate.ends.iter().cloned()).collect();
            let (budget, mut measured) = key_length::evaluate(calculator, &settings, observed, Some(&ends))?;
            let kept = |text: &Option<String>| Vec::from_iter(text.as_deref().map(printable));
            measured.remark(&kept(&certificate.run_note), &kept(&certificate.warning));
            (budget, Some(measured))
        }
        (None, Some(duals)) => (calculator.verify(&scenario, None, duals)?, None),
        (None, None) if settings.proof().info().is_formula => (calculator.rate(&scenario, None)?, None),
        (None, None) => return Err(Error::new("it has no dual points")),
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
    let mut report = Evaluation { settings, scenario, budget, optimised: subject.optimised(), measured }.report();
    report.put("query", Some(subject.to_string()));
    Ok(report)
}
