//! Binary files count the same as text, and a damaged one is read whole or refused.

use proptest::prelude::{any, prop, prop_assert, prop_assert_eq, proptest};

use crate::packing::{gzip, mat, matrix, npy, npz, samples, structure};
use crate::simulation::{Round, Rounds};
use crate::{assert_refused, cells, seeded, tally};

const ROUNDS: usize = 120;
/// Bob's values are codes, which every type can hold.
const QUERY: &str = "shot_noise=400";

fn rounds() -> Rounds {
    Rounds::simulate("", ROUNDS).coded(20.0)
}

fn column(part: fn(&Round) -> f64) -> Vec<f64> {
    rounds().all.iter().map(part).collect()
}

fn symbols() -> Vec<f64> {
    column(|round| round.symbol as f64)
}

fn bob() -> [Vec<f64>; 2] {
    [column(|round| round.bob.re), column(|round| round.bob.im)]
}

fn interleaved([q, p]: [Vec<f64>; 2]) -> Vec<f64> {
    q.into_iter().zip(p).flat_map(<[f64; 2]>::from).collect()
}

fn wanted() -> Vec<String> {
    cells(QUERY, &[("run.csv", rounds().symbols().as_bytes())]).unwrap()
}

fn with_symbols(query: &str, bob: &[&[u8]]) -> Result<Vec<String>, cvrate_study::Error> {
    let alice = npy("|u1", &[ROUNDS], false, &symbols());
    let files: Vec<_> =
        [("--alice a", &alice[..])].into_iter().chain(bob.iter().map(|bytes| ("--bob b", *bytes))).collect();
    cells(&format!("{QUERY}&{query}"), &files)
}

/// Each holds the whole run.
fn containers() -> Vec<Vec<u8>> {
    let arrays = [
        ("fs", npy("<f8", &[], false, &[1e9])),
        ("symbols", npy("<i8", &[ROUNDS], false, &symbols())),
        ("rx", npy("<c16", &[ROUNDS], false, &interleaved(bob()))),
    ];
    let variables = [matrix("symbols", [1, ROUNDS], &[symbols()]), matrix("Bob", [ROUNDS, 1], &bob())];
    let fields =
        [("alice", matrix("", [ROUNDS, 1], &[symbols()])), ("bob", matrix("", [ROUNDS, 2], &[bob().concat()]))];
    vec![
        npz(&arrays, false),
        npz(&arrays, true),
        mat(&variables, false),
        mat(&variables, true),
        mat(&[structure("run", &fields)], true),
        gzip(rounds().symbols().as_bytes()),
        gzip(&npz(&arrays, false)),
    ]
}

#[test]
fn a_container_holds_a_whole_run() {
    for (index, file) in containers().iter().enumerate() {
        assert_eq!(cells(QUERY, &[("run", file)]), Ok(wanted()), "container {index}");
    }
}

#[test]
fn a_table_of_both_parties_takes_its_columns_from_the_query() {
    let table = npy("<f4", &[ROUNDS, 3], true, &[symbols(), bob().concat()].concat());
    assert_refused(tally(QUERY, &[("run.npy", &table)]), &["columns=symbol~bob_q~bob_p"]);
    assert_eq!(cells(&format!("{QUERY}&columns=symbol~bob_q~bob_p"), &[("run.npy", &table)]), Ok(wanted()));
}

#[test]
fn frames_are_paired_round_by_round_whatever_their_order_in_the_file() {
    let alice = npy("<i4", &[10, 12], false, &symbols());
    let by_columns = bob().map(|part| (0..ROUNDS).map(|index| part[index % 10 * 12 + index / 10]).collect());
    let turned = npy("<c16", &[10, 12], true, &interleaved(by_columns));
    assert_eq!(cells(QUERY, &[("--alice a", &alice), ("--bob b", &turned)]), Ok(wanted()));
    let other = npy("<c16", &[12, 10], false, &interleaved(bob()));
    assert_refused(tally(QUERY, &[("--alice a", &alice), ("--bob b", &other)]), &["shape [12, 10]", "[10, 12]"]);
}

#[test]
fn headers_that_numpy_accepts_are_not_called_broken() {
    let file = npy("=c16", &[ROUNDS], false, &interleaved(bob()));
    let mut old = file.clone();
    let at = old.windows(7).position(|text| text == b"120,), ").unwrap();
    old[at..at + 7].copy_from_slice(b"120L,),");
    assert_eq!(with_symbols("", &[&file]), Ok(wanted()));
    assert_eq!(with_symbols("", &[&old]), Ok(wanted()));
}

#[test]
fn what_only_python_opens_gets_the_way_to_convert_it() {
    let files: [&[u8]; 4] =
        [b"\x89HDF\r\n\x1a\n\0\0", b"MATLAB 7.3 MAT-file", b"\x80\x04\x95\x10\0\0", &npy("|O", &[3], false, &[])];
    for file in files {
        assert_refused(tally("", &[("run", file)]), &["numpy.savez"]);
    }
    assert_refused(with_symbols("", &[&samples("<i2", &interleaved(bob()))]), &["dtype"]);
}

#[test]
fn a_file_that_unpacks_past_its_limit_is_refused() {
    let bomb = gzip(&vec![b'\n'; 1 << 20]).repeat(1000);
    assert_refused(tally("", &[("run.gz", &[gzip(b"symbol,bob_q,bob_p\n"), bomb].concat())]), &["over 250 times"]);

    let mut archive = npz(&[("bob", npy("<f8", &[1], false, &[0.0]))], true);
    let directory = archive.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    archive[directory + 24..][..4].copy_from_slice(&2_000_000_000_u32.to_le_bytes());
    assert_refused(tally("", &[("run.npz", &archive)]), &["unpacks to over 500 MB"]);

    let claim = [14_u32, 2_000_000_000].map(u32::to_le_bytes).concat();
    assert_refused(tally("", &[("run.mat", &mat(&[claim], true))]), &["unpacks to over 500 MB"]);
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_type_shape_and_order_of_array_gives_the_same_counts(
        code in prop::sample::select(vec!["i1", "i2", "i4", "i8", "f4", "f8"]),
        byte_order in prop::sample::select(vec!['<', '>']),
        (layout, is_fortran, is_zipped) in (0..4, any::<bool>(), any::<bool>()),
    ) {
        let file = |shape: &[usize], numbers: &[f64]| {
            let bytes = npy(&format!("{byte_order}{code}"), shape, is_fortran, numbers);
            if is_zipped { gzip(&bytes) } else { bytes }
        };
        let [long, wide] = if is_fortran { [bob().concat(), interleaved(bob())] } else { [interleaved(bob()), bob().concat()] };
        let files = match layout {
            0 => vec![file(&[ROUNDS, 2], &long)],
            1 => vec![file(&[2, ROUNDS], &wide)],
            2 => vec![file(&[1, ROUNDS, 2], &long)],
            _ => vec![file(&[ROUNDS], &bob()[0]), file(&[1, ROUNDS], &bob()[1])],
        };
        prop_assert_eq!(with_symbols("", &files.iter().map(Vec::as_slice).collect::<Vec<_>>()), Ok(wanted()));
    }

    #[test]
    fn raw_samples_are_read_whole_or_refused(
        (dtype, descr) in prop::sample::select(vec![("int8", "<i1"), ("int16", "<i2"), ("float32", "<f4"), ("float64", "<f8")]),
        cut in 0..9_usize,
    ) {
        let bytes = samples(descr, &interleaved(bob()));
        let table = with_symbols(&format!("dtype={dtype}"), &[&bytes[..bytes.len() - cut]]);
        prop_assert_eq!(table.ok(), (cut == 0).then(wanted));
    }

    #[test]
    fn a_damaged_container_is_read_whole_or_refused(which in 0..7_usize, place: prop::sample::Index, byte: u8, cut: bool, early: bool) {
        let mut file = containers().swap_remove(which);
        let place = place.index(if early { 260 } else { file.len() });
        if cut { file.truncate(place) } else { file[place] = byte }
        if let Ok(table) = cells(QUERY, &[("run", &file)]) {
            let counts = table[1..].iter().map(|line| line.rsplit(',').next().unwrap().parse::<usize>().unwrap());
            prop_assert_eq!(counts.sum::<usize>(), ROUNDS);
            // Only an uncompressed MAT file has no checksum.
            prop_assert!(which == 2 || table == wanted());
        }
    }
}
