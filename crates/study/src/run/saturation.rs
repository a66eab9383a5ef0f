//! A converter reports whatever is beyond its limits as the limit itself. Those rounds are out of
//! range, and show as a pile on the most extreme value.

use super::codes::Codes;

/// The logarithm of the odds against chance at which a pile counts.
const EVIDENCE: f64 = 14.0;

/// The far end of one quadrature in one direction, as a size.
#[derive(Clone, Copy)]
struct Extreme {
    size: f64,
    count: f64,
    next: f64,
}

impl Extreme {
    /// Takes in `count` values of this size.
    fn add(&mut self, size: f64, count: f64) {
        if size > self.size {
            *self = Self { size, count, next: self.size };
        } else if size == self.size {
            self.count += count;
        } else {
            self.next = self.next.max(size);
        }
    }

    /// The logarithm of the odds against chance of its pile. Of the values from one code on, shot noise leaves at most
    /// 1 − e^(−z·step) on that code.
    fn evidence(&self, step: Option<f64>) -> f64 {
        let step = step.unwrap_or(self.size - self.next);
        let stays = -(-(self.size + 1.0) * step).exp_m1();
        if self.count > 1.0 { -(self.count - 1.0) * stays.ln() } else { 0.0 }
    }
}

/// Watches the extreme values of a record for piles.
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
        Self { ends: [[Extreme { size: 0.0, count: 0.0, next: 0.0 }; 2]; 2], step: None, found: None }
    }
}

impl Saturation {
    /// A watch for values that lie on these `codes` of q and p.
    pub fn with_codes(codes: &[Option<Codes>; 2]) -> Self {
        Self { step: codes.iter().flatten().map(|own| own.step).reduce(f64::max), ..Self::default() }
    }

    /// Takes in one value of one quadrature.
    #[inline]
    pub fn add(&mut self, axis: usize, value: f64) {
        let end = &mut self.ends[axis][usize::from(value < 0.0)];
        if value.abs() > end.next {
            end.add(value.abs(), 1.0);
        }
    }

    /// The same piles as the bins see them, whose square reaches `reach` times its range along the
    /// converter's axes.
    pub fn behind_turn(&self, reach: f64) -> Self {
        Self { found: self.limit().map(|(limit, piled)| (limit / reach, piled)), ..Self::default() }
    }

    /// Takes in what another file of the run showed.
    pub fn absorb(&mut self, other: &Self) {
        for (own, other) in self.ends.as_flattened_mut().iter_mut().zip(other.ends.as_flattened()) {
            own.add(other.size, other.count);
            own.add(other.next, 0.0);
        }
        self.step = self.step.into_iter().chain(other.step).reduce(f64::max);
        self.found = nearest(other.limit(), self.found);
    }

    /// The nearest limit with a pile, and how many values are piled up.
    pub fn limit(&self) -> Option<(f64, f64)> {
        let ends = self.ends.as_flattened();
        let evidence = |end: &Extreme| end.evidence(self.step);
        // Small piles count together; four tries raise the bar a little.
        let is_sure =
            ends.iter().map(evidence).sum::<f64>() > EVIDENCE + 6.0 || ends.iter().any(|end| evidence(end) > EVIDENCE);
        let strongest = ends.iter().map(evidence).fold(0.0, f64::max);
        let piled = || ends.iter().filter(|end| is_sure && evidence(end) >= (EVIDENCE / 2.0).min(strongest));
        let limit = piled().map(|end| end.size).reduce(f64::min);
        nearest(limit.map(|limit| (limit, piled().map(|end| end.count).sum())), self.found)
    }
}

/// Of two piles, the one nearer to 0.
fn nearest(first: Option<(f64, f64)>, second: Option<(f64, f64)>) -> Option<(f64, f64)> {
    first.into_iter().chain(second).min_by(|a, b| a.0.total_cmp(&b.0))
}
