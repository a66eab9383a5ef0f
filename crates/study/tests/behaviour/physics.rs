//! What must hold whatever the reference values say.

use cvrate_study::Engine;
use cvrate_study::query::{Query, Settings};
use nalgebra::{Complex, DMatrix};
use proptest::prelude::{Strategy, prop, prop_assert, proptest};

use crate::{assert_refused, raw_rate, report, seeded};

/// β·I(X;Y) − χ(Y;E) when Eve keeps the lost light, from Gram matrices and with no program.
fn beam_splitter_rate(query: &str) -> f64 {
    let scenario = Settings::of(&Query::parse(query).unwrap(), false).unwrap().scenario().unwrap();
    let points = scenario.constellation.points();
    let sent: Vec<Complex<f64>> =
        points.iter().map(|point| Complex::new(point.re, point.im) * scenario.alpha).collect();
    let entropy = |values: &[f64]| values.iter().filter(|p| **p > 1e-300).map(|p| -p * p.log2()).sum::<f64>();
    let eve_entropy = |weights: &[f64]| {
        let gram = DMatrix::from_fn(sent.len(), sent.len(), |x, y| {
            let exponent = sent[x].conj() * sent[y] - f64::midpoint(sent[x].norm_sqr(), sent[y].norm_sqr());
            (exponent * (1.0 - scenario.transmittance)).exp() * (weights[x] * weights[y]).sqrt()
        });
        entropy(gram.symmetric_eigenvalues().as_slice())
    };
    let in_bin = |amplitude: f64, bin: usize| {
        let edge = |index: usize| scenario.range * (2.0 * index as f64 / scenario.bins as f64 - 1.0);
        let below = |index| libm::erf(edge(index) / 2_f64.sqrt() - scenario.transmittance.sqrt() * amplitude) / 2.0;
        below(bin + 1) - below(bin)
    };

    let prior: Vec<f64> = points.iter().map(|point| point.weight).collect();
    let joint = |cell: usize| -> Vec<f64> {
        let chance = |z: &Complex<f64>| in_bin(z.re, cell / scenario.bins) * in_bin(z.im, cell % scenario.bins);
        sent.iter().zip(&prior).map(|(z, weight)| weight * chance(z)).collect()
    };
    let mut outcomes: Vec<Vec<f64>> = (0..scenario.bins.pow(2)).map(joint).collect();
    outcomes.push(
        (0..sent.len()).map(|x| (prior[x] - outcomes.iter().map(|cell| cell[x]).sum::<f64>()).max(0.0)).collect(),
    );

    let (mut information, mut holevo) = (entropy(&prior), eve_entropy(&prior));
    for (outcome, chance) in
        outcomes.iter().map(|outcome| (outcome, outcome.iter().sum::<f64>())).filter(|(_, chance)| *chance > 1e-18)
    {
        let posterior: Vec<f64> = outcome.iter().map(|joint| joint / chance).collect();
        information -= chance * entropy(&posterior);
        holevo -= chance * eve_entropy(&posterior);
    }
    scenario.reconciliation_efficiency * information - holevo
}

/// Small enough for the full program, and mostly with key.
fn link() -> impl Strategy<Value = String> {
    let alphabets = vec![
        "modulation=bpsk",
        "modulation=qpsk",
        "modulation=3psk",
        "modulation=8psk",
        "modulation=16qam&shaping=0.08",
        "points=0:0:2~1:0:1~0:1:1~-1:0:1~0:-1:1",
        "points=1:0.2:2~-0.4:1:1~-0.7:-0.9:1.5",
    ];
    (prop::sample::select(alphabets), 0.15..0.8, 0.0..4.0, 4.5..7.5, 5..24).prop_map(
        |(alphabet, alpha, loss, range, bins)| {
            format!("{alphabet}&alpha={alpha:.3}&loss={:.3}&range={range:.2}&bins={bins}", loss + 0.01)
        },
    )
}

fn proof() -> impl Strategy<Value = &'static str> {
    prop::sample::select(vec!["paper", "tight"])
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn no_rate_beats_the_beam_splitter_attack_or_plob(link in link(), proof in proof(), sdp: bool) {
        let query = format!("{link}&noise=0&beta=1&bound={}", if sdp { "sdp" } else { "moments" });
        let (rate, attack) = (raw_rate(&format!("{query}&proof={proof}")), beam_splitter_rate(&query));
        prop_assert!(rate <= attack, "{rate} for {attack}");
        let plob = raw_rate(&format!("{query}&proof=plob"));
        for other in [proof, "ideal", "gaussian"] {
            prop_assert!(raw_rate(&format!("{query}&proof={other}")) <= plob, "{other}");
        }
    }

    #[test]
    fn moments_never_beats_the_full_program(link in link(), proof in proof(), noise in 0.0..0.01) {
        let [moments, sdp] = ["moments", "sdp"].map(|bound| raw_rate(&format!("{link}&proof={proof}&noise={noise}&bound={bound}")));
        prop_assert!(moments <= sdp + 1e-7, "{moments} for {sdp}");
    }

    #[test]
    fn trusting_the_detector_raises_the_rate(link in link(), efficiency in 0.5..0.99, noise in 0.0..0.05) {
        for proof in ["tight", "ideal", "gaussian", "gaussian-homodyne"] {
            let query = format!("{link}&proof={proof}&det_eff={efficiency}&det_noise={noise}");
            let [trusted, untrusted] = ["trusted", "untrusted"].map(|trust| raw_rate(&format!("{query}&detector={trust}")));
            prop_assert!(trusted > untrusted, "{proof}: {trusted} for {untrusted}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn an_optimum_is_never_below_a_grid_search(loss in 0.2..7.0, proof in proof(), n in 9..14, free in 0..4) {
        let grid = |key: &str, values: &[f64]| values.iter().map(|value| format!("{key}={value}")).collect::<Vec<_>>();
        let alphas = grid("alpha", &[0.05, 0.1, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5, 0.6, 0.8, 1.2]);
        let ranges = grid("range", &[4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0, 8.0, 10.0]);
        let shapings = grid("modulation=16qam&bins=64&shaping", &[0.0, 0.02, 0.05, 0.1, 0.2, 0.5]);
        let product = |left: &[String]| left.iter().flat_map(|a| alphas.iter().map(move |b| format!("{a}&{b}"))).collect();
        let (optimised, candidates): (_, Vec<String>) = match free {
            0 => ("alpha=opt", alphas.clone()),
            1 => ("range=opt", ranges),
            2 => ("alpha=opt&range=opt", product(&ranges)),
            _ => ("modulation=16qam&bins=64&shaping=opt&alpha=opt", product(&shapings)),
        };
        let base = format!("proof={proof}&loss={loss}&n=1e{n}");
        let best = raw_rate(&format!("{base}&{optimised}"));
        for candidate in candidates {
            let rate = raw_rate(&format!("{base}&{candidate}"));
            prop_assert!(best >= rate - 1e-7, "{best} is below {rate} at {candidate}");
        }
    }
}

#[test]
fn a_wide_and_fine_detector_approaches_the_ideal_one() {
    for loss in [1, 2, 4] {
        let ideal = raw_rate(&format!("proof=ideal&loss={loss}"));
        let shortfalls = [(6, 8), (7, 32), (9, 256), (10, 2048)]
            .map(|(range, bins)| ideal - raw_rate(&format!("loss={loss}&range={range}&bins={bins}")));
        assert!(shortfalls.is_sorted_by(|coarse, fine| coarse > fine), "{shortfalls:?}");
        assert!(shortfalls[3].abs() < 1e-4, "{shortfalls:?}");
    }
}

#[test]
fn a_huge_block_meets_the_asymptotic_rate() {
    for proof in ["paper", "tight"] {
        let shortfall = raw_rate(&format!("proof={proof}")) - raw_rate(&format!("proof={proof}&n=1e20"));
        assert!((-1e-7..1e-6).contains(&shortfall), "{proof}: {shortfall}");
    }
}

#[test]
fn a_vanishing_amplitude_does_not_win_where_there_is_key() {
    let best = report("alpha=opt&loss=5.5&n=1e12");
    assert!(best.number("rate") > Some(0.0) && best.number("alpha") > Some(0.15), "{best:?}");
    let typed_back = format!("alpha={}&loss=5.5&n=1e12", best.number("alpha").unwrap());
    assert_eq!(report(&typed_back).number("rate"), best.number("rate"));
}

#[test]
fn the_largest_constellation_comes_close_to_gaussian_modulation_from_below() {
    let link = "alpha=1.2&loss=3&range=12&bins=1024";
    let gaussian = raw_rate(&format!("{link}&proof=gaussian"));
    for proof in ["ideal", "tight", "paper"] {
        let shortfall = gaussian - raw_rate(&format!("{link}&proof={proof}&modulation=1024qam&shaping=binomial"));
        assert!((0.0..0.01 * gaussian).contains(&shortfall), "{proof}: {shortfall}");
    }
}

#[test]
fn a_rate_does_not_depend_on_what_was_computed_before() {
    let queries = ["loss=5", "loss=0&proof=tight", "range=6.9", "proof=tight&n=1e9", "modulation=64qam", "loss=1"];
    let mut engine = Engine::default();
    for query in queries.iter().chain(queries.iter().rev()) {
        assert_eq!(engine.rate(query).unwrap(), report(query));
    }
}

#[test]
fn settings_that_a_proof_does_not_cover_say_what_to_choose() {
    let mut engine = Engine::default();
    assert_refused(engine.rate("detector=trusted&det_eff=0.8"), &["detector", "proof=tight"]);
    assert_refused(engine.rate("modulation=64qam&bound=sdp"), &["bound", "moments"]);
    assert_refused(engine.rate("proof=paper-infinite&dim=20"), &["dim", "50 to 500"]);
}

#[test]
fn no_key_is_a_result_with_the_term_that_ate_it() {
    for (query, term) in [
        ("loss=10", "Eve's information"),
        ("range=6&loss=3", "a range this narrow"),
        ("proof=tight&n=1e7", "a block of this size"),
        ("alpha=5&range=2", "outside"),
    ] {
        let result = report(query);
        assert_eq!(result.number("rate"), Some(0.0), "{query}");
        assert!(result.text("reason").unwrap().contains(term), "{query}: {result:?}");
    }
}
