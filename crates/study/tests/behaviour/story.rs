//! The reason for no key, the bars and the axis tell one story.

use cvrate_formats::number::pretty;
use cvrate_study::query::{Query, Settings};
use cvrate_study::result::{Field, Step, TERM_DIGITS, Term, culprit, foremost_remark, waterfall};
use cvrate_study::{Engine, Report};

use crate::figures::sweep;
use crate::{field, raw_rate, report};

fn explained(query: &str) -> Report {
    Engine::default().explain(&Settings::of(&Query::parse(query).unwrap(), false).unwrap(), report(query))
}

fn bar(result: &Report, term: Term) -> Option<Step> {
    waterfall(result).into_iter().find(|step| step.term == term)
}

#[test]
fn the_finite_size_bar_is_all_that_the_block_costs() {
    for (finite, endless) in [
        ("n=1e10", "n=inf".to_owned()),
        ("proof=tight&n=1e9&alpha=opt", format!("proof=tight&alpha={}", field("proof=tight&n=1e9&alpha=opt", "alpha"))),
        ("proof=entropy&n=1e7&test=0.2&renyi=1e-3", "proof=entropy".to_owned()),
        ("proof=general&n=1e8&renyi=2e-5", "proof=general".to_owned()),
        ("proof=gaussian-finite&n=1e9", "proof=gaussian".to_owned()),
    ] {
        let step = bar(&explained(finite), Term::Block).unwrap();
        assert_eq!(step.label, "Finite size");
        assert!(
            (step.from - raw_rate(&endless)).abs() < 1e-12 && (step.to - raw_rate(finite)).abs() < 1e-12,
            "{finite}"
        );
    }
    assert_eq!(explained("n=inf"), report("n=inf"));
}

#[test]
fn the_reason_blames_the_right_bar_and_quotes_its_number() {
    for (query, term, words) in [
        ("n=1e10&loss=2.5", Term::Block, "the block is too short"),
        ("n=1e10&loss=2.75", Term::Block, "the block is too short"),
        ("n=1e10&loss=3.5", Term::Block, "the block is too short"),
        ("n=1e6&alpha=opt", Term::Block, "the block is too short"),
        ("proof=general&n=1e5&loss=0", Term::Block, "the block is too short"),
        ("proof=entropy&n=1e4", Term::Block, "the block is too short"),
        ("n=1e10&loss=10", Term::Eve, "even for an endless block, Eve's information"),
        ("loss=20", Term::Eve, "No key: Eve's information"),
        ("proof=gaussian&noise=0.2", Term::Eve, "No key: Eve's information"),
        ("modulation=64qam&va=5&km=1", Term::Converter, "No key. The range is too narrow"),
        ("range=6&loss=3", Term::Converter, "No key. The range is too narrow"),
        ("alpha=0.7&range=2&bins=64&proof=tight", Term::Converter, "No key. The range is too narrow"),
        ("bins=4&proof=general&n=1e10", Term::Converter, "No key. The bins are too coarse"),
    ] {
        let result = explained(query);
        let (reason, blamed, steps) = (result.text("reason").unwrap(), culprit(&result).unwrap(), waterfall(&result));
        assert!(blamed.term == term && reason.contains(words), "{query}: {reason}");
        assert!(reason.contains(&pretty(bar(&result, term).unwrap().cost(), TERM_DIGITS)), "{query}: {reason}");
        assert!((steps[steps.len() - 2].to - raw_rate(query)).abs() < 1e-12, "{query}: the bars do not add up");
    }
}

#[test]
fn a_result_that_is_not_explained_blames_no_term_that_the_block_or_the_range_has_swollen() {
    for query in ["n=1e10&loss=2.75", "n=1e10&loss=3.5", "modulation=64qam&va=5&km=1"] {
        let result = report(query);
        let reason = result.text("reason").unwrap();
        assert!(!reason.contains("Eve") && !reason.contains("cutoff"), "{query}: {reason}");
        assert!(reason.contains(&pretty(-raw_rate(query), TERM_DIGITS)), "{query}: {reason}");
    }
}

#[test]
fn the_axis_draws_the_bar() {
    let drawn = sweep("n=1e10&y=finite_size_cost&from=2.5&to=3.5&steps=2");
    for (step, loss) in [2.5, 3.5].into_iter().enumerate() {
        let own = bar(&explained(&format!("n=1e10&loss={loss}")), Term::Block).unwrap();
        assert!((drawn.number(0, step, Field::FiniteSizeCost).unwrap() - own.cost()).abs() < 1e-15);
        assert_eq!(own.label, Field::FiniteSizeCost.info().label);
    }
}

#[test]
fn a_converter_that_costs_half_of_the_key_is_named_first_with_what_mends_it() {
    for (query, change) in [("range=6", "range=8 and bins=64"), ("bits=3 proof=tight loss=0 n=1e11", "bits=6")] {
        let result = explained(query);
        let advice = foremost_remark(&result).unwrap();
        assert!(field(query, "rate") > 0.0 && result.text("note").unwrap().starts_with(&advice), "{query}");
        let rest = query.split_once(' ').map_or("", |(_, rest)| rest);
        let rate = pretty(raw_rate(&format!("{} {rest}", change.replace(" and ", " "))), TERM_DIGITS);
        assert!(advice.contains(&format!("With {change}, the rate would be {rate} ")), "{advice}");
    }
    for query in ["", "n=1e10", "proof=tight&range=6", "proof=entropy&range=6", "proof=ideal&range=2"] {
        assert_eq!(foremost_remark(&explained(query)), None, "{query}");
    }
}
