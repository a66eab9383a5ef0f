//! The flag that marks test rounds is read wherever it stands, and whatever is not read is listed.

use cvrate_formats::{Cause, Error, PartKind, Unread};
use proptest::prelude::{any, prop, prop_assert_eq, proptest};

use crate::writing::{Variable, doubles, list, mat5, npy};
use crate::{IS_KEY, ROUNDS, Run, bobs, column, read, runs, sample, seeded};

const ALICE: &[u8] = b"symbol\n2\n0\n3\n1\n";
const BOB: &[u8] = b"bob_q,bob_p\n-3,5\n100,-1\n7,127\n-128,0\n";
const BOTH: &[u8] = b"symbol,bob_q,bob_p\n2,-3,5\n0,100,-1\n3,7,127\n1,-128,0\n";
const FLAGS: [f64; 4] = [1.0, 0.0, 0.0, 1.0];

/// `table` with one more column, which has this name and then these cells.
fn with(table: &[u8], cells: [&str; 5]) -> Vec<u8> {
    let lines = std::str::from_utf8(table).unwrap().lines().zip(cells);
    lines.map(|(line, cell)| format!("{line},{cell}\n")).collect::<Vec<_>>().concat().into()
}

/// `table` with the flags in a column of this `name`.
fn flagged(table: &[u8], name: &str) -> Vec<u8> {
    with(table, [name, "1", "0", "0", "1"])
}

#[track_caller]
fn assert_announced(run: Result<Run, Error>) {
    let run = run.unwrap();
    assert_eq!((bobs(&run.rounds), run.is_key), (bobs(&ROUNDS), IS_KEY.into()));
    assert_eq!(([run.rounds[0][0], run.rounds[3][0]], run.unread), ([2.0, 1.0], Vec::new()));
}

#[test]
fn the_flag_has_several_names() {
    for name in ["test", "is_test", "isTest", "test_flag", "Test mask", "tested"] {
        assert_announced(read("plan", &[("run", &flagged(BOTH, name))]));
        let loose = String::from_utf8(flagged(BOTH, name)).unwrap().replace("bob", "rx");
        assert_announced(read("plan", &[("run", loose.as_bytes())]));
    }
}

#[test]
fn either_party_or_both_may_hold_the_flag() {
    let (alice, bob, both) = (flagged(ALICE, "test"), flagged(BOB, "is_test"), flagged(BOTH, "test"));
    for (alice, bob) in [(&alice[..], BOB), (ALICE, &bob), (&alice, &bob), (&both, &both)] {
        assert_announced(read("plan", &[("--alice x", alice), ("--bob x", bob)]));
    }
    assert_announced(read("plan", &[("a", &alice), ("b", BOB)]));
    let other = with(BOB, ["test", "1", "0", "1", "1"]);
    let differing = read("plan", &[("--alice a", &alice), ("--bob b", &other)]);
    assert_cause!(differing, Cause::FlagsDiffer { index: 2, .. }, "\"a\"", "\"b\"");
}

#[test]
fn alice_need_not_show_her_symbols_in_key_rounds() {
    assert_announced(read("plan", &[("--alice a", b"sym,test\n2,true\n,false\n,false\n1,true\n"), ("--bob b", BOB)]));
    let first_is_key = read("plan", &[("--alice a", b"sym,test\n,0\n,0\n3,1\n1,1\n"), ("--bob b", BOB)]);
    assert_eq!(first_is_key.unwrap().is_key, [true, true, false, false]);
    let shown = read("plan", &[("run", b"symbol,bob_q,bob_p,test\n2,1,1,0\n?,1,1,0\n,1,1,0\n3,1,1,0\n")]).unwrap();
    assert_eq!(format!("{:?}", column(&shown.rounds, 0)), "[2.0, NaN, NaN, 3.0]");

    let (hidden, flags) = (doubles(1, &[2.0, f64::NAN, f64::NAN, 1.0]), doubles(1, &FLAGS));
    assert_announced(read("plan", &[("--alice a", &hidden), ("--bob b", BOB), ("--test t", &flags)]));
    let all_tests = [("--alice a", &hidden[..]), ("--bob b", BOB), ("--test t", &[1; 4])];
    assert_cause!(read("plan", &all_tests), Cause::NotFinite { index: 1 });
    let lost = doubles(2, &[1.0, 1.0, f64::NAN, 1.0, 1.0, 1.0, 1.0, 1.0]);
    let lost = read("plan", &[("--alice a", ALICE), ("--bob b", &lost), ("--test t", &flags)]);
    assert_cause!(lost, Cause::NotFinite { index: 1 });
}

#[test]
fn the_flags_may_be_a_file_of_their_own() {
    let booleans = npy("'|b1'", "(4,)", &[1, 0, 0, 1]);
    let files: [&[u8]; 6] = [
        &booleans,
        &[1, 0, 0, 1],
        b"1\n0\n0\n1\n",
        b"test\n1\n0\n0\n1\n",
        b"True\nFalse\nFalse\nTrue\n",
        b"test\ntrue\nfalse\nfalse\ntrue\n",
    ];
    for flags in files {
        assert_announced(read("plan", &[("--test t", flags), ("--alice a", ALICE), ("--bob b", BOB)]));
        assert_announced(read("plan", &[("run", BOTH), ("--test t", flags)]));
    }
    let with_run = |settings, flags: &[u8]| read(settings, &[("run", BOTH), ("--test t", flags)]);
    assert_cause!(with_run("", &booleans), Cause::FlagsWithoutPlan);
    assert_cause!(with_run("plan", &[1, 0, 0]), Cause::LengthsDiffer { .. }, "\"t\" has 3");
    assert_cause!(with_run("plan", &doubles(1, &[0.0, 3.0])), Cause::BadFlagValue { index: 1, .. }, "is 3");
    let counts = b"symbol,q_bin,p_bin,count\n0,1,1,5\n";
    assert_cause!(read("plan", &[("run", counts), ("--test t", &booleans)]), Cause::UnpairedFlags);
}

#[test]
fn an_archive_or_an_array_holds_the_flag() {
    let file = sample("mat5/small-little.mat");
    assert_announced(read("plan", &[("run", &file)]));
    assert_announced(read("plan", &[("--alice run", &file), ("--bob run", &file)]));
    let rows: Vec<f64> = ROUNDS.iter().zip(FLAGS).flat_map(|(&[symbol, _, q, p], flag)| [symbol, flag, q, p]).collect();
    assert_announced(read("plan columns=symbol~test~bob_q~bob_p", &[("run", &doubles(4, &rows))]));
    assert!(read("columns=symbol~test~bob_q~bob_p", &[("run", &doubles(4, &rows))]).unwrap().unread[0].has_test_flag());
}

#[test]
fn without_a_plan_or_in_a_vacuum_record_the_flag_is_listed_as_unread() {
    let (table, archive) = (flagged(BOB, "is_test"), sample("mat5/small-little.mat"));
    for run in [
        read("", &[("run", &flagged(BOTH, "test"))]),
        read("", &[("run", &archive)]),
        read("", &[("--alice a", ALICE), ("--bob b", &table)]),
        read("plan", &[("--vacuum v", &table)]),
    ] {
        let run = run.unwrap();
        assert!(run.is_key.is_empty() && run.unread[0].has_test_flag(), "{run:?}");
    }
}

#[test]
fn unread_columns_are_listed_once_for_files_that_are_alike() {
    let table = with(BOTH, ["is_key", "0", "1", "1", "0"]);
    let unread = read("plan", &[("1.csv", &table), ("2.csv", &table), ("3.csv", BOTH)]).unwrap().unread;
    let wanted =
        Unread { file: "\"1.csv\"".into(), other_files: 1, kind: PartKind::Column, names: vec!["is_key".into()] };
    assert_eq!(wanted.to_string(), r#"the column "is_key" of "1.csv" and of one other file"#);
    assert_eq!(unread, [wanted]);
    assert_eq!(read("columns=symbol~bob_q~bob_p~-", &[("1.csv", &table)]).unwrap().unread, []);
    let nested = read("", &[("x.mat", &sample("mat5/nested-big.mat"))]).unwrap().unread;
    assert_eq!(nested[0].to_string(), r#"the member "run.note" of "x.mat""#);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn each_block_keeps_its_own_flags(blocks in prop::collection::vec((runs(), any::<u64>()), 1..4)) {
        let (mut fields, mut wanted) = (Vec::new(), Vec::new());
        for (rounds, bits) in &blocks {
            let is_key: Vec<bool> = (0..rounds.len()).map(|index| bits >> (index % 61) & 1 == 1).collect();
            let flags = list(is_key.iter().map(|is_key| f64::from(!is_key)).collect());
            fields.extend([flags, Variable::Numbers(vec![column(rounds, 2), column(rounds, 3)]), list(column(rounds, 0))]);
            wanted.extend(is_key);
        }
        let file = mat5('<', &[("run", Variable::Structs(vec!["is_test", "bob", "alice"], fields))]);
        prop_assert_eq!(read("plan", &[("run", &file)])?.is_key, wanted);
    }
}
