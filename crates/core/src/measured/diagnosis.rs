//! Names the usual mistakes in measured data. These tests only refuse or warn: the bound itself
//! rests on the programs.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use libm::{atan2, log2, sqrt};

use super::counts::CountTable;
use super::possibility::SCALE_ADVICE;
use crate::special::{SIGNIFICANT, SURPRISING, normal_between, poisson_surprise};
use crate::{Complex, Error, Result, Scenario, Statistics};

const REFUSED_ROTATION_DEGREES: f64 = 10.0;

/// Returns notes on faults that only cost key.
pub fn of_table(scenario: &Scenario, table: &CountTable, statistics: &Statistics) -> Result<Vec<String>> {
    if statistics.p0 >= 0.5 {
        return Err(Error::Data(format!(
            "{:.0}% of the rounds are out of range, so the scale is far from shot-noise units or range is too small; \
             check the calibration: {SCALE_ADVICE}",
            100.0 * statistics.p0
        )));
    }
    symbol_frequencies(scenario, table)?;

    let (sent_mean, got_mean) = (table.mean(|sent, _| sent), table.mean(|_, got| got));
    let size = |z: Complex| sqrt(z.norm_sqr());
    if size(got_mean) > 2.0 * size(sent_mean) + 0.5 * sqrt(statistics.v) {
        return Err(Error::Data(format!(
            "Bob's outcomes are centred on q = {:.2}, p = {:.2}, not near 0; check the calibration for an offset, \
             and that bins={} is what the table was counted with",
            got_mean.re * core::f64::consts::SQRT_2,
            got_mean.im * core::f64::consts::SQRT_2,
            scenario.bins
        )));
    }

    let chance = SIGNIFICANT * sqrt(scenario.mean_photons() * statistics.v / table.rounds);
    let (direct, mirrored) = (table.mean(|sent, got| sent.conj() * got), table.mean(|sent, got| sent * got));
    if size(mirrored) > 2.0 * size(direct) + chance {
        let advice =
            "swap q and p, or flip the sign of one, as align=auto does for rounds, and check the order of the symbols";
        return Err(Error::Data(format!("Bob's frame looks mirrored or rotated against Alice's; {advice}")));
    }
    let degrees = atan2(direct.im, direct.re).to_degrees();
    let beyond_chance = direct.im.abs() > chance || direct.re < -chance;
    if beyond_chance && degrees.abs() >= REFUSED_ROTATION_DEGREES {
        let advice = "correct the phase, as align=auto does for rounds, and check the order of the symbols";
        return Err(Error::Data(format!("Bob's frame looks rotated by {degrees:.0}° against Alice's; {advice}")));
    }
    let note = format!("Bob's frame looks rotated by {degrees:.1}° against Alice's, which costs key.");
    Ok((beyond_chance && degrees.abs() >= 1.0).then_some(note).into_iter().collect())
}

/// The proof takes Alice's probabilities from the settings, so the data must agree with them.
fn symbol_frequencies(scenario: &Scenario, table: &CountTable) -> Result<()> {
    for (symbol, (point, &count)) in scenario.constellation.points().iter().zip(&table.per_symbol).enumerate() {
        let expected = point.weight * table.rounds;
        if poisson_surprise(count, expected) > SURPRISING {
            return Err(Error::Data(format!(
                "Alice's symbols do not match modulation and shaping: symbol {symbol} was sent {count} times, \
                 where about {expected:.0} are expected"
            )));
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
pub fn empty_cells(scenario: &Scenario, table: &CountTable, amplitude_gain: f64) -> Option<String> {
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
    (missing > 2.0 * singles + SURPRISING + rounding).then(|| {
        format!(
            "Shot noise alone would put about {missing:.0} rounds in cells that are empty. If the counts were scaled up, \
             rounds were left out, or the converter saturates inside range, this key is too long."
        )
    })
}
