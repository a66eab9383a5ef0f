//! The checked values of one point, and the scenario that they spell.

use std::collections::BTreeMap;
use std::fmt;

use cvrate_core::{Bound, Calculator, Constellation, Proof, Scenario, Shaping, limits};

use crate::figure::layout::Layout;
use crate::query::{PARAMETERS, Parameter, Query, Value, value};
use crate::{Error, Result};
use cvrate_formats::number::{exact, round_to};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    values: BTreeMap<&'static str, Value>,
    measured: bool,
}

impl Settings {
    /// One point. With `measured`, its channel and block size come from data.
    pub fn of(query: &Query, measured: bool) -> Result<Self> {
        let (lists, errors) = query.lists();
        errors.into_iter().next().map_or(Ok(()), Err)?;
        Layout::of(query)?;
        let mut settings = Self { measured, ..Self::default() };
        for (parameter, values) in lists {
            let [value] = <[Value; 1]>::try_from(values).map_err(|_| {
                let text = cvrate_formats::quoted(query.get(parameter.key).unwrap_or_default());
                Error::at(
                    parameter.key,
                    format!("{text} is a list, which only a sweep takes; give one value, with a decimal point"),
                )
            })?;
            settings.values.insert(parameter.key, value);
        }
        settings.keys().try_for_each(|key| settings.refuse_misplaced(key))?;
        Ok(settings)
    }

    pub fn keys(&self) -> impl Iterator<Item = &'static str> {
        self.values.keys().copied()
    }

    pub fn is_measured(&self) -> bool {
        self.measured
    }

    /// With `key` set, in place of any other spelling of its quantity.
    #[must_use]
    pub fn with(&self, key: &str, value: Value) -> Self {
        let mut changed = self.clone();
        if let Some(parameter) = Parameter::find(key) {
            changed.values.retain(|own, _| parameter.spellings().all(|other| other.key != *own));
            changed.values.insert(parameter.key, value);
        }
        changed
    }

    /// Without any spelling of `quantity`.
    #[must_use]
    pub fn without(&self, quantity: &'static str) -> Self {
        let mut changed = self.clone();
        changed.values.remove(self.spelling(quantity));
        changed
    }

    /// Whether `quantity` is given in some spelling, and not left at its default.
    pub fn is_given(&self, quantity: &'static str) -> bool {
        self.values.contains_key(self.spelling(quantity))
    }

    /// Whether both have the same value of `quantity`, in whatever spelling.
    pub fn agrees_with(&self, other: &Self, quantity: &'static str) -> bool {
        match (self.converted(quantity), other.converted(quantity)) {
            (Some(own), Some(theirs)) => (own - theirs).abs() <= 1e-12 * own,
            _ => self.get(self.spelling(quantity)) == other.get(other.spelling(quantity)),
        }
    }

    /// `quantity` with its value, for a message.
    pub fn spelled(&self, quantity: &'static str) -> String {
        match (self.spelling(quantity), self.get(self.spelling(quantity))) {
            ("points", _) => "custom points".into(),
            (key, value) => format!("{key}={}", value.map(|value| value.to_string()).unwrap_or_default()),
        }
    }

    /// Those that a run's analysis rests on, defaults included, in the table's order.
    pub fn in_force(&self) -> Vec<String> {
        let shown = PARAMETERS.iter().map(|parameter| (parameter.key, self.spelling(parameter.quantity)));
        let used = shown.filter(|(key, spelling)| key == spelling && self.why_unused(key).is_none());
        used.filter(|(key, _)| self.get(key).is_some())
            .filter_map(|(key, _)| Some(self.spelled(Parameter::find(key)?.quantity)))
            .collect()
    }

    /// The value given, or else the default.
    pub fn get(&self, key: &str) -> Option<Value> {
        self.values.get(key).cloned().or_else(|| default(key))
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        self.get(key)?.number()
    }

    pub fn is(&self, key: &str, word: &str) -> bool {
        self.get(key).is_some_and(|value| value.is(word))
    }

    /// The key in which `quantity` is given.
    pub fn spelling(&self, quantity: &'static str) -> &'static str {
        let given = |parameter: &&Parameter| parameter.quantity == quantity && self.values.contains_key(parameter.key);
        PARAMETERS.iter().find(given).map_or(quantity, |parameter| parameter.key)
    }

    /// `error`, blamed on the spelling in which its quantity was given.
    pub(crate) fn respelled(&self, error: Error) -> Error {
        match error.key().and_then(Parameter::find) {
            Some(parameter) => error.blame(self.spelling(parameter.quantity)),
            None => error,
        }
    }

    pub fn is_default(&self, key: &str) -> bool {
        self.get(key) == default(key)
    }

    /// The numbers that a file gives the symbols, in the constellation's order.
    pub fn labels(&self) -> Option<Vec<f64>> {
        Some(self.get("labels")?.to_string().split('~').filter_map(|label| label.parse().ok()).collect())
    }

    pub fn proof(&self) -> Proof {
        self.get("proof").and_then(|word| Proof::named(&word.to_string())).unwrap_or(Proof::Paper)
    }

    /// Whether it is a curve to compare with, which has no range or bins and takes no data.
    pub fn is_reference(&self) -> bool {
        !self.proof().info().has_real_detector()
    }

    /// Whether a published proof is run with `bound=moments`, which is our own. `range=opt` counts as the widest.
    pub fn borrows_moments(&self) -> bool {
        let widest = if self.is("range", "opt") {
            self.with("range", Value::Number(*limits::RANGE.end()))
        } else {
            self.clone()
        };
        let bound = || Calculator::correlation_bound(&widest.scenario().ok()?);
        self.proof().info().is_peer_reviewed && bound() == Some(Bound::Moments)
    }

    /// Whether the proof, or the bound that it is run with, is our own and not peer reviewed.
    pub fn is_own_derivation(&self) -> bool {
        !self.proof().info().is_peer_reviewed || self.borrows_moments()
    }

    /// Without the keys that change nothing: equal for points that cannot differ.
    #[must_use]
    pub fn essential(&self) -> Self {
        let mut essential = self.clone();
        essential.values.retain(|key, value| self.why_unused(key).is_none() && Some(&*value) != default(key).as_ref());
        essential
    }

    pub fn unused_note(&self, key: &str) -> Option<String> {
        self.why_unused(key).map(|reason| format!("{key} has no effect: {reason}."))
    }

    /// The keys set to `opt`, by their quantities.
    pub fn optimised(&self) -> Vec<&'static str> {
        let is_free =
            |quantity: &&'static str| self.is(self.spelling(quantity), "opt") && self.why_unused(quantity).is_none();
        ["shaping", "range", "cut", "alpha"].into_iter().filter(is_free).collect()
    }

    /// The value that `key` would have if its quantity were spelled that way.
    pub fn converted(&self, key: &str) -> Option<f64> {
        let quantity = Parameter::find(key)?.quantity;
        let given = self.spelling(quantity);
        let value = self.number(given)?;
        if given == key {
            return Some(value);
        }
        let (per_km, transmittance) = (self.number("db_per_km")?, || self.converted("transmittance"));
        let base = match given {
            "va" => (value / 2.0).sqrt(),
            "km" => value * per_km,
            "transmittance" => -10.0 * libm::log10(value) + 0.0,
            "xi_in" => value * transmittance()? / 2.0,
            "xi_out" => value / 2.0,
            "xi_det" => value / self.number("det_eff")? / 2.0,
            _ => value,
        };
        Some(match key {
            "va" => 2.0 * base * base,
            "km" => base / per_km,
            "transmittance" => libm::pow(10.0, -base / 10.0),
            "xi_in" => 2.0 * base / transmittance()?,
            "xi_out" => 2.0 * base,
            "xi_det" => 2.0 * base * self.number("det_eff")?,
            _ => base,
        })
    }

    /// A quantity in the unit that its limits are stated in.
    fn within(&self, quantity: &'static str, limit: f64, unit: &str) -> Result<()> {
        let (key, value) = (self.spelling(quantity), self.converted(quantity).unwrap_or(0.0));
        if value <= limit {
            return Ok(());
        }
        let given = exact(self.number(key).unwrap_or(0.0));
        Err(Error::at(key, format!("{given} is {} {unit}; allowed: up to {limit} {unit}", exact(round_to(value, 6)))))
    }

    pub fn constellation(&self) -> Result<Constellation> {
        if let Some(Value::Word(text)) = self.values.get("points") {
            return Ok(Constellation::custom(&value::points(text)?)?);
        }
        let shaping = if self.is("shaping", "binomial") {
            Shaping::Binomial
        } else {
            Shaping::MaxwellBoltzmann(self.number("shaping").unwrap_or(0.0))
        };
        let name = self.get("modulation").map(|name| name.to_string()).unwrap_or_default();
        value::modulation(&name, shaping).ok_or_else(|| Error::at("shaping", "allowed: 0 to 1"))
    }

    /// A key that is still `opt` stands at its default.
    pub fn scenario(&self) -> Result<Scenario> {
        self.within("loss", 80.0, "dB")?;
        self.within("noise", *limits::NOISE.end(), "photons at the output")?;
        let mut scenario = Scenario::default();
        let word = |key| self.get(key).map(|value| value.to_string()).unwrap_or_default();
        scenario.proof = self.proof();
        scenario.bound = match word("bound").as_str() {
            "sdp" => Bound::Sdp,
            "moments" => Bound::Moments,
            _ => Bound::Auto,
        };
        scenario.constellation = self.constellation()?;
        scenario.trusted_detector = self.is("detector", "trusted");
        scenario.bins = self.number("bins").map_or(scenario.bins, |bins| bins as usize);
        scenario.dimension = self.number("dim").map(|states| states as usize);
        (scenario.block_size, scenario.leak) = (self.number("n"), self.number("leak"));
        (scenario.renyi, scenario.test_fraction) = (self.number("renyi"), self.number("test"));
        scenario.levels = self.number("levels").map_or(scenario.levels, |levels| levels as usize);
        let numbers = [
            ("alpha", &mut scenario.alpha),
            ("transmittance", &mut scenario.transmittance),
            ("noise", &mut scenario.noise),
            ("beta", &mut scenario.reconciliation_efficiency),
            ("range", &mut scenario.range),
            ("det_eff", &mut scenario.detector_efficiency),
            ("det_noise", &mut scenario.electronic_noise),
            ("cut", &mut scenario.cut),
            ("eps", &mut scenario.eps_entropy),
            ("eps_s", &mut scenario.eps_smoothing),
            ("eps_h", &mut scenario.eps_hashing),
            ("eps_pe", &mut scenario.eps_estimation),
            ("eps_cor", &mut scenario.eps_correctness),
        ];
        for (key, field) in numbers {
            let shared = || self.number("eps").filter(|_| key.starts_with("eps"));
            *field = self.converted(key).or_else(shared).unwrap_or(*field);
        }
        scenario.validate()?;
        Ok(scenario)
    }
}

/// As a query, in the table's order.
impl fmt::Display for Settings {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let pairs = PARAMETERS
            .iter()
            .filter_map(|parameter| Some(format!("{}={}", parameter.key, self.values.get(parameter.key)?)));
        formatter.write_str(&pairs.collect::<Vec<_>>().join("&"))
    }
}

fn default(key: &str) -> Option<Value> {
    let text = Parameter::find(key)?.default;
    (!text.is_empty())
        .then(|| cvrate_formats::number::parse(text).map_or_else(|| Value::Word(text.into()), Value::Number))
}
