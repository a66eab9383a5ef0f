//! What users have stored must keep opening. Add to `tests/frozen/`; never change what is there.

use cvrate_study::Engine;
use cvrate_study::frontend::{Figure, Query};
use serde_json::Value;

use crate::{fixture, measure};

#[test]
fn released_links_give_the_same_figures() {
    for case in fixture("frozen/links.jsonl").lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let link = case["link"].as_str().unwrap();
        let figure = Figure::of(&Query::parse(link).unwrap()).unwrap();
        assert_eq!(case["points"], figure.points().count(), "{link}");
        for (point, wanted) in case["raw_rates"].as_object().unwrap() {
            let query = figure.points().nth(point.parse().unwrap()).unwrap().to_string();
            assert!((crate::raw_rate(&query) - wanted.as_f64().unwrap()).abs() < 1e-6, "{link}, point {point}");
        }
    }
}

#[test]
fn released_certificates_verify() {
    for name in ["certificate-1.json", "certificate-1-optimised.json", "certificate-1-data.json"] {
        let text = fixture(&format!("frozen/{name}"));
        let claimed = serde_json::from_str::<Value>(&text).unwrap()["rate"].as_f64().unwrap();
        let proven = Engine::default().verify(text.as_bytes()).unwrap().number("rate").unwrap();
        assert!(claimed > 0.0 && (proven - claimed).abs() < 1e-9, "{name}");
    }
}

#[test]
fn a_released_count_table_gives_the_statistics_of_its_certificate() {
    let certificate: Value = serde_json::from_str(&fixture("frozen/certificate-1-data.json")).unwrap();
    let table = fixture("frozen/counts-1.csv");
    let result =
        measure(certificate["query"].as_str().unwrap(), &[("counts-1.csv", table.as_bytes())]).unwrap().report();
    for field in ["n", "v", "c", "p0", "entropy", "mutual_information"] {
        let wanted = certificate["statistics"][field].as_f64().unwrap();
        assert!((result.number(field).unwrap() - wanted).abs() <= 1e-12 * wanted, "{field}");
    }
}
