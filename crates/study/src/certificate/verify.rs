//! From a certificate to the result that it proves, with no solver.

use cvrate_core::internal::Calibration;
use cvrate_core::{Calculator, Proof, Scenario, Witness};
use cvrate_formats::number::exact;

use super::format::{Certificate, version};
use crate::error::{Cause, Context};
use crate::query::{Key, Query, Settings};
use crate::result::{Evaluation, Field, Level, Remarks, Statement, operation};
use crate::run::{CalibrationEnd, Margin, Measured, Observed, SHOT_NOISE_PROBE, Scored, calibrations, cell_edges};
use crate::{Report, Result};

/// How much more than is proven a certificate may claim, since another machine may round differently.
const RATE_TOLERANCE: f64 = 1e-9;

/// The result that the certificate in `bytes` proves.
pub fn verify(calculator: &mut Calculator, bytes: &[u8]) -> Result<Report> {
    check(calculator, &Certificate::read(bytes)?).map_err(|error| error.within(Context::Certificate))
}

/// The settings and the odds of a certificate that can be a run's plan. Nothing is proven yet.
pub fn plan(bytes: &[u8]) -> Result<(Settings, Witness)> {
    let certificate = Certificate::read(bytes)?;
    let settings = resolved(&certificate, subject(&certificate)?)?;
    if settings.is_measured() {
        return Err(Cause::PlanFromData.into());
    }
    check_cell_edges(&certificate, &settings.scenario()?)?;
    let odds = certificate.duals.ok_or(Cause::NotAPlan)?;
    match (settings.proof(), odds.tuning()) {
        (Proof::Entropy, Some([renyi, test])) => {
            Ok((settings.with_number(Key::Renyi, renyi).with_number(Key::Test, test), odds))
        }
        (Proof::General, _) if odds.is_plan() => Ok((settings, odds)),
        _ => Err(Cause::NotAPlan.into()),
    }
}

/// The proof that a run must have to follow the plan in `bytes`, or `None` if they hold no plan.
pub fn proof_of_plan(bytes: &[u8]) -> Option<Proof> {
    plan(bytes).ok().map(|(settings, _)| settings.proof())
}

/// The settings that a certificate speaks of. Measured statistics say nothing about a key that only a
/// simulation has, so it must not seem to be confirmed.
fn subject(certificate: &Certificate) -> Result<Settings> {
    let is_measured = certificate.statistics.is_some() || certificate.records.is_some() || certificate.run.is_some();
    let stated = Settings::of(&Query::parse(&certificate.query)?, is_measured)?;
    let mut subject = stated.clone();
    for key in stated.keys().filter(|key| is_measured && key.is_simulated()) {
        if !is_disclaimed(certificate, key) {
            return Err(Cause::UnconfirmedKey.at(key));
        }
        subject.remove(key);
    }
    Ok(subject)
}

/// Whether a certificate of version 1 says that `key` had no effect. That version kept such a key if it was typed.
fn is_disclaimed(certificate: &Certificate, key: Key) -> bool {
    let disclaimer = format!("{key} has no effect");
    certificate.version == version::DUAL_POINTS
        && certificate.note.as_ref().is_some_and(|note| note.contains(&disclaimer))
}

/// `settings` with the values that `opt` stood for.
fn resolved(certificate: &Certificate, mut settings: Settings) -> Result<Settings> {
    let free = settings.optimised();
    if free.len() != certificate.chosen.len() {
        return Err(Cause::ChosenKeys.into());
    }
    for key in free {
        let chosen = certificate.chosen.get(key.name()).ok_or(Cause::ChosenKeys)?;
        settings.set(key, key.parse(&exact(*chosen))?);
    }
    Ok(settings)
}

/// Checks the dual points, and that they prove what is claimed.
fn check(calculator: &mut Calculator, certificate: &Certificate) -> Result<Report> {
    let subject = subject(certificate)?;
    let settings = resolved(certificate, subject.clone())?;
    let scenario = settings.scenario()?;
    let mut margin = None;
    let (mut budget, measured) = match (observed(calculator, certificate, &settings)?, &certificate.duals) {
        (Some(observed), duals) => {
            let stated = duals.clone().map(|duals| CalibrationEnd { calibration: Calibration::EXACT, duals });
            let ends: Vec<CalibrationEnd> = stated.into_iter().chain(certificate.ends.iter().cloned()).collect();
            let (budget, measured) = Measured::evaluate(calculator, &settings, observed, Some(&ends))?;
            (budget, Some(measured))
        }
        (None, Some(plan)) if Margin::is_asked(&settings) => {
            let (budget, own) = Margin::least(calculator, &settings, &scenario, plan, Some(&certificate.ends))?;
            margin = Some(own);
            (budget, None)
        }
        (None, Some(duals)) => (calculator.verify(&scenario, None, duals)?, None),
        (None, None) if scenario.proof.info().is_formula => (calculator.rate(&scenario, None)?, None),
        (None, None) => return Err(Cause::NoDualPoints.into()),
    };
    check_ends(certificate, &settings)?;
    check_cell_edges(certificate, &scenario)?;
    let dropped = operation::charge(&settings, &mut budget);
    let claims =
        [(Field::Rate, certificate.rate, budget.rate()), (Field::RawRate, certificate.raw_rate, budget.raw_rate)];
    for (field, claimed, proven) in claims {
        if claimed > proven + RATE_TOLERANCE {
            return Err(Cause::OverstatedRate { field, claimed, proven }.into());
        }
    }
    let mut report =
        Evaluation { settings, scenario, budget, optimised: subject.optimised(), measured, margin, dropped }.report();
    if subject.is_measured() {
        report.set_remarks(&with_stored(report.remarks(), certificate));
    }
    report.put(Field::Query, Some(subject.to_string()));
    Ok(report)
}

/// Refuses an end that nothing would read, so that no part of a certificate seems to be confirmed and is not.
fn check_ends(certificate: &Certificate, settings: &Settings) -> Result<()> {
    let mut allowed = calibrations(settings, 1.0).split_off(1);
    if settings.is_measured() {
        allowed.extend(calibrations(settings, 1.0 - SHOT_NOISE_PROBE));
    } else if settings.proof() != Proof::Entropy {
        allowed.clear();
    }
    // Two of a run's calibrations can coincide, and are then both written.
    let is_own = |end: &CalibrationEnd| {
        allowed.contains(&end.calibration)
            && end.duals.is_end_of(certificate.duals.as_ref())
            && certificate.ends.iter().all(|other| other.calibration != end.calibration || other.duals == end.duals)
    };
    if certificate.ends.iter().all(is_own) { Ok(()) } else { Err(Cause::StrayEnd.into()) }
}

/// Refuses cell edges that are not those of the `scenario`, since a laboratory builds its cells from them.
fn check_cell_edges(certificate: &Certificate, scenario: &Scenario) -> Result<()> {
    let (listed, own) = (&certificate.cell_edges, cell_edges(scenario));
    let are_own = listed.len() == own.len() && listed.iter().zip(own).all(|(listed, own)| (listed - own).abs() < 1e-9);
    if listed.is_empty() || are_own { Ok(()) } else { Err(Cause::WrongCellEdges.into()) }
}

/// What the certificate holds of a run, if it is of one.
fn observed(calculator: &mut Calculator, certificate: &Certificate, settings: &Settings) -> Result<Option<Observed>> {
    if let Some(summary) = &certificate.run {
        if settings.proof() != Proof::General || certificate.statistics.is_some() || certificate.records.is_some() {
            return Err(Cause::StraySummary.into());
        }
        let remarks = with_stored(Remarks::default(), certificate);
        return Scored::of_summary(settings, summary.clone(), &remarks).map(Some);
    }
    match (&certificate.statistics, &certificate.records, &certificate.duals) {
        (None, None, _) => Ok(None),
        (Some(statistics), None, _) => Ok(Some(Observed::Statistics(*statistics))),
        (None, Some(records), Some(plan)) if settings.proof() == Proof::Entropy => {
            Observed::records(calculator, settings, records.clone(), Some(plan.clone())).map(Some)
        }
        _ => Err(Cause::StrayRecords.into()),
    }
}

/// Adds the remarks that only the data could show to those that were found again.
fn with_stored(mut remarks: Remarks, certificate: &Certificate) -> Remarks {
    for Statement { code, level, text } in &certificate.remarks {
        remarks.insert(Statement::stored(Some(code), *level, text));
    }
    // Versions 1 and 2 have only paragraphs. What is left of one without the known remarks is one more remark.
    for (level, paragraph) in [(Level::Warning, &certificate.warning), (Level::Note, &certificate.run_note)] {
        let rest =
            remarks.at(level).fold(paragraph.clone().unwrap_or_default(), |rest, known| rest.replace(&known.text, ""));
        if !rest.trim().is_empty() {
            remarks.insert(Statement::stored(None, level, rest.trim()));
        }
    }
    remarks
}
