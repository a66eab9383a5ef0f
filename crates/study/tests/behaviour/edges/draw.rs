//! Draws the queries of each set of the survey.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

pub struct Draw(pub ChaCha8Rng);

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

    /// Any channel, efficiency of error correction and range.
    fn channel_and_range(&mut self) -> String {
        let keys = [
            format!("loss={}", self.number(0.01, 80.0, &["0", "80"])),
            format!("noise={}", self.number(1e-7, 10.0, &["0", "0", "10"])),
            format!("beta={}", self.number(0.5, 1.0, &["1", "1e-3"])),
            format!("range={}", self.number(2.0, 20.0, &["2", "20"])),
        ];
        keys.join("&")
    }

    /// A third of the time, any imperfect detector.
    fn detector(&mut self, may_be_trusted: bool) -> Vec<String> {
        let mut keys = Vec::new();
        if self.0.random_ratio(1, 3) {
            keys.push(format!("det_eff={}", self.number(0.05, 1.0, &["1", "1e-3"])));
            keys.push(format!("det_noise={}", self.number(1e-4, 10.0, &["0", "10"])));
            if may_be_trusted {
                keys.push(format!("detector={}", self.one_of(&["trusted", "untrusted"])));
            }
        }
        keys
    }

    pub fn anything(&mut self) -> String {
        let proof =
            self.one_of(&["paper", "paper", "tight", "tight", "tight", "paper-infinite", "ideal", "gaussian", "plob"]);
        let mut keys = vec![
            self.alphabet(),
            format!("alpha={}", self.number(0.01, 5.0, &["0.01", "5"])),
            self.channel_and_range(),
            format!("bins={}", self.bins(2.0, 4096.0, &["2", "3", "4096"])),
            format!("n={}", self.number(1e3, 1e20, &["1e3", "1e20", "inf", "inf"])),
            format!("eps={}", self.number(1e-40, 0.01, &["1e-40", "0.01"])),
            format!("bound={}", self.one_of(&["auto", "auto", "auto", "moments", "sdp"])),
        ];
        keys.extend(self.detector(!proof.starts_with("paper")));
        if proof == "paper-infinite" && self.0.random_ratio(1, 4) {
            keys.push(format!("dim={}", self.one_of(&["401", "500"])));
        }
        format!("proof={proof}&{}", keys.join("&"))
    }

    /// Mostly QPSK, since larger constellations take seconds.
    pub fn for_entropy(&mut self) -> String {
        let alphabet = match self.0.random_range(0..20) {
            0 => self.alphabet(),
            1 => format!("modulation={}", self.one_of(&["12psk", "16psk", "16qam", "16qam&shaping=0.3"])),
            2..5 => "modulation=8psk".into(),
            _ => "modulation=qpsk".into(),
        };
        let mut keys = vec![
            alphabet,
            format!("alpha={}", self.number(0.01, 5.0, &["0.01", "0.8", "5"])),
            self.channel_and_range(),
            format!("bins={}", 2.0 * self.bins(1.0, 2048.0, &["1", "1.5", "2048"])),
            format!("n={}", self.number(1e3, 1e20, &["1e3", "1e20", "inf", "inf"])),
            format!("eps={}", self.number(1e-40, 0.01, &["1e-40", "0.01"])),
            format!("levels={}", self.0.random_range(1..=8)),
        ];
        if self.0.random() {
            keys.push(format!("renyi={}", self.number(1e-8, 1.0, &["1e-8", "1", "opt"])));
            keys.push(format!("test={}", self.number(1e-3, 0.9, &["1e-3", "0.9", "opt"])));
        }
        keys.extend(self.detector(true));
        format!("proof=entropy&{}", keys.join("&"))
    }

    /// Anything that `proof=general` allows.
    pub fn for_general(&mut self) -> String {
        let mut keys = vec![
            self.alphabet(),
            format!("alpha={}", self.number(0.01, 5.0, &["0.01", "1", "5"])),
            self.channel_and_range(),
            format!("bins={}", self.bins(2.0, 4096.0, &["2", "3", "4096"])),
            format!("n={}", self.number(1e3, 1e20, &["1e3", "1e20", "inf", "inf"])),
            format!("eps={}", self.number(1e-40, 0.01, &["1e-40", "0.01"])),
        ];
        if self.0.random_ratio(1, 4) {
            keys.push(format!("renyi={}", self.number(1e-8, 1e-2, &["1e-8", "1", "opt"])));
        }
        keys.extend(self.detector(true));
        format!("proof=general&{}", keys.join("&"))
    }

    /// What a laboratory might ask of `proof=general`.
    pub fn ordinary_for_general(&mut self) -> String {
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
    pub fn link(&mut self) -> String {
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

    pub fn yardstick(&mut self) -> String {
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
        keys.extend(self.detector(true));
        format!("proof={proof}&{}", keys.join("&"))
    }

    pub fn ordinary_for_entropy(&mut self) -> String {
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
    pub fn ordinary(&mut self) -> String {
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
