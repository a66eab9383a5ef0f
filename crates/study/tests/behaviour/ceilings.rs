//! The rate under the entangling cloner, which no bound may pass.

use cvrate_study::Engine;
use proptest::prelude::{Strategy, prop, prop_assert, proptest};

use crate::{assert_refused, field, fixture, measure, raw_rate, report, seeded};

/// A link with one of these `alphabets`, quiet enough that most have key.
fn link(alphabets: &[&'static str]) -> impl Strategy<Value = String> {
    let detectors = vec!["", "det_eff=0.95&det_noise=0.001", "detector=trusted&det_eff=0.7&det_noise=0.05"];
    let choices = (prop::sample::select(alphabets.to_vec()), prop::sample::select(detectors));
    (choices, 0.2..0.7, 0.0..3.0, 0.0..0.002, 5.5..7.0, 7..16).prop_map(
        |((alphabet, detector), alpha, loss, noise, range, half)| {
            let bins = 2 * half;
            format!(
                "{alphabet}&{detector}&alpha={alpha:.3}&loss={loss:.2}&noise={noise:.4}&range={range:.1}&bins={bins}"
            )
        },
    )
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn no_bound_of_the_papers_protocol_passes_its_ceiling(
        link in link(&["modulation=bpsk", "modulation=qpsk", "modulation=5psk", "modulation=16qam&shaping=0.2"])
    ) {
        let ceiling = raw_rate(&format!("{link}&proof=ceiling"));
        for proof in ["paper", "tight", "general"].into_iter().skip(link.contains("trusted").into()) {
            let rate = raw_rate(&format!("{link}&proof={proof}"));
            prop_assert!(rate <= ceiling, "{proof}: {rate} for {ceiling}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn the_entropy_proof_stays_below_its_ceiling(link in link(&["modulation=qpsk"]), levels in 1..5) {
        let [rate, ceiling] =
            ["entropy", "ceiling-entropy"].map(|proof| field(&format!("{link}&levels={levels}&proof={proof}"), "rate"));
        prop_assert!(rate <= ceiling, "{rate} for {ceiling}");
    }
}

/// These links leave a bound so little room that a small excess of key would show.
#[test]
fn the_closest_bounds_come_within_a_few_per_cent() {
    let qam = "modulation=64qam&shaping=0.15&alpha=0.6&km=10&xi_in=0.002&range=8&bins=48";
    let qpsk = "alpha=0.35&km=20&xi_in=0.005&beta=0.95";
    for (link, proof, ceiling) in
        [(qam, "tight", "ceiling"), (qam, "general", "ceiling"), (qpsk, "entropy", "ceiling-entropy")]
    {
        let share = raw_rate(&format!("{link}&proof={proof}")) / raw_rate(&format!("{link}&proof={ceiling}"));
        assert!((0.95..1.0).contains(&share), "{proof}: {share}");
    }
}

/// With no noise and a nearly Gaussian signal, the cloner is all but the best attack.
#[test]
fn without_noise_the_general_proof_all_but_meets_the_ceiling() {
    let link = "modulation=256qam&shaping=0.035&alpha=0.55&noise=0&range=9&bins=1024&detector=trusted&det_eff=0.6";
    let room = raw_rate(&format!("{link}&proof=ceiling")) - raw_rate(&format!("{link}&proof=general"));
    assert!((0.0..1e-5).contains(&room), "{room}");
}

#[test]
fn a_perfect_channel_leaves_eve_nothing() {
    for proof in ["ceiling", "ceiling-entropy"] {
        assert!(field(&format!("proof={proof}&loss=0&noise=0"), "holevo") < 1e-12, "{proof}");
    }
}

#[test]
fn a_ceiling_says_that_it_is_no_key_and_takes_no_data() {
    for proof in ["proof=ceiling", "proof=ceiling-entropy"] {
        let result = report(proof);
        assert_eq!((result.text("kind"), result.text("attacks")), (Some("reference"), None));
        assert!(result.text("note").unwrap().contains("a ceiling, not a key rate"));
        assert!(measure(proof, &[("run.csv", fixture("frozen/counts-1.csv").as_bytes())]).is_err());
    }
    assert_refused(Engine::default().rate("proof=ceiling&noise=10"), &["too large for a ceiling"]);
}

/// The manual explains the lead over Lin et al. by this.
#[test]
fn announcing_magnitudes_raises_the_ceiling_as_much_as_the_bound() {
    let rate = |keys: &str| raw_rate(&format!("alpha=0.35&km=20&xi_in=0.005&beta=0.95&{keys}"));
    let (lin, ceiling) = (rate("proof=lin"), rate("proof=ceiling-entropy&levels=1"));
    assert!(lin < ceiling && (rate("proof=entropy&levels=1") / lin - 1.0).abs() < 0.005);
    for gain in [rate("proof=entropy") / lin, rate("proof=ceiling-entropy") / ceiling] {
        assert!((1.44..1.46).contains(&gain), "{gain}");
    }
}
