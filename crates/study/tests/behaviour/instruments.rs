//! What the readers find in a laboratory's files reaches the result: the test flags, and the parts left unread. The
//! formats themselves are tested in their own crate.

use cvrate_study::result::RemarkKind;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::packing::{mat, matrix, npy, npz, samples};
use crate::plans::{CHANNEL, TEST, plan};
use crate::simulation::Rounds;
use crate::{cells, measure};

const ROUNDS: usize = 20_000;

/// A simulated run as columns: the symbols, Bob's q and p, and the test flags.
fn columns() -> [Vec<f64>; 4] {
    let (rounds, mut random) = (Rounds::simulate(CHANNEL, ROUNDS), ChaCha8Rng::seed_from_u64(2));
    let rows: Vec<[f64; 4]> = rounds
        .all
        .iter()
        .map(|own| [own.symbol as f64, own.bob.re, own.bob.im, random.random_bool(TEST).into()])
        .collect();
    std::array::from_fn(|column| rows.iter().map(|row| row[column]).collect())
}

/// A table with this `header` and these columns.
fn table(header: &str, columns: &[&Vec<f64>]) -> Vec<u8> {
    let row = |index: usize| columns.iter().map(|column| column[index].to_string()).collect::<Vec<_>>().join(",");
    format!("{header}\n{}\n", (0..ROUNDS).map(row).collect::<Vec<_>>().join("\n")).into()
}

/// One column as a `.npy` file.
fn array(descr: &str, numbers: &[f64]) -> Vec<u8> {
    npy(descr, &[numbers.len()], false, numbers)
}

#[test]
fn the_test_flag_gives_the_same_records_wherever_it_stands() {
    let ([symbols, q, p, test], plan) = (columns(), plan("2e4"));
    let under_plan = |files: &[(&str, &[u8])]| cells("", &[&[("plan.json", plan.as_bytes())], files].concat()).unwrap();
    let wanted = under_plan(&[("run", &table("symbol,bob_q,bob_p,test", &[&symbols, &q, &p, &test]))]);
    assert!(wanted.iter().any(|row| row.starts_with("key,")));

    let members = [("symbol", &symbols), ("bob_q", &q), ("bob_p", &p), ("test", &test)];
    let archive = npz(&members.map(|(name, own)| (name, array("<f8", own))), false);
    let (alice, bob, flags) = (array("|u1", &symbols), table("bob_q,bob_p", &[&q, &p]), array("|u1", &test));
    let layouts: [&[(&str, &[u8])]; 6] = [
        &[("run", &table("symbol,bob_q,bob_p,is_test", &[&symbols, &q, &p, &test]))],
        &[("run", &archive)],
        &[("--alice run", &archive), ("--bob run", &archive)],
        &[("--alice a", &table("symbol,test", &[&symbols, &test])), ("--bob b", &bob)],
        &[("--alice a", &alice), ("--bob b", &table("q,p,test", &[&q, &p, &test]))],
        &[("--alice a", &alice), ("--bob b", &bob), ("--test t", &flags)],
    ];
    for (index, files) in layouts.into_iter().enumerate() {
        assert_eq!(under_plan(files), wanted, "layout {index}");
    }
}

#[test]
fn what_is_not_read_gets_a_note_that_an_export_keeps() {
    let [symbols, q, p, test] = columns();
    let variables = [
        matrix("alice", [ROUNDS, 1], &[symbols]),
        matrix("bob", [ROUNDS, 1], &[q, p]),
        matrix("is_test", [ROUNDS, 1], &[test]),
        matrix("gain", [1, 1], &[vec![3.0]]),
    ];
    let files = [("run.mat", &mat(&variables, false)[..])];
    let export = crate::tally("alpha=0.8", &files).unwrap().csv();
    for files in [files, [("counts.csv", export.as_bytes())]] {
        let report = measure("alpha=0.8", &files).unwrap().report();
        assert!(report.remarks().has(RemarkKind::UnreadParts));
        let note = report.text("note").unwrap();
        assert!(note.contains(r#"the members "is_test", "gain" of "run.mat". A test flag counts only"#), "{note}");
    }
}

#[test]
fn dtype_takes_numpys_complex_types_and_sigmfs_names() {
    let [symbols, q, p, _] = columns();
    let wanted = cells("", &[("run", &table("symbol,bob_q,bob_p", &[&symbols, &q, &p]))]).unwrap();
    let values: Vec<f64> = q.into_iter().zip(p).flat_map(<[f64; 2]>::from).collect();
    for (query, descr) in [("dtype=complex128", "<f8"), ("dtype=cf64_be", ">f8"), ("dtype=RF64_LE", "<f8")] {
        let files = [("--alice a", &samples("|u1", &symbols)[..]), ("--bob b", &samples(descr, &values))];
        assert_eq!(cells(query, &files).unwrap(), wanted, "{query}");
    }
}
