//! The loss and the noise between Alice and Bob.

/// A Gaussian channel.
#[derive(Clone, Copy, Debug)]
pub struct Channel {
    pub transmittance: f64,
    /// Thermal photons at the output.
    pub noise: f64,
}

impl Channel {
    /// This channel followed by another.
    pub fn then(self, transmittance: f64, noise: f64) -> Self {
        Self { transmittance: self.transmittance * transmittance, noise: self.noise * transmittance + noise }
    }
}
