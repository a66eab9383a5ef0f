//! Samples with no header, and gzip.

use cvrate_formats::{Cause, Round, StreamFault};
use proptest::prelude::{any, prop, prop_assert, prop_assert_eq, proptest};

use crate::writing::{doubles, encoded, gzip};
use crate::{ROUNDS, bobs, column, read, runs, sample, seeded, values};

#[test]
fn a_byte_a_symbol_needs_no_dtype_and_no_flag() {
    let files = [("k.bin", &sample("bare/symbols.bin")[..]), ("z.npy.gz", &sample("bare/bob.npy.gz"))];
    assert_eq!(read("", &files).unwrap().rounds, ROUNDS);
}

#[test]
fn small_codes_of_bobs_are_not_taken_for_symbols() {
    assert_eq!(values("dtype=uint8", &[2, 1, 3, 0]), Ok(vec![2.0, 1.0, 3.0, 0.0]));
    assert_cause!(read("", &[("bob.bin", &[2, 1, 3, 0])]), Cause::UnknownFormat, "dtype");
}

#[test]
fn numpys_complex_types_are_read() {
    for (dtype, kind) in [("dtype=complex64", "<f4"), ("dtype=complex128", "<f8")] {
        let bytes = encoded(kind, &bobs(&ROUNDS));
        assert_eq!(values(dtype, &bytes), Ok(bobs(&ROUNDS)));
        assert_cause!(values(dtype, &bytes[..bytes.len() / 8 * 7]), Cause::PartialRound { samples: 2 });
        // Two files of complex samples are two stretches, and not q and p.
        let twice = read(dtype, &[("--vacuum 1", &bytes), ("--vacuum 2", &bytes)]).unwrap();
        assert_eq!(bobs(&twice.rounds), bobs(&ROUNDS).repeat(2));
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn alices_bare_samples_are_told_to_be_symbols_or_values(
        rounds in runs(),
        (dtype, kind) in prop::sample::select(vec![("int8", "<i1"), ("int16", "<i2"), ("ri32_be", ">i4"), ("float32", "<f4")]),
        layout in 0..3,
    ) {
        let mut rounds = [&ROUNDS[..], &rounds].concat();
        let alice = match layout {
            0 => encoded("<u1", &column(&rounds, 0)),
            1 => encoded(kind, &column(&rounds, 0)),
            _ => {
                let point = |symbol: f64| [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]][symbol as usize];
                let sent: Vec<[f64; 2]> = column(&rounds, 0).into_iter().map(point).collect();
                rounds = rounds.iter().zip(&sent).map(|(&[.., q, p], &[a, b])| [a, b, q, p]).collect::<Vec<Round>>();
                encoded(kind, sent.as_flattened())
            }
        };
        let files = [("--alice a", &alice[..]), ("--bob b", &encoded(kind, &bobs(&rounds)))];
        prop_assert_eq!(read(&format!("dtype={dtype}"), &files)?.rounds, rounds);
    }

    #[test]
    fn gzip_may_be_padded_with_zeros_but_with_nothing_else(
        rounds in runs(),
        paddings in prop::array::uniform2(prop::sample::select(vec![0, 1, 511, 70_000])),
        (split, stray) in (any::<prop::sample::Index>(), 1..=255_u8),
    ) {
        let file = doubles(2, &bobs(&rounds));
        let (first, second) = file.split_at(split.index(file.len()));
        let packed = [gzip(first), vec![0; paddings[0]], gzip(second), vec![0; paddings[1]]].concat();
        prop_assert_eq!(values("", &packed)?, bobs(&rounds));
        let error = values("", &[packed, vec![stray]].concat()).unwrap_err();
        let is_named = matches!(error.cause(), Cause::Stream(StreamFault::DamagedGzip { .. }));
        prop_assert!(is_named, "{error}");
    }
}
