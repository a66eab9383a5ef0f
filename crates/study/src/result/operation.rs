//! What running a link does to its rate, beyond the proof: a fixed length, dropped frames, and real codes.

use std::f64::consts::{LN_2, SQRT_2};

use cvrate_core::Budget;

use crate::query::{Key, Settings};

/// The least share of failed frames that [`beta_limit`] is taken at. With none at all, no code would do.
const LEAST_FRAME_ERRORS: f64 = 0.01;

/// The standard deviations that a normal variable exceeds with this `chance`.
pub fn deviations_passed(chance: f64) -> f64 {
    if chance > 0.5 {
        return -deviations_passed(1.0 - chance);
    }
    let (mut low, mut high) = (0.0, 20.0);
    for _ in 0..40 {
        let middle = f64::midpoint(low, high);
        if libm::erfc(middle / SQRT_2) > 2.0 * chance {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

/// Lowers a simulated `budget` by what `abort` and dropped frames cost. Returns the second cost, if there is one.
pub fn charge(settings: &Settings, budget: &mut Budget) -> Option<f64> {
    let abort = settings.if_used(Key::Abort);
    if abort > 0.0 {
        let margin = deviations_passed(abort) * budget.deviation.unwrap_or(0.0);
        budget.finite_size_penalty = Some(budget.finite_size_penalty.unwrap_or(0.0) + margin);
        budget.raw_rate -= margin;
    }
    let dropped = settings.dropped_share() * budget.rate();
    budget.raw_rate -= dropped;
    (dropped > 0.0).then_some(dropped)
}

/// About the highest efficiency that any code reaches on a block of so many `rounds`, which share `information` bits
/// each. It is the normal approximation for the Gaussian channel.
pub fn beta_limit(settings: &Settings, information: f64, rounds: f64) -> f64 {
    let (nats, failing) = (information * LN_2, settings.if_used(Key::Fer).max(LEAST_FRAME_ERRORS));
    1.0 - deviations_passed(failing) * (-2.0 * libm::expm1(-nats) / rounds).sqrt() / nats
}
