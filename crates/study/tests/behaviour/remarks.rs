//! A result's remarks have codes and levels, and keep them through certificates and exported tables.

use cvrate_study::query::Key;
use cvrate_study::result::{Field, RemarkKind};
use cvrate_study::{Engine, Error, Report};
use serde_json::{Value, json};

use crate::simulation::Rounds;
use crate::{fixture, measure, report, tally, verify};

/// Each remark's level and code.
fn codes(result: &Report) -> Vec<String> {
    let name = |remark: &Value| format!("{} {}", remark["level"].as_str().unwrap(), remark["code"].as_str().unwrap());
    json!(result)["remarks"].as_array().unwrap().iter().map(name).collect()
}

/// A simulated run with a row commented out, whose symbols count from 1.
fn run() -> String {
    let rounds = Rounds::simulate("noise=0.05", 20_000);
    rounds.table("symbol,bob_q,bob_p", |own| format!("{},{},{}", own.symbol + 1, own.bob.re, own.bob.im))
        + "# 1,0.1,0.2\n"
}

#[test]
fn warnings_come_first_and_the_released_paragraphs_are_made_from_the_list() {
    let result = measure("proof=tight&align=auto", &[("run.csv", run().as_bytes())]).unwrap().report();
    let expected = [
        "warning assumed_alpha",
        "warning commented_rows",
        "assumption thresholds_assumed",
        "assumption modelled_leak",
        "note own_proof",
        "note sparse_table",
        "note symbols_from_one",
        "note aligned",
        "note frame_keys",
    ];
    assert_eq!(codes(&result), expected);
    let list = json!(result)["remarks"].as_array().unwrap().clone();
    for (level, field) in [("warning", "warning"), ("assumption", "caveat"), ("note", "note")] {
        let texts: Vec<&str> =
            list.iter().filter(|own| own["level"] == level).map(|own| own["text"].as_str().unwrap()).collect();
        assert_eq!(result.text(field).unwrap(), texts.join(" "));
    }
    assert_eq!(json!(report(""))["remarks"], json!([]));
}

#[test]
fn a_certificate_and_an_export_keep_each_remark_once() {
    let text = run();
    let files = [("run.csv", text.as_bytes())];
    for query in ["proof=tight&align=auto", "proof=entropy&align=auto"] {
        let measurement = measure(query, &files).unwrap();
        let (remarks, mut stored) =
            (measurement.report().remarks(), serde_json::from_str::<Value>(&measurement.certificate()).unwrap());
        assert_eq!(verify(&stored).unwrap().remarks(), remarks);
        let exported = tally(query, &files).unwrap().csv();
        let again = measure(query.trim_end_matches("&align=auto"), &[("counts.csv", exported.as_bytes())]).unwrap();
        assert_eq!(again.report().remarks(), remarks);

        // Version 2 has the paragraphs alone.
        stored.as_object_mut().unwrap().remove("remarks").unwrap();
        stored["version"] = json!(2);
        let older = verify(&stored).unwrap();
        for field in ["warning", "caveat", "note"] {
            assert_eq!(older.text(field), measurement.report().text(field), "{field}");
        }
    }
}

#[test]
fn released_files_give_their_remarks_with_no_code_of_their_own() {
    let certificate = Engine::default().verify(fixture("frozen/certificate-2-data.json").as_bytes()).unwrap();
    let table = measure("proof=tight", &[("counts.csv", fixture("frozen/counts-2.csv").as_bytes())]).unwrap().report();
    for result in [certificate, table] {
        assert_eq!(codes(&result)[0], "warning stored");
        assert_eq!(result.text("warning").unwrap().matches("commented out").count(), 1);
    }
}

#[test]
fn no_two_rows_of_a_table_share_a_name() {
    assert!(Key::ALL.iter().all(|key| Key::named(key.name()) == Some(*key)));
    assert!(Field::ALL.iter().all(|field| Field::named(field.name()) == Some(*field)));
    let codes: std::collections::BTreeSet<_> = RemarkKind::ALL.iter().map(|kind| kind.code()).collect();
    assert_eq!(codes.len(), RemarkKind::ALL.len());
}

#[test]
fn an_error_is_stored_as_its_key_and_its_message() {
    for (query, key) in
        [("alpha=9", "alpha"), ("alpah=1", "alpah"), ("from=99", "from"), ("proof=entropy&bins=5", "bins")]
    {
        let error = Engine::default().rate(query).unwrap_err();
        assert_eq!(json!(error), json!({ "key": key, "message": error.to_string() }));
        assert_eq!(serde_json::from_value::<Error>(json!(error)).unwrap(), error);
    }
}
