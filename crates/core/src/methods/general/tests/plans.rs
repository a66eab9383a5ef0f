//! Whole plans: values from another implementation, the search, and what the check refuses.

use super::super::odds::Place;
use super::*;
use crate::Witness;
use crate::physics::statistics::Quadrature;
use crate::witness::Plan;

/// A link with 64-QAM and a trusted detector.
fn trusted_qam() -> Scenario {
    Scenario {
        constellation: qam(64, 0.07),
        alpha: 1.2,
        transmittance: libm::exp10(-0.5),
        noise: 0.0016,
        reconciliation_efficiency: 0.95,
        range: 9.0,
        bins: 64,
        block_size: Some(1e8),
        electronic_noise: 0.05,
        ..behind(0.6, link())
    }
}

/// The plan that the search finds, and its rate.
fn found(scenario: &Scenario) -> (Plan, f64) {
    let budget = Calculator::default().rate(scenario, None).unwrap();
    (budget.witness.unwrap().plan().unwrap().clone(), budget.raw_rate)
}

#[test]
fn two_plans_have_the_terms_and_rates_of_two_other_implementations() {
    let cases = [
        (
            Scenario { block_size: Some(1e7), ..link() },
            0.0035,
            1.7e-4,
            14,
            [10.031_944, 0.871_329, 994.546, 201.687],
            0.033_324_8,
        ),
        (trusted_qam(), 0.003, 6e-5, 48, [3.969_277, 0.525_505, 380.508, 214.383], 0.066_747_3),
    ];
    for (scenario, noise, theta, window, [lambda, mu, cap, price], rate) in cases {
        let priced = priced(&scenario, &setup_of(&scenario), noise, window);
        let score = &priced.score;
        assert!((score.steepness - lambda).abs() < 1e-6 && (score.gain - mu).abs() < 1e-6);
        assert!((score.demand.cap * score.steepness / 2.0 - cap).abs() < 1e-3);
        assert!((price..1.003 * price).contains(&priced.price), "{}", priced.price);
        let witness: Witness = priced.with_renyi(check::renyi_of(theta)).unwrap().plan().into();
        let proven = Calculator::default().verify(&scenario, None, &witness).unwrap().raw_rate;
        assert!((proven - rate).abs() < 1.5e-7, "{proven}");
    }
}

#[test]
fn a_plan_outside_the_conditions_is_refused() {
    let scenario = trusted_qam();
    let (plan, rate) = found(&scenario);
    let verify = |plan: Plan| Calculator::default().verify(&scenario, None, &plan.into());
    assert_eq!(verify(plan.clone()).unwrap().raw_rate, rate);

    let own = || plan.clone();
    let faults = [
        (Plan { transmittance: 0.0, ..own() }, "transmittance"),
        (Plan { transmittance: 1.001, ..own() }, "transmittance"),
        (Plan { noise: 0.0, ..own() }, "noise"),
        (Plan { noise: f64::NAN, ..own() }, "noise"),
        (Plan { window: 0, ..own() }, "window"),
        (Plan { window: plan.window + 1, ..own() }, "window"),
        (Plan { window: 66, ..own() }, "window"),
        (Plan { price: plan.price * 0.99, ..own() }, "price"),
        (Plan { price: f64::NAN, ..own() }, "price"),
        (Plan { price: f64::INFINITY, ..own() }, "price"),
        (Plan { renyi: 0.0, ..own() }, "n = inf"),
        (Plan { renyi: -1e-5, ..own() }, "renyi must"),
        (Plan { renyi: -2.0, ..own() }, "renyi must"),
        (Plan { renyi: 0.12, ..own() }, "renyi must"),
        (Plan { renyi: 0.01, ..own() }, "stake"),
    ];
    for (plan, word) in faults {
        let refusal = verify(plan.clone());
        assert!(matches!(&refusal, Err(Error::Rejected(cause)) if cause.contains(word)), "{plan:?}: {refusal:?}");
    }
}

/// The least stake, and the mean and variance of the earnings, from every symbol and every cell.
fn cell_by_cell(scenario: &Scenario, plan: &Checked) -> [f64; 3] {
    let (channel, window) = (scenario.whole_channel(), plan.priced.score.window);
    let mut sums = [f64::INFINITY, 0.0, 0.0];
    for point in scenario.constellation.points() {
        let sent = parts(scenario, point);
        let [q, p] =
            sent.map(|part| Quadrature::binned(window, sqrt(channel.transmittance) * part, sqrt(1.0 + channel.noise)));
        let cells = (0..window.bins.pow(2)).map(|cell| [cell / window.bins, cell % window.bins]);
        let cells = cells.map(|cell| (Some(cell), Place::Cell, q.probabilities[cell[0]] * p.probabilities[cell[1]]));
        for (cell, place, chance) in
            cells.chain([(None, Place::Outside, q.outside + p.outside - q.outside * p.outside)])
        {
            let score = score_of(&plan.priced, sent, cell);
            let (earned, weight) = (plan.odds.earnings(score, place), point.weight * chance);
            sums = [
                sums[0].min(plan.odds.stake(score, place)),
                sums[1] + weight * earned,
                sums[2] + weight * earned * earned,
            ];
        }
    }
    [sums[0], sums[1], sums[2] - sums[1] * sums[1]]
}

#[test]
fn at_the_largest_theta_every_stake_is_allowed_and_pooling_adds_no_earnings() {
    let uneven = Scenario { constellation: lopsided(), bins: 201, ..link() };
    for (scenario, noise, window) in [(trusted_qam(), 0.05, 40), (uneven.clone(), 0.03, 151), (uneven, 0.3, 61)] {
        let setup = setup_of(&scenario);
        let theta = priced(&scenario, &setup, noise, window).largest_theta();
        let at = |theta: f64| priced(&scenario, &setup, noise, window).with_renyi(check::renyi_of(theta));
        assert!(at(1.01 * theta).is_err());
        let plan = at(theta).unwrap();
        let [stake, mean, variance] = cell_by_cell(&scenario, &plan);
        assert!((0.001..0.002).contains(&stake), "{stake}");
        let pooled = Simulation::new(&setup, &scenario).earnings(&plan);
        assert!(
            (-1e-7..1e-12).contains(&(pooled.mean - mean)) && (pooled.variance / variance - 1.0).abs() < 1e-6,
            "{pooled:?} {mean}"
        );
    }
}

#[test]
fn no_neighbouring_plan_beats_the_search_and_the_guide_is_close_to_it() {
    let short = Scenario {
        constellation: qam(256, 0.035),
        alpha: 1.4,
        range: 10.0,
        bins: 256,
        block_size: Some(3e5),
        ..link()
    };
    let uneven = Scenario { constellation: lopsided(), alpha: 0.4, block_size: Some(1e9), ..link() };
    for scenario in [trusted_qam(), short, uneven] {
        let ((plan, rate), setup) = (found(&scenario), setup_of(&scenario));
        let guide = Calculator::default().guide(&scenario).unwrap();
        assert!((guide - rate).abs() < 2e-3 * rate.abs(), "{guide} {rate}");
        for (noise, renyi) in [(1.1, 1.0), (0.9, 1.0), (1.0, 1.1), (1.0, 0.9), (1.1, 1.05)] {
            let Ok(other) = priced(&scenario, &setup, noise * plan.noise, plan.window).with_renyi(renyi * plan.renyi)
            else {
                continue;
            };
            let other = Calculator::default().verify(&scenario, None, &other.plan().into()).unwrap().raw_rate;
            assert!(other < rate + 1e-4 * rate.abs(), "{other} {rate}");
        }
    }
}

#[test]
fn the_quick_coupling_is_that_of_the_decomposition() {
    for (constellation, alpha) in
        [(link().constellation, 0.5), (qam(16, 0.2), 0.1), (qam(32, 0.1), 1.0), (qam(256, 0.035), 1.5)]
    {
        let scenario = Scenario { constellation, alpha, ..link() };
        let Setup { alphabet, coupling, .. } = setup_of(&scenario);
        let quick = Coupling::estimate(&alphabet, alpha * alpha).unwrap();
        assert!(
            (quick.slope - coupling.slope).abs() < 1e-7 && (quick.residual - coupling.residual).abs() < 1e-9,
            "{quick:?} {coupling:?}"
        );
    }
    // A bright source is cut short, but only while that hardly matters.
    let is_estimated = [2.6, 3.0, 3.4, 3.8, 5.0].map(|alpha| {
        let Setup { alphabet, coupling, .. } = setup_of(&Scenario { constellation: qam(256, 0.035), alpha, ..link() });
        let Some(quick) = Coupling::estimate(&alphabet, alpha * alpha) else { return false };
        assert!((quick.slope - coupling.slope).abs() < 1e-4, "{quick:?} {coupling:?}");
        assert!((quick.residual / coupling.residual - 1.0).abs() < 0.05, "{quick:?} {coupling:?}");
        true
    });
    assert!(is_estimated[0] && !is_estimated[4]);
    assert!(Coupling::estimate(&Alphabet::new(&Scenario { constellation: lopsided(), ..link() }), 0.25).is_none());
}
