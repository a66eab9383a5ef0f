//! The plan for a typed channel. The search only proposes; the check decides.

use alloc::format;

use libm::{ceil, exp, log};

use super::check::{Checked, NOISE, Priced, TRANSMITTANCE, renyi_of, theta_of};
use super::climb::climb;
use super::forecast::{Forecast, usual_markup};
use super::moments::Moments;
use super::odds::Penalty;
use super::score::{Score, Setup};
use super::simulated::Simulation;
use crate::cache::Cache;
use crate::physics::channel::Channel;
use crate::special::sqrt;
use crate::{Error, Result, Scenario};

/// The windows that are tried, in deviations of Bob's outcome.
pub const WINDOW_DEVIATIONS: [f64; 8] = [3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0];
/// The best u₀ lies about this many times 1/√n above u.
pub const USUAL_HEADROOM: f64 = 7.0;
/// u₀·√n is kept above this, so that a slightly shorter run can still use the plan.
const MIN_HEADROOM: f64 = 5.0;

/// The least window that holds so many `deviations` of Bob's outcome on this `channel`, or all the bins.
#[inline(never)]
pub fn window(setup: &Setup, channel: Channel, deviations: f64) -> usize {
    let variance = 1.0 + setup.transmittance * (channel.transmittance * setup.mean_photons + channel.noise);
    let (least, bins) = (ceil(2.0 * deviations * sqrt(variance) / setup.grid.width()) as usize, setup.grid.bins);
    if least >= bins { bins } else { least + (bins - least) % 2 }
}

/// A plan that has not been checked, with its forecast in nats a round.
#[derive(Clone, Copy)]
pub struct Proposal {
    pub channel: Channel,
    pub window: usize,
    pub value: f64,
}

/// The search for one scenario.
pub struct Search<'a> {
    setup: &'a Setup,
    simulation: &'a Simulation<'a>,
    penalty: Penalty,
    /// The typed `renyi`, if any.
    renyi: Option<f64>,
    /// The usual plan's channel.
    start: Channel,
    least_noise: f64,
    /// The windows to choose from, in rising order.
    windows: [usize; 8],
}

impl<'a> Search<'a> {
    /// Prepares it.
    pub fn new(scenario: &Scenario, setup: &'a Setup, simulation: &'a Simulation) -> Self {
        let (real, error) = (scenario.untrusted_channel(), scenario.block_size.map_or(0.0, |n| 1.0 / sqrt(n)));
        let least_noise = NOISE.start().max(MIN_HEADROOM * error);
        let start = Channel {
            transmittance: real.transmittance.max(*TRANSMITTANCE.start()),
            noise: (real.noise + USUAL_HEADROOM * error).max(least_noise),
        };
        let windows = WINDOW_DEVIATIONS.map(|deviations| window(setup, real, deviations));
        Self {
            setup,
            simulation,
            penalty: Penalty::new(scenario, 0.0),
            renyi: scenario.renyi,
            start,
            least_noise,
            windows,
        }
    }

    /// The value of this forecast at the typed θ, or else at the best.
    fn value(&self, forecast: &Forecast) -> f64 {
        self.renyi.map_or_else(|| forecast.best().1, |renyi| forecast.value(theta_of(renyi)))
    }

    /// The best u₀ for one window, from the u₀ of `start`, if the price is `markup` times the cap.
    fn in_window(&self, start: Channel, window: usize, moments: &Moments, markup: f64) -> Proposal {
        let mut best = Proposal { channel: start, window, value: f64::NEG_INFINITY };
        let mut value = |position: f64| {
            let channel = Channel { noise: exp(position).clamp(self.least_noise, *NOISE.end()), ..start };
            let score = Score::new(self.setup, channel, window);
            let (price, photons) = (markup * score.demand.cap, self.setup.alphabet.photon_range);
            let value = self.value(&Forecast::new(&score, price, photons, moments, self.penalty));
            if value > best.value {
                best = Proposal { channel, window, value };
            }
            value
        };
        climb(&mut value, log(start.noise), 0.1, [log(self.least_noise), log(*NOISE.end())]);
        best
    }

    /// The best plan by forecast, with the moments of its window. From the middle window it goes each way while that pays.
    pub fn propose(&self) -> (Proposal, Moments) {
        let windows = &self.windows;
        let attempt = |start: Channel, window: usize| {
            let moments = self.simulation.moments(window);
            (self.in_window(start, window, &moments, usual_markup(self.setup)), moments)
        };
        let mut best = attempt(self.start, windows[5]);
        for side in [&[6, 7][..], &[4, 3, 2, 1, 0]] {
            let mut last = windows[5];
            for window in side.iter().map(|index| windows[*index]) {
                if window != last {
                    let next = attempt(best.0.channel, window);
                    if next.0.value < best.0.value {
                        break;
                    }
                    (best, last) = (next, window);
                }
            }
        }
        best
    }

    /// The best plan that passes the check.
    pub fn best(&self, cache: &mut Cache) -> Result<Checked> {
        let (first, moments) = self.propose();
        let mut priced = Priced::new(cache, self.setup, first.channel, first.window, None)?;
        // The real price moves the optimum a little. A typed `renyi` at the stakes' limit may need several steps.
        for step in 1..=4 {
            let markup = priced.price / priced.score.demand.cap * (1.0 + 1e-3 * f64::from((step - 1) * step));
            let channel = self.in_window(first.channel, first.window, &moments, markup).channel;
            priced = Priced::new(cache, self.setup, channel, first.window, None)?;
            if self.renyi.is_none_or(|renyi| theta_of(renyi) <= priced.largest_theta()) {
                break;
            }
        }
        let largest = priced.largest_theta();
        if let Some(renyi) = self.renyi {
            return priced.with_renyi(renyi).map_err(|_| {
                let cause =
                    format!("{renyi} is more than the stakes of proof=general allow here; lower it, or use opt");
                Error::setting("renyi", cause)
            });
        }
        let photons = self.setup.alphabet.photon_range;
        let theta = Forecast::new(&priced.score, priced.price, photons, &moments, self.penalty).best().0;
        priced.with_renyi(renyi_of(theta.min(largest)))
    }
}
