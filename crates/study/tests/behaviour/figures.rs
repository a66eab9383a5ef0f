//! From a query to curves, a table and a chart.

use cvrate_chart::Chart;
use cvrate_study::figure::{Figure, Sweep};
use cvrate_study::query::Query;
use cvrate_study::schedule::Reply;
use cvrate_study::{Engine, Error};

pub fn figure(query: &str) -> Figure {
    Figure::of(&Query::parse(query).unwrap()).unwrap()
}

pub fn sweep(query: &str) -> Sweep {
    let (figure, mut engine) = (figure(query), Engine::default());
    let outcome = |point| Some(figure.job(point).run(&mut engine).and_then(Reply::into_report));
    let outcomes = figure.points().map(outcome).collect();
    let mut sweep = Sweep { outcomes, ..Sweep::new(figure) };
    sweep.endings = sweep.brackets().into_iter().map(|bracket| engine.trace(bracket)).collect();
    sweep
}

#[test]
fn lists_multiply_and_curves_that_cannot_differ_are_drawn_once() {
    let labels: Vec<String> = figure("?").curves.into_iter().map(|curve| curve.label).collect();
    assert_eq!(labels, ["paper, n = 10¹⁰", "paper, n = 10¹¹", "paper, n = 10¹²", "ideal detector"]);
    assert_eq!(figure("proof=paper,tight,plob&range=6,7&alpha=0.4,0.5").curves.len(), 9);
}

#[test]
fn block_sizes_bins_and_epsilons_step_in_ratios() {
    assert_eq!(figure("x=n&from=1e8&to=1e10&steps=3").xs, [1e8, 1e9, 1e10]);
    assert_eq!(figure("x=bins&from=2&to=8&steps=50").xs, [2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0]);
    assert_eq!(figure("x=eps&from=1e-4&to=1e-12&steps=3&n=1e10").xs, [1e-4, 1e-8, 1e-12]);
    assert_eq!(figure("x=alpha&from=0.1&to=0.5&steps=3").xs, [0.1, 0.3, 0.5]);
}

#[test]
fn the_noise_that_is_given_is_the_one_held_fixed() {
    let noise_at_10_db = |query| figure(query).point(0, 10.0).scenario().unwrap().noise;
    assert!((noise_at_10_db("xi_in=0.02") - 0.001).abs() < 1e-15);
    assert_eq!(noise_at_10_db("xi_out=0.02"), 0.01);
}

#[test]
fn a_point_that_fails_leaves_a_marked_gap_and_spoils_no_other() {
    let sweep = sweep("proof=plob,paper&steps=3");
    let failed: Vec<bool> = sweep.outcomes.iter().flatten().map(Result::is_err).collect();
    assert_eq!(failed, [true, false, false, false, false, false]);
    assert!(sweep.csv(None).lines().nth(1).unwrap().contains("infinite at 0 dB"));
    assert!(Chart::for_print(&sweep, &[]).svg("").unwrap().contains("failed"));
}

#[test]
fn our_own_proof_is_labelled_in_the_chart_and_the_table() {
    let sweep = sweep("proof=tight&steps=2");
    assert!(Chart::for_print(&sweep, &[]).svg("").unwrap().contains("not peer reviewed"));
    let several = Chart::for_print(&self::sweep("proof=tight&bins=16,32&steps=2"), &[]).svg("").unwrap();
    assert!(several.contains("tight, 32 bins *") && several.contains("not peer reviewed"));
    assert_eq!(sweep.csv(None).matches("not peer reviewed").count(), 2);
}

#[test]
fn markup_and_formulas_stay_text() {
    let mut sweep = sweep("proof=ideal&steps=2");
    sweep.outcomes[0] = Some(Err(Error::front_end("=1+1")));
    assert!(sweep.csv(Some("@SUM(1)")).lines().nth(1).unwrap().ends_with(",'=1+1,'@SUM(1)"));
    sweep.figure.curves[0].label = "<script>".into();
    let svg = Chart::for_print(&sweep, &[]).svg("?a=</desc><script>&b").unwrap();
    assert!(!svg.contains("<script") && svg.matches("&lt;script&gt;").count() == 2);
}
