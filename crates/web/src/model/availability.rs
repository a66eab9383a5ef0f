//! Which entries of a menu do not go with the other settings, and why. The page disables those.

use cvrate_study::figure::Sweep;
use cvrate_study::query::{Key, Value};
use cvrate_study::result::Field;

use super::{Mode, Page};

impl Page {
    /// Why `key` cannot be given the value that is spelled like `word`.
    pub fn why_not_chosen(&self, key: Key, word: &str) -> Option<String> {
        let value = key.parse(word).ok()?;
        if self.mode != Mode::Data {
            return self.current()?.figure().refusal_with(key, &value).map(|error| error.to_string());
        }
        // A run's other settings are facts that the user may not have entered yet, so they rule out no proof.
        let is_reference = matches!(value, Value::Proof(proof) if !proof.info().has_real_detector());
        is_reference.then(|| "a reference curve takes no measured data".into())
    }

    /// Why sweeping `key` would change no curve.
    pub fn why_not_swept(&self, key: Key) -> Option<String> {
        let (figure, some_value) = (self.current()?.figure(), key.numeric()?.span[1]);
        let reasons = figure.own_curves().iter().map(|curve| {
            curve.settings.with_number(figure.x, figure.xs[0]).with_number(key, some_value).why_unused(key)
        });
        reasons.collect::<Option<Vec<_>>>()?.first().map(ToString::to_string)
    }

    /// Why `field` would have no value at any point. That is known once the figure is computed.
    pub fn why_not_drawn(&self, field: Field) -> Option<String> {
        let sweep = self.current().filter(|own| own.missing() == 0 && !own.lacks_points)?.sweep();
        let sign = match field {
            // Choosing these brings the clock or the extra points that they need.
            Field::Rate | Field::BitsPerSecond => return None,
            Field::BlockSeconds | Field::FiniteSizeCost => Field::Epsilon,
            field => field,
        };
        (!has_value(sweep, sign)).then(|| "no curve has it with these settings".into())
    }
}

/// Whether some point has a value of `field` that its usual scale can show. It holds too if every point failed.
fn has_value(sweep: &Sweep, field: Field) -> bool {
    let mut reports = sweep.outcomes.iter().flatten().flatten().peekable();
    let is_shown = |value: f64| value > 0.0 || !field.info().logarithmic;
    reports.peek().is_none() || reports.any(|report| report.get(field).is_some_and(is_shown))
}
