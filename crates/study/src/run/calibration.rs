//! Shot noise and electronic noise, from Bob's records with no signal and with no light.

use std::f64::consts::SQRT_2;

use crate::query::Parameter;
use crate::run::codes::Codes;
use crate::run::digitiser::HEAD_ROUNDS;
use crate::run::repeats::{Landmarks, SHARED_LANDMARKS};
use crate::run::tally::Tally;
use crate::{Error, Result};
use cvrate_formats::number::{exact, pretty, round_to};

const FEWEST_SAMPLES: f64 = 1000.0;

/// Sums over one record, about the mean of its first values so that an offset costs no digits.
#[derive(Default)]
pub struct NoiseRecord {
    head: Vec<[f64; 2]>,
    /// That mean, and the deviation there.
    origin: Option<([f64; 2], f64)>,
    count: f64,
    sums: [f64; 2],
    squares: [f64; 2],
    /// Of the square of a sample's power.
    fourth: f64,
    /// Of each value times the one before.
    lagged: f64,
    last: [f64; 2],
    landmarks: Landmarks,
}

/// Of one quadrature, averaged over both.
#[derive(Clone, Copy, Default)]
struct Noise {
    variance: f64,
    error: f64,
    /// Half of q's variance less p's.
    imbalance: f64,
    /// The size of a converter's code.
    step: f64,
}

impl NoiseRecord {
    pub fn add(&mut self, value: [f64; 2]) {
        if let Some(origin) = self.origin {
            return self.sum(value, origin);
        }
        self.head.push(value);
        if self.head.len() == HEAD_ROUNDS {
            self.sum_head();
        }
    }

    fn sum_head(&mut self) {
        let (head, count) = (std::mem::take(&mut self.head), |head: &[[f64; 2]]| head.len() as f64);
        let mean = [0, 1].map(|axis| head.iter().map(|value| value[axis]).sum::<f64>() / count(&head));
        let deviation = (head.iter().map(|value| (value[0] - mean[0]).powi(2)).sum::<f64>() / count(&head)).sqrt();
        for value in &head {
            self.sum(*value, (mean, deviation));
        }
        (self.origin, self.head) = (Some((mean, deviation)), head);
    }

    fn sum(&mut self, value: [f64; 2], (mean, deviation): ([f64; 2], f64)) {
        let [q, p] = [0, 1].map(|axis| value[axis] - mean[axis]);
        self.count += 1.0;
        (self.sums, self.squares) =
            ([self.sums[0] + q, self.sums[1] + p], [self.squares[0] + q * q, self.squares[1] + p * p]);
        self.fourth += f64::midpoint(q * q, p * p).powi(2);
        (self.lagged, self.last) = (self.lagged + f64::midpoint(q * self.last[0], p * self.last[1]), [q, p]);
        self.landmarks.add([q / deviation, p / deviation]);
    }

    fn noise(&mut self, name: &str) -> Result<Noise> {
        if self.origin.is_none() {
            self.sum_head();
        }
        if self.count < FEWEST_SAMPLES {
            return Err(Error::new(format!(
                "the {name} record has {} samples, but needs {FEWEST_SAMPLES}",
                self.count
            )));
        }
        let [q, p] =
            [0, 1].map(|axis| (self.squares[axis] - self.sums[axis].powi(2) / self.count) / (self.count - 1.0));
        let variance = f64::midpoint(q, p);
        if variance <= 0.0 {
            return Ok(Noise::default());
        }
        // An oversampled record holds fewer independent samples than it seems to.
        let memory = (self.lagged / self.count / variance).powi(2).min(0.9999);
        let error = ((self.fourth / self.count - variance * variance).max(0.0) / self.count * (1.0 + memory)
            / (1.0 - memory))
            .sqrt();
        let deviation = variance.sqrt();
        let lattice = Codes::find(self.head.iter().map(|value| value[0] / deviation));
        Ok(Noise {
            variance,
            error,
            imbalance: (q - p) / 2.0,
            step: lattice.map_or(0.0, |lattice| lattice.step * deviation),
        })
    }
}

/// The standard errors that a normal estimate exceeds, either way, with probability `epsilon`.
fn standard_errors(epsilon: f64) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = f64::midpoint(low, high);
        if libm::erfc(middle / SQRT_2) > epsilon { (middle, high) } else { (low, middle) }
    };
    (0..40).fold((0.0, 20.0), halve).1
}

/// Sets `shot_noise`, its error, and a trusted detector's `det_noise`.
pub fn apply(vacuum: Option<NoiseRecord>, mut dark: Option<NoiseRecord>, tally: &mut Tally) -> Result<()> {
    let Some(mut vacuum) = vacuum else {
        return dark
            .map_or(Ok(()), |_| Err(Error::new("a dark record gives no shot noise by itself; add the vacuum record")));
    };
    let (settings, is_trusted) = (tally.settings.clone(), tally.settings.is("detector", "trusted"));
    if !settings.is_default("shot_noise") {
        return Err(Error::at("shot_noise", "the vacuum record gives it; leave out one of the two"));
    }
    let (lit, unlit) = (vacuum.noise("vacuum")?, dark.as_mut().map(|dark| dark.noise("dark")).transpose()?);
    // A plan has fixed it, and then the records can only confirm it.
    let stated = settings.number("det_noise").filter(|_| is_trusted && settings.is_given("det_noise"));
    if stated.is_some() && unlit.is_some() && tally.plan.is_none() {
        return Err(Error::at("det_noise", "the dark record gives it; leave out one of the two"));
    }
    let electronic = stated.map_or(unlit.unwrap_or_default(), |share| Noise {
        variance: lit.variance * share / (1.0 + share),
        ..Noise::default()
    });
    let shot_noise = round_to(lit.variance - electronic.variance, 7);
    if !(shot_noise > 0.0 && shot_noise.is_finite()) {
        return Err(Error::new("the vacuum record is no noisier than the dark one, or not at all; are they swapped?"));
    }

    let error = lit.error.hypot(electronic.error) / shot_noise;
    let epsilon = settings.number("eps_pe").or(settings.number("eps")).unwrap_or_default();
    // Rounding to codes adds to a variance, and cancels only if the dark record spans a few of them.
    let rounding =
        if unlit.is_some_and(|dark| dark.variance < 0.4 * lit.step.powi(2)) { lit.step.powi(2) / 12.0 } else { 0.0 };
    let bar = round_to(standard_errors(epsilon) * error + rounding / shot_noise, 3);
    let mut found = vec![("shot_noise", shot_noise)];
    found.extend(
        (is_trusted && stated.is_none() && unlit.is_some())
            .then(|| ("det_noise", round_to(electronic.variance / shot_noise, 6))),
    );
    found.extend((!settings.is_given("shot_noise_error")).then_some(("shot_noise_error", bar)));

    let parse = |&(key, number): &(&'static str, f64)| {
        let value = Parameter::find(key).map(|parameter| parameter.parse(&exact(number))).transpose();
        let advice = "record more samples, and check that they are vacuum and dark";
        value
            .map(|value| value.map(|value| (key, value)))
            .map_err(|error| Error::new(format!("from the calibration, {error}; {advice}")))
    };
    tally.calibrate(found.iter().map(parse).filter_map(Result::transpose).collect::<Result<_>>()?)?;
    let bar_remark = format!(", which is shot_noise_error={} except with probability {}", exact(bar), exact(epsilon));
    tally.note(format!(
        "The calibration gives shot_noise={}, with electronic noise {} of it. Its standard error is {}%{}.",
        exact(shot_noise),
        pretty(electronic.variance / shot_noise, 3),
        pretty(100.0 * error, 2),
        if settings.is_given("shot_noise_error") { "" } else { &bar_remark }
    ));

    let imbalance = (lit.imbalance - electronic.imbalance).abs() / shot_noise;
    let repeats = |record: &NoiseRecord| record.landmarks.repeats >= SHARED_LANDMARKS;
    let doubts = [
        (
            unlit.is_none() && stated.is_none(),
            "With no dark record, electronic noise counts as shot noise, which assumes that Eve neither knows nor controls it.".into(),
        ),
        (
            imbalance > 6.0 * error + 0.001,
            format!("The shot noise of q and p differs by {}%, but one value stands for both; scale each by its own.", pretty(200.0 * imbalance, 2)),
        ),
        (repeats(&vacuum), "Stretches of the vacuum record repeat, so shot noise is less certain than it seems.".into()),
        (
            stated.zip(unlit).is_some_and(|(_, dark)| (dark.variance - electronic.variance).abs() > 6.0 * dark.error.hypot(lit.error)),
            "The dark record does not show the plan's det_noise.".into(),
        ),
    ];
    doubts.into_iter().filter(|(applies, _)| *applies).for_each(|(_, warning)| tally.warn(warning));
    Ok(())
}
