//! The power spectrum of a record, averaged over segments. Independent samples give a flat one.

use std::sync::LazyLock;

use num_complex::Complex64;
use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection};

use super::steady::ratio_surprise;

/// The samples of one segment. Correlations are seen up to half as far.
const SEGMENT: usize = 1024;
/// The segments at the start of a record, which are all transformed.
const FIRST_SEGMENTS: u64 = 1024;
/// One in so many later segments is transformed, which keeps reading fast.
const THINNING: u64 = 16;
/// The surprise from which one of all the lags, or of all the frequencies, stands out.
const BAR: f64 = 19.0;
/// The smallest correlation that is reported. Every real receiver has some, and a long run would show it.
const LEAST_CORRELATION: f64 = 0.002;
/// The bands whose quietest is taken for the white part of the noise.
const BANDS: usize = 16;
/// The standard errors by which the least of so many equal bands is expected to lie low.
const LEAST_OF_BANDS: f64 = 1.77;

/// The transform of one segment.
static TRANSFORM: LazyLock<Radix4<f64>> = LazyLock::new(|| Radix4::new(SEGMENT, FftDirection::Forward));

/// The strongest correlation between a record and itself.
#[derive(Clone, Copy)]
pub struct Correlation {
    /// How many samples apart.
    pub lag: usize,
    /// From 0 to 1.
    pub size: f64,
}

/// The sum of the spectra of a record's segments.
#[derive(Default)]
pub struct Spectrum {
    /// At each frequency. It is empty until a segment has ended.
    power: Vec<f64>,
    /// The samples that were transformed.
    samples: f64,
    /// The sum of their complex squares, which shows how far they keep to one line.
    squares: Complex64,
    /// The power of the largest.
    largest: f64,
    open: Vec<Complex64>,
    /// All the samples so far.
    position: u64,
}

impl Spectrum {
    /// Takes in the next `count` samples. `sample` is asked only for those that are transformed.
    pub fn add(&mut self, count: usize, sample: &dyn Fn(usize) -> Complex64) {
        let mut start = 0;
        while start < count {
            let (segment, filled) = (self.position / SEGMENT as u64, self.position as usize % SEGMENT);
            let end = count.min(start + SEGMENT - filled);
            if segment < FIRST_SEGMENTS || segment.is_multiple_of(THINNING) {
                self.open.extend((start..end).map(sample));
            }
            if self.open.len() == SEGMENT {
                self.close();
            }
            (self.position, start) = (self.position + (end - start) as u64, end);
        }
    }

    /// Ends the open segment. The last of a record is filled up with zeros.
    pub fn close(&mut self) {
        if self.open.is_empty() {
            return;
        }
        for sample in &self.open {
            self.squares += sample * sample;
            if sample.norm_sqr() > self.largest {
                self.largest = sample.norm_sqr();
            }
        }
        self.samples += self.open.len() as f64;
        self.open.resize(SEGMENT, Complex64::ZERO);
        TRANSFORM.process(&mut self.open);
        self.power.resize(SEGMENT, 0.0);
        for (sum, amplitude) in self.power.iter_mut().zip(&self.open) {
            *sum += amplitude.norm_sqr();
        }
        self.open.clear();
    }

    /// Adds the segments of another record.
    pub fn absorb(&mut self, other: &Self) {
        self.power.resize(self.power.len().max(other.power.len()), 0.0);
        self.power.iter_mut().zip(&other.power).for_each(|(sum, power)| *sum += power);
        self.samples += other.samples;
        self.squares += other.squares;
        self.largest = self.largest.max(other.largest);
    }

    /// Takes out the power at frequency 0, for a record whose mean is tested by itself.
    pub fn drop_mean(&mut self) {
        if let [at_zero, others @ ..] = &mut self.power[..] {
            *at_zero = others.iter().sum::<f64>() / others.len() as f64;
        }
    }

    /// The strongest correlation, if it is beyond chance. Of nearly equal ones it is that of the shortest lag.
    pub fn correlation(&self) -> Option<Correlation> {
        let mut sums: Vec<Complex64> = self.power.iter().map(|power| (power / SEGMENT as f64).into()).collect();
        sums.first()?;
        TRANSFORM.process(&mut sums);
        let (energy, sizes) = (sums[0].re, sums[1..SEGMENT / 2].iter().map(|sum| sum.norm_sqr().sqrt()));
        let most = sizes.clone().fold(0.0, f64::max);
        // Bernstein's bound, which also holds where few samples carry all the power.
        let variance = f64::midpoint(energy * energy, self.squares.norm_sqr()) / self.samples;
        let surprise = most * most / (2.0 * (variance + self.largest * most / 3.0));
        let (size, lag) = sizes.zip(1..).find(|(size, _)| *size > 0.95 * most)?;
        (surprise > BAR && most > LEAST_CORRELATION * energy).then_some(Correlation { lag, size: size / energy })
    }

    /// The power at each frequency over the mean of all, from −½ to ½ cycle a sample.
    pub fn shape(&self) -> Vec<f64> {
        let mean = self.power.iter().sum::<f64>() / SEGMENT as f64;
        let mut shape: Vec<f64> = self.power.iter().map(|power| power / mean).collect();
        shape.rotate_left(self.power.len() / 2);
        shape
    }

    /// The segments that the power at one frequency is averaged over.
    pub fn segments(&self) -> f64 {
        self.samples / SEGMENT as f64
    }

    /// The share of the power that is not white noise, if the spectrum is uneven beyond chance.
    pub fn coloured_share(&self) -> Option<f64> {
        let shape = self.shape();
        let tones = shape.iter().filter(|level| **level > 1.0 && self.segments() * ratio_surprise(**level) > BAR);
        let in_tones = tones.map(|level| level - 1.0).sum::<f64>() / SEGMENT as f64;
        let correlation = self.correlation();
        if in_tones == 0.0 && correlation.is_none() {
            return None;
        }
        let bands = shape.chunks(SEGMENT / BANDS).map(|band| band.iter().sum::<f64>() / band.len() as f64);
        let floor = bands.fold(1.0, f64::min) * (1.0 + LEAST_OF_BANDS * (BANDS as f64 / self.samples).sqrt());
        Some((1.0 - floor).max(in_tones).max(correlation.map_or(0.0, |own| own.size)))
    }

    /// How many samples are worth one independent sample of the variance.
    pub fn memory(&self) -> f64 {
        let square = self.shape().iter().map(|level| level * level).sum::<f64>() / SEGMENT as f64;
        if self.correlation().is_some() { (square - 1.0 / self.segments()).max(1.0) } else { 1.0 }
    }
}
