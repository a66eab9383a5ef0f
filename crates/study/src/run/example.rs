//! A simulated raw run, as a receiver would save it: converter codes with an offset, a phase and a
//! delay, and the records of its calibration. It is made from a seed, so it adds nothing to a download.

use num_complex::Complex64;

use super::repeats::mix;
use cvrate_formats::FileRole;
use cvrate_formats::npy_file;

/// The settings that it is to be read with.
pub const QUERY: &str = "proof=entropy&alpha=0.8&range=5&bins=64&align=auto";

const ROUNDS: usize = 1_000_000;
const DARK_SAMPLES: usize = 50_000;
const ALPHA: f64 = 0.8;
const TRANSMITTANCE: f64 = 0.9;
const NOISE: f64 = 0.002;
const ELECTRONIC_NOISE: f64 = 0.01;
const CODES_TO_A_SIGMA: f64 = 200.0;
const OFFSET: Complex64 = Complex64::new(61.0, -38.0);
const DEGREES: f64 = 25.0;
const DELAY: usize = 137;

struct Dice(u64);

impl Dice {
    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        mix(self.0)
    }

    /// Marsaglia's polar method, with `variance` in each quadrature.
    fn noise(&mut self, variance: f64) -> Complex64 {
        loop {
            let bits = self.bits();
            let point = Complex64::new(f64::from(bits as i32), f64::from((bits >> 32) as i32)) / f64::from(1_u32 << 31);
            let square = point.norm_sqr();
            if square > 0.0 && square < 1.0 {
                return point * (-2.0 * variance * libm::log(square) / square).sqrt();
            }
        }
    }
}

fn record(values: impl ExactSizeIterator<Item = Complex64>) -> Vec<u8> {
    let shape = format!("({}, 2)", values.len());
    let codes = values.map(|value| value * CODES_TO_A_SIGMA + OFFSET).flat_map(|code| [code.re, code.im]);
    npy_file("i2", &shape, &codes.flat_map(|code| (code.round() as i16).to_le_bytes()).collect::<Vec<_>>())
}

/// Each file's name, what it is to be given as, and its bytes.
pub fn files() -> [(&'static str, FileRole, Vec<u8>); 4] {
    let mut dice = Dice(0);
    let symbols: Vec<u8> = (0..ROUNDS + DELAY).map(|_| (dice.bits() % 4) as u8).collect();
    let means = [45.0, 135.0, 225.0, 315.0].map(|degrees: f64| {
        let (sine, cosine) = libm::sincos((degrees + DEGREES).to_radians());
        Complex64::new(cosine, sine) * ALPHA * (2.0 * TRANSMITTANCE).sqrt()
    });
    let bob = record(
        symbols[..ROUNDS].iter().map(|symbol| means[usize::from(*symbol)] + dice.noise(1.0 + NOISE + ELECTRONIC_NOISE)),
    );
    let vacuum = record((0..ROUNDS).map(|_| dice.noise(1.0 + ELECTRONIC_NOISE)));
    let dark = record((0..DARK_SAMPLES).map(|_| dice.noise(ELECTRONIC_NOISE)));
    [
        ("simulated-alice.npy", FileRole::Alice, npy_file("u1", &format!("({ROUNDS},)"), &symbols[DELAY..])),
        ("simulated-bob.npy", FileRole::Bob, bob),
        ("simulated-vacuum.npy", FileRole::Vacuum, vacuum),
        ("simulated-dark.npy", FileRole::Dark, dark),
    ]
}
