//! A certificate has no part that `verify` passes over. None of these changes could add key.

use cvrate_study::error::Cause;
use serde_json::{Value, json};

use crate::{altered, assert_refused, fixture, times, verify};

fn frozen(name: &str) -> Value {
    serde_json::from_str(&fixture(&format!("frozen/certificate-{name}.json"))).unwrap()
}

#[test]
fn both_triangles_of_the_marginal_are_read() {
    for entry in ["0/1", "1/0", "0/3", "3/0"] {
        let outcome = altered(&frozen("2-plan"), &format!("/duals/marginal/{entry}"), |_| json!(1e-30));
        assert_refused(outcome, &["marginal must be symmetric"]);
    }
}

#[test]
fn odds_below_a_thousandth_are_refused() {
    let mut plan = frozen("2-plan");
    (plan["rate"], plan["raw_rate"]) = (json!(0), json!(-1e9));
    assert!(altered(&plan, "/duals/key_records/0", |_| json!(0.001)).is_ok());
    assert_refused(altered(&plan, "/duals/key_records/0", |_| json!(0.000_999)), &["at least 0.001"]);
}

#[test]
fn an_end_that_nothing_reads_is_refused() {
    for name in ["1", "1-data", "2-data", "2-lin", "2-plan", "2-records", "3-plan", "3-run"] {
        let mut stray = frozen(name);
        let duals = stray["ends"][0].get("duals").unwrap_or(&stray["duals"]).clone();
        for shot_noise in [0.9, 1.0] {
            let mut ends = frozen(name)["ends"].as_array().cloned().unwrap_or_default();
            ends.push(json!({"calibration": {"shot_noise": shot_noise, "alpha": 1.0}, "duals": duals}));
            stray["ends"] = ends.into();
            assert_cause!(verify(&stray), Cause::StrayEnd);
        }
    }
}

#[test]
fn an_end_may_not_contradict_the_plan_or_its_twin() {
    let records = frozen("2-records");
    assert_cause!(altered(&records, "/ends/1/duals/renyi", times(2.0)), Cause::StrayEnd);
    assert_cause!(altered(&records, "/ends/1/duals/key_records", |_| json!([1.0])), Cause::StrayEnd);
    assert_eq!(records["ends"][0], records["ends"][2]);
    assert_cause!(altered(&records, "/ends/2/duals/floors/0", times(2.0)), Cause::StrayEnd);
    assert_refused(altered(&frozen("3-planned-run"), "/duals/price", times(0.5)), &["rejected"]);
}
