//! `opt`: the settings with the highest unclamped rate.
//!
//! As alpha → 0 the rate rises towards zero from below, which is a false summit. So each key is
//! first scanned over its whole range, and every peak of the scan is refined.

use std::cell::RefCell;

use argmin::core::{CostFunction, Executor};
use argmin::solver::brent::BrentOpt;
use cvrate_core::Calculator;
use cvrate_core::internal::sort_by_number;

use super::axis::Axis;
use crate::error::Cause;
use crate::query::{Key, Settings};
use crate::result::Evaluation;
use crate::{Error, Result};

/// The score of settings that have no rate at all.
const FAILED: f64 = -1e3;
/// How closely a peak is located, in steps of a scan.
const POSITION_TOLERANCE: f64 = 1e-3;
/// The least gain that counts, in bits a round.
const RATE_TOLERANCE: f64 = 1e-8;
/// The most peaks of a scan that are refined.
const MAX_PEAKS: usize = 3;
/// The most rounds of Powell's method.
const MAX_ROUNDS: usize = 8;
/// The most bins that a guide is asked about. Finer ones cost time, and hardly move the optimum.
const MAX_GUIDE_BINS: usize = 128;
/// The share of the best rate below which a guided scan has left the best amplitude behind.
const PAST_THE_PEAK: f64 = 0.8;
/// How closely a guided search locates a peak, in steps of a scan. That leaves a few parts in 10,000 of the rate.
const GUIDED_TOLERANCE: f64 = 0.05;

/// A position on every axis, with its raw rate.
#[derive(Clone)]
struct Candidate {
    position: Vec<f64>,
    rate: f64,
}

/// A search under way, with the best point that it has met.
struct Search<'a> {
    calculator: &'a mut Calculator,
    settings: &'a Settings,
    axes: Vec<Axis>,
    /// Whether it goes by the proof's guide, a cheap forecast of the rate.
    is_guided: bool,
    /// The best position by that guide.
    summit: Option<Candidate>,
    /// The best point whose rate was really computed.
    best: Option<Evaluation>,
    first_error: Option<Error>,
    /// How many rates it has computed, and how many it has asked the guide for.
    work: [usize; 2],
}

/// One point, with the best value for each key that is `opt`.
pub fn evaluate(calculator: &mut Calculator, settings: &Settings) -> Result<Evaluation> {
    if settings.optimised().is_empty() {
        return Evaluation::fixed(calculator, settings.clone());
    }
    let search = Search::run(calculator, settings)?;
    let best = search.best.map(|best| Evaluation { optimised: settings.optimised(), ..best });
    best.ok_or_else(|| search.first_error.unwrap_or_else(|| Cause::NoOptimum.into()))
}

impl<'a> Search<'a> {
    /// Searches by the guide if there is one, and ends on a rate that is really computed.
    fn run(calculator: &'a mut Calculator, settings: &'a Settings) -> Result<Self> {
        let points = settings.scenario()?.constellation.points().len();
        let is_guided = Calculator::has_guide(settings.proof());
        let axes = settings.optimised().into_iter().map(|key| Axis::new(key, points, is_guided)).collect();
        let mut search =
            Self { calculator, settings, axes, is_guided, summit: None, best: None, first_error: None, work: [0; 2] };
        search.explore();
        if let Some(summit) = search.summit.take() {
            search.is_guided = false;
            // A typed `renyi` can fail the check where the guide saw no fault.
            if search.rate(&summit.position) == FAILED {
                search.explore();
            }
        }
        Ok(search)
    }

    /// Scans each axis, and then climbs from the best peaks.
    fn explore(&mut self) {
        // Alpha is the last axis, so the others are settled at an ordinary amplitude first.
        let mut peaks =
            vec![Candidate { position: self.axes.iter().map(Axis::start_position).collect(), rate: FAILED }];
        for axis in 0..self.axes.len() {
            if axis + 1 == self.axes.len() || !self.starts_well(axis) {
                peaks = self.peaks(&peaks[0].position, axis);
            }
        }
        if self.axes.len() > 1 {
            for peak in peaks.into_iter().take(2) {
                self.climb(peak);
                if self.top() > 0.0 {
                    break;
                }
            }
        }
    }

    /// Whether an axis starts so near its best value that it needs a scan only if there is no key.
    fn starts_well(&self, axis: usize) -> bool {
        self.is_guided && self.axes[axis].key == Key::Shaping
    }

    /// The highest raw rate that it has met.
    fn top(&self) -> f64 {
        let guided = self.summit.as_ref().map(|summit| summit.rate);
        guided.or(self.best.as_ref().map(|best| best.budget.raw_rate)).unwrap_or(f64::NEG_INFINITY)
    }

    /// The settings at a position on every axis.
    fn settings_at(&self, position: &[f64]) -> Settings {
        let set = |settings: Settings, (axis, at): (&Axis, &f64)| settings.with_number(axis.key, axis.value(*at));
        self.axes.iter().zip(position).fold(self.settings.clone(), set)
    }

    /// The raw rate at a position, by the guide if there is one.
    fn rate(&mut self, position: &[f64]) -> f64 {
        self.work[usize::from(self.is_guided)] += 1;
        let outcome = if self.is_guided { self.forecast(position) } else { self.compute(position) };
        outcome.unwrap_or_else(|error| {
            self.first_error.get_or_insert(error);
            FAILED
        })
    }

    /// Computes the raw rate at a position, and keeps the point if it is the best so far.
    fn compute(&mut self, position: &[f64]) -> Result<f64> {
        let settings = self.settings_at(position);
        let evaluation = Evaluation::fixed(self.calculator, settings)?;
        let rate = evaluation.budget.raw_rate;
        if rate > self.top() {
            self.best = Some(evaluation);
        }
        Ok(rate)
    }

    /// Asks the guide about a position, and keeps that if it is the best so far.
    fn forecast(&mut self, position: &[f64]) -> Result<f64> {
        let settings = self.settings_at(position);
        let mut scenario = settings.scenario()?;
        scenario.bins = scenario.bins.min(MAX_GUIDE_BINS);
        let rate = self.calculator.guide(&scenario).map_err(|error| settings.respelled(error.into()))?;
        if rate > self.top() {
            self.summit = Some(Candidate { position: position.into(), rate });
        }
        Ok(rate)
    }

    /// The least gain over `rate` that counts.
    fn tolerance(&self, rate: f64) -> f64 {
        let relative = self.settings.proof().info().resolution * rate.abs();
        if relative.is_finite() { RATE_TOLERANCE.max(relative) } else { RATE_TOLERANCE }
    }

    /// A cheap number that the raw rate at a position cannot exceed.
    fn ceiling(&mut self, position: &[f64]) -> f64 {
        if Calculator::has_guide(self.settings.proof()) {
            // Nothing is cheaper than the guide itself.
            return f64::INFINITY;
        }
        let scenario = self.settings_at(position).scenario();
        scenario.and_then(|scenario| Ok(self.calculator.ceiling(&scenario)?)).unwrap_or(FAILED)
    }

    /// The peaks along one axis, refined, best first. There is always one.
    fn peaks(&mut self, through: &[f64], axis: usize) -> Vec<Candidate> {
        let at = |step: usize| [&through[..axis], &[step as f64], &through[axis + 1..]].concat();
        let last = self.axes[axis].steps;
        let ceilings: Vec<f64> = (0..=last).map(|step| self.ceiling(&at(step))).collect();

        // The most promising first, so that the ceilings rule out the rest. Wide ranges are slow,
        // so ranges go upwards and stop once nothing more is to be gained.
        let upwards = self.axes[axis].key == Key::Range;
        let mut order: Vec<usize> = (0..=last).collect();
        if !upwards {
            sort_by_number(&mut order, |step| -ceilings[*step]);
        }
        let (mut rates, mut top, mut idle) = (vec![f64::NEG_INFINITY; last + 1], f64::NEG_INFINITY, 0);
        for step in order {
            if ceilings[step] >= top {
                rates[step] = self.rate(&at(step));
            }
            idle = if rates[step] > top + self.tolerance(top) { 0 } else { idle + 1 };
            top = top.max(rates[step]);
            // A guide's scan goes upwards too, and bright sources are its slow ones.
            if self.is_guided && self.axes[axis].key == Key::Alpha && top > 0.0 && rates[step] < PAST_THE_PEAK * top {
                break;
            }
            if upwards
                && idle >= 2
                && ceilings[step..].iter().all(|later| *later < ceilings[step] + self.tolerance(top))
            {
                break;
            }
        }

        let around = |step: usize| step.saturating_sub(1)..=(step + 1).min(last);
        let is_peak = |step: &usize| around(*step).all(|near| rates[near] <= rates[*step]) && rates[*step].is_finite();
        let mut steps: Vec<usize> = (0..=last).filter(is_peak).collect();
        sort_by_number(&mut steps, |step| -rates[*step]);
        let worthwhile = |step: &usize| rates[*step] == top || around(*step).any(|near| ceilings[near] > top);
        let direction = unit(self.axes.len(), axis);
        let refine = |step: usize| self.along(&Candidate { position: at(step), rate: rates[step] }, &direction, 1.0);
        let mut peaks: Vec<Candidate> = steps.into_iter().filter(worthwhile).take(MAX_PEAKS).map(refine).collect();
        sort_by_number(&mut peaks, |peak| -peak.rate);
        peaks
    }

    /// Powell's method: each axis in turn, then along the ridge that their moves point out.
    fn climb(&mut self, mut current: Candidate) {
        for axis in 0..self.axes.len() - 1 {
            if current.rate > 0.0 && self.starts_well(axis) {
                continue;
            }
            let peak = self.peaks(&current.position, axis).swap_remove(0);
            current = if peak.rate > current.rate { peak } else { current };
        }
        for _ in 0..MAX_ROUNDS {
            let before = current.clone();
            for axis in (0..self.axes.len()).rev() {
                current = self.along(&current, &unit(self.axes.len(), axis), 1.0);
            }
            if current.rate - before.rate < self.tolerance(current.rate) {
                break;
            }
            let ridge: Vec<f64> = current.position.iter().zip(&before.position).map(|(now, then)| now - then).collect();
            let length = ridge.iter().map(|part| part.abs()).fold(0.0, f64::max);
            current = self.along(&current, &ridge.iter().map(|part| part / length).collect::<Vec<_>>(), 2.0);
        }
    }

    /// The best point within `reach` of `from` along `direction`.
    fn along(&mut self, from: &Candidate, direction: &[f64], reach: f64) -> Candidate {
        let (mut low, mut high) = (-reach, reach);
        for ((axis, at), slope) in
            self.axes.iter().zip(&from.position).zip(direction).filter(|(_, slope)| **slope != 0.0)
        {
            let ends = [-at / slope, (axis.steps as f64 - at) / slope];
            (low, high) = (low.max(ends[0].min(ends[1])), high.min(ends[0].max(ends[1])));
        }
        // Near a summit the rate falls with the square of the distance.
        let finest = if self.is_guided { GUIDED_TOLERANCE } else { POSITION_TOLERANCE };
        let precision = finest.max(2.0 * self.settings.proof().info().resolution.sqrt());
        let mut best = from.clone();
        let mut loss = |distance: f64| {
            let position: Vec<f64> =
                from.position.iter().zip(direction).map(|(at, slope)| at + distance * slope).collect();
            let rate = self.rate(&position);
            if rate > best.rate {
                best = Candidate { position, rate };
            }
            -rate
        };
        // At a limit, one look inside saves Brent's slow approach to it.
        let stays_at_limit = (low >= 0.0 || high <= 0.0) && -loss(0.01 * (low + high)) <= from.rate;
        if low < high && !stays_at_limit {
            let brent = BrentOpt::new(low, high).set_tolerance(f64::EPSILON, precision);
            // `best` holds the result, and the cost never fails.
            drop(
                Executor::new(Line(RefCell::new(&mut loss)), brent)
                    .configure(|state| state.max_iters(30))
                    .ctrlc(false)
                    .run(),
            );
        }
        best
    }
}

/// The direction along one axis.
fn unit(length: usize, axis: usize) -> Vec<f64> {
    (0..length).map(|index| f64::from(index == axis)).collect()
}

/// A function of one distance, in the form that Brent's method takes.
struct Line<'a>(RefCell<&'a mut dyn FnMut(f64) -> f64>);

impl CostFunction for Line<'_> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, distance: &f64) -> std::result::Result<f64, argmin::core::Error> {
        Ok(self.0.borrow_mut()(*distance))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::query::Query;

    #[test]
    fn a_search_computes_few_rates_with_key_or_without() {
        // Each limit is about a quarter above what the search takes.
        let cases = [
            ("alpha=opt", [13, 0]),
            ("alpha=opt&loss=30", [24, 0]),
            ("alpha=opt&range=opt&n=1e11", [90, 0]),
            ("proof=general&n=1e9&modulation=64qam&bins=64&alpha=opt&shaping=opt", [1, 90]),
        ];
        for (query, [most_rates, most_forecasts]) in cases {
            let settings = Settings::of(&Query::parse(query).unwrap(), false).unwrap();
            let [rates, forecasts] = Search::run(&mut Calculator::default(), &settings).unwrap().work;
            assert!((1..=most_rates).contains(&rates) && forecasts <= most_forecasts, "{query}: {rates}, {forecasts}");
        }
    }
}
