//! Clarabel as a second opinion, on programs small enough for it.

use crate::Terminal;

#[test]
fn both_solvers_prove_the_same_rates() {
    let queries = [
        "range=4",
        "range=4.5 bins=9 loss=3 n=1e12",
        "range=4 proof=paper-infinite dim=22",
        "range=4 modulation=bpsk noise=0.01",
        "range=3.2 modulation=3psk alpha=0.3 proof=paper-infinite",
        "range=3 points=1:0.2:2~-0.4:1:1 alpha=0.3 proof=paper-infinite",
        "range=4.5 modulation=64qam shaping=0.05 bins=64",
        "range=2.5 proof=tight alpha=0.3",
        "range=2.5 proof=tight alpha=0.3 modulation=8psk detector=trusted det_eff=0.9",
    ];
    compare(&queries);
}

#[test]
fn both_solvers_prove_the_same_key() {
    let rates = compare(&[
        "range=6 n=1e13 loss=0.5",
        "range=5.5 proof=paper-infinite",
        "range=6 modulation=64qam shaping=0.05 bins=64",
        "range=4.2 proof=tight loss=0.3 alpha=0.4",
    ]);
    assert!(rates.iter().all(|rate| *rate > 0.005), "{rates:?}");
}

/// Returns our rates.
fn compare(queries: &[&str]) -> Vec<f64> {
    let (terminal, mut rates) = (Terminal::new(), Vec::new());
    for query in queries {
        let ours = terminal.json(&format!("cvrate rate --json {query}"));
        let theirs = terminal.json(&format!("cvrate certify --solver clarabel {query} | cvrate verify --json -"));
        for field in ["raw_rate", "gamma_b", "gamma_ab"] {
            let [ours, theirs] = [&ours, &theirs].map(|result| result[field].as_f64().unwrap());
            assert!((ours - theirs).abs() < 2e-6, "{query}: {field} is {ours} here and {theirs} from Clarabel");
        }
        rates.push(ours["rate"].as_f64().unwrap());
    }
    rates
}
