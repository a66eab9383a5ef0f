use cvrate_core::{Bound, Proof};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::engine::Evaluation;
use crate::explain;

const DATA_CAVEAT: &str = "This is the length that the run would have given had its statistics been fixed as \
                           thresholds beforehand. It assumes collective attacks.";

/// The result of one point. It serialises as the flat object that `cvrate rate --json` prints.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report(pub(crate) Map<String, Value>);

impl Report {
    /// A numeric field such as `rate`, or `None` if it does not apply.
    pub fn number(&self, field: &str) -> Option<f64> {
        self.0.get(field)?.as_f64()
    }

    /// A text field such as `reason` or `note`, or `None` if it does not apply.
    pub fn text(&self, field: &str) -> Option<&str> {
        self.0.get(field)?.as_str()
    }

    pub(crate) fn put(&mut self, field: &str, value: Option<impl Into<Value>>) {
        self.0.extend(value.map(|value| (field.into(), value.into())));
    }

    pub(crate) fn of(evaluation: &Evaluation) -> Self {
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
        if let Some(rounds) = statistics.and_then(|statistics| statistics.rounds).filter(|_| settings.is_measured()) {
            report.put("n", Some(whole(rounds)));
            report.put("key_length", Some(whole((rounds * budget.rate()).floor())));
            report.put("entropy", statistics.map(|statistics| statistics.entropy));
            report.put("caveat", Some(DATA_CAVEAT));
        }
        report.put("reason", explain::why_no_key(evaluation));

        let standing = match scenario.proof {
            Proof::Tight => Some("proof=tight is our own derivation, not peer reviewed."),
            Proof::PaperInfinite => Some("proof=paper-infinite truncates, so it is an estimate and not a bound."),
            _ => None,
        };
        let unused = settings.keys().filter_map(|key| settings.unused_note(key));
        report.add_notes(standing.map(String::from).into_iter().chain(unused));
        report
    }

    pub(crate) fn add_notes(&mut self, notes: impl IntoIterator<Item = String>) {
        let notes: Vec<String> = self.text("note").map(String::from).into_iter().chain(notes).collect();
        self.put("note", (!notes.is_empty()).then(|| notes.join(" ")));
    }
}

/// An integer while every reader of JSON can hold it exactly.
fn whole(number: f64) -> Value {
    if number < 9e15 { (number as u64).into() } else { number.into() }
}
