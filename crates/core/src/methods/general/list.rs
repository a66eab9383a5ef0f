//! The list of plans that is fixed before every run, from which the best may be taken afterwards.
//!
//! The list is part of the certificate's format: changing it would void stored certificates.

use libm::{exp2, exp10, log2, log10, round};

use super::check::{Checked, Priced, refusal, renyi_of};
use super::forecast::{Forecast, usual_markup};
use super::moments::Moments;
use super::odds::Penalty;
use super::score::{Score, Setup};
use super::search::{USUAL_HEADROOM, WINDOW_DEVIATIONS, window};
use crate::Result;
use crate::cache::Cache;
use crate::physics::channel::Channel;
use crate::special::sqrt;
use crate::witness::Plan;

/// The number of values of η₀, of u₀ and of θ.
const SIZES: [i32; 3] = [1024, 64, 16];
/// B: with the eight windows, the list has 2^B plans.
pub const CHOICE_BITS: f64 = (SIZES[0] * SIZES[1] * SIZES[2] * WINDOW_DEVIATIONS.len() as i32).ilog2() as f64;
/// A plan with u₀·√n below this would pay well for noise that is below shot noise by chance, or by a small mistake.
pub const MIN_HEADROOM: f64 = 4.0;

/// A plan's place on the list, apart from its θ.
#[derive(Clone, Copy, PartialEq)]
struct Entry {
    /// i and j, for η₀ = 10^(−i/100) and u₀ = 1e-7·2^(j/2).
    indices: [i32; 2],
    /// The window, in deviations of Bob's outcome.
    deviations: f64,
}

impl Entry {
    /// The entry whose channel is nearest to this one.
    #[inline(never)]
    fn nearest(channel: Channel, deviations: f64) -> Self {
        let places = [-100.0 * log10(channel.transmittance), 2.0 * log2(channel.noise / 1e-7)];
        Self { indices: [0, 1].map(|axis| (round(places[axis]) as i32).clamp(0, SIZES[axis] - 1)), deviations }
    }

    /// Its channel.
    #[inline(never)]
    fn channel(self) -> Channel {
        let [i, j] = self.indices.map(f64::from);
        Channel { transmittance: exp10(-i / 100.0), noise: 1e-7 * exp2(j / 2.0) }
    }
}

/// The list for one run, and how each plan would do on it.
pub struct List<'a> {
    pub setup: &'a Setup,
    pub rounds: f64,
}

impl List<'_> {
    /// The values θ = 2^(2 − l/2)/√n, from the largest down.
    fn thetas(&self) -> impl Iterator<Item = f64> {
        let root = sqrt(self.rounds);
        (0..SIZES[2]).map(move |l| exp2(2.0 - f64::from(l) / 2.0) / root)
    }

    /// Whether the entry is on the list, and may be taken for a run of this length.
    fn offers(&self, entry: Entry) -> bool {
        let is_listed = (0..2).all(|axis| (0..SIZES[axis]).contains(&entry.indices[axis]));
        is_listed && entry.channel().noise >= MIN_HEADROOM / sqrt(self.rounds)
    }

    /// The number of bins in the entry's window.
    fn window(&self, entry: Entry) -> usize {
        window(self.setup, entry.channel(), entry.deviations)
    }

    /// Checks a stored plan, and that it is on the list. The list's own numbers are used, not their stored roundings.
    pub fn confirm(&self, cache: &mut Cache, plan: &Plan) -> Result<Checked> {
        let agree = |stored: f64, listed: f64| (stored - listed).abs() <= 1e-12 * listed;
        let entries = WINDOW_DEVIATIONS.map(|deviations| Entry::nearest(plan.channel(), deviations));
        let channel = entries[0].channel();
        let is_listed = agree(plan.transmittance, channel.transmittance)
            && agree(plan.noise, channel.noise)
            && entries.iter().any(|entry| self.offers(*entry) && self.window(*entry) == plan.window);
        match self.thetas().map(renyi_of).find(|renyi| agree(plan.renyi, *renyi)) {
            Some(renyi) if is_listed => {
                Priced::new(cache, self.setup, channel, plan.window, Some(plan.price))?.with_renyi(renyi)
            }
            _ => Err(refusal("it is not on the list from which a plan may be taken after the run")),
        }
    }

    /// The plan with the best forecast that passes the check. `fitted` is where the search starts, and `moments`
    /// gives the run's moments for a window.
    pub fn best(
        &self,
        cache: &mut Cache,
        fitted: Channel,
        penalty: Penalty,
        moments: &dyn Fn(usize) -> Moments,
    ) -> Result<Checked> {
        let forecast = |score: &Score, price: f64| {
            Forecast::new(score, price, self.setup.alphabet.photon_range, &moments(score.window.bins), penalty)
        };
        let noise = fitted.noise.max(0.0) + USUAL_HEADROOM / sqrt(self.rounds);
        let (mut entry, mut markup) = (Entry::nearest(Channel { noise, ..fitted }, 0.0), usual_markup(self.setup));
        let mut refused = refusal("no plan on the list has stakes that are allowed for so short a run");
        let mut best: Option<(f64, Priced, f64)> = None;
        // The later searches know the real price.
        for _ in 0..2 {
            let value = |entry: Entry| {
                let score = Score::new(self.setup, entry.channel(), self.window(entry));
                let forecast = forecast(&score, markup * score.demand.cap);
                self.thetas().map(|theta| forecast.value(theta)).fold(f64::NEG_INFINITY, f64::max)
            };
            let summits = WINDOW_DEVIATIONS.map(|deviations| self.summit(Entry { deviations, ..entry }, &value));
            entry = summits
                .into_iter()
                .reduce(|best, next| if next.1 > best.1 { next } else { best })
                .map_or(entry, |top| top.0);
            let priced = match Priced::new(cache, self.setup, entry.channel(), self.window(entry), None) {
                Ok(priced) => priced,
                Err(error) => {
                    refused = error;
                    break;
                }
            };
            markup = priced.price / priced.score.demand.cap;
            let (real, largest) = (forecast(&priced.score, priced.price), priced.largest_theta());
            let values = self.thetas().filter(|theta| *theta <= largest).map(|theta| (real.value(theta), theta));
            let top = values.reduce(|best, next| if next.0 > best.0 { next } else { best });
            if let Some((value, theta)) = top.filter(|top| best.as_ref().is_none_or(|best| top.0 > best.0)) {
                best = Some((value, priced, theta));
            }
        }
        let (_, priced, theta) = best.ok_or(refused)?;
        priced.with_renyi(renyi_of(theta))
    }

    /// The entry at which no step in η₀ or u₀ gains, reached from `entry`, and its value.
    #[inline(never)]
    fn summit(&self, mut entry: Entry, value: &dyn Fn(Entry) -> f64) -> (Entry, f64) {
        while !self.offers(entry) && entry.indices[1] < SIZES[1] - 1 {
            entry.indices[1] += 1;
        }
        let mut top = value(entry);
        loop {
            let before = entry;
            for (axis, step) in [(1, 1), (1, -1), (0, 1), (0, -1), (0, 16), (0, -16)] {
                let mut next = entry;
                next.indices[axis] += step;
                let reached = if self.offers(next) { value(next) } else { f64::NEG_INFINITY };
                if reached > top {
                    (entry, top) = (next, reached);
                }
            }
            if entry == before {
                return (entry, top);
            }
        }
    }
}
