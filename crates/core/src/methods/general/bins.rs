//! The check that Bob's bins pay for the true square, at every real position ξ of his mode.
//!
//! In units of λ/2, the ideal outcome q₀ costs (q₀ − m)² inside the window and `cap` beyond it, where m = `μα_q`.
//! The detector's bin costs (`q_j` − m)² − blur + margin, or price + margin outside. The second mean must not be below
//! the first. Their difference is a Gaussian average of bounded functions, so on a short piece of the line a Taylor
//! polynomial is within a known remainder of it. A polynomial is no less than its least Bernstein coefficient, and
//! those are linear in the price and quadratic in m. So finitely many comparisons cover every ξ and every m.

use alloc::vec::Vec;
use core::f64::consts::{SQRT_2, TAU};

use libm::{exp, floor};

use super::sums::{add, dot};
use crate::physics::detector::Grid;
use crate::special::{normal_tail, sqrt};

/// The terms of each Taylor polynomial.
const TERMS: usize = 18;
/// Half the length of a piece.
const RADIUS: f64 = 0.25;
/// (√2·`RADIUS`)^`TERMS`/√(`TERMS`!), rounded up: Taylor's remainder for an average of a function bounded by 1.
const REMAINDER: f64 = 1e-16;
/// Deviations past the window's edge from which one bound covers the rest of the line.
const TAIL: f64 = 5.0;
/// Deviations beyond which an edge moves a mean by under 1e-21 of its step, which the allowance covers.
const OUT_OF_SIGHT: f64 = 10.0;

/// A Taylor series in (ξ − centre)/`RADIUS`. Two spare terms allow for two derivatives.
type Series = [f64; TERMS + 2];

/// What the bins must pay for, in units of λ/2.
#[derive(Clone, Copy, Debug)]
pub struct Demand {
    /// 2K/λ: the cost of an ideal outcome beyond the window.
    pub cap: f64,
    /// |μ|A: the largest size of m.
    pub shift: f64,
    /// What every bin pays extra.
    pub margin: f64,
}

/// What the detector's noise and its bins add to a mean square, and so is given back.
pub fn blur(window: Grid, t: f64) -> f64 {
    (1.0 - t + window.width() * window.width() / 12.0) / t
}

/// How far a computed coefficient can be from a bound on the true difference: Taylor's remainder, the rounding of a
/// sum over the window's edges, and 256 roundings of each step of the averaged functions.
pub fn allowance(window: Grid, t: f64, demand: &Demand, price: f64) -> f64 {
    let reach = (window.range + TAIL + 1.0) / sqrt(t) + demand.shift;
    let steps = 4.0 * reach * reach + blur(window, t) + demand.cap + price;
    (REMAINDER + 256.0 * f64::EPSILON) * steps + window.bins as f64 * f64::EPSILON * reach * reach
}

/// One Bernstein coefficient of each function of ξ that the difference is made of.
struct Coefficient {
    /// The chance that the detector lands outside the window.
    outside: f64,
    /// The chance that the ideal outcome does.
    beyond: f64,
    /// Within the window, the detector's mean of `q_j` less the ideal mean of q₀.
    linear: f64,
    /// The same for `q_j`² − blur and q₀².
    square: f64,
}

impl Coefficient {
    /// The difference at the worst m, without what `outside` pays.
    fn without_price(&self, demand: &Demand) -> f64 {
        let (curvature, slope) = (self.beyond - self.outside, self.linear.abs());
        let worst = if curvature * demand.shift > slope { slope / curvature } else { demand.shift };
        demand.margin - demand.cap * self.beyond + self.square + worst * (worst * curvature - 2.0 * slope)
    }
}

/// The part of the check that depends only on the detector and the window, and so is cached.
pub struct BinCheck {
    window: Grid,
    transmittance: f64,
    /// For ξ ≥ 0. The other half is its mirror image, with −m for m.
    coefficients: Vec<Coefficient>,
}

impl BinCheck {
    /// For a `window` behind a trusted loss `t`.
    pub fn new(window: Grid, t: f64) -> Self {
        let end = (window.range + TAIL * sqrt(1.0 - t / 2.0)) / sqrt(t);
        let (to_bernstein, mut coefficients) = (bernstein_rows(), Vec::new());
        for piece in 0..=(end / (2.0 * RADIUS)) as usize {
            let centre = (2 * piece + 1) as f64 * RADIUS;
            let ([outside, first, second], [beyond, ideal_first, ideal_second]) =
                (binned_means(window, t, centre), ideal_means(window.range / sqrt(t), centre));
            for row in &to_bernstein {
                let of = |series: &Series| dot(row, series);
                let (linear, square) = (of(&first) - of(&ideal_first), of(&second) - of(&ideal_second));
                coefficients.push(Coefficient { outside: of(&outside), beyond: of(&beyond), linear, square });
            }
        }
        // Further out the ideal outcome costs at most the cap, and a bin at least −blur.
        let inside = normal_tail(TAIL);
        let square = -blur(window, t) * inside;
        coefficients.push(Coefficient { outside: 1.0 - inside, beyond: 1.0, linear: 0.0, square });
        Self { window, transmittance: t, coefficients }
    }

    /// Its size, for the cache.
    pub fn bytes(&self) -> usize {
        size_of_val(self.coefficients.as_slice())
    }

    /// (X + |μ|A)². `outside` stands for both quadratures, so it must cost as much as any bin of the other one.
    fn dearest_bin(&self, demand: &Demand) -> f64 {
        let distance = self.window.range / sqrt(self.transmittance) + demand.shift;
        distance * distance
    }

    /// Whether the bins and this `price` meet the demand. Anything that is not a number fails.
    pub fn passes(&self, demand: &Demand, price: f64) -> bool {
        let allowance = allowance(self.window, self.transmittance, demand, price);
        (self.dearest_bin(demand)..f64::INFINITY).contains(&price)
            && demand.cap >= self.dearest_bin(demand)
            && self.coefficients.iter().all(|own| own.without_price(demand) + price * own.outside >= allowance)
    }

    /// The least price that can pass, with a thousandth of room for another machine's rounding. It is only a proposal.
    pub fn least_price(&self, demand: &Demand) -> f64 {
        let allowance = allowance(self.window, self.transmittance, demand, 4.0 * demand.cap);
        let payable = self.coefficients.iter().filter(|own| own.outside > 1e-13);
        let needs = payable.map(|own| (allowance - own.without_price(demand)) / own.outside);
        needs.fold(self.dearest_bin(demand), f64::max) * 1.001
    }
}

/// The series of Φ(z + `stretch`·s) in s, less 1 if z > 0, so that no term is large far from the step.
/// Term n still lacks its factor `stretch`ⁿ/n!, which [`finish`] brings.
fn step(z: f64) -> Series {
    let mut series = [0.0; TERMS + 2];
    series[0] = if z > 0.0 { -normal_tail(z) } else { normal_tail(-z) };
    series[1] = exp(-z * z / 2.0) / sqrt(TAU);
    for n in 2..series.len() {
        series[n] = -z * series[n - 1] - (n - 2) as f64 * series[n - 2];
    }
    series
}

/// Turns a sum of [`step`]s into the series of a mean, given the averaged function's `value` at the centre.
#[inline(never)]
fn finish(mut series: Series, value: f64, stretch: f64) -> Series {
    let mut factor = 1.0;
    for (n, term) in series.iter_mut().enumerate().skip(1) {
        factor *= stretch / n as f64;
        *term *= factor;
    }
    series[0] += value;
    series
}

/// About ξ = `centre`: the detector's chance of `outside`, and its means of `q_j` and `q_j`² − blur inside.
fn binned_means(window: Grid, t: f64, centre: f64) -> [Series; 3] {
    let (root, deviation, blur) = (sqrt(t), sqrt(1.0 - t / 2.0), blur(window, t));
    // The three functions just below an edge.
    let below = |edge: usize| {
        if edge == 0 || edge > window.bins {
            return [1.0, 0.0, 0.0];
        }
        let position = window.centre(edge - 1) / root;
        [0.0, position, position * position - blur]
    };
    let edge_at = |position: f64| floor((position + window.range) / window.width()).max(0.0) as usize;
    let (mean, sight) = (root * centre, OUT_OF_SIGHT * deviation);
    let (first, last) = (edge_at(mean - sight).min(window.bins), (edge_at(mean + sight) + 1).min(window.bins));

    let (mut sums, mut values) = ([[0.0; TERMS + 2]; 3], below(first));
    let mut before = values;
    for edge in first..=last {
        let (z, after) = ((mean - window.edge(edge)) / deviation, below(edge + 1));
        let terms = step(z);
        for function in 0..3 {
            add(&mut sums[function], after[function] - before[function], &terms);
        }
        if z > 0.0 {
            values = after;
        }
        before = after;
    }
    core::array::from_fn(|function| finish(sums[function], values[function], RADIUS * root / deviation))
}

/// About ξ = `centre` ≥ 0: the ideal outcome's chance of lying beyond ±`edge`, and its means of q₀ and q₀² inside.
fn ideal_means(edge: f64, centre: f64) -> [Series; 3] {
    let (mut sum, z) = ([0.0; TERMS + 2], (centre - edge) * SQRT_2);
    add(&mut sum, -1.0, &step((centre + edge) * SQRT_2));
    add(&mut sum, 1.0, &step(z));
    let beyond = finish(sum, if z > 0.0 { 1.0 } else { 0.0 }, RADIUS * SQRT_2);
    let mut inside = [0.0; TERMS + 2];
    add(&mut inside, -1.0, &beyond);
    inside[0] += 1.0;
    let first = times_outcome(&inside, centre);
    [beyond, first, times_outcome(&first, centre)]
}

/// The series of the ideal outcome's mean `f` with a further factor q₀. With variance ½, that is ξf + f′/2.
#[inline(never)]
fn times_outcome(f: &Series, centre: f64) -> Series {
    let mut product = [0.0; TERMS + 2];
    add(&mut product, centre, f);
    add(&mut product[1..], RADIUS, f);
    for n in 1..f.len() {
        product[n - 1] += n as f64 * f[n] / (2.0 * RADIUS);
    }
    product
}

/// Row k gives a polynomial's k-th Bernstein coefficient on [−1, 1] from its powers. No entry exceeds 1 in size.
fn bernstein_rows() -> Vec<[f64; TERMS]> {
    // The coefficients of (1 + x)^k (1 − x)^(TERMS − 1 − k), which are whole numbers and so exact.
    let product = |k: usize| {
        let mut row = [0.0; TERMS];
        row[0] = 1.0;
        for factor in 0..TERMS - 1 {
            let sign = if factor < k { 1.0 } else { -1.0 };
            let before = row;
            add(&mut row[1..], sign, &before);
        }
        row
    };
    let binomials = product(TERMS - 1);
    let mut rows: Vec<[f64; TERMS]> = (0..TERMS).map(product).collect();
    rows.as_flattened_mut().iter_mut().zip(binomials.iter().cycle()).for_each(|(entry, binomial)| *entry /= binomial);
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_remainder_is_that_of_the_terms_and_the_radius() {
        let remainder: f64 = (1..=TERMS).map(|n| SQRT_2 * RADIUS / sqrt(n as f64)).product();
        assert!((0.9 * REMAINDER..=REMAINDER).contains(&remainder), "{remainder}");
    }
}
