//! Every public item of the two libraries as released, with its exact type and traits. A change
//! that would break a caller stops this from compiling. Add to it; never change what is here.

use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::panic::{RefUnwindSafe, UnwindSafe};

use cvrate_core::{
    Bound, Budget, Calculator, Cell, ConfidenceLimits, Constellation, Error, Point, Proof, Run, Scenario, Shaping,
    Solver, Statistics, Witness, limits,
};
use cvrate_study::{Engine, Report};
use serde::Serialize;
use serde::de::DeserializeOwned;

type Core<T> = Result<T, Error>;
type Study<T> = Result<T, cvrate_study::Error>;

macro_rules! implement {
    ($bounds:tt: $($kind:ty),+) => { $(implement!(@one $bounds $kind);)+ };
    (@one [$($bounds:tt)+] $kind:ty) => { const _: () = { const fn check<T: $($bounds)+>() {} check::<$kind>() }; };
}

implement!([Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static]: Bound, Budget, Calculator, Cell, ConfidenceLimits,
    Constellation, Error, Point, Proof, Run, Scenario, Shaping, Solver, Statistics, Witness, Engine, Report, cvrate_study::Error);
implement!([Clone + Debug + PartialEq]: Budget, Constellation, Error, Run, Scenario, Witness, Report, cvrate_study::Error);
implement!([Copy + Debug + PartialEq]: Cell, ConfidenceLimits, Point, Shaping, Statistics);
implement!([Copy + Debug + Eq]: Bound, Proof, Solver);
implement!([Default]: Budget, Calculator, Constellation, Scenario, Solver, Statistics, Witness, Engine, Report);
implement!([Serialize + DeserializeOwned]: Statistics, Witness, Report, cvrate_study::Error);
implement!([std::error::Error]: Error, cvrate_study::Error);
implement!([From<Error>]: cvrate_study::Error);

const _: fn(Solver) -> Calculator = Calculator::with_solver;
const _: fn(&mut Calculator, &Scenario, Option<&Statistics>) -> Core<Budget> = Calculator::rate;
const _: fn(&mut Calculator, &Scenario, Option<&Statistics>, &Witness) -> Core<Budget> = Calculator::verify;
const _: fn(&Budget) -> f64 = Budget::rate;
const _: fn(usize) -> Core<Constellation> = Constellation::psk;
const _: fn(usize, Shaping) -> Core<Constellation> = Constellation::qam;
const _: fn(&[Point]) -> Core<Constellation> = Constellation::custom;
const _: fn(&Constellation) -> &[Point] = Constellation::points;
const _: fn(&Scenario, &[Cell]) -> Core<Run> = Run::new;
const _: fn(&Scenario) -> Core<()> = Scenario::validate;
const _: fn(&mut Engine, &str) -> Study<Report> = Engine::rate;
const _: fn(&mut Engine, &str) -> Study<String> = Engine::certify;
const _: fn(&mut Engine, &[u8]) -> Study<Report> = Engine::verify;
const _: fn(&Report, &str) -> Option<f64> = Report::number;
const _: for<'a> fn(&'a Report, &str) -> Option<&'a str> = Report::text;
const _: fn(&cvrate_study::Error) -> Option<&str> = cvrate_study::Error::key;

macro_rules! fields {
    ($owner:ty: $($($name:ident)+: $kind:ty),+) => { $($(const _: fn($owner) -> $kind = |owner| owner.$name;)+)+ };
}

fields!(Budget: raw_rate: f64, cutoff: Option<usize>, statistics: Option<Statistics>, limits: Option<ConfidenceLimits>,
    mutual_information reconciled holevo cutoff_penalty finite_size_penalty gamma_b gamma_ab epsilon gap: Option<f64>,
    bound: Option<Bound>, witness: Option<Witness>);
fields!(Budget: deviation renyi test_fraction: Option<f64>);
fields!(ConfidenceLimits: v_max c_min p0_max: f64);
fields!(Run: statistics: Statistics, transmittance noise: f64, notes: Vec<String>);
fields!(Run: warnings: Vec<String>);
fields!(Statistics: rounds: Option<f64>, v c p0 v_variance c_variance entropy mutual_information: f64);
fields!(Scenario: proof: Proof, constellation: Constellation, bins: usize, trusted_detector: bool, bound: Bound,
    alpha transmittance noise reconciliation_efficiency range detector_efficiency electronic_noise: f64,
    eps_smoothing eps_hashing eps_estimation eps_correctness: f64, block_size leak: Option<f64>, dimension: Option<usize>);
fields!(Scenario: eps_entropy cut: f64, renyi test_fraction: Option<f64>, levels: usize);

// Callers build these, so they can gain no field.
const _: Point = Point { re: 0.0_f64, im: 0.0_f64, weight: 1.0_f64 };
const _: Cell = Cell { symbol: 0_usize, bins: [0_usize; 2], count: 1.0_f64 };
const _: [fn(String) -> Error; 3] = [Error::Impossible, Error::Data, Error::Rejected];
const _: [Error; 2] = [Error::Numerical(""), Error::Setting { key: "", cause: String::new() }];
const _: [Shaping; 2] = [Shaping::Binomial, Shaping::MaxwellBoltzmann(0.0_f64)];

#[test]
fn variants_keep_their_numbers() {
    let proofs = [Proof::Paper, Proof::PaperInfinite, Proof::Tight, Proof::Ideal, Proof::Gaussian, Proof::Plob];
    assert_eq!(proofs.map(|proof| proof as u8), [0, 1, 2, 3, 4, 5]);
    let later = [Proof::Entropy, Proof::Lin, Proof::GaussianHomodyne, Proof::GaussianFinite, Proof::GaussianGeneral];
    assert_eq!(later.map(|proof| proof as u8), [6, 7, 8, 9, 10]);
    assert_eq!(Solver::Structured as u8, 0);
    assert_eq!([Bound::Auto, Bound::Sdp, Bound::Moments].map(|bound| bound as u8), [0, 1, 2]);
    assert_eq!(Solver::default(), Solver::Structured);
}

#[test]
fn limits_only_widen() {
    let released: [(RangeInclusive<f64>, [f64; 2]); 15] = [
        (limits::ALPHA, [0.01, 5.0]),
        (limits::TRANSMITTANCE, [1e-8, 1.0]),
        (limits::NOISE, [0.0, 10.0]),
        (limits::EFFICIENCY, [f64::MIN_POSITIVE, 1.0]),
        (limits::RANGE, [2.0, 20.0]),
        (limits::BINS, [2.0, 4096.0]),
        (limits::BLOCK_SIZE, [1e3, 1e20]),
        (limits::EPSILON, [1e-40, 0.01]),
        (limits::SHAPING, [0.0, 1.0]),
        (limits::DIMENSION, [5.0, 500.0]),
        (limits::LEAK, [0.0, 64.0]),
        (limits::RENYI, [1e-8, 1.0]),
        (limits::TEST, [0.001, 0.9]),
        (limits::LEVELS, [1.0, 8.0]),
        (limits::CUT, [0.0, 3.0]),
    ];
    for (allowed, ends) in released {
        assert!(ends.iter().all(|end| allowed.contains(end)), "{allowed:?}");
    }
}

#[test]
fn a_stored_witness_keeps_its_form() {
    let certificate: serde_json::Value =
        serde_json::from_str(include_str!("../../../tests/frozen/certificate-1.json")).unwrap();
    let witness: Witness = serde_json::from_value(certificate["duals"].clone()).unwrap();
    assert_eq!(serde_json::to_value(witness).unwrap(), certificate["duals"]);
    assert_eq!(serde_json::to_string(&Witness::default()).unwrap(), "[]");
}
