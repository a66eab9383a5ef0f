//! Seeded settings from the whole allowed range. `cargo xtask edges` runs 38,000 of them.

use std::collections::BTreeMap;
use std::time::Instant;

use cvrate_study::{Engine, Report};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

struct Draw(ChaCha8Rng);

impl Draw {
    fn one_of(&mut self, words: &[&str]) -> String {
        (*words.choose(&mut self.0).unwrap()).into()
    }

    /// Even in the logarithm from `low` to `high`; a third of the time one of `corners`.
    fn number(&mut self, low: f64, high: f64, corners: &[&str]) -> String {
        if !corners.is_empty() && self.0.random_ratio(1, 3) {
            return self.one_of(corners);
        }
        format!("{:.3e}", self.0.random_range(low.ln()..high.ln()).exp())
    }

    fn bins(&mut self, low: f64, high: f64, corners: &[&str]) -> f64 {
        self.number(low, high, corners).parse::<f64>().unwrap().round()
    }

    fn alphabet(&mut self) -> String {
        match self.0.random_range(0..10) {
            0..4 => format!("modulation={}", self.one_of(&["qpsk", "qpsk", "bpsk", "3psk"])),
            4 | 5 => format!("modulation={}psk", self.0.random_range(5..=64)),
            6..9 => {
                let size = self.one_of(&["16", "32", "64", "256", "1024"]);
                format!("modulation={size}qam&shaping={}", self.number(1e-3, 1.0, &["0", "1", "binomial"]))
            }
            _ => {
                let count = self.0.random_range(1..8);
                let mut part = |low| self.0.random_range(low..1.0);
                let others: Vec<String> =
                    (0..count).map(|_| format!("{:.4}:{:.4}:{:.3}", part(-1.0), part(-1.0), part(0.01))).collect();
                format!("points={}~{}", self.one_of(&["0:0:1", "1:1:1"]), others.join("~"))
            }
        }
    }

    fn anything(&mut self) -> String {
        let proof =
            self.one_of(&["paper", "paper", "tight", "tight", "tight", "paper-infinite", "ideal", "gaussian", "plob"]);
        let mut keys = vec![
            self.alphabet(),
            format!("alpha={}", self.number(0.01, 5.0, &["0.01", "5"])),
            format!("loss={}", self.number(0.01, 80.0, &["0", "80"])),
            format!("noise={}", self.number(1e-7, 10.0, &["0", "0", "10"])),
            format!("beta={}", self.number(0.5, 1.0, &["1", "1e-3"])),
            format!("range={}", self.number(2.0, 20.0, &["2", "20"])),
            format!("bins={}", self.bins(2.0, 4096.0, &["2", "3", "4096"])),
            format!("n={}", self.number(1e3, 1e20, &["1e3", "1e20", "inf", "inf"])),
            format!("eps={}", self.number(1e-40, 0.01, &["1e-40", "0.01"])),
            format!("bound={}", self.one_of(&["auto", "auto", "auto", "moments", "sdp"])),
        ];
        if self.0.random_ratio(1, 3) {
            keys.push(format!("det_eff={}", self.number(0.05, 1.0, &["1", "1e-3"])));
            keys.push(format!("det_noise={}", self.number(1e-4, 10.0, &["0", "10"])));
            keys.extend(
                (!proof.starts_with("paper")).then(|| format!("detector={}", self.one_of(&["trusted", "untrusted"]))),
            );
        }
        if proof == "paper-infinite" && self.0.random_ratio(1, 4) {
            keys.push(format!("dim={}", self.one_of(&["401", "500"])));
        }
        format!("proof={proof}&{}", keys.join("&"))
    }

    /// Mostly QPSK, since larger constellations take seconds.
    fn for_entropy(&mut self) -> String {
        let alphabet = match self.0.random_range(0..20) {
            0 => self.alphabet(),
            1 => format!("modulation={}", self.one_of(&["12psk", "16psk", "16qam", "16qam&shaping=0.3"])),
            2..5 => "modulation=8psk".into(),
            _ => "modulation=qpsk".into(),
        };
        let mut keys = vec![
            alphabet,
            format!("alpha={}", self.number(0.01, 5.0, &["0.01", "0.8", "5"])),
            format!("loss={}", self.number(0.01, 80.0, &["0", "80"])),
            format!("noise={}", self.number(1e-7, 10.0, &["0", "0", "10"])),
            format!("beta={}", self.number(0.5, 1.0, &["1", "1e-3"])),
            format!("range={}", self.number(2.0, 20.0, &["2", "20"])),
            format!("bins={}", 2.0 * self.bins(1.0, 2048.0, &["1", "1.5", "2048"])),
            format!("n={}", self.number(1e3, 1e20, &["1e3", "1e20", "inf", "inf"])),
            format!("eps={}", self.number(1e-40, 0.01, &["1e-40", "0.01"])),
            format!("levels={}", self.0.random_range(1..=8)),
        ];
        if self.0.random() {
            keys.push(format!("renyi={}", self.number(1e-8, 1.0, &["1e-8", "1", "opt"])));
            keys.push(format!("test={}", self.number(1e-3, 0.9, &["1e-3", "0.9", "opt"])));
        }
        if self.0.random_ratio(1, 3) {
            keys.push(format!("det_eff={}", self.number(0.05, 1.0, &["1", "1e-3"])));
            keys.push(format!("det_noise={}", self.number(1e-4, 10.0, &["0", "10"])));
            keys.push(format!("detector={}", self.one_of(&["trusted", "untrusted"])));
        }
        format!("proof=entropy&{}", keys.join("&"))
    }

    /// Anything that `proof=general` allows.
    fn for_general(&mut self) -> String {
        let mut keys = vec![
            self.alphabet(),
            format!("alpha={}", self.number(0.01, 5.0, &["0.01", "1", "5"])),
            format!("loss={}", self.number(0.01, 80.0, &["0", "80"])),
            format!("noise={}", self.number(1e-7, 10.0, &["0", "0", "10"])),
            format!("beta={}", self.number(0.5, 1.0, &["1", "1e-3"])),
            format!("range={}", self.number(2.0, 20.0, &["2", "20"])),
            format!("bins={}", self.bins(2.0, 4096.0, &["2", "3", "4096"])),
            format!("n={}", self.number(1e3, 1e20, &["1e3", "1e20", "inf", "inf"])),
            format!("eps={}", self.number(1e-40, 0.01, &["1e-40", "0.01"])),
        ];
        if self.0.random_ratio(1, 4) {
            keys.push(format!("renyi={}", self.number(1e-8, 1e-2, &["1e-8", "1", "opt"])));
        }
        if self.0.random_ratio(1, 3) {
            keys.push(format!("det_eff={}", self.number(0.05, 1.0, &["1", "1e-3"])));
            keys.push(format!("det_noise={}", self.number(1e-4, 10.0, &["0", "10"])));
            keys.push(format!("detector={}", self.one_of(&["trusted", "untrusted"])));
        }
        format!("proof=general&{}", keys.join("&"))
    }

    /// What a laboratory might ask of `proof=general`.
    fn ordinary_for_general(&mut self) -> String {
        let trusted =
            format!("trusted&det_eff={}&det_noise={}", self.number(0.2, 1.0, &[]), self.number(1e-3, 0.5, &[]));
        let shaped = ["16qam&shaping=0.2", "64qam&shaping=0.07", "256qam&shaping=0.035", "1024qam&shaping=0.012"];
        let keys = [
            format!("modulation={}", self.one_of(&[&shaped[..], &["qpsk", "8psk", "64qam&shaping=binomial"]].concat())),
            format!("detector={}", self.one_of(&["untrusted", &trusted])),
            format!("alpha={}", self.number(0.2, 2.5, &["0.5", "1", "1.5", "2", "opt"])),
            format!("loss={}", self.number(0.1, 30.0, &["0", "2"])),
            format!("xi_in={}", self.number(1e-3, 0.1, &["0", "0.01"])),
            format!("range={}", self.number(5.0, 15.0, &[])),
            format!("bins={}", self.bins(16.0, 4096.0, &[])),
            format!("n={}", self.number(1e4, 1e14, &["inf", "1e8"])),
        ];
        format!("proof=general&{}", keys.join("&"))
    }

    /// Any proof of a real detector, with the keys of a link budget over their whole ranges.
    fn link(&mut self) -> String {
        let proof = self.one_of(&["paper", "tight", "ideal", "general", "general", "general"]);
        let proof = if self.0.random_ratio(1, 20) { "entropy".into() } else { proof };
        let modulations: &[&str] = if proof == "entropy" { &["qpsk"] } else { &["qpsk", "8psk", "64qam&shaping=0.07"] };
        let mut keys = vec![
            format!("modulation={}", self.one_of(modulations)),
            format!("alpha={}", self.number(0.3, 1.5, &[])),
            format!("km={}", self.number(0.1, 50.0, &["0"])),
            format!("bits={}", self.0.random_range(1..=16)),
            format!("clock={}", self.number(1e5, 1e11, &["100M", "100 MBd", "1.25GHz", "10 GBaud"])),
            format!("seconds={}", self.number(0.01, 1e6, &["1e-9", "1e30", "inf"])),
        ];
        let optional = [
            format!("overhead={}", self.number(1e-3, 0.99, &["0", "0.99"])),
            format!("fer={}", self.number(1e-4, 0.99, &["0", "0.99"])),
            format!("failed={}", self.one_of(&["disclosed", "dropped"])),
            format!("phase_noise={}", self.number(1e-7, 1.0, &["0", "1"])),
            format!("fading={}", self.number(1e-7, 10.0, &["0", "10"])),
            format!("abort={}", self.number(1e-6, 0.5, &["1e-6", "0.5"])),
        ];
        keys.extend(optional.into_iter().filter(|_| self.0.random()));
        format!("proof={proof}&{}", keys.join("&"))
    }

    fn yardstick(&mut self) -> String {
        let proof = self.one_of(&["lin", "lin", "lin", "gaussian-homodyne", "gaussian-finite", "gaussian-general"]);
        let mut keys = vec![
            format!("alpha={}", self.number(0.01, 5.0, &["0.01", "0.7", "5"])),
            format!("loss={}", self.number(0.01, 80.0, &["0", "80"])),
            format!("noise={}", self.number(1e-9, 10.0, &["0", "1e-3", "10"])),
            format!("n={}", self.number(1e3, 1e20, &["1e3", "1e20", "inf"])),
            format!("eps={}", self.number(1e-40, 0.01, &["1e-40", "0.01"])),
            format!("test={}", self.number(1e-3, 0.9, &["1e-3", "0.9", "opt"])),
            format!("cut={}", self.number(0.01, 3.0, &["0", "0", "3"])),
        ];
        keys.extend((proof == "lin").then(|| format!("dim={}", self.bins(5.0, 41.0, &["5", "13", "41"]))));
        if self.0.random_ratio(1, 3) {
            keys.push(format!("det_eff={}", self.number(0.05, 1.0, &["1", "1e-3"])));
            keys.push(format!("det_noise={}", self.number(1e-4, 10.0, &["0", "10"])));
            keys.push(format!("detector={}", self.one_of(&["trusted", "untrusted"])));
        }
        format!("proof={proof}&{}", keys.join("&"))
    }

    fn ordinary_for_entropy(&mut self) -> String {
        let trusted =
            format!("trusted&det_eff={}&det_noise={}", self.number(0.4, 1.0, &[]), self.number(1e-3, 0.2, &[]));
        let keys = [
            format!("modulation={}", self.one_of(&["qpsk", "qpsk", "qpsk", "qpsk", "8psk"])),
            format!("detector={}", self.one_of(&["untrusted", "untrusted", &trusted])),
            format!("alpha={}", self.number(0.3, 1.5, &[])),
            format!("loss={}", self.number(0.1, 25.0, &["0", "2"])),
            format!("xi_in={}", self.number(1e-3, 0.05, &["0", "0.01"])),
            format!("range={}", self.number(4.0, 12.0, &[])),
            format!("bins={}", 2.0 * self.bins(8.0, 2048.0, &[])),
            format!("n={}", self.number(1e5, 1e14, &["inf", "1e8"])),
        ];
        format!("proof=entropy&{}", keys.join("&"))
    }

    /// What a laboratory or a lecture might really ask.
    fn ordinary(&mut self) -> String {
        let trusted = format!(
            "tight&detector=trusted&det_eff={}&det_noise={}",
            self.number(0.4, 1.0, &[]),
            self.number(1e-3, 0.2, &[])
        );
        let keys = [
            format!("proof={}", self.one_of(&["paper", "paper", "paper-infinite", "tight", &trusted, "ideal"])),
            format!(
                "modulation={}",
                self.one_of(&[
                    "qpsk",
                    "qpsk",
                    "bpsk",
                    "8psk",
                    "16qam",
                    "64qam&shaping=0.05",
                    "256qam&shaping=binomial"
                ])
            ),
            format!("alpha={}", self.number(0.1, 2.0, &[])),
            format!("loss={}", self.number(0.1, 30.0, &["0", "1"])),
            format!("noise={}", self.number(1e-5, 0.1, &["0", "0.001"])),
            format!("range={}", self.number(5.0, 12.0, &[])),
            format!("bins={}", self.bins(8.0, 4096.0, &[])),
            format!("n={}", self.number(1e6, 1e14, &["inf"])),
        ];
        keys.join("&")
    }
}

/// Holds a result to what must be true of it, whatever the settings.
fn kind_of_result(query: &str, report: &Report, engine: &mut Engine) -> &'static str {
    let fields = serde_json::to_value(report).unwrap();
    assert!(fields.as_object().unwrap().values().all(|value| !value.is_null()), "{query}: {fields}");
    let is_formula = ["ideal", "gaussian", "plob"].iter().any(|proof| query.starts_with(&format!("proof={proof}")));
    assert_eq!(fields["certified"] != true, is_formula, "{query}");
    let (rate, gap) = (report.number("rate").unwrap(), report.number("gap").unwrap_or(0.0));
    if rate > 0.0 && !query.starts_with("proof=plob") {
        // No protocol beats PLOB, and the allowance is for rounding at 80 dB.
        let most = -(-crate::simulation::scenario(query).transmittance).ln_1p() / std::f64::consts::LN_2;
        assert!(rate <= most + 1e-12 && rate <= report.number("mutual_information").unwrap(), "{query}: {fields}");
        let certificate = engine.certify(query).unwrap();
        assert_eq!(
            engine.verify(certificate.as_bytes()).map(|proven| proven.number("rate")),
            Ok(Some(rate)),
            "{query}"
        );
    }
    match (rate > 0.0, query.starts_with("proof=entropy")) {
        (true, false) if gap > 1e-6 => "key, with a gap above 1e-6",
        (true, true) if gap > 1e-5 + 1e-3 * rate => "key, with a gap above 1e-5 and 0.1%",
        (true, _) => "key",
        (false, _) => "no key",
    }
}

/// Tallies the outcomes of so many settings for each thousand of `CVRATE_EDGE_SETTINGS`, and returns the errors with their queries.
/// The kinds whose corners take seconds get the smaller shares.
fn survey(title: &str, per_mille: usize, draw: fn(&mut Draw) -> String) -> Vec<(String, cvrate_study::Error)> {
    let settings = std::env::var("CVRATE_EDGE_SETTINGS").map_or(600, |count| count.parse().unwrap()) * per_mille / 1000;
    let (mut source, mut engine) = (Draw(ChaCha8Rng::seed_from_u64(7)), Engine::default());
    let (mut counts, mut errors, mut slowest) = (BTreeMap::<String, usize>::new(), Vec::new(), (0.0, String::new()));
    for done in 0..settings {
        if done > 0 && done % 250 == 0 {
            println!("{done} of {settings} {title} settings");
        }
        let (query, start) = (draw(&mut source), Instant::now());
        let outcome = engine.rate(&query);
        let seconds = start.elapsed().as_secs_f64();
        let kind = match outcome {
            Ok(report) => kind_of_result(&query, &report, &mut engine).into(),
            Err(error) => {
                let kind = format!("error: {}", error.to_string().split(':').next().unwrap());
                errors.push((query.clone(), error));
                kind
            }
        };
        *counts.entry(kind).or_default() += 1;
        if seconds > slowest.0 {
            slowest = (seconds, query);
        }
    }
    println!("{settings} {title} settings: {counts:#?}\nThe slowest took {:.1} s: {}", slowest.0, slowest.1);
    errors
}

#[test]
fn any_setting_gives_a_certified_rate_or_names_the_key_to_change() {
    let mut errors = survey("allowed", 350, Draw::anything);
    errors.retain(|(_, error)| error.key().is_none() && !error.to_string().contains("choose proof=tight"));
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn ordinary_settings_never_fail() {
    let errors = survey("ordinary", 525, Draw::ordinary);
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn any_setting_of_the_entropy_proof_gives_a_certified_rate_or_names_the_key_to_change() {
    let mut errors = survey("allowed entropy", 25, Draw::for_entropy);
    errors.retain(|(_, error)| error.key().is_none());
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn any_setting_of_a_yardstick_gives_a_rate_or_names_the_key_to_change() {
    let mut errors = survey("yardstick", 275, Draw::yardstick);
    errors.retain(|(_, error)| !matches!(error.key(), Some("dim" | "detector")));
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn ordinary_settings_of_the_entropy_proof_never_fail() {
    let errors = survey("ordinary entropy", 25, Draw::ordinary_for_entropy);
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn any_setting_of_the_general_proof_gives_a_certified_rate_or_names_the_key_to_change() {
    let mut errors = survey("allowed general", 250, Draw::for_general);
    errors.retain(|(_, error)| !matches!(error.key(), Some("alpha" | "detector" | "renyi")));
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn ordinary_settings_of_the_general_proof_never_fail() {
    let errors = survey("ordinary general", 250, Draw::ordinary_for_general);
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn any_link_budget_gives_a_certified_rate_or_names_the_key_to_change() {
    let mut errors = survey("link", 200, Draw::link);
    errors.retain(|(_, error)| error.key() != Some("seconds") && !error.to_string().contains("choose proof=tight"));
    assert!(errors.is_empty(), "{errors:#?}");
}

/// With nearly every outcome in the central bin, v is tiny and its multiplier huge.
#[test]
fn a_simulated_channel_is_never_called_impossible_by_the_tight_proof() {
    for link in
        ["modulation=bpsk&alpha=0.01&loss=0&noise=0.1521&n=5.936e16", "modulation=8psk&loss=80&noise=1e-7&n=1.4e13"]
    {
        let query = format!("proof=tight&range=20&bins=3&{link}");
        assert_eq!(kind_of_result(&query, &crate::report(&query), &mut Engine::default()), "no key");
    }
}
