//! Names the usual mistakes in measured data. These tests only refuse or warn: the bound itself
//! rests on the programs.

use alloc::vec::Vec;

use libm::{atan2, log2};

use super::Finding;
use super::counts::CountTable;
use super::error::{DataError, Result};
use crate::special::{SIGNIFICANT, SURPRISING, normal_between, poisson_surprise, sqrt};
use crate::{Complex, Scenario, Statistics};

/// A frame that is turned by this much is taken for a mistake.
const REFUSED_ROTATION_DEGREES: f64 = 10.0;

/// Refuses a table whose scale, symbols or frame are plainly wrong. A small rotation only costs key, and is returned.
pub fn of_table(scenario: &Scenario, table: &CountTable, statistics: &Statistics) -> Result<Option<Finding>> {
    if statistics.p0 >= 0.5 {
        return Err(DataError::MostlyOutOfRange { share: statistics.p0 });
    }
    symbol_frequencies(scenario, &table.per_symbol, table.rounds)?;

    let (sent_mean, got_mean) = (table.mean(|sent, _| sent), table.mean(|_, got| got));
    let size = |z: Complex| sqrt(z.norm_sqr());
    if size(got_mean) > 2.0 * size(sent_mean) + 0.5 * sqrt(statistics.v) {
        let centre = got_mean * core::f64::consts::SQRT_2;
        return Err(DataError::OffCentre { q: centre.re, p: centre.im, bins: scenario.bins });
    }

    let chance = SIGNIFICANT * sqrt(scenario.mean_photons() * statistics.v / table.rounds);
    let (direct, mirrored) = (table.mean(|sent, got| sent.conj() * got), table.mean(|sent, got| sent * got));
    if size(mirrored) > 2.0 * size(direct) + chance {
        return Err(DataError::Mirrored);
    }
    let degrees = atan2(direct.im, direct.re).to_degrees();
    let beyond_chance = direct.im.abs() > chance || direct.re < -chance;
    if beyond_chance && degrees.abs() >= REFUSED_ROTATION_DEGREES {
        return Err(DataError::Rotated { degrees });
    }
    Ok((beyond_chance && degrees.abs() >= 1.0).then_some(Finding::SmallRotation { degrees }))
}

/// Refuses a symbol that was sent far more or less often than its weight says, since the proofs trust the weights.
pub fn symbol_frequencies(scenario: &Scenario, counts: &[f64], rounds: f64) -> Result<()> {
    for (symbol, (point, &count)) in scenario.constellation.points().iter().zip(counts).enumerate() {
        let expected = point.weight * rounds;
        if poisson_surprise(count, expected) > SURPRISING {
            return Err(DataError::SymbolFrequency { symbol, count, expected });
        }
    }
    Ok(())
}

/// The number that divides all of these counts, if chance cannot explain it.
pub fn common_factor(counts: impl Iterator<Item = f64>) -> Option<f64> {
    let (mut factor, mut cells) = (0_u64, 0.0);
    // Beyond 2⁵³ every number is even.
    for mut count in counts.filter(|count| (1.0..9e15).contains(count)).map(|count| count as u64) {
        while count > 0 {
            (factor, count) = (count, factor % count);
        }
        if factor == 1 {
            return None;
        }
        cells += 1.0;
    }
    Some(factor as f64).filter(|factor| (cells - 1.0) * log2(*factor) > 40.0)
}

/// A warning if cells are empty that shot noise would have filled. In a real count the empty cells
/// would hold about as many rounds as there are cells with one (Good and Turing).
pub fn empty_cells(scenario: &Scenario, table: &CountTable, amplitude_gain: f64) -> Option<Finding> {
    let (grid, points) = (scenario.grid(), scenario.constellation.points());
    let direct = table.mean(|sent, got| sent.conj() * got);
    let phase = if direct.norm_sqr() > 0.0 { direct / sqrt(direct.norm_sqr()) } else { 1.0.into() };
    let gain = phase * amplitude_gain * scenario.alpha;
    let sent_mean = table.mean(|sent, _| sent) / scenario.alpha;
    let offset = table.mean(|_, got| got) - gain * sent_mean;
    let means: Vec<[f64; 2]> = points
        .iter()
        .map(|point| (gain * Complex::new(point.re, point.im) + offset) * core::f64::consts::SQRT_2)
        .map(|mean| [mean.re, mean.im])
        .collect();
    let expected = |symbol: usize, edges: [[usize; 2]; 2]| {
        let along = |axis: usize| {
            let [low, high] = edges[axis].map(|edge| grid.edge(edge) - means[symbol][axis]);
            normal_between(low, high)
        };
        table.per_symbol[symbol] * along(0) * along(1)
    };
    let in_range: f64 = (0..points.len()).map(|symbol| expected(symbol, [[0, grid.bins]; 2])).sum();
    let inside = || table.cells().iter().filter(|cell| cell.bins != [0, 0]);
    let missing =
        in_range - inside().map(|cell| expected(cell.symbol, cell.bins.map(|bin| [bin - 1, bin]))).sum::<f64>();
    let singles = inside().filter(|cell| cell.count == 1.0).count() as f64;
    let rounding = table.rounds * f64::EPSILON * (table.occupied() + 100.0);
    (missing > 2.0 * singles + SURPRISING + rounding).then_some(Finding::EmptyCells { missing })
}
