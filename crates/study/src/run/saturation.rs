//! A converter reports whatever is beyond its limits as the limit itself. Those rounds are out of
//! range, and show as a pile on the most extreme value.

use super::codes::Codes;

/// The logarithm of the odds against chance at which a pile counts.
const EVIDENCE: f64 = 14.0;

/// The far end of one quadrature in one direction, as a size.
#[derive(Clone, Copy)]
struct Extreme {
    extreme: f64,
    count: f64,
    next: f64,
}

impl Extreme {
    fn add(&mut self, size: f64, count: f64) {
        if size > self.extreme {
            *self = Self { extreme: size, count, next: self.extreme };
        } else if size == self.extreme {
            self.count += count;
        } else {
            self.next = self.next.max(size);
        }
    }

    /// Of the values from one code on, shot noise leaves at most 1 − e^(−z·step) on that code.
    fn evidence(&self, step: Option<f64>) -> f64 {
        let step = step.unwrap_or(self.extreme - self.next);
        let stays = -(-(self.extreme + 1.0) * step).exp_m1();
        if self.count > 1.0 { -(self.count - 1.0) * stays.ln() } else { 0.0 }
    }
}

pub struct Saturation {
    /// Up and down, for q and for p.
    ends: [[Extreme; 2]; 2],
    /// The size of a code, if the values have codes.
    pub step: Option<f64>,
    /// A pile in one file, which files that reach further would hide.
    found: Option<(f64, f64)>,
}

impl Default for Saturation {
    fn default() -> Self {
        Self { ends: [[Extreme { extreme: 0.0, count: 0.0, next: 0.0 }; 2]; 2], step: None, found: None }
    }
}

impl Saturation {
    /// For values that lie on the `lattices` of q and p.
    pub fn with_codes(lattices: &[Option<Codes>; 2]) -> Self {
        Self { step: lattices.iter().flatten().map(|lattice| lattice.step).reduce(f64::max), ..Self::default() }
    }

    #[inline]
    pub fn add(&mut self, axis: usize, value: f64) {
        let rail = &mut self.ends[axis][usize::from(value < 0.0)];
        if value.abs() > rail.next {
            rail.add(value.abs(), 1.0);
        }
    }

    /// The same piles as the bins see them, whose square reaches `reach` times its range along the
    /// converter's axes.
    pub fn behind_turn(&self, reach: f64) -> Self {
        Self { found: self.limit().map(|(limit, piled)| (limit / reach, piled)), ..Self::default() }
    }

    pub fn absorb(&mut self, other: &Self) {
        for (own, other) in self.ends.as_flattened_mut().iter_mut().zip(other.ends.as_flattened()) {
            own.add(other.extreme, other.count);
            own.add(other.next, 0.0);
        }
        self.step = self.step.into_iter().chain(other.step).reduce(f64::max);
        self.found = nearest(other.limit(), self.found);
    }

    /// The nearest limit with a pile, and how many values are piled up.
    pub fn limit(&self) -> Option<(f64, f64)> {
        let saturation = self.ends.as_flattened();
        let evidence = |rail: &Extreme| rail.evidence(self.step);
        // Small piles count together; four tries raise the bar a little.
        let is_sure = saturation.iter().map(evidence).sum::<f64>() > EVIDENCE + 6.0
            || saturation.iter().any(|rail| evidence(rail) > EVIDENCE);
        let strongest = saturation.iter().map(evidence).fold(0.0, f64::max);
        let piled = || saturation.iter().filter(|rail| is_sure && evidence(rail) >= (EVIDENCE / 2.0).min(strongest));
        let limit = piled().map(|rail| rail.extreme).reduce(f64::min);
        nearest(limit.map(|limit| (limit, piled().map(|rail| rail.count).sum())), self.found)
    }
}

fn nearest(first: Option<(f64, f64)>, second: Option<(f64, f64)>) -> Option<(f64, f64)> {
    first.into_iter().chain(second).min_by(|a, b| a.0.total_cmp(&b.0))
}
