//! The coherent states that Alice chooses from: PSK, QAM, or any points.

use alloc::collections::BTreeSet;
use alloc::format;
use alloc::vec::Vec;

use libm::exp;

use crate::special::{cos_of_turn, sqrt};
use crate::{Error, limits};

/// One of Alice's coherent states.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// Real part of the amplitude.
    pub re: f64,
    /// Imaginary part of the amplitude.
    pub im: f64,
    /// How often it is sent.
    pub weight: f64,
}

impl Point {
    /// The squared modulus of the amplitude.
    pub(crate) fn energy(&self) -> f64 {
        self.re * self.re + self.im * self.im
    }

    /// A key that is equal exactly for equal amplitudes; adding zero merges −0 with 0.
    pub(crate) fn position_key(&self) -> (u64, u64) {
        ((self.re + 0.0).to_bits(), (self.im + 0.0).to_bits())
    }
}

/// The weights of a QAM constellation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shaping {
    /// exp(−ν(i² + j²)) on levels ±1, ±3, …; ν = 0 is uniform.
    MaxwellBoltzmann(f64),
    /// Binomial weights along each axis.
    Binomial,
}

/// Alice's states, with weights that sum to 1 and a mean photon number of 1. The default is QPSK.
#[derive(Clone, Debug, PartialEq)]
pub struct Constellation(Vec<Point>);

impl Default for Constellation {
    fn default() -> Self {
        Self::circle(4)
    }
}

impl Constellation {
    /// Phase-shift keying at angles π/M + 2πx/M; two points lie on the real axis.
    ///
    /// # Errors
    /// Unless there are 2 to 64 points.
    pub fn psk(size: usize) -> Result<Self, Error> {
        if !(2..=64).contains(&size) {
            return Err(Error::setting("modulation", format!("PSK has 2 to 64 points, not {size}")));
        }
        Ok(Self::circle(size as i64))
    }

    /// Places `size` points of equal weight on a circle, so that mirror images have identical coordinates.
    fn circle(size: i64) -> Self {
        let offset = if size == 2 { 0 } else { 2 };
        let point =
            |step: i64| Point { re: cos_of_turn(step, 4 * size), im: cos_of_turn(step - size, 4 * size), weight: 1.0 };
        Self::normalised((0..size).map(|symbol| point(4 * symbol + offset)).collect())
    }

    /// Square QAM, or the 32-point cross. Symbols count up the imaginary levels first, from the
    /// lower left corner.
    ///
    /// # Errors
    /// Unless there are 16, 32, 64, 256 or 1024 points and the shaping is within its limits.
    pub fn qam(size: usize, shaping: Shaping) -> Result<Self, Error> {
        let width = match size {
            32 => 6,
            16 | 64 | 256 | 1024 => size.isqrt(),
            _ => {
                let cause = format!("QAM has 16, 32, 64, 256 or 1024 points, not {size}");
                return Err(Error::setting("modulation", cause));
            }
        };
        let level = |index: usize| (2 * index + 1) as f64 - width as f64;
        let weights: Vec<f64> = match shaping {
            Shaping::MaxwellBoltzmann(nu) => {
                limits::require("shaping", nu, &limits::SHAPING)?;
                (0..width).map(|index| exp(-nu * level(index) * level(index))).collect()
            }
            Shaping::Binomial => (0..width)
                .map(|index| (0..index).fold(1.0, |ways, k| ways * (width - 1 - k) as f64 / (k + 1) as f64))
                .collect(),
        };
        let points = (0..width * width).map(|cell| Point {
            re: level(cell / width),
            im: level(cell % width),
            weight: weights[cell / width] * weights[cell % width],
        });
        Ok(Self::normalised(points.filter(|point| size != 32 || point.energy() < 50.0).collect()))
    }

    /// Any points, at any scale, with weights in any unit.
    ///
    /// # Errors
    /// Unless there are 2 to 1024 distinct, finite points with positive weights.
    pub fn custom(points: &[Point]) -> Result<Self, Error> {
        let refuse = |cause| Err(Error::setting("points", cause));
        if !limits::POINTS.contains(&points.len()) {
            return refuse(format!("{} given, but 2 to 1024 points are needed", points.len()));
        }
        // Within these, energies neither overflow nor vanish.
        let ordinary = |value: f64| (1e-50..=1e50).contains(&value);
        let mut seen = BTreeSet::new();
        for (point, number) in points.iter().zip(1..) {
            if ![point.re, point.im].iter().all(|part| *part == 0.0 || ordinary(part.abs())) {
                return refuse(format!("each coordinate of point {number} must be 0, or 1e-50 to 1e50 in size"));
            }
            if !ordinary(point.weight) {
                return refuse(format!("the weight of point {number} must be positive, 1e-50 to 1e50"));
            }
            if !seen.insert(point.position_key()) {
                return refuse(format!("point {number} repeats an earlier one; points must be distinct"));
            }
        }
        Ok(Self::normalised(points.to_vec()))
    }

    /// Scales the weights to sum to 1, and the amplitudes to a mean photon number of 1.
    fn normalised(mut points: Vec<Point>) -> Self {
        let total: f64 = points.iter().map(|point| point.weight).sum();
        let energy: f64 = points.iter().map(|point| point.weight * point.energy()).sum();
        let scale = sqrt(total / energy);
        for point in &mut points {
            *point = Point { re: point.re * scale, im: point.im * scale, weight: point.weight / total };
        }
        Self(points)
    }

    /// The points in the order of their symbols. Multiply by `alpha` for the amplitudes sent.
    #[must_use]
    pub fn points(&self) -> &[Point] {
        &self.0
    }
}
