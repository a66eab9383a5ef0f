//! Turns a computed point into the fields and remarks of its result.

use cvrate_core::internal::{Attacks, Calibration, Fit, ResultKind, bins_needed};
use cvrate_core::{Bound, Proof, Scenario};
use serde_json::Value;

use super::no_key::{HiddenCost, why_no_key};
use super::operation::beta_limit;
use super::{Evaluation, Field, Level, Remark, Remarks, Report};
use crate::query::{Key, Word};
use crate::run::{Margin, Measured, Observed};
use crate::search::is_narrow;

impl Evaluation {
    /// Its result.
    pub fn report(&self) -> Report {
        let mut report = Report::default();
        self.put_numbers(&mut report);
        self.put_words(&mut report);
        let mut remarks = self.remarks_on_settings();
        remarks.extend(self.remarks_on_operation());
        if let Some(measured) = &self.measured {
            self.put_run(measured, &mut report);
            self.remark_on_run(measured, &mut remarks);
        }
        if let Some(Margin { worst, .. }) = self.margin {
            report.put(Field::ShotNoiseError, self.settings.number(Key::ShotNoiseError));
            remarks.extend((worst != Calibration::EXACT).then_some(Remark::WorstCalibration { worst }));
        }
        report.set_remarks(&remarks);
        report
    }

    /// How far its rate can be relied on.
    fn kind(&self) -> ResultKind {
        if self.measured.as_ref().is_some_and(Measured::is_estimate) {
            return ResultKind::Estimate;
        }
        match self.scenario.proof.info().kind {
            ResultKind::Bound if self.settings.dropped_share() > 0.0 => ResultKind::Estimate,
            kind => kind,
        }
    }

    /// The rounds of its block, unless that has no end.
    fn rounds(&self) -> Option<f64> {
        let simulated = self.scenario.block_size.filter(|_| self.settings.why_unused(Key::N).is_none());
        self.measured.as_ref().map(|run| run.observed.rounds()).or(simulated)
    }

    /// About the highest `beta` that any code reaches on its block.
    fn beta_limit(&self) -> Option<f64> {
        let information = self.budget.mutual_information.filter(|information| *information > 0.0)?;
        Some(beta_limit(&self.settings, information, self.rounds()?).max(0.0))
    }

    /// The remarks on how the link is run.
    fn remarks_on_operation(&self) -> Vec<Remark> {
        let (settings, mut remarks) = (&self.settings, Vec::new());
        let bits = settings.if_used(Key::Bits);
        if libm::exp2(bits) > self.scenario.bins as f64 {
            remarks.push(Remark::MergedCodes { bits, bins: self.scenario.bins });
        }
        if settings.if_used(Key::PhaseNoise) + settings.if_used(Key::Fading) > 0.0 {
            let Scenario { transmittance, noise, .. } = self.scenario;
            remarks.push(Remark::EquivalentChannel { transmittance, noise });
        }
        if settings.dropped_share() > 0.0 {
            remarks.push(Remark::DroppedFrames);
        }
        // With no key, a code that cannot exist misleads nobody.
        let beta = settings.if_used(Key::Beta);
        if let Some(limit) = self.beta_limit().filter(|limit| beta > *limit && self.budget.rate() > 0.0) {
            remarks.push(Remark::BetaAboveLimit { beta, limit });
        }
        remarks
    }

    /// Sets the numbers that any point can have.
    fn put_numbers(&self, report: &mut Report) {
        let Self { settings, scenario, budget, .. } = self;
        let if_used = |key, number: Option<f64>| number.filter(|_| settings.why_unused(key).is_none());
        let (statistics, limits, speed) = (budget.statistics, budget.limits, settings.rounds_a_second());
        let numbers = [
            (Field::Rate, Some(budget.rate())),
            (Field::RawRate, Some(budget.raw_rate)),
            (Field::MutualInformation, budget.mutual_information),
            (Field::Holevo, budget.holevo),
            (Field::CutoffPenalty, budget.cutoff_penalty),
            (Field::FiniteSizePenalty, budget.finite_size_penalty),
            (Field::GammaB, budget.gamma_b),
            (Field::GammaAb, budget.gamma_ab),
            (Field::V, statistics.map(|statistics| statistics.v)),
            (Field::C, statistics.map(|statistics| statistics.c)),
            (Field::P0, statistics.map(|statistics| statistics.p0)),
            (Field::Epsilon, budget.epsilon),
            (Field::Gap, budget.gap),
            (Field::Alpha, if_used(Key::Alpha, Some(scenario.alpha))),
            (Field::Range, if_used(Key::Range, Some(scenario.range))),
            (Field::Shaping, if_used(Key::Shaping, settings.number(Key::Shaping))),
            (Field::Test, budget.test_fraction),
            (Field::Renyi, budget.renyi),
            (Field::Cut, if_used(Key::Cut, Some(scenario.cut))),
            (Field::RateDeviation, budget.deviation),
            (Field::Reconciled, budget.reconciled),
            (Field::VMax, limits.map(|limits| limits.v_max)),
            (Field::CMin, limits.map(|limits| limits.c_min)),
            (Field::P0Max, limits.map(|limits| limits.p0_max)),
            (Field::BitsPerSecond, speed.map(|speed| speed * budget.rate())),
            (Field::BlockSeconds, self.rounds().zip(speed).map(|(rounds, speed)| rounds / speed)),
            (Field::BetaLimit, self.beta_limit()),
            (Field::DroppedPenalty, self.dropped),
        ];
        for (field, number) in numbers {
            report.put(field, number);
        }
        report.put(Field::Cutoff, budget.cutoff);
    }

    /// Sets the fields that say what stands behind the numbers.
    fn put_words(&self, report: &mut Report) {
        let (settings, budget, proof) = (&self.settings, &self.budget, self.scenario.proof.info());
        if settings.is(Key::Shaping, Word::Binomial) && settings.why_unused(Key::Shaping).is_none() {
            report.put(Field::Shaping, Some(Word::Binomial.name()));
        }
        report.put(Field::Certified, budget.witness.as_ref().map(|_| true));
        let bound = budget.bound.map(|bound| if bound == Bound::Sdp { Word::Sdp } else { Word::Moments });
        report.put(Field::Bound, bound.map(Word::name));
        report.put(Field::Proof, Some(proof.word));
        report.put(Field::Kind, Some(self.kind().word()));
        report.put(Field::Attacks, proof.attacks.map(Attacks::word));
        report.put(Field::Reason, self.reason(report));
    }

    /// Why there is no key: the faults of a run's record, or else what the numbers of its `report` show.
    fn reason(&self, report: &Report) -> Option<String> {
        if self.budget.raw_rate > 0.0 {
            return None;
        }
        let hidden = match &self.measured {
            Some(run) => match run.remarks.paragraph(&[Level::Fault]) {
                Some(faults) => return Some(format!("No key. {faults}")),
                None => None,
            },
            None if is_narrow(&self.scenario) => Some(HiddenCost::Range),
            None => self.budget.epsilon.map(|_| HiddenCost::Block),
        };
        why_no_key(report, hidden)
    }

    /// The remarks on the method, on keys with no effect, and on optima that may lie beyond what is allowed.
    fn remarks_on_settings(&self) -> Remarks {
        let (settings, proof, mut remarks) = (&self.settings, self.scenario.proof, Remarks::default());
        if !proof.info().is_peer_reviewed {
            remarks.push(Remark::OwnProof { proof });
        } else if self.budget.bound == Some(Bound::Moments) {
            remarks.push(Remark::OwnBound { proof });
        }
        if let Some(caveat) = proof.info().caveat {
            remarks.push(Remark::OnlyEstimate { proof, caveat });
        }
        remarks.extend(proof.info().ceiling_of.map(|proofs| Remark::Ceiling { proofs }));
        if let Some(needed) = bins_needed(&self.scenario) {
            remarks.push(Remark::WideBins { needed });
        }
        settings.keys().filter_map(|key| settings.unused_remark(key)).for_each(|remark| remarks.push(remark));

        let searched = self.optimised.iter().map(|key| (*key, settings.number(*key)));
        let tuned = [(Key::Test, self.budget.test_fraction), (Key::Renyi, self.budget.renyi)];
        // The general proof's own choice of `renyi` does not stop at the limits of what can be typed.
        let is_limited = |(key, _): &(Key, Option<f64>)| settings.is(*key, Word::Opt) && proof != Proof::General;
        for (key, value) in searched.chain(tuned.into_iter().filter(is_limited)) {
            if let Some(end) = value.and_then(|value| end_at(key, value)) {
                remarks.push(Remark::OptimumAtEnd { key, end });
            }
        }
        remarks
    }

    /// Sets the fields of a measured run.
    fn put_run(&self, measured: &Measured, report: &mut Report) {
        let rounds = measured.observed.rounds();
        let length = |rate: f64| whole((rounds * rate).floor());
        report.put(Field::N, Some(whole(rounds)));
        report.put(Field::Bins, Some(self.scenario.bins));
        report.put(Field::KeyLength, Some(length(self.budget.rate())));
        report.put(Field::KeyLengthLowShotNoise, measured.probed_rate.map(length));
        match &measured.observed {
            Observed::Statistics(statistics) => report.put(Field::Entropy, Some(statistics.entropy)),
            Observed::Scored(scored) => report.put(Field::Entropy, Some(scored.run.summary.entropy())),
            Observed::Records(..) => {}
        }
        let Fit { transmittance, noise, errors: [of_transmittance, of_noise, of_ratio] } =
            measured.observed.fit(&self.scenario);
        let fitted = [
            (Field::FitTransmittance, transmittance),
            (Field::FitTransmittanceError, of_transmittance),
            (Field::FitNoise, noise),
            (Field::FitNoiseError, of_noise),
            (Field::FitXiIn, 2.0 * noise / transmittance),
            (Field::FitXiInError, 2.0 * of_ratio),
            (Field::FitXiOut, 2.0 * noise),
            (Field::FitXiOutError, 2.0 * of_noise),
        ];
        for (field, number) in fitted {
            report.put(field, Some(number).filter(|number| number.is_finite()));
        }
        report.put(Field::ShotNoise, self.settings.number(Key::ShotNoise));
        report.put(Field::ShotNoiseError, self.settings.number(Key::ShotNoiseError));
    }

    /// Adds what a run's length assumes, and what its data showed.
    fn remark_on_run(&self, measured: &Measured, remarks: &mut Remarks) {
        remarks.push(match &measured.observed {
            Observed::Statistics(_) => Remark::ThresholdsAssumed,
            Observed::Records(..) if measured.is_mean_over_tests() => Remark::MeanOverTests,
            Observed::Records(..) => Remark::PlanAssumed,
            Observed::Scored(scored) => scored.assumption(),
        });
        if self.scenario.leak.is_none() {
            remarks.push(Remark::ModelledLeak);
        }
        if measured.worst != Calibration::EXACT {
            remarks.push(Remark::WorstCalibration { worst: measured.worst });
        }
        // These three are found anew from a certificate, so taking them out of it does not hide them.
        if let Some(remark) = measured.observed.negative_noise(&self.settings, &self.scenario) {
            remarks.push(remark);
        }
        if !self.settings.is_given(Key::Alpha) {
            remarks.push(Remark::AssumedAlpha { alpha: self.scenario.alpha });
        }
        if self.kind() == ResultKind::Estimate {
            remarks.push(Remark::EstimatedLength);
        }
        // With no key, the faults are its reason instead.
        let has_key = self.budget.rate() > 0.0;
        for statement in measured.remarks.iter().filter(|own| has_key || own.level != Level::Fault) {
            remarks.insert(statement.clone());
        }
    }
}

/// The end of `key`'s limits that `value` lies at, if it does.
fn end_at(key: Key, value: f64) -> Option<f64> {
    let limits = &key.numeric()?.limits;
    [*limits.start(), *limits.end()].into_iter().find(|end| (value - end).abs() <= 1e-3 * end)
}

/// A count as an integer, while every reader of JSON can hold it exactly.
fn whole(number: f64) -> Value {
    if number < 9e15 { (number as u64).into() } else { number.into() }
}
