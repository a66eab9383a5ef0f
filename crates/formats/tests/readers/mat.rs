//! MAT files of formats 4 and 5.

use cvrate_formats::{Cause, Round};
use proptest::prelude::{any, prop, prop_assert, prop_assert_eq, proptest};

use crate::writing::{Variable, list, mat4, mat5};
use crate::{IS_KEY, ROUNDS, bobs, column, read, runs, sample, seeded, values};

/// Bob's values as a complex column.
fn complex(rounds: &[Round]) -> Variable {
    Variable::Numbers(vec![column(rounds, 2), column(rounds, 3)])
}

/// `variable` inside so many structs.
fn buried(variable: Variable, depth: usize) -> Variable {
    (0..depth).fold(variable, |inner, _| Variable::Structs(vec!["day"], vec![inner]))
}

#[test]
fn what_scipy_writes_is_read_in_both_byte_orders() {
    for order in ["little", "big"] {
        for name in ["mat4/run", "mat5/small", "mat5/nested", "mat5/cells", "mat5/blocks"] {
            let run = read("", &[("run.mat", &sample(&format!("{name}-{order}.mat")))]);
            assert_eq!(run.unwrap().rounds, ROUNDS, "{name}-{order}");
        }
        let small = sample(&format!("mat5/small-{order}.mat"));
        assert_eq!(read("plan", &[("run.mat", &small)]).unwrap().is_key, IS_KEY);
    }
}

#[test]
fn the_samples_do_have_small_elements_in_both_byte_orders() {
    let has = |name: &str, bytes: &[u8]| sample(name).windows(8).any(|element| element == bytes);
    assert!(has("mat5/small-little.mat", &[2, 0, 4, 0, 2, 0, 3, 1]));
    assert!(has("mat5/small-big.mat", &[0, 4, 0, 2, 2, 0, 3, 1]));
}

#[test]
fn an_oscilloscopes_channels_a_and_b_are_bobs_quadratures() {
    for order in ["little", "big"] {
        let scope = sample(&format!("mat4/scope-{order}.mat"));
        let run = read("", &[("--alice a", &sample("bare/symbols.bin")), ("--bob b", &scope)]).unwrap();
        assert_eq!((run.rounds, &run.unread[0].names[..]), (ROUNDS.into(), &["Tinterval".to_owned()][..]));
        assert_eq!(values("", &scope), Ok(bobs(&ROUNDS)));
        assert_cause!(read("", &[("run", &scope)]), Cause::UnknownParty { .. }, "--bob");
    }
    let three = [("A", 0), ("B", 2), ("C", 3)].map(|(name, slot)| mat4("<f4", name, &[column(&ROUNDS, slot)])).concat();
    assert_cause!(values("", &three), Cause::UnclearColumns(_), r#""A", "B", "C""#);
    assert_eq!(values("columns=-~bob_q~bob_p", &three), Ok(bobs(&ROUNDS)));
}

#[test]
fn a_record_of_the_calibration_in_a_struct_is_not_taken_for_the_run() {
    let side = |rounds: &[Round]| Variable::Structs(vec!["bob"], vec![complex(rounds)]);
    let run = Variable::Structs(vec!["alice", "rx"], vec![list(column(&ROUNDS, 0)), complex(&ROUNDS)]);
    let file = mat5('<', &[("vacuum", side(&ROUNDS[1..])), ("run", run)]);
    let both = read("", &[("all.mat", &file), ("--vacuum all.mat", &file)]).unwrap();
    assert_eq!((bobs(&both.rounds), both.unread), ([bobs(&ROUNDS), bobs(&ROUNDS[1..])].concat(), Vec::new()));
    assert_cause!(values("", &sample("mat5/nested-little.mat")), Cause::NoCalibrationMember { .. });
}

#[test]
fn arrays_deep_in_a_file_do_not_get_in_the_way_of_those_at_its_top() {
    let settings = ("setup", Variable::Cells(vec![list(vec![1.0, 2.0]), list(vec![3.0, 4.0])]));
    assert_eq!(values("", &mat5('<', &[settings.clone(), ("trace", complex(&ROUNDS))])), Ok(bobs(&ROUNDS)));
    let file = mat5('<', &[("u", list(column(&ROUNDS, 2))), ("w", list(column(&ROUNDS, 3))), settings]);
    assert_eq!(values("columns=bob_q~bob_p", &file), Ok(bobs(&ROUNDS)));
    assert_eq!(values("columns=bob_q~bob_p~-~-", &file), Ok(bobs(&ROUNDS)));
}

#[test]
fn depth_and_the_number_of_arrays_are_limited() {
    assert_eq!(values("", &mat5('<', &[("x", buried(complex(&ROUNDS), 16))])), Ok(bobs(&ROUNDS)));
    assert_cause!(values("", &mat5('<', &[("x", buried(complex(&ROUNDS), 17))])), Cause::NoArrays);
    let many = Variable::Cells(vec![complex(&ROUNDS); 10_001]);
    assert_cause!(values("", &mat5('<', &[("vacuum", many)])), Cause::TooManyMembers, "10000");
}

#[test]
fn format_7_3_is_known_by_its_version() {
    let file = [format!("{:124}", "Saved by an instrument").as_bytes(), b"\0\x02IM"].concat();
    assert_cause!(values("dtype=int16", &file), Cause::Hdf5);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn format_4_is_read_whole_or_refused(
        rounds in runs(),
        (order, code) in (prop::sample::select(vec!['<', '>']), prop::sample::select(vec!["f8", "f4", "i4", "i2"])),
        (is_complex, cut) in any::<(bool, prop::sample::Index)>(),
    ) {
        let (kind, [symbols, q, p]) = (format!("{order}{code}"), [0, 2, 3].map(|slot| column(&rounds, slot)));
        let bob = if is_complex {
            mat4(&kind, "bob", &[q, p])
        } else {
            [mat4(&kind, "bob_q", &[q]), mat4(&kind, "bob_p", &[p])].concat()
        };
        let file = [mat4(&kind, "Length", &[vec![9.0]]), bob, mat4(&kind, "alice", &[symbols])].concat();
        prop_assert_eq!(read("", &[("run", &file)])?.rounds, rounds);
        prop_assert!(read("", &[("run", &file[..cut.index(file.len())])]).is_err());
    }

    #[test]
    fn a_run_is_found_at_any_depth_and_in_any_blocks(
        rounds in runs(),
        (order, layout, depth) in (prop::sample::select(vec!['<', '>']), 0..4, 0..5_usize),
        (split, cut) in any::<(prop::sample::Index, prop::sample::Index)>(),
    ) {
        let rounds = [&ROUNDS[..], &rounds].concat();
        let blocks: [&[Round]; 2] = rounds.split_at(2 + split.index(rounds.len() - 3)).into();
        let (alice, quadratures) = (|own: &[Round]| list(column(own, 0)), [2, 3].map(|at| list(column(&rounds, at))));
        let parties = match layout {
            0 => vec![alice(&rounds), Variable::Structs(vec!["x", "p"], quadratures.into())],
            1 => vec![alice(&rounds), Variable::Cells(quadratures.into())],
            2 => vec![Variable::Cells(blocks.map(alice).into()), Variable::Cells(blocks.map(complex).into())],
            _ => blocks.into_iter().flat_map(|block| [alice(block), complex(block)]).collect(),
        };
        let file = mat5(order, &[("lab", buried(Variable::Structs(vec!["tx", "rx"], parties), depth))]);
        prop_assert_eq!(read("", &[("run", &file)])?.rounds, rounds);
        prop_assert!(read("", &[("run", &file[..cut.index(file.len())])]).is_err());
    }
}
