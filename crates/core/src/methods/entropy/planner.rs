//! Finds fair odds: solves on a few photons, checks on all, and takes more photons while that pays.

use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::LN_2;

use libm::log1p;

use super::check::{Check, cutoff};
use super::odds::MAX_STATES;
use super::protocol::{OUTSIDE, Protocol, Records};
use super::search::Search;
use super::slack::shortfall;
use super::space::{Space, columns};
use super::tuning::Tuner;
use super::{attack, score, start};
use crate::cache::Cache;
use crate::physics::source::Source;
use crate::solve::entropy::{Goal, Tuning, solve};
use crate::special::sqrt;
use crate::witness::Odds;
use crate::{Error, Matrix, Point, Result, Scenario, Vector};

/// The most rows of a block in the search. Only signals too bright to give key need more.
const MAX_ROWS: usize = 96;

/// Searches for odds for one scenario.
pub struct Planner<'a> {
    pub cache: &'a mut Cache,
    pub scenario: &'a Scenario,
    pub protocol: &'a Protocol,
    pub source: &'a Source,
}

/// Odds that have passed the check, and how far they may be from the best.
pub struct Plan {
    pub odds: Odds,
    /// What the best odds might earn beyond these, in nats.
    pub gap: f64,
}

impl Planner<'_> {
    /// Finds the best odds for the scenario's channel, on which the records have these `chances`.
    pub fn best(&mut self, chances: &Records) -> Result<Plan> {
        let information = self.protocol.information(&chances.test);
        let leak = LN_2 * (2.0 * (1.0 - chances.key[OUTSIDE]) - self.scenario.reconciliation_efficiency * information);
        let tuner = Tuner { scenario: self.scenario, leak };
        let asymptotic = Tuning { renyi: 1e-8, test: 0.0 };
        let mut tuning =
            tuner.first_guess(attack::ceiling(self.scenario, self.protocol, chances, asymptotic), information);
        // Refuses a detector that the check cannot cover before any work is done.
        cutoff(self.scenario, self.protocol, tuning.theta())?;
        let tolerance = (2e-4 * information).clamp(1e-7, 6e-7);

        let mut best: Option<(f64, Plan)> = None;
        let rate = |odds: &Odds| score::expected(self.scenario, chances, information, odds).raw_rate;
        let earned = |odds: &Odds| LN_2 * score::mean_and_variance(chances, odds).0;
        for states in self.state_counts() {
            let space = Space::open(self.source, states);
            let quadrant = self.cache.quadrant(self.scenario, &self.protocol.edges, states)?;
            let (negligible, start) =
                (0.03 * tolerance * tuning.theta(), start::near_honest(space, self.scenario, tuning));
            let search = Search::new(space, self.protocol, &quadrant, chances, negligible, start);
            let goal = Goal { tuning, tolerance, retune: &|now, costs| tuner.improve(now, costs), fixed_odds: None };
            let Some(solution) = solve(&search.program, &goal) else { break };
            tuning = solution.tuning;
            let Some(odds) = self.made_fair(search.odds(&solution))? else { continue };
            let (value, gap) = (rate(&odds), solution.ceiling - earned(&odds));
            // More photons are not worth it beside what `opt` leaves, or to sharpen a negative number.
            let is_tuned = self.scenario.renyi.is_none() || self.scenario.test_fraction.is_none();
            let is_hopeless = value + gap / LN_2 < if is_tuned { 0.0 } else { -0.1 };
            let share = if is_hopeless {
                0.01
            } else if is_tuned {
                3e-5
            } else {
                0.0
            };
            let is_settled = gap < (4.0 * tolerance).max(share * value.abs()) || is_hopeless && best.is_some();
            if best.as_ref().is_none_or(|(known, _)| value > *known) {
                best = Some((value, Plan { odds, gap }));
            }
            if is_settled {
                break;
            }
        }
        let even = self.even_odds(tuning);
        let mut plan = match best {
            Some((value, plan)) if value >= rate(&even) => plan,
            _ => Plan {
                odds: self.made_fair(even)?.ok_or(Error::Numerical("even odds failed the check"))?,
                gap: f64::INFINITY,
            },
        };
        let ceiling = attack::ceiling(self.scenario, self.protocol, chances, plan.odds.tuning());
        plan.gap = plan.gap.min(ceiling - earned(&plan.odds)).max(0.0);
        Ok(plan)
    }

    /// Keeps the `planned` odds, and finds the Λ and the tangents that make them fair for this detector and source.
    pub fn refit(&mut self, planned: &Odds, chances: &Records) -> Result<Odds> {
        /// The gap that the solver aims at, in nats.
        const TOLERANCE: f64 = 1e-6;
        let mut best: Option<Odds> = None;
        for states in self.state_counts() {
            let space = Space::open(self.source, states);
            let quadrant = self.cache.quadrant(self.scenario, &self.protocol.edges, states)?;
            let start = start::thermal(space, self.scenario.covariance(0.0).bob, 1.0);
            let search = Search::new(space, self.protocol, &quadrant, chances, 0.0, start);
            let fixed = search.multipliers(planned);
            let goal =
                Goal { tuning: planned.tuning(), tolerance: TOLERANCE, retune: &|_, _| None, fixed_odds: Some(&fixed) };
            let Some(solution) = solve(&search.program, &goal) else { break };
            let proposal = Odds {
                test_records: planned.test_records.clone(),
                key_records: planned.key_records.clone(),
                ..search.odds(&solution)
            };
            let proposed = proposal.log_norm();
            let Some(odds) = self.made_fair(proposal)? else { continue };
            let is_settled = odds.log_norm() - proposed < 10.0 * TOLERANCE * planned.tuning().theta();
            best = best.into_iter().chain([odds]).min_by(|a, b| a.log_norm().total_cmp(&b.log_norm()));
            if is_settled {
                break;
            }
        }
        best.ok_or(Error::Numerical("the plan's odds could not be made fair for an end of the calibration"))
    }

    /// The Fock states to try, from what the honest channel fills. None if it needs far too many.
    fn state_counts(&self) -> Vec<usize> {
        let (points, channel) = (self.scenario.constellation.points(), self.scenario.untrusted_channel());
        let brightest =
            channel.transmittance * self.scenario.mean_photons() * points.iter().map(Point::energy).fold(0.0, f64::max);
        let thermal = 16.0 / log1p(1.0 / channel.noise);
        // Wide bins leave room for brighter attacks.
        let base = if self.protocol.edges[1] > 1.5 { 17.0 } else { 12.0 };
        let wanted = (brightest + 5.0 * sqrt(brightest * (1.0 + 2.0 * channel.noise)) + thermal.max(base)) as usize + 1;
        let most = (4 * MAX_ROWS / points.len() - 1).min(MAX_STATES);
        let mut counts = vec![wanted.min(most), (wanted + wanted / 3).min(most), (2 * wanted).min(most)];
        counts.dedup();
        counts.retain(|_| wanted <= 5 * most / 4);
        counts
    }

    /// Raises Λ until the whole check passes, and by half as much again for other machines. Returns `None` if that
    /// fails.
    fn made_fair(&mut self, mut odds: Odds) -> Result<Option<Odds>> {
        let check = match Check::new(self.cache, self.scenario, self.protocol, self.source, &odds) {
            Err(Error::Rejected(_)) => return Ok(None),
            check => check?,
        };
        Ok(shortfall(|block| check.slack(block), 1e-9).map(|step| {
            odds.marginal.iter_mut().enumerate().for_each(|(index, column)| column[index] += 1.5 * step);
            odds
        }))
    }

    /// Odds of 1, which give Eve all of Z. They need no solver.
    fn even_odds(&self, tuning: Tuning) -> Odds {
        let (even, rotation) = (self.protocol.records(1.0), &self.source.rotation);
        let state =
            Vector::from_iterator(rotation.nrows(), self.source.schmidt.iter().map(|schmidt| schmidt * schmidt));
        let marginal = (rotation.transpose() * Matrix::from_diagonal(&state) * rotation).symmetric_part()
            * (3.0 * tuning.renyi * (1.0 - tuning.test));
        Odds {
            renyi: tuning.renyi,
            test: tuning.test,
            test_records: even.test,
            key_records: even.key,
            marginal: columns(&marginal),
            floors: self.protocol.class_pairs().map(|_| 1.0).collect(),
            factors: Default::default(),
        }
    }
}
