//! Simulated tables of counts: the key that they give, and the four mistakes that would give too much.

use alloc::boxed::Box;
use alloc::vec::Vec;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Binomial, Distribution};

use super::super::list::List;
use super::super::odds::Place;
use super::*;
use crate::measured::{Calibration, DataError, Finding};
use crate::special::normal_between;
use crate::witness::Plan;
use crate::{Cell, Run, Witness};

/// The result of analysing a run.
type Outcome = core::result::Result<Budget, DataError>;

/// An edit to what a certificate holds.
type Change = fn(&mut Summary, &mut Plan, &mut Tally);

/// Shaped 16-QAM at 3 dB, for 1e8 rounds.
fn laboratory() -> Scenario {
    Scenario {
        constellation: qam(16, 0.1),
        alpha: 0.7,
        transmittance: 0.5,
        noise: 0.002,
        bins: 24,
        block_size: Some(1e8),
        ..link()
    }
}

/// The counts of one run of the scenario's link, if `edge` gives where the bins' edges really are.
fn counted_with(scenario: &Scenario, seed: u64, edge: &dyn Fn(usize) -> f64) -> Vec<Cell> {
    let (channel, mut random) = (scenario.whole_channel(), ChaCha8Rng::seed_from_u64(seed));
    // One draw after another from what is left, which makes the whole multinomial.
    let mut share_out = |mut rounds: f64, chances: &[f64]| {
        let mut left = 1.0_f64;
        let mut draw = |chance: &f64| {
            let share = if left > *chance { chance / left } else { 1.0 };
            let count = Binomial::new(rounds as u64, share).unwrap().sample(&mut random) as f64;
            (rounds, left) = (rounds - count, left - chance);
            count
        };
        chances.iter().map(&mut draw).collect::<Vec<f64>>()
    };
    let points = scenario.constellation.points();
    let weights: Vec<f64> = points.iter().map(|point| point.weight).collect();
    let mut cells = Vec::new();
    for (symbol, sent) in share_out(scenario.block_size.unwrap(), &weights).into_iter().enumerate() {
        let [along_q, along_p] = parts(scenario, &points[symbol]).map(|part| {
            let z = |index: usize| (edge(index) - sqrt(channel.transmittance) * part) / sqrt(1.0 + channel.noise);
            (0..scenario.bins).map(|bin| normal_between(z(bin), z(bin + 1))).collect::<Vec<f64>>()
        });
        let mut outside = sent;
        for (q, row) in (1..).zip(share_out(sent, &along_q)).filter(|(_, row)| *row > 0.0) {
            for (p, count) in (1..).zip(share_out(row, &along_p)).filter(|(_, count)| *count > 0.0) {
                cells.push(Cell { symbol, bins: [q, p], count });
                outside -= count;
            }
        }
        cells.push(Cell { symbol, bins: [0, 0], count: outside });
    }
    cells
}

/// The same with even bins.
fn counted(scenario: &Scenario, seed: u64) -> Vec<Cell> {
    counted_with(scenario, seed, &|index| scenario.grid().edge(index))
}

/// The run and its key, under the stated calibration.
fn analysed(
    scenario: &Scenario,
    cells: &[Cell],
    plan: Option<&Witness>,
) -> core::result::Result<(ScoredRun, Budget), DataError> {
    let run = ScoredRun::new(scenario, cells, &[Calibration::EXACT], plan)?;
    let budget = Calculator::default().score(&run, Calibration::EXACT, None)?;
    run.audit(&budget).map(|()| (run, budget))
}

/// The key alone.
fn key(scenario: &Scenario, cells: &[Cell]) -> Outcome {
    analysed(scenario, cells, None).map(|(_, budget)| budget)
}

/// The mean earnings of these cells in bits, round by round.
fn earned(scenario: &Scenario, cells: &[Cell], plan: &Checked) -> f64 {
    let window = plan.priced.score.window.bins;
    let of_cell = |cell: &Cell| {
        let own = cell.bins.map(|bin| bin.checked_sub((scenario.bins - window) / 2 + 1).filter(|bin| *bin < window));
        let inside = own[0].zip(own[1]).map(Into::into);
        let score = score_of(&plan.priced, parts(scenario, &scenario.constellation.points()[cell.symbol]), inside);
        cell.count * plan.odds.earnings(score, if inside.is_some() { Place::Cell } else { Place::Outside })
    };
    cells.iter().map(of_cell).sum::<f64>() * LOG2_E / scenario.block_size.unwrap()
}

#[test]
fn runs_give_keys_with_the_predicted_mean_and_spread() {
    const RUNS: u64 = 150;
    let scenario = Scenario {
        constellation: lopsided(),
        alpha: 0.4,
        bins: 16,
        block_size: Some(1e7),
        ..behind(0.7, laboratory())
    };
    let predicted = Calculator::default().rate(&scenario, None).unwrap();
    // A leak that is the same in every run, and 0.02 bit above the model's.
    let leak = predicted.statistics.unwrap().entropy - predicted.reconciled.unwrap() + 0.02;
    let of_run = |seed: u64| {
        let disclosed = Scenario { leak: Some(leak), ..scenario.clone() };
        let budget = analysed(&disclosed, &counted(&scenario, seed), predicted.witness.as_ref()).unwrap().1;
        let shortfall = budget.witness.as_ref().unwrap().plan().unwrap().tally.as_ref().unwrap().shortfall;
        assert!((budget.deviation.unwrap() / predicted.deviation.unwrap() - 1.0).abs() < 0.2);
        [budget.raw_rate, budget.raw_rate + shortfall * LOG2_E]
            .map(|rate| (rate + 0.02 - predicted.raw_rate) / predicted.deviation.unwrap())
    };
    let errors: Vec<[f64; 2]> = (0..RUNS).map(of_run).collect();
    let mean = |f: fn(&[f64; 2]) -> f64| errors.iter().map(f).sum::<f64>() / RUNS as f64;
    assert!(mean(|own| own[0]).abs() < 0.25 && (0.7..1.35).contains(&mean(|own| own[0] * own[0])), "{errors:?}");
    // Runs that were paid their score, and not the logarithm of their odds, would be far off.
    assert!(mean(|own| own[1]) > 2.0);
}

#[test]
fn a_run_gets_its_real_earnings_under_the_best_plan_of_the_list() {
    for scenario in
        [laboratory(), Scenario { bins: 25, range: 5.0, block_size: Some(1e6), ..behind(0.6, laboratory()) }]
    {
        let (cells, setup, rounds) = (counted(&scenario, 1), setup_of(&scenario), scenario.block_size.unwrap());
        let (run, budget) = analysed(&scenario, &cells, None).unwrap();
        let plan = budget.witness.as_ref().unwrap().plan().unwrap();
        let rate_of = |plan: &Checked| {
            let penalty = ((23.0 + libm::log2(1e10)) / plan.odds.theta + 34.0 + 128.0) / rounds;
            earned(&scenario, &cells, plan)
                - run.summary.code_length
                - 0.03 * budget.mutual_information.unwrap()
                - penalty
        };
        let list = List { setup: &setup, rounds };
        assert!((rate_of(&list.confirm(&mut Cache::default(), plan).unwrap()) - budget.raw_rate).abs() < 1e-10);

        let (mut cache, mut rivals) = (Cache::default(), 0);
        for index in 0..27 * 5 {
            let step = |digit: u32| (index / 3_usize.pow(digit) % 3) as f64 - 1.0;
            let (transmittance, noise) =
                (plan.transmittance * libm::exp10(step(0) / 100.0), plan.noise * libm::exp2(step(1) / 2.0));
            let renyi = check::renyi_of(theta_of(plan.renyi) * libm::exp2(step(2) / 2.0));
            let window = plan.window + 2 * (index / 27) - 4;
            let Ok(priced) = Priced::new(&mut cache, &setup, Channel { transmittance, noise }, window, None) else {
                continue;
            };
            let rival = Plan { transmittance, noise, renyi, window, price: priced.price, tally: None };
            if let Ok(rival) = list.confirm(&mut cache, &rival) {
                assert!(rate_of(&rival) < budget.raw_rate + 2e-3 * budget.raw_rate.abs());
                rivals += 1;
            }
        }
        assert!(rivals > 30);
    }
}

#[test]
fn a_summary_and_a_tally_prove_the_key_again_unless_they_were_changed() {
    let scenario = laboratory();
    let (run, budget) = analysed(&scenario, &counted(&scenario, 2), None).unwrap();
    let plan = budget.witness.as_ref().unwrap().plan().unwrap();
    let verify = |change: Change| -> Outcome {
        let (mut summary, mut plan, mut tally) = (run.summary.clone(), plan.clone(), *plan.tally.clone().unwrap());
        change(&mut summary, &mut plan, &mut tally);
        let run = ScoredRun::from_summary(&scenario, summary, &[Calibration::EXACT])?;
        let stored = Plan { tally: Some(Box::new(tally)), ..plan }.into();
        let budget = Calculator::default().score(&run, Calibration::EXACT, Some(&stored))?;
        run.audit(&budget).map(|()| budget)
    };
    assert!(budget.raw_rate > 0.0);
    assert_eq!(verify(|_, _, _| ()), Ok(budget.clone()));
    let changes: [Change; 11] = [
        |_, plan, _| plan.noise *= 1.01,
        |_, plan, _| plan.transmittance *= 1.001,
        |_, plan, _| plan.renyi *= 0.9,
        |_, plan, _| plan.window = 4,
        |_, plan, _| plan.price *= 0.9,
        |_, _, tally| tally.shortfall *= 0.8,
        |_, _, tally| tally.bins[0] += 1000.0,
        |_, _, tally| tally.moments.inside[0][3] *= 1.001,
        |summary, _, _| summary.code_length -= 0.05,
        |summary, _, _| summary.symbols[0] += 1.0,
        |summary, plan, _| summary.plan = Some(Plan { noise: 2.0 * plan.noise, ..plan.clone() }),
    ];
    for (index, change) in changes.into_iter().enumerate() {
        assert!(verify(change).is_err(), "{index}");
    }
}

#[test]
fn glitches_do_not_hide_noise_below_shot_noise() {
    let stated = Scenario { alpha: 0.35, transmittance: 0.5, range: 20.0, bins: 80, block_size: Some(1e8), ..link() };
    let mut cells = counted(&Scenario { noise: -0.005, ..stated.clone() }, 3);
    for corner in 0..16 {
        cells.push(Cell { symbol: corner / 4, bins: [2 + 77 * (corner % 2), 2 + 77 * (corner / 2 % 2)], count: 100.0 });
    }
    assert!(Run::new(&stated, &cells).is_ok(), "the tests on the whole range must miss it");
    assert!(matches!(key(&stated, &cells), Err(DataError::BelowShotNoise { .. })));
}

#[test]
fn a_quiet_run_gets_no_plan_that_is_too_steep_and_no_rate_above_its_information() {
    let scenario = Scenario { noise: -4e-4, ..laboratory() };
    let cells = counted(&scenario, 4);
    let (run, budget) = analysed(&laboratory(), &cells, None).unwrap();
    assert!(budget.witness.as_ref().unwrap().plan().unwrap().noise >= 4e-4);
    let (setup, plan) = (setup_of(&laboratory()), budget.witness.as_ref().unwrap().plan().unwrap());
    // The two values of the list on either side of 4/√n.
    let is_listed = [23.0, 24.0].map(|index| {
        let channel = Channel { noise: 1e-7 * libm::exp2(index / 2.0), ..plan.channel() };
        let window = search::window(&setup, channel, 6.0);
        let price = Priced::new(&mut Cache::default(), &setup, channel, window, None).unwrap().price;
        let steep = Plan { noise: channel.noise, window, price, ..plan.clone() };
        List { setup: &setup, rounds: 1e8 }.confirm(&mut Cache::default(), &steep).is_ok()
    });
    assert_eq!(is_listed, [false, true]);
    let above = Budget { raw_rate: 1.01 * budget.mutual_information.unwrap(), ..budget };
    assert!(matches!(run.audit(&above), Err(DataError::RateAboveInformation { .. })));

    let longer = Scenario { noise: 0.0, block_size: Some(1e10), ..laboratory() };
    let plan = Calculator::default().rate(&longer, None).unwrap().witness;
    assert!(matches!(analysed(&laboratory(), &cells, plan.as_ref()), Err(DataError::ShortForPlan { .. })));
}

#[test]
fn another_shaping_is_refused_even_if_no_one_symbol_shows_it() {
    let stated = Scenario { constellation: qam(64, 0.07), alpha: 1.2, block_size: Some(1e6), ..laboratory() };
    let cells = counted(&Scenario { constellation: qam(64, 0.0693), ..stated.clone() }, 5);
    assert!(Run::new(&stated, &cells).is_ok(), "the test of each symbol must miss it");
    assert!(matches!(key(&stated, &cells), Err(DataError::MeanPhotons { .. })));

    // A tilt keeps the mean photon number.
    let tilt = |point: &Point| Point { weight: point.weight * (1.0 + 0.015 * point.re.signum()), ..*point };
    let tilted = Constellation::custom(&stated.constellation.points().iter().map(tilt).collect::<Vec<_>>()).unwrap();
    let cells = counted(&Scenario { constellation: tilted, ..stated.clone() }, 6);
    assert_eq!(key(&stated, &cells), Err(DataError::SymbolDistribution));
}

#[test]
fn a_sparse_table_is_charged_the_true_leak() {
    let scenario = Scenario { bins: 512, transmittance: 0.9, block_size: Some(3e5), ..laboratory() };
    let (cells, simulated) = (counted(&scenario, 7), Calculator::default().rate(&scenario, None).unwrap());
    let (run, budget) = analysed(&scenario, &cells, None).unwrap();
    let (statistics, plug_in) = (simulated.statistics.unwrap(), run.summary.statistics.entropy);
    let conditional = statistics.entropy - statistics.mutual_information;
    assert!(
        (run.summary.code_length - conditional).abs() < 0.01
            && plug_in - statistics.mutual_information < conditional - 0.1
    );
    assert!(budget.raw_rate < simulated.raw_rate + 3.0 * simulated.deviation.unwrap());

    let with_leak = |leak: f64| key(&Scenario { leak: Some(leak), ..scenario.clone() }, &cells);
    assert!(with_leak(conditional + 0.01).is_ok());
    assert!(matches!(with_leak(conditional - 0.05), Err(DataError::Other(Error::Setting { key: "leak", .. }))));
}

#[test]
fn uneven_bins_give_no_more_key_than_even_ones() {
    let scenario = Scenario { bins: 64, ..laboratory() };
    let with_widths = |ripple: f64| {
        let edge =
            |index: usize| scenario.grid().edge(index) + ripple * scenario.grid().width() * ((index % 2) as f64 - 0.5);
        let cells = counted_with(&scenario, 8, &edge);
        // A code that works at the same distance from this detector's own H(Y|X).
        let statistics = Run::new(&scenario, &cells).unwrap().statistics;
        let leak = statistics.entropy - 0.97 * statistics.mutual_information;
        analysed(&Scenario { leak: Some(leak), ..scenario.clone() }, &cells, None).unwrap()
    };
    let ((even, honest), (uneven, charged)) = (with_widths(0.0), with_widths(0.1));
    assert!(even.findings.is_empty() && matches!(uneven.findings[..], [Finding::UnevenBins { .. }]));
    let chance = 4.0 * honest.deviation.unwrap();
    assert!(charged.raw_rate < honest.raw_rate + chance);
    assert!(charged.raw_rate + uneven.summary.unevenness > honest.raw_rate + chance);
}

#[test]
fn honest_runs_of_any_size_are_never_refused_and_their_sums_verify() {
    let (mut random, mut keys) = (ChaCha8Rng::seed_from_u64(9), 0);
    for seed in 0..300 {
        let mut draw = |low: f64, high: f64| low * libm::pow(high / low, random.random());
        let scenario = Scenario {
            constellation: [link().constellation, lopsided(), qam(16, 0.2), qam(64, 0.07)][seed % 4].clone(),
            alpha: draw(0.2, 1.5),
            transmittance: [draw(0.3, 1.0), 1.0, draw(1e-8, 1.0)][seed % 3],
            noise: draw(1e-7, 0.1),
            range: draw(4.0, 15.0),
            bins: draw(6.0, 70.0) as usize,
            block_size: Some(libm::round(draw(1e3, 1e12))),
            ..behind(draw(0.3, 3.0).min(1.0), link())
        };
        let (run, budget) = analysed(&scenario, &counted(&scenario, seed as u64), None).unwrap();
        assert!(!run.findings.iter().any(Finding::is_warning), "{seed}: {:?}", run.findings);
        let stored = ScoredRun::from_summary(&scenario, run.summary, &[Calibration::EXACT]).unwrap();
        keys += usize::from(budget.raw_rate > 0.0);
        assert_eq!(Calculator::default().score(&stored, Calibration::EXACT, budget.witness.as_ref()), Ok(budget));
    }
    assert!(keys > 30, "{keys}");
}
