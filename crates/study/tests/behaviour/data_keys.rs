//! No key of measured data is ignored in silence, whatever the files are. All data is simulated.

use std::fmt::Write;

use cvrate_study::query::Key;
use cvrate_study::{Error, Report};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::packing::{mat, matrix, npy, npz, samples};
use crate::plans::{self, CHANNEL, TEST};
use crate::simulation::{Round, Rounds};
use crate::{assert_refused, measure, tally};

const RUN: &str = "proof=tight&alpha=0.8&range=4&bins=10";

/// A kind of input: its name, the query that it is read with, and its files.
struct Kind {
    name: &'static str,
    query: String,
    files: Vec<(&'static str, Vec<u8>)>,
}

impl Kind {
    fn analyse(&self, key: &str, more: &[(&'static str, Vec<u8>)]) -> Result<Report, Error> {
        let files: Vec<(&str, &[u8])> =
            self.files.iter().chain(more).map(|(name, bytes)| (*name, &bytes[..])).collect();
        Ok(measure(&format!("{}&{key}", self.query), &files)?.report())
    }
}

fn kinds() -> Vec<Kind> {
    // An offset gives `align` something to remove, and the noise leaves room for another shot noise.
    let rounds =
        Rounds::simulate("alpha=0.8&km=10&noise=0.1&range=4&bins=10", 20_000).distorted(|round| round.bob + 0.02);
    let column = |part: fn(&Round) -> f64| rounds.all.iter().map(part).collect::<Vec<f64>>();
    let (symbols, q, p) = (column(|own| own.symbol as f64), column(|own| own.bob.re), column(|own| own.bob.im));
    let pairs: Vec<f64> = q.iter().zip(&p).flat_map(|(q, p)| [*q, *p]).collect();
    let ([alice, bob], numbers) = (rounds.arrays(), npy("<u1", &[20_000], false, &symbols));
    let variables = [matrix("symbol", [20_000, 1], &[symbols]), matrix("bob", [20_000, 1], &[q, p])];

    let plan = || ("plan.json", plans::plan("1e7").into_bytes());
    let records = plans::records(10_000_000, TEST, 1.0, 1).into_bytes();
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut flagged = String::from("symbol,bob_q,bob_p,test\n");
    for Round { symbol, bob, .. } in &Rounds::simulate(CHANNEL, 20_000).all {
        writeln!(flagged, "{symbol},{},{},{}", bob.re, bob.im, u8::from(random.random_bool(TEST))).unwrap();
    }
    let export = |query, files: &[(&str, &[u8])]| tally(query, files).unwrap().csv().into_bytes();
    let exported_records = export("", &[("plan.json", &plan().1), ("records.csv", &records)]);
    let exported_counts = export(RUN, &[("run.csv", rounds.symbols().as_bytes())]);

    let kind = |name, query: &str, files| Kind { name, query: query.into(), files };
    vec![
        kind("symbols as text", RUN, vec![("run.csv", rounds.symbols().into())]),
        kind("amplitudes as text", RUN, vec![("run.csv", rounds.amplitudes(1.0).into())]),
        kind("a count table", RUN, vec![("run.csv", rounds.counts().into())]),
        kind("an exported count table", RUN, vec![("run.csv", exported_counts)]),
        kind("arrays of amplitudes", RUN, vec![("--alice a", alice.clone()), ("--bob b", bob.clone())]),
        kind("arrays of symbols", RUN, vec![("--alice a", numbers.clone()), ("--bob b", bob.clone())]),
        kind("an archive", RUN, vec![("run.npz", npz(&[("alice", alice), ("bob", bob)], false))]),
        kind("a MAT file", RUN, vec![("run.mat", mat(&variables, false))]),
        kind(
            "raw samples",
            &format!("{RUN}&dtype=float64"),
            vec![("--alice a", numbers), ("--bob b", samples("<f8", &pairs))],
        ),
        kind("rounds under a plan", "", vec![plan(), ("run.csv", flagged.into())]),
        kind("a record table", "", vec![plan(), ("run.csv", records)]),
        kind("an exported record table", "", vec![plan(), ("run.csv", exported_records)]),
    ]
}

fn vacuum() -> [(&'static str, Vec<u8>); 1] {
    let blocked = Rounds::seeded("alpha=0.01&loss=80&noise=0", 200_000, 9).distorted(|round| round.bob * 0.99);
    [("--vacuum v", blocked.array(|round| round.bob))]
}

/// Whether a result differs from `plain` by more than the echo of a key.
fn differs(result: &Report, plain: &Report) -> bool {
    ["raw_rate", "fit_noise", "fit_transmittance"].iter().any(|field| result.number(field) != plain.number(field))
}

#[test]
fn every_key_of_measured_data_changes_the_result_is_refused_or_is_called_unused() {
    let values = [
        ("leak", "9"),
        ("shot_noise", "0.98"),
        ("shot_noise_error", "0.01"),
        ("alpha_error", "0.05"),
        ("align", "auto"),
        ("offset", "0.02:0"),
        ("phase", "3"),
        ("mirror", "yes"),
        ("delay", "1"),
        ("columns", "symbol~bob_p~bob_q"),
        ("labels", "1~2~3~0"),
        ("dtype", "int16"),
    ];
    let keys = Key::of_point().filter(|key| key.is_of_data()).map(Key::name);
    assert!(keys.eq(values.map(|(key, _)| key)), "a new key of measured data needs a value here");
    for kind in kinds() {
        let plain = kind.analyse("", &[]).unwrap_or_else(|error| panic!("{}: {error}", kind.name));
        for (key, value) in values {
            let Ok(result) = kind.analyse(&format!("{key}={value}"), &[]) else { continue };
            let is_called_unused =
                result.text("note").is_some_and(|note| note.contains(&format!("{key} has no effect")));
            assert_ne!(differs(&result, &plain), is_called_unused, "{key} with {}: {result:?}", kind.name);
        }
        // With no error bar, the record acts through shot noise alone.
        if let Ok(result) = kind.analyse("shot_noise_error=0", &vacuum()) {
            assert!(differs(&result, &plain), "a vacuum record with {}: {result:?}", kind.name);
        }
    }
}

#[test]
fn binned_tables_refuse_what_acts_on_rounds() {
    for kind in kinds().into_iter().filter(|kind| ["a count table", "a record table"].contains(&kind.name)) {
        assert_refused(kind.analyse("shot_noise=0.98", &[]), &["shot_noise", "binned already"]);
        assert_refused(kind.analyse("align=auto", &[]), &["align=auto", "binned already"]);
        assert_refused(kind.analyse("", &vacuum()), &["vacuum", "binned already"]);
    }
}
