//! Turns a computed point into the fields of its result.

use cvrate_core::Bound;
use cvrate_core::internal::{Attacks, Fit, ResultKind};
use serde_json::Value;

use crate::Report;
use crate::query::Parameter;
use crate::result::evaluation::Evaluation;
use crate::result::no_key::why_no_key;
use crate::run::key_length::{Measured, Observed};
use cvrate_formats::number::exact;

const DATA_CAVEAT: &str = "This is the length that the run would have given had its statistics been fixed as \
                           thresholds beforehand. It assumes collective attacks, and takes alpha, range and shot noise \
                           as set, which the data cannot confirm.";
const PLAN_CAVEAT: &str = "This length holds against general attacks if the plan and n were fixed before the run, and \
                           each test was chosen after its signal arrived. It takes alpha and shot noise as set, which \
                           the data cannot confirm.";
const MEAN_CAVEAT: &str = "Every round here shows its symbol, so none can give key. This is the mean length over the \
                           choice of test rounds; a key needs a plan, and the records that were really announced.";
const MODELLED_LEAK: &str = " Error correction is modelled by beta; leak gives what it really disclosed.";
const ASSUMED_ALPHA: &str = "alpha is not given, so 0.5 is assumed. The data cannot show it, and a brighter source \
                             leaves less key or none: give the run's alpha.";
const ESTIMATED_LENGTH: &str = "This length is an estimate, and no proof stands behind it.";

impl Evaluation {
    pub fn report(&self) -> Report {
        Report::of(self)
    }
}

impl Report {
    fn of(evaluation: &Evaluation) -> Self {
        let Evaluation { settings, scenario, budget, .. } = evaluation;
        let used = |key| settings.why_unused(key).is_none();
        let mut report = Self::default();
        let (statistics, limits) = (budget.statistics, budget.limits);
        let numbers = [
            ("rate", Some(budget.rate())),
            ("raw_rate", Some(budget.raw_rate)),
            ("mutual_information", budget.mutual_information),
            ("holevo", budget.holevo),
            ("cutoff_penalty", budget.cutoff_penalty),
            ("finite_size_penalty", budget.finite_size_penalty),
            ("gamma_b", budget.gamma_b),
            ("gamma_ab", budget.gamma_ab),
            ("v", statistics.map(|statistics| statistics.v)),
            ("c", statistics.map(|statistics| statistics.c)),
            ("p0", statistics.map(|statistics| statistics.p0)),
            ("epsilon", budget.epsilon),
            ("gap", budget.gap),
            ("alpha", used("alpha").then_some(scenario.alpha)),
            ("range", used("range").then_some(scenario.range)),
            ("shaping", settings.number("shaping").filter(|_| used("shaping"))),
            ("test", budget.test_fraction),
            ("renyi", budget.renyi),
            ("cut", used("cut").then_some(scenario.cut)),
            ("rate_deviation", budget.deviation),
            ("reconciled", budget.reconciled),
            ("v_max", limits.map(|limits| limits.v_max)),
            ("c_min", limits.map(|limits| limits.c_min)),
            ("p0_max", limits.map(|limits| limits.p0_max)),
            ("bits_per_second", settings.number("clock").map(|clock| clock * budget.rate())),
        ];
        for (field, number) in numbers {
            report.put(field, number);
        }
        report.put("cutoff", budget.cutoff);
        report.put("shaping", (used("shaping") && settings.is("shaping", "binomial")).then_some("binomial"));
        report.put("certified", budget.witness.as_ref().map(|_| true));
        report.put("bound", budget.bound.map(|bound| if bound == Bound::Sdp { "sdp" } else { "moments" }));
        let record = scenario.proof.info();
        report.put("proof", Some(record.word));
        report.put("kind", Some(record.kind.word()));
        report.put("attacks", record.attacks.map(Attacks::word));
        report.put("reason", why_no_key(budget));

        let word = record.word;
        let standing = [
            (!record.is_peer_reviewed).then(|| format!("proof={word} is our own derivation, not peer reviewed.")),
            (record.is_peer_reviewed && budget.bound == Some(Bound::Moments)).then(|| {
                format!("proof={word} is run here with bound=moments, which is our own derivation, not peer reviewed.")
            }),
            record.caveat.map(|caveat| format!("proof={word} {caveat}, so it is an estimate and not a bound.")),
        ];
        let unused = settings.keys().filter_map(|key| settings.unused_note(key));
        report.add_notes(standing.into_iter().flatten().chain(unused).chain(optima_at_ends(evaluation)));
        if let Some(measured) = &evaluation.measured {
            report.describe_run(evaluation, measured);
        }
        report
    }

    fn describe_run(&mut self, Evaluation { settings, scenario, budget, .. }: &Evaluation, measured: &Measured) {
        let rounds = measured.observed.rounds();
        let length = |rate: f64| whole((rounds * rate).floor());
        self.put("n", Some(whole(rounds)));
        self.put("bins", Some(scenario.bins));
        self.put("key_length", Some(length(budget.rate())));
        self.put("key_length_low_shot_noise", measured.probed_rate.map(length));
        let caveat = match &measured.observed {
            Observed::Statistics(statistics) => {
                self.put("entropy", Some(statistics.entropy));
                DATA_CAVEAT
            }
            Observed::Records(..) if measured.is_mean_over_tests() => {
                self.put("kind", Some(ResultKind::Estimate.word()));
                MEAN_CAVEAT
            }
            Observed::Records(..) => PLAN_CAVEAT,
        };
        self.put("caveat", Some([caveat, if scenario.leak.is_none() { MODELLED_LEAK } else { "" }].concat()));

        let Fit { transmittance, noise, errors: [of_transmittance, of_noise, of_ratio] } =
            measured.observed.fit(scenario);
        for (field, value, error) in [
            ("fit_transmittance", transmittance, of_transmittance),
            ("fit_noise", noise, of_noise),
            ("fit_xi_in", 2.0 * noise / transmittance, 2.0 * of_ratio),
            ("fit_xi_out", 2.0 * noise, 2.0 * of_noise),
        ] {
            self.put(field, Some(value).filter(|value| value.is_finite()));
            self.put(&format!("{field}_error"), Some(error).filter(|error| error.is_finite()));
        }
        self.add_notes(measured.note_on_calibration().into_iter().chain(measured.notes.iter().cloned()));
        for key in ["shot_noise", "shot_noise_error"] {
            self.put(key, settings.number(key));
        }
        if budget.rate() > 0.0 {
            self.add_notes(measured.faults.clone());
        } else if !measured.faults.is_empty() {
            self.put("reason", Some(format!("No key. {}", measured.faults.join(" "))));
        }

        // These follow from the settings, so taking them out of a certificate does not hide them.
        let is_estimate = self.kind() == ResultKind::Estimate;
        let derived = [(!settings.is_given("alpha"), ASSUMED_ALPHA), (is_estimate, ESTIMATED_LENGTH)];
        let mut kept = measured.warnings.join(" ");
        let mut warnings = Vec::new();
        for (_, warning) in derived.into_iter().filter(|(applies, _)| *applies) {
            kept = kept.replace(warning, "");
            warnings.push(warning);
        }
        warnings.extend(Some(kept.trim()).filter(|kept| !kept.is_empty()));
        self.put("warning", (!warnings.is_empty()).then(|| warnings.join(" ")));
    }
}

/// The true optimum may lie beyond what is allowed.
fn optima_at_ends(Evaluation { settings, budget, optimised, .. }: &Evaluation) -> impl Iterator<Item = String> {
    let searched = optimised.iter().map(|key| (*key, settings.number(key)));
    let tuned = [("test", budget.test_fraction), ("renyi", budget.renyi)]
        .into_iter()
        .filter(|(key, _)| settings.is(key, "opt"));
    searched.chain(tuned).filter_map(|(key, value)| {
        let limits = &Parameter::find(key)?.numeric()?.limits;
        let end = [*limits.start(), *limits.end()]
            .into_iter()
            .find(|end| value.is_some_and(|value| (value - end).abs() <= 1e-3 * end))?;
        Some(format!("{key}=opt chose {}, at the end of its range.", exact(end)))
    })
}

/// An integer while every reader of JSON can hold it exactly.
fn whole(number: f64) -> Value {
    if number < 9e15 { (number as u64).into() } else { number.into() }
}
