//! "Design a link" gives checked rates, chooses its blanks well, and words its answer truly.

use cvrate_core::Proof;
use cvrate_study::Engine;
use cvrate_study::design::{Design, Offer};
use cvrate_study::error::Cause;
use cvrate_study::figure::Figure;
use cvrate_study::query::{Key, Query};
use cvrate_study::result::Field;
use cvrate_study::schedule::{DesignSchedule, Schedule};

use crate::{field, fixture, report};

/// A link of shaped 64-QAM, without its distance.
const QAM: &str = "modulation=64qam xi_in=0.02 det_eff=0.6 detector=trusted clock=100MBd beta=0.95";

fn designed(query: &str) -> DesignSchedule {
    let (mut schedule, mut engine) =
        (DesignSchedule::new(Design::of(&Query::parse(query).unwrap()).unwrap()), Engine::default());
    while let Some((ticket, job)) = schedule.next_job() {
        schedule.finish(ticket, job.run(&mut engine));
    }
    assert!(schedule.is_done() && !schedule.is_provisional());
    schedule
}

fn sentence(schedule: &DesignSchedule) -> String {
    let best = schedule.best().unwrap();
    best.found().unwrap().sentence(best.found_shortest())
}

#[test]
fn the_example_is_answered_in_one_sentence_that_plain_results_confirm() {
    let schedule = designed(Design::EXAMPLE);
    let tried: Vec<Proof> = schedule.rows().iter().filter(|row| row.refusal.is_none()).map(|row| row.proof).collect();
    assert_eq!(tried, [Proof::General, Proof::Tight]);
    for offer in schedule.rows().iter().filter_map(|row| row.found()) {
        assert_eq!(offer.rate(), field(&offer.settings.to_string(), "rate"));
    }
    let best = schedule.best().unwrap();
    let (offer, shortest) = (best.found().unwrap(), best.found_shortest().unwrap());
    let searched = field(&format!("{QAM} km=25 va=5 bits=12 seconds=100 proof=general shaping=opt range=opt"), "rate");
    assert!(offer.rate() > 0.999 * searched, "rounding the chosen values costs next to nothing");

    let seconds = shortest.fields.get(Field::MinSeconds).unwrap();
    let rate = |seconds: f64| field(&offer.settings.with_number(Key::Seconds, seconds).to_string(), "rate");
    assert!(rate(1.001 * seconds) > 0.0 && rate(0.99 * seconds) == 0.0);
    let (speed, time) = (offer.speed().unwrap(), Offer::shortest_time(shortest).unwrap());
    assert_eq!(speed, format!("{:.1} Mbit/s", 100.0 * offer.rate()));
    assert_eq!(sentence(&schedule), format!("{speed} against general attacks, in blocks of 100 s; key from {time}."));
}

#[test]
fn released_designs_give_the_same_answers() {
    for line in fixture("frozen/designs.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let schedule = designed(case["link"].as_str().unwrap());
        assert_eq!(case["speed"], schedule.best().unwrap().found().unwrap().speed().unwrap());
    }
}

#[test]
fn its_figure_passes_through_each_offer() {
    let schedule = designed(Design::EXAMPLE);
    let figure = Figure::of(&Query::parse(&schedule.figure().unwrap().link()).unwrap()).unwrap();
    assert_eq!((figure.x, figure.y, figure.marked), (Key::Km, Field::BitsPerSecond, Some(25.0)));
    let drawn: Vec<f64> = (0..2).map(|curve| field(&figure.point(curve, 25.0).to_string(), "rate")).collect();
    assert_eq!(drawn, schedule.rows().iter().filter_map(|row| row.found()).map(Offer::rate).collect::<Vec<_>>());
}

#[test]
fn each_proof_comes_close_to_its_own_full_search() {
    let link = "modulation=qpsk km=5 xi_in=0.005 clock=1e9 seconds=1000 bits=6";
    for row in designed(&format!("view=design {link}")).rows() {
        let range = if row.proof == Proof::Entropy { "7" } else { "opt" };
        let searched = report(&format!("{link} va=opt range={range} proof={}", row.proof.info().word));
        let (found, best) = (row.found().unwrap().rate(), searched.get(Field::Rate).unwrap());
        assert!(best > 0.0 && found > 0.97 * best, "{:?}: {found} against {best}", row.proof);
    }
}

#[test]
fn a_block_that_is_too_short_still_gets_a_source_that_a_longer_one_can_use() {
    let schedule = designed(&format!("view=design {QAM} km=25 seconds=0.0001"));
    assert!(sentence(&schedule).starts_with("No key in blocks of 100 µs; key from "), "{}", sentence(&schedule));
    let offer = schedule.best().unwrap().found().unwrap();
    assert!(offer.settings.converted(Key::Va) > Some(1.0));
    assert!(offer.report.get_text(Field::Reason).unwrap().contains("the block is too short"));
    let hopeless = designed("view=design modulation=64qam km=25 xi_in=0.5 clock=1e8 detector=trusted det_eff=0.6");
    assert_eq!(sentence(&hopeless), "No key in blocks of 100 s, nor in longer ones.");
}

#[test]
fn what_a_design_cannot_choose_or_use_is_refused() {
    let errors = Design::of(&Query::parse("view=design loss=3 proof=tight steps=3").unwrap()).unwrap_err();
    let keys: Vec<_> = errors.iter().filter_map(cvrate_study::Error::blamed).collect();
    assert_eq!(keys, [Key::Proof, Key::Steps, Key::XiIn, Key::Clock]);
    assert_cause!(Engine::default().rate(Design::EXAMPLE), Cause::DesignAsFigure, "Open as a figure");
}
