//! Rounds that give Alice's amplitude, at any scale. They are counted under its distinct values,
//! which are matched to the constellation once all are known, so one pass is enough.

use cvrate_core::Point;
use rustc_hash::FxHashMap;

use crate::number::pretty;
use crate::settings::Settings;

/// Room for each of 1024 points to be written in a few ways.
const MAX_VALUES: usize = 8192;

#[derive(Default)]
pub struct Alphabet {
    letters: FxHashMap<[u32; 2], u16>,
    /// Each distinct value, weighted by how often it came.
    values: Vec<Point>,
}

impl Alphabet {
    #[inline]
    pub fn letter(&mut self, [re, im]: [f64; 2]) -> Result<u16, String> {
        let next = self.values.len();
        // Single precision merges values that differ only by rounding.
        let letter = *self.letters.entry([re, im].map(|part| (part as f32 + 0.0).to_bits())).or_insert(next as u16);
        if usize::from(letter) == next {
            if next == MAX_VALUES {
                return Err(format!(
                    "Alice's points take over {MAX_VALUES} values, so they do not match modulation; are Alice and Bob swapped?"
                ));
            }
            self.values.push(Point { re, im, weight: 0.0 });
        }
        self.values[usize::from(letter)].weight += 1.0;
        Ok(letter)
    }

    /// The symbol of each letter; `None` if there are no letters.
    pub fn symbols(&self, settings: &Settings, points: &[Point]) -> Result<Option<Vec<u16>>, String> {
        if self.values.is_empty() {
            return Ok(None);
        }
        self.matched(points).map(Some).map_err(|stray| {
            let key = settings.spelling("modulation");
            let name = settings.get("modulation").filter(|_| key == "modulation").map(|name| format!("={name}"));
            format!(
                "Alice's points do not match {key}{} at any scale: of her {} values, ({}, {}) is not in the constellation; \
                 check modulation, and that her frame is not rotated",
                name.unwrap_or_default(),
                self.values.len(),
                pretty(stray.re, 5),
                pretty(stray.im, 5)
            )
        })
    }

    /// The symbol of each value, or a value that has none.
    fn matched(&self, points: &[Point]) -> Result<Vec<u16>, Point> {
        let size = |point: &Point| point.re.hypot(point.im);
        let rounds: f64 = self.values.iter().map(|value| value.weight).sum();
        let root_mean =
            (self.values.iter().map(|value| value.weight * size(value).powi(2)).sum::<f64>() / rounds).sqrt();
        let outermost = *self.values.iter().max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(&points[0]);

        // The outermost value is some point, which fixes the scale. Try the likeliest first.
        let mut scales: Vec<f64> =
            points.iter().map(|point| size(&outermost) / size(point)).filter(|scale| scale.is_normal()).collect();
        scales.sort_by(|a, b| (a / root_mean).ln().abs().total_cmp(&(b / root_mean).ln().abs()));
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
            self.values.iter().map(symbol).collect()
        };
        let mut attempts = scales.into_iter().map(attempt);
        let likeliest = attempts.next().unwrap_or(Err(outermost));
        likeliest.or_else(|stray| attempts.find_map(Result::ok).ok_or(stray))
    }
}
