//! Simulated raw runs, as one receiver would save them: converter codes with an offset, a phase and a delay, and the
//! records of its calibration. They are made from seeds, so they add nothing to a download.

use cvrate_core::{Constellation, Point, Shaping};
use cvrate_formats::{FileRole, npy_file};
use num_complex::Complex64;

use super::repeats::mix;

/// A file's name, what it is to be given as, and its bytes.
pub type ExampleFile = (&'static str, FileRole, Vec<u8>);

/// The settings that the run of shaped QAM is to be read with. They state its frame, so it gives a real key.
pub const QAM_QUERY: &str =
    "proof=general&modulation=64qam&shaping=0.07&alpha=1.2&beta=0.95&range=9&bins=64&offset=61:-38&phase=25&delay=137";
/// The settings that the QPSK run is to be read with. They fit its frame, so it gives an estimate.
pub const QUERY: &str = "proof=entropy&alpha=0.8&range=5&bins=64&align=auto";

/// The rounds of the run, and the samples of its vacuum record.
const ROUNDS: usize = 1_000_000;
/// The samples of its dark record.
const DARK_SAMPLES: usize = 50_000;
/// The rounds of the rehearsal, in which the frame of the QAM run is found.
const REHEARSAL_ROUNDS: usize = 200_000;
/// Alice's amplitude in the QPSK run.
const ALPHA: f64 = 0.8;
/// Her amplitude in the QAM run.
const QAM_ALPHA: f64 = 1.2;
/// The shaping of her 64 points there.
const QAM_SHAPING: f64 = 0.07;
/// The channel's η.
const TRANSMITTANCE: f64 = 0.9;
/// The channel's u.
const NOISE: f64 = 0.002;
/// The detector's own noise, in shot-noise units.
const ELECTRONIC_NOISE: f64 = 0.01;
/// The converter's gain.
const CODES_TO_A_SIGMA: f64 = 200.0;
/// The converter's offset, in codes.
const OFFSET: Complex64 = Complex64::new(61.0, -38.0);
/// The phase between Alice and Bob.
const DEGREES: f64 = 25.0;
/// The rounds by which Bob's record is late.
const DELAY: usize = 137;

/// The `SplitMix64` generator. Its numbers must never change, since the manual shows what they give.
struct SplitMix(u64);

impl SplitMix {
    /// The next 64 random bits.
    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        mix(self.0)
    }

    /// A complex normal number with `variance` in each quadrature, by Marsaglia's polar method.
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

/// The `.npy` file of the codes that the converter gives for `values`.
fn record(values: impl ExactSizeIterator<Item = Complex64>) -> Vec<u8> {
    let shape = format!("({}, 2)", values.len());
    let codes = values.map(|value| value * CODES_TO_A_SIGMA + OFFSET).flat_map(|code| [code.re, code.im]);
    npy_file("i2", &shape, &codes.flat_map(|code| (code.round() as i16).to_le_bytes()).collect::<Vec<_>>())
}

/// The QPSK run, and the records of the calibration.
pub fn files() -> [ExampleFile; 4] {
    let mut random = SplitMix(0);
    let symbols: Vec<u8> = (0..ROUNDS + DELAY).map(|_| (random.bits() % 4) as u8).collect();
    let means = [45.0, 135.0, 225.0, 315.0].map(|degrees: f64| {
        let (sine, cosine) = libm::sincos((degrees + DEGREES).to_radians());
        Complex64::new(cosine, sine) * ALPHA * (2.0 * TRANSMITTANCE).sqrt()
    });
    let bob = record(
        symbols[..ROUNDS]
            .iter()
            .map(|symbol| means[usize::from(*symbol)] + random.noise(1.0 + NOISE + ELECTRONIC_NOISE)),
    );
    let vacuum = record((0..ROUNDS).map(|_| random.noise(1.0 + ELECTRONIC_NOISE)));
    let dark = record((0..DARK_SAMPLES).map(|_| random.noise(ELECTRONIC_NOISE)));
    [
        ("simulated-alice.npy", FileRole::Alice, npy_file("u1", &format!("({ROUNDS},)"), &symbols[DELAY..])),
        ("simulated-bob.npy", FileRole::Bob, bob),
        ("simulated-vacuum.npy", FileRole::Vacuum, vacuum),
        ("simulated-dark.npy", FileRole::Dark, dark),
    ]
}

/// The run of shaped QAM, and the same records of the calibration.
pub fn qam_files() -> [ExampleFile; 4] {
    let ([alice, bob], [.., vacuum, dark]) = (qam_run(ROUNDS, 1), files());
    [("simulated-qam-alice.npy", FileRole::Alice, alice), ("simulated-qam-bob.npy", FileRole::Bob, bob), vacuum, dark]
}

/// A short run before the QAM run, with the same frame.
pub fn rehearsal_files() -> [ExampleFile; 2] {
    let [alice, bob] = qam_run(REHEARSAL_ROUNDS, 2);
    [("simulated-rehearsal-alice.npy", FileRole::Alice, alice), ("simulated-rehearsal-bob.npy", FileRole::Bob, bob)]
}

/// Alice's file and Bob's for so many `rounds` of shaped QAM. His record begins [`DELAY`] rounds before hers.
fn qam_run(rounds: usize, seed: u64) -> [Vec<u8>; 2] {
    let constellation = Constellation::qam(64, Shaping::MaxwellBoltzmann(QAM_SHAPING)).unwrap_or_default();
    let (sine, cosine) = libm::sincos(DEGREES.to_radians());
    let gain = Complex64::new(cosine, sine) * QAM_ALPHA * (2.0 * TRANSMITTANCE).sqrt();
    let (mut means, mut thresholds, mut share) = (Vec::new(), Vec::new(), 0.0);
    for Point { re, im, weight } in constellation.points() {
        means.push(gain * Complex64::new(*re, *im));
        thresholds.push((share * u64::MAX as f64) as u64);
        share += weight;
    }
    let mut random = SplitMix(mix(seed));
    let mut symbols = Vec::new();
    for _ in 0..rounds + DELAY {
        let bits = random.bits();
        symbols.push(thresholds.partition_point(|threshold| *threshold <= bits) as u8 - 1);
    }
    let received = |symbol: &u8| means[usize::from(*symbol)] + random.noise(1.0 + NOISE + ELECTRONIC_NOISE);
    [npy_file("u1", &format!("({rounds},)"), &symbols[DELAY..]), record(symbols.iter().map(received))]
}
