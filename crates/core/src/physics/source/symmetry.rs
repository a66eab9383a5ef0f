//! A basis of Alice's symbols in which the constellation's symmetries split her matrices.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use crate::special::sqrt;
use crate::{Complex, Constellation, Point};

/// A unit vector on the symbols, as its non-zero entries.
pub type Combination = Vec<(usize, Complex)>;

/// The rotation and the mirror that leave a constellation unchanged. They hold exactly or not at all, so that using one
/// never changes the problem.
pub struct Symmetry {
    /// 4 for a quarter turn, 2 for a half turn, otherwise 1.
    pub order: usize,
    /// Where the turn sends each symbol.
    turn: Vec<usize>,
    /// Where conjugation sends each symbol, if it is a symmetry.
    mirror: Option<Vec<usize>>,
}

impl Symmetry {
    /// Finds the symmetries of the points and their weights.
    pub fn of(constellation: &Constellation) -> Self {
        let points = constellation.points();
        let symbols: BTreeMap<_, _> = points.iter().map(Point::position_key).zip(0..).collect();
        let permutation = |map: fn(f64, f64) -> (f64, f64)| -> Option<Vec<usize>> {
            let image = |(symbol, point): (usize, &Point)| {
                let (re, im) = map(point.re, point.im);
                let image: usize = *symbols.get(&Point { re, im, ..*point }.position_key())?;
                (points[image].weight == points[symbol].weight).then_some(image)
            };
            // Scaling can merge points that were one rounding apart.
            (symbols.len() == points.len()).then(|| points.iter().enumerate().map(image).collect())?
        };
        let (order, turn) = permutation(|re, im| (-im, re))
            .map(|turn| (4, turn))
            .or_else(|| permutation(|re, im| (-re, -im)).map(|turn| (2, turn)))
            .unwrap_or_else(|| (1, (0..points.len()).collect()));
        Self { order, turn, mirror: permutation(|re, im| (re, -im)) }
    }

    /// Where a quarter turn and conjugation send each symbol, if both are symmetries.
    pub fn of_square(&self) -> Option<[&[usize]; 2]> {
        Some([&self.turn[..], self.mirror.as_ref()?]).filter(|_| self.order == 4)
    }

    /// Whether conjugation is a symmetry, which makes Alice's operators real.
    pub fn is_real(&self) -> bool {
        self.mirror.is_some()
    }

    /// Orthonormal combinations of the states that hold only photon numbers ≡ `residue`
    /// (mod `order`), and that are real if the constellation has a mirror.
    pub fn combinations(&self, residue: usize) -> Vec<Combination> {
        let mut seen = vec![false; self.turn.len()];
        let mut combinations = Vec::new();
        for first in 0..self.turn.len() {
            let at_origin = self.order > 1 && self.turn[first] == first;
            if seen[first] || (at_origin && residue != 0) {
                continue;
            }
            let length = if at_origin { 1 } else { self.order };
            let step = Complex::new(0.0, -1.0).powu((residue * 4 / self.order) as u32);
            let next = |&(symbol, phase): &(usize, Complex)| Some((self.turn[symbol], phase * step));
            let orbit: Combination =
                core::iter::successors(Some((first, Complex::from(1.0))), next).take(length).collect();
            for &(symbol, _) in &orbit {
                seen[symbol] = true;
            }

            let Some(mirror) = &self.mirror else {
                combinations.push(normalised(orbit));
                continue;
            };
            let own_image = seen[mirror[first]];
            for &(symbol, _) in &orbit {
                seen[mirror[symbol]] = true;
            }
            // The real and imaginary parts; an orbit that is its own image has only one direction.
            let parts = [Complex::from(1.0), Complex::i()].map(|phase| real_part(&orbit, phase, mirror));
            let parts = parts.into_iter().filter(|part| !part.is_empty());
            combinations.extend(parts.take(if own_image { 1 } else { 2 }).map(normalised));
        }
        combinations
    }
}

/// Adds `phase` times `orbit` to its conjugate mirror image, which makes the combined state real.
fn real_part(orbit: &Combination, phase: Complex, mirror: &[usize]) -> Combination {
    let mut sum = BTreeMap::<usize, Complex>::new();
    for &(symbol, entry) in orbit {
        *sum.entry(symbol).or_default() += entry * phase;
        *sum.entry(mirror[symbol]).or_default() += (entry * phase).conj();
    }
    sum.into_iter().filter(|(_, entry)| entry.norm_sqr() > 0.0).collect()
}

/// Scales a combination to a norm of 1.
fn normalised(combination: Combination) -> Combination {
    let norm = sqrt(combination.iter().map(|(_, entry)| entry.norm_sqr()).sum());
    combination.into_iter().map(|(symbol, entry)| (symbol, entry / norm)).collect()
}
