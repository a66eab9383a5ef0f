//! What users have stored must keep opening. Add to `tests/frozen/`; never change what is there.

use cvrate_study::Engine;
use cvrate_study::figure::Figure;
use cvrate_study::query::Query;
use cvrate_study::result::RemarkKind;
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
    let general = ["3-optimised", "3-plan", "3-planned-run", "3-run"];
    for name in ["1", "1-optimised", "1-data", "2-data", "2-lin", "2-plan", "2-records"].into_iter().chain(general) {
        let text = fixture(&format!("frozen/certificate-{name}.json"));
        let claimed = serde_json::from_str::<Value>(&text).unwrap()["rate"].as_f64().unwrap();
        let proven = Engine::default().verify(text.as_bytes()).unwrap().number("rate").unwrap();
        assert!(claimed > 0.0 && (proven - claimed).abs() < 1e-9, "{name}");
    }
}

#[test]
fn released_count_tables_give_the_statistics_of_their_certificates() {
    for version in [1, 2] {
        let certificate: Value =
            serde_json::from_str(&fixture(&format!("frozen/certificate-{version}-data.json"))).unwrap();
        let table = fixture(&format!("frozen/counts-{version}.csv"));
        // The second version carries all but the proof itself.
        let query = if version == 1 { certificate["query"].as_str().unwrap() } else { "proof=tight" };
        let run = measure(query, &[("counts.csv", table.as_bytes())]).unwrap();
        let (result, written) = (run.report(), serde_json::from_str::<Value>(&run.certificate()).unwrap());
        for field in ["n", "v", "c", "p0", "entropy", "mutual_information"] {
            let [got, wanted] = [&written, &certificate].map(|own| own["statistics"][field].as_f64().unwrap());
            assert!((got - wanted).abs() <= 1e-12 * wanted, "{version}: {field}");
        }
        assert!((result.number("rate").unwrap() - certificate["rate"].as_f64().unwrap()).abs() < 1e-6, "{version}");
        assert_eq!(result.text("warning").is_some_and(|text| text.contains("commented out")), version == 2);
    }
}

#[test]
fn a_released_plan_gives_its_released_records_the_same_key() {
    let [plan, records, certificate] = ["certificate-2-plan.json", "records-2.csv", "certificate-2-records.json"]
        .map(|name| fixture(&format!("frozen/{name}")));
    let result = measure("", &[("plan.json", plan.as_bytes()), ("records.csv", records.as_bytes())]).unwrap().report();
    let wanted = serde_json::from_str::<Value>(&certificate).unwrap()["rate"].as_f64().unwrap();
    assert!(
        (result.number("rate").unwrap() - wanted).abs() < 1e-6 && result.text("kind") == Some("bound"),
        "{result:?}"
    );
}

#[test]
fn a_released_table_keeps_its_key_under_the_general_proof_with_and_without_its_plan() {
    let [plan, counts] = ["certificate-3-plan.json", "counts-1.csv"].map(|name| fixture(&format!("frozen/{name}")));
    let files = [("counts.csv", counts.as_bytes()), ("plan.json", plan.as_bytes())];
    for (name, query, files) in
        [("run", "proof=general&shot_noise_error=0.0002", &files[..1]), ("planned-run", "", &files)]
    {
        let certificate: Value = serde_json::from_str(&fixture(&format!("frozen/certificate-3-{name}.json"))).unwrap();
        let rate = measure(query, files).unwrap().report().number("rate").unwrap();
        assert!((rate - certificate["rate"].as_f64().unwrap()).abs() < 1e-6, "{name}");
    }
}

/// It was counted from simulated rounds in a stated frame, and its remarks have codes.
#[test]
fn a_table_with_coded_remarks_keeps_them_and_its_key() {
    let table = fixture("frozen/counts-2-coded.csv");
    let result = measure("proof=general", &[("counts.csv", table.as_bytes())]).unwrap().report();
    assert_eq!([result.number("n"), result.number("bins")], [Some(4e6), Some(32.0)]);
    assert!((result.number("rate").unwrap() - 0.055_811_512).abs() < 1e-6, "{result:?}");
    assert!([RemarkKind::TurnedRange, RemarkKind::StatedFrame].into_iter().all(|kind| result.remarks().has(kind)));
}
