//! What the checks know of each of Alice's letters, from the first rounds of a stream.

use num_complex::Complex64;

use crate::run::counts::{KEY_FLAG, is_key_round};
use crate::run::repeats::mix;

/// The multiple of Bob's deviation at which his values are cut, so that a few glitches decide no check.
const CUT: f64 = 8.0;
/// The standard errors from which Bob's offset is taken out. Taking out a chance one would correlate his values.
const OFFSET_ERRORS: f64 = 4.0;

/// One of Alice's letters, in a test round or in a key round.
#[derive(Clone, Copy, Default)]
pub struct Symbol {
    /// Her point less the constellation's mean, or 0 if it is not known.
    pub point: Complex64,
    /// The mean of Bob's values for it.
    pub mean: Complex64,
    /// 1 if the point is known, and otherwise 0.
    pub known: f64,
    /// 1 in a test round, and otherwise 0.
    pub test: f64,
    /// Bits that look random, and are the same for this point in every file.
    pub token: u64,
}

/// The table of a stream's letters.
pub struct Symbols {
    /// For each letter, its test rounds and then its key rounds. Last come those of any other letter.
    table: Vec<Symbol>,
    /// Bob's mean over Alice's point.
    pub gain: Complex64,
    /// The size at which a residual is cut.
    pub cut: f64,
    /// Whether key rounds show their symbols too, or there are none.
    pub are_all_shown: bool,
}

impl Symbols {
    /// Fits Bob's `values` to Alice's `letters`, which stand for `points` of a constellation with this `centre`.
    pub fn fit(points: &[Complex64], centre: Complex64, letters: &[u16], values: &[[f64; 2]]) -> Self {
        let are_all_shown = do_key_rounds_show(letters, points.len());
        let mut table = Vec::new();
        for point in points {
            let token = mix(mix(point.re.to_bits()) ^ point.im.to_bits());
            let shown = Symbol { point: point - centre, known: 1.0, token, ..Symbol::default() };
            table.extend([Symbol { test: 1.0, ..shown }, if are_all_shown { shown } else { Symbol::default() }]);
        }
        table.extend([Symbol { test: 1.0, ..Symbol::default() }, Symbol::default()]);
        let mut symbols = Self { table, gain: Complex64::ZERO, cut: 0.0, are_all_shown };

        let (mut sent, mut got, mut cross) = (Complex64::ZERO, Complex64::ZERO, Complex64::ZERO);
        let (mut energy, mut power, mut rounds) = (0.0, 0.0, 0.0);
        for (letter, &[q, p]) in letters.iter().zip(values) {
            let (point, value) = (symbols.get(*letter).point, Complex64::new(q, p));
            (sent, got, cross) = (sent + point, got + value, cross + point.conj() * value);
            (energy, power, rounds) = (energy + point.norm_sqr(), power + value.norm_sqr(), rounds + 1.0);
        }
        let (spread, variance) =
            (energy - sent.norm_sqr() / rounds, (power - got.norm_sqr() / rounds) / (2.0 * rounds));
        if spread > 1.0 {
            symbols.gain = (cross - sent.conj() * got / rounds) / spread;
        }
        let found = (got - symbols.gain * sent) / rounds;
        let is_real = found.norm_sqr() * rounds > OFFSET_ERRORS * OFFSET_ERRORS * variance;
        let offset = if is_real { found } else { Complex64::ZERO };
        symbols.cut = CUT * variance.max(1.0).sqrt();
        symbols.table.iter_mut().for_each(|symbol| symbol.mean = offset + symbols.gain * symbol.point);
        symbols
    }

    /// The entry of a letter.
    #[inline]
    pub fn get(&self, letter: u16) -> &Symbol {
        let row = usize::from(letter & !KEY_FLAG).min(self.table.len() / 2 - 1);
        &self.table[2 * row + usize::from(is_key_round(letter))]
    }

    /// Bob's value less its mean, and cut.
    #[inline]
    pub fn residual(&self, symbol: &Symbol, [q, p]: [f64; 2]) -> Complex64 {
        let cut = |part: f64| {
            let part = if part < self.cut { part } else { self.cut };
            if part > -self.cut { part } else { -self.cut }
        };
        Complex64::new(cut(q - symbol.mean.re), cut(p - symbol.mean.im))
    }
}

/// Whether the key rounds among `letters` show real symbols, where a file may also leave them out or put one for all.
fn do_key_rounds_show(letters: &[u16], alphabet: usize) -> bool {
    let mut counts = vec![0_usize; alphabet + 1];
    for letter in letters.iter().filter(|letter| is_key_round(**letter)) {
        counts[usize::from(letter & !KEY_FLAG).min(alphabet)] += 1;
    }
    let keys: usize = counts.iter().sum();
    20 * counts[alphabet] <= keys && counts.iter().all(|count| 4 * count <= 3 * keys)
}
