//! Explains a result by comparing it with its neighbours: the same link with an endless block, and with a better
//! converter.
//!
//! A proof's own terms hide both costs. Statistical error and a narrow range each raise its bound on Eve, so by those
//! terms alone she would be blamed for them.

use cvrate_core::Calculator;

use super::converter::{ConverterChange, is_coarse, is_narrow};
use super::optimum::evaluate;
use super::remedy::is_slow;
use crate::Report;
use crate::query::{Key, Settings, Value, Word};
use crate::result::{ASYMPTOTIC_FIELDS, Field, Remark, Remarks, why_no_key};

/// One part of a change is named alone if it wins back this share of what both do.
const MOST_OF_THE_GAIN: f64 = 0.85;

/// What an explanation of a simulated point has to compute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Doubts {
    /// Whether its block is finite.
    pub block: bool,
    /// Whether its range or its bins may cost much of its key.
    pub converter: bool,
}

impl Doubts {
    /// Those of the point with these `settings`, from its `report`. It runs no solver.
    pub fn of(settings: &Settings, report: &Report) -> Self {
        let is_open = !settings.is_measured() && !report.has(Field::AsymptoticReconciled);
        let converter = || {
            let scenario = as_chosen(settings, report).scenario().ok()?;
            let (shared, rate) = (report.get(Field::Reconciled)?, report.get(Field::Rate)?);
            let has_no_key = rate == 0.0 && !settings.is_reference() && !is_slow(settings, settings.proof());
            Some(has_no_key || is_narrow(&scenario) || is_coarse(&scenario, shared, rate))
        };
        Self { block: is_open && report.has(Field::Epsilon), converter: is_open && converter() == Some(true) }
    }

    /// Whether an explanation could add anything.
    pub fn any(self) -> bool {
        self.block || self.converter
    }
}

/// `settings` with the values that `opt` chose for `report`.
pub fn as_chosen(settings: &Settings, report: &Report) -> Settings {
    let mut chosen = settings.clone();
    for key in settings.optimised() {
        if let Some(value) = key.info().field.and_then(|field| report.get(field)) {
            chosen.set(key, Value::Number(value));
        }
    }
    chosen
}

/// The same protocol with no end to its block.
fn endless(settings: &Settings) -> Settings {
    settings.with(Key::N, Value::Word(Word::Inf)).without(Key::Test).without(Key::Renyi).essential()
}

/// The rate before it is clamped at 0, and before any frame is dropped.
fn gross_rate(report: &Report) -> f64 {
    report.get(Field::RawRate).unwrap_or(0.0) + report.get(Field::DroppedPenalty).unwrap_or(0.0)
}

/// The result at `settings`, unless it fails.
fn result(calculator: &mut Calculator, settings: &Settings) -> Option<Report> {
    Some(evaluate(calculator, settings).ok()?.report())
}

/// Adds to `report` the cost of its finite block, and of its converter if that is large. Its reason for no key then
/// names the real cause. Where a comparison fails, the report stays as it is.
pub fn explain(calculator: &mut Calculator, settings: &Settings, report: &mut Report) -> Option<()> {
    let (doubts, mut chosen) = (Doubts::of(settings, report), as_chosen(settings, report));
    doubts.any().then_some(())?;
    let mut limit = if doubts.block { result(calculator, &endless(&chosen))? } else { report.clone() };
    // Where a block is too short for any key, `opt` retreats to a source that no block could use.
    if doubts.block && gross_rate(&limit) <= 0.0 && chosen != *settings && !is_slow(settings, settings.proof()) {
        limit = result(calculator, &endless(settings))?;
        chosen = as_chosen(settings, &limit);
    }
    let block_cost = gross_rate(&limit) - gross_rate(report);
    let comparison = Comparison { settings: &chosen, is_finite: doubts.block, report, limit: &limit, block_cost };
    let better = if doubts.converter { comparison.better_converter(calculator) } else { None };

    if doubts.block || better.is_some() {
        let base = better.as_ref().map_or(&limit, |better| &better.limit);
        for (own, asymptotic) in ASYMPTOTIC_FIELDS {
            report.put(asymptotic, base.get(own));
        }
    }
    report.put(Field::FiniteSizeCost, doubts.block.then_some(block_cost));
    if let Some(Better { change, limit: improved, rate }) = better {
        let cost = gross_rate(&improved) - gross_rate(&limit);
        report.put(Field::ConverterCost, Some(cost));
        report.put(Field::BetterRange, change.range);
        report.put(Field::BetterBins, change.bins);
        let mut remarks = Remarks::default();
        remarks.push(Remark::CostlyConverter { fault: change.fault(), cost, change: change.spelled(settings), rate });
        remarks.absorb(&report.remarks());
        report.set_remarks(&remarks);
    }
    report.put(Field::Reason, why_no_key(report, None));
    Some(())
}

/// A point beside its limit for an endless block.
struct Comparison<'a> {
    settings: &'a Settings,
    is_finite: bool,
    report: &'a Report,
    limit: &'a Report,
    block_cost: f64,
}

/// A converter that gives much more key.
struct Better {
    change: ConverterChange,
    /// Its result for an endless block.
    limit: Report,
    /// Its rate at the point's own block.
    rate: f64,
}

impl Comparison<'_> {
    /// The least change to the converter that at least doubles the key, or that matters most where there is none.
    fn better_converter(&self, calculator: &mut Calculator) -> Option<Better> {
        let ample = ConverterChange::ample(&self.settings.scenario().ok()?);
        ample.range.or(ample.bins)?;
        let (own, own_limit) = (gross_rate(self.report), gross_rate(self.limit));
        let mut limit_with = |change: ConverterChange| {
            let limit = result(calculator, &endless(&change.applied(self.settings)))?;
            Some((change, gross_rate(&limit) - own_limit, limit))
        };
        // Without key, the converter must outweigh the block, and make up for nearly all that an endless one lacks.
        let least_cost = if own > 0.0 { own } else { self.block_cost.max(-MOST_OF_THE_GAIN * own_limit) };
        let both = limit_with(ample).filter(|(_, cost, _)| *cost > least_cost)?;
        let enough = least_cost.max(MOST_OF_THE_GAIN * both.1);
        let alone = ample.parts().into_iter().filter_map(&mut limit_with).find(|(_, cost, _)| *cost >= enough);
        let (change, _, limit) = alone.unwrap_or(both);
        let better = if self.is_finite { result(calculator, &change.applied(self.settings))? } else { limit.clone() };
        let rate = better.get(Field::Rate)?;
        (gross_rate(&better) > own + own.max(0.0)).then_some(Better { change, limit, rate })
    }
}
