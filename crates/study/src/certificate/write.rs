//! From a computed point to its certificate.

use cvrate_core::Witness;
use cvrate_core::internal::Calibration;

use super::format::{Certificate, FORMAT, version};
use crate::query::Settings;
use crate::result::{Evaluation, Field, Level};
use crate::run::{Measured, Observed, cell_edges};

/// The certificate of `evaluation`, which answers the settings that were `asked`.
pub fn write(asked: &Settings, evaluation: &Evaluation) -> String {
    let (Evaluation { settings, budget, measured, .. }, report) = (evaluation, evaluation.report());
    let chosen = asked.optimised().into_iter().filter_map(|key| Some((key.to_string(), settings.number(key)?)));
    let has_matrices = budget.witness.as_ref().is_some_and(|duals| !duals.is_dual_points());
    let mut certificate = Certificate {
        format: FORMAT.into(),
        version: if has_matrices { version::ODDS_AND_RUNS } else { version::DUAL_POINTS },
        query: asked.to_string(),
        chosen: chosen.collect(),
        cell_edges: if measured.is_none() { cell_edges(&evaluation.scenario) } else { Vec::new() },
        statistics: None,
        records: None,
        run: None,
        rate: budget.rate(),
        raw_rate: budget.raw_rate,
        note: report.get_text(Field::Note).map(String::from),
        run_note: None,
        warning: report.get_text(Field::Warning).map(String::from),
        remarks: Vec::new(),
        duals: budget.witness.clone(),
        ends: evaluation.margin.as_ref().map(|margin| margin.ends.clone()).unwrap_or_default(),
    };
    if !certificate.cell_edges.is_empty() {
        certificate.version = version::CELL_EDGES;
    }
    if let Some(measured) = measured {
        add_run(&mut certificate, asked, measured);
    }
    if budget.witness.as_ref().is_some_and(Witness::is_plan) {
        certificate.version = certificate.version.max(version::PLANS);
    }
    certificate.text()
}

/// Adds what a run showed, and takes out the keys whose place it takes.
fn add_run(certificate: &mut Certificate, asked: &Settings, measured: &Measured) {
    let simulated = asked.keys().filter(|key| key.is_simulated());
    certificate.query = simulated.fold(asked.clone(), |all, key| all.without(key)).to_string();
    certificate.run_note = measured.remarks.paragraph(&[Level::Note, Level::Fault]);
    certificate.remarks = measured.remarks.iter().cloned().collect();
    certificate.version = if certificate.remarks.is_empty() { version::ODDS_AND_RUNS } else { version::REMARKS };

    let stated = measured.ends.iter().find(|end| end.calibration == Calibration::EXACT);
    certificate.duals = stated.map(|end| end.duals.clone());
    certificate.ends = measured.ends.iter().filter(|end| end.calibration != Calibration::EXACT).cloned().collect();
    match &measured.observed {
        Observed::Statistics(statistics) => certificate.statistics = Some(*statistics),
        Observed::Records(announced, plan) => {
            certificate.records = Some(announced.counts.clone());
            certificate.duals = Some(plan.clone());
        }
        Observed::Scored(scored) => certificate.run = Some(scored.run.summary.clone()),
    }
}
