//! Alice's distinct values, at any scale, and the points of the constellation that they stand for.

use std::f64::consts::PI;

use cvrate_core::Point;
use cvrate_core::internal::sort_by_number;
use num_complex::Complex64;
use rustc_hash::FxHashMap;

use crate::Error;
use crate::error::Cause;
use crate::query::{Key, Settings};

/// The most distinct values. It leaves room for each of 1024 points to be written in a few ways.
const MAX_VALUES: usize = 8192;
/// The most distinct values that are taken for pilots.
const MOST_PILOTS: usize = 8;

/// The distinct values that Alice has sent so far. Each has a number, its letter.
#[derive(Default)]
pub struct Alphabet {
    letters: FxHashMap<u64, u16>,
    /// Each distinct value, weighted by how often it came.
    values: Vec<Point>,
}

impl Alphabet {
    /// Counts one value, and returns its letter.
    #[inline]
    pub fn letter(&mut self, [re, im]: [f64; 2]) -> Result<u16, Error> {
        let next = self.values.len();
        let letter = *self.letters.entry(bits([re, im])).or_insert(next as u16);
        if usize::from(letter) == next {
            if next == MAX_VALUES {
                return Err(Cause::EndlessAlphabet { most: MAX_VALUES }.into());
            }
            self.values.push(Point { re, im, weight: 0.0 });
        }
        self.values[usize::from(letter)].weight += 1.0;
        Ok(letter)
    }

    /// The letter of a value that has come before.
    #[inline]
    pub fn find(&self, value: [f64; 2]) -> Option<u16> {
        self.letters.get(&bits(value)).copied()
    }

    /// What turns a PSK constellation that lies on the axes into ours, if hers is one.
    pub fn turn(&self, points: &[Point]) -> Option<Complex64> {
        let turn = Complex64::cis(PI / points.len() as f64);
        let is_psk = points.iter().all(|point| (size(point) - 1.0).abs() < 1e-9);
        (is_psk && matched(&self.values, points).is_err() && matched(&self.turned(turn), points).is_ok())
            .then_some(turn)
    }

    /// The values, each multiplied by `turn`.
    fn turned(&self, turn: Complex64) -> Vec<Point> {
        let turned = |value: &Point| {
            let Complex64 { re, im } = Complex64::new(value.re, value.im) * turn;
            Point { re, im, ..*value }
        };
        self.values.iter().map(turned).collect()
    }

    /// The symbol of each letter.
    pub fn symbols(&self, settings: &Settings, points: &[Point], turn: Option<Complex64>) -> Result<Vec<u16>, Error> {
        matched(&self.turned(turn.unwrap_or(Complex64::ONE)), points).map_err(|stray| {
            let modulation = match settings.spelling(Key::Modulation) {
                Key::Points => Key::Points.to_string(),
                key => settings.spelled(key),
            };
            let values = self.values.len();
            Error::from(match self.pilot(points) {
                _ if self.is_continuous() => Cause::ContinuousAlphabet { values, modulation },
                Some(pilot) => Cause::PilotValues { modulation, pilot },
                None => Cause::StrayValue { modulation, values, stray },
            })
        })
    }

    /// Whether there are more values than any constellation has, or hardly any that recur.
    fn is_continuous(&self) -> bool {
        let (count, rounds) = (self.values.len(), self.values.iter().map(|value| value.weight).sum::<f64>());
        count > 1024 || count > 64 && count as f64 > 0.9 * rounds
    }

    /// A value without which, and a few like it, the rest is the whole constellation. Pilots are
    /// brighter than the symbols, or rarer.
    fn pilot(&self, points: &[Point]) -> Option<Point> {
        let orders: [fn(&Point) -> f64; 2] = [size, |value| -value.weight];
        orders.into_iter().find_map(|key| {
            let mut values = self.values.clone();
            sort_by_number(&mut values, key);
            let kept = values.len().saturating_sub(MOST_PILOTS).max(points.len())..values.len();
            let rounds = |values: &[Point]| values.iter().map(|value| value.weight).sum::<f64>();
            let is_run = |kept: &usize| {
                rounds(&values[..*kept]) > 0.45 * rounds(&values) && matched(&values[..*kept], points).is_ok()
            };
            kept.rev().find(is_run).map(|kept| values[kept])
        })
    }
}

/// What a value is known by. Single precision merges values that differ only by rounding.
#[inline]
fn bits([re, im]: [f64; 2]) -> u64 {
    u64::from((re as f32 + 0.0).to_bits()) << 32 | u64::from((im as f32 + 0.0).to_bits())
}

/// A point's distance from the origin.
fn size(point: &Point) -> f64 {
    point.re.hypot(point.im)
}

/// The symbol of each value, or a value that has none.
fn matched(values: &[Point], points: &[Point]) -> Result<Vec<u16>, Point> {
    let rounds: f64 = values.iter().map(|value| value.weight).sum();
    let root_mean = (values.iter().map(|value| value.weight * size(value).powi(2)).sum::<f64>() / rounds).sqrt();
    let Some(&outermost) = values.iter().max_by(|a, b| size(a).total_cmp(&size(b))) else { return Ok(Vec::new()) };

    // The outermost value is some point, which fixes the scale. Try the likeliest first.
    let mut scales: Vec<f64> =
        points.iter().map(|point| size(&outermost) / size(point)).filter(|scale| scale.is_normal()).collect();
    sort_by_number(&mut scales, |scale| (scale / root_mean).ln().abs());
    scales.dedup();
    let attempt = |scale: f64| -> Result<Vec<u16>, Point> {
        let symbol = |value: &Point| {
            let distance = |point: &Point| (value.re - scale * point.re).hypot(value.im - scale * point.im);
            let nearest = points.iter().map(distance).zip(0..).min_by(|a, b| a.0.total_cmp(&b.0));
            // Enough for values printed to three digits, and far less than 1024-QAM's spacing.
            nearest
                .filter(|(distance, _)| *distance <= 0.006 * size(&outermost))
                .map(|(_, symbol)| symbol)
                .ok_or(*value)
        };
        values.iter().map(symbol).collect()
    };
    let mut attempts = scales.into_iter().map(attempt);
    let likeliest = attempts.next().unwrap_or(Err(outermost));
    likeliest.or_else(|stray| attempts.find_map(Result::ok).ok_or(stray))
}
