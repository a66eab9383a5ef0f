//! The correlation of Bob's record with Alice's at every delay.

use num_complex::Complex64;
use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection};

/// The largest delay that is looked for, in rounds either way.
pub const MOST_DELAY: usize = 1000;
/// The length of one Fourier transform.
const SIZE: usize = 4096;
/// Alice's rounds in one transform, which leaves room for Bob's on both sides.
const STRIDE: usize = SIZE - 2 * MOST_DELAY;

/// The correlation at one delay.
#[derive(Clone, Copy)]
pub struct Peak {
    /// The rounds by which Bob's record is late.
    pub delay: isize,
    pub is_mirrored: bool,
    /// Σ conj(sent)·got, with Bob's values mirrored if that is so.
    pub sum: Complex64,
}

/// The correlation at every delay, direct and mirrored. Both records have mean 0, and are 0 outside their ends.
pub fn correlations(sent: impl Fn(usize) -> Complex64, length: usize, got: impl Fn(usize) -> Complex64) -> Vec<Peak> {
    // One algorithm, since the planner would bring all the others into the page.
    let transform = Radix4::new(SIZE, FftDirection::Forward);
    let mut spectra = [(); 2].map(|()| vec![Complex64::ZERO; SIZE]);
    for start in (0..length).step_by(STRIDE) {
        let mut alice: Vec<_> =
            (0..SIZE).map(|at| if at < STRIDE { sent(start + at) } else { Complex64::ZERO }).collect();
        let mut bob: Vec<_> =
            (start..start + SIZE).map(|at| at.checked_sub(MOST_DELAY).map_or(Complex64::ZERO, &got)).collect();
        transform.process(&mut alice);
        transform.process(&mut bob);
        for (frequency, sent) in alice.iter().enumerate() {
            spectra[0][frequency] += sent.conj() * bob[frequency];
            spectra[1][frequency] += (sent * bob[(SIZE - frequency) % SIZE]).conj();
        }
    }
    let mut peaks = Vec::new();
    for (mut spectrum, is_mirrored) in spectra.into_iter().zip([false, true]) {
        // A second forward transform is the inverse, backwards.
        transform.process(&mut spectrum);
        peaks.extend((0..=2 * MOST_DELAY).map(|shift| Peak {
            delay: shift as isize - MOST_DELAY as isize,
            is_mirrored,
            sum: spectrum[(SIZE - shift) % SIZE] / SIZE as f64,
        }));
    }
    peaks
}
