//! Values from outside this code. `tests/reference/README.md` says where each file comes from.

use serde_json::{Value, json};

use crate::{certificate, fixture, measure, report, verify};

/// A rate may be short by the first of `margins`, and too high by the second.
fn agrees(field: &str, got: f64, wanted: f64, margins: [f64; 2]) -> bool {
    match field {
        // Too much key is the dangerous error.
        "rate" | "raw_rate" => (-margins[0]..=margins[1]).contains(&(got - wanted)),
        "cutoff" => got >= wanted,
        "p0" | "v" | "c" | "cutoff_penalty" | "finite_size_penalty" => (got - wanted).abs() <= 1e-6 * wanted.abs(),
        _ => (got - wanted).abs() <= 2e-6,
    }
}

fn check(file: &str, cases: usize) {
    let lines = fixture(&format!("reference/{file}"));
    assert_eq!(lines.lines().count(), cases);
    for case in lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let query = case["query"].as_str().unwrap();
        let result = match case["data"].as_str() {
            Some(name) => measure(query, &[(name, fixture(&format!("reference/{name}")).as_bytes())]).unwrap().report(),
            None => report(query),
        };
        let margins: [f64; 2] = serde_json::from_value(case["within"].clone()).unwrap_or([2e-6, 3e-7]);
        for (field, wanted) in case["expect"].as_object().unwrap() {
            let got = result.number(field).unwrap_or(f64::NAN);
            assert!(agrees(field, got, wanted.as_f64().unwrap(), margins), "{query}: {field} is {got}, not {wanted}");
        }
        let gap = result.number("gap").unwrap_or(0.0);
        assert!(gap < margins[0] / 2.0, "{query}: the gap is {gap}");
    }
}

#[test]
fn the_papers_rates() {
    check("paper.jsonl", 54);
}

#[test]
fn other_constellations() {
    check("constellations.jsonl", 22);
}

#[test]
fn the_tight_proof() {
    check("tight.jsonl", 18);
}

#[test]
fn other_packages() {
    check("peers.jsonl", 28);
}

#[test]
fn count_tables_and_rounds() {
    check("measured.jsonl", 7);
}

#[test]
fn the_entropy_proof() {
    check("entropy.jsonl", 29);
}

#[test]
fn the_general_proof() {
    check("general.jsonl", 30);
}

/// The plans that the other implementation's search found must pass our check, and prove its rates.
#[test]
fn the_general_proofs_plans_from_another_search() {
    let lines = fixture("reference/general.jsonl");
    for case in lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let mut forged = certificate(case["query"].as_str().unwrap());
        let (own_price, wanted) =
            (forged["duals"]["price"].as_f64().unwrap(), case["expect"]["raw_rate"].as_f64().unwrap());
        forged["duals"] = case["plan"].clone();
        (forged["rate"], forged["raw_rate"]) = (json!(0), json!(-100));
        let mut with_price = |price: f64| {
            forged["duals"]["price"] = json!(price);
            verify(&forged).ok()?.number("raw_rate")
        };
        // The file has no price. Too low a one fails the bins, and too high a one the stakes.
        let mut prices = (-200..200).map(|step| own_price * 1.004_f64.powi(step));
        let proven = prices.find_map(&mut with_price).unwrap_or(f64::NAN);
        let margins: [f64; 2] = serde_json::from_value(case["within"].clone()).unwrap();
        assert!(agrees("raw_rate", proven, wanted, margins), "{case}: {proven}");
    }
}

#[test]
fn the_relative_entropy_bound() {
    check("lin.jsonl", 14);
}

#[test]
fn gaussian_modulation() {
    check("gaussian.jsonl", 13);
}

#[test]
fn the_entangling_cloner() {
    check("ceiling.jsonl", 12);
}
