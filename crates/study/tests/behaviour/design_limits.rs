//! Each limit gives key, and a step past it gives none.

use cvrate_study::Engine;
use cvrate_study::query::{Query, Settings};
use cvrate_study::search::{Answer, Question};

use crate::field;

fn answer(question: Question, query: &str) -> Answer {
    Engine::default().answer(question, &Settings::of(&Query::parse(query).unwrap(), false).unwrap()).unwrap()
}

#[test]
fn limits_are_the_edge_of_the_key() {
    let edges = [
        (Question::Loss, "max_loss", "loss", 1.002),
        (Question::Noise, "max_noise", "noise", 1.002),
        (Question::Block, "min_n", "n", 0.998),
    ];
    for base in ["proof=paper", "proof=tight&modulation=16qam&bins=64"] {
        for (question, name, key, past) in edges {
            let limit = answer(question, base).fields.number(name).unwrap();
            let [at, beyond] = [limit, limit * past].map(|value| field(&format!("{base}&{key}={value}"), "rate"));
            assert!(at > 0.0 && beyond == 0.0, "{base}: {name} {limit} gives {at} and then {beyond}");
        }
    }
}

#[test]
fn the_tight_proof_needs_about_a_hundred_times_fewer_signals() {
    let smallest = |query| answer(Question::Block, query).fields.number("min_n").unwrap();
    assert!((2e9..3e9).contains(&smallest("proof=paper")));
    assert!((2e7..4e7).contains(&smallest("proof=tight")));
}

#[test]
fn one_bit_fewer_keeps_less_than_95_percent() {
    let bins = answer(Question::Bits, "loss=2").fields.number("min_bins").unwrap();
    let rate = |bins: f64| field(&format!("loss=2&bins={bins}"), "rate");
    let best = (1..=12).map(|bits| rate(2_f64.powi(bits))).fold(0.0, f64::max);
    let share = |bins| rate(bins) / best;
    assert!(share(bins) >= 0.95 && share(bins / 2.0) < 0.95);
}

#[test]
fn a_question_without_an_answer_says_so() {
    assert!(answer(Question::Block, "loss=30").text.contains("none gives key"));
    assert!(answer(Question::Bits, "proof=ideal").text.contains("does not apply"));
}
