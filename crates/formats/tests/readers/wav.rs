//! WAV files.

use cvrate_formats::Cause;
use proptest::prelude::{any, prop, prop_assert, prop_assert_eq, proptest};

use crate::writing::encoded;
use crate::{ROUNDS, bobs, column, read, runs, sample, seeded, values};

/// A chunk with its padding.
fn chunk(name: &str, content: &[u8]) -> Vec<u8> {
    [name.as_bytes(), &(content.len() as u32).to_le_bytes(), content, &[0][..content.len() % 2]].concat()
}

/// A file of `numbers` in a type such as `<i2`, with a chunk of `extra` bytes before the samples and after them.
fn wav(kind: &str, channels: usize, numbers: &[f64], extra: usize) -> Vec<u8> {
    let (tag, width) = (if kind.contains('f') { 3.0 } else { 1.0 }, kind[2..].parse::<f64>().unwrap());
    let frame = width * channels as f64;
    let format = [
        encoded("<u2", &[tag, channels as f64]),
        encoded("<u4", &[8000.0, 8000.0 * frame]),
        encoded("<u2", &[frame, 8.0 * width]),
    ];
    let other = chunk("auxi", &vec![1; extra]);
    let chunks = [chunk("fmt ", &format.concat()), other.clone(), chunk("data", &encoded(kind, numbers)), other];
    chunk("RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

#[test]
fn what_scipy_and_libsndfile_write_is_read() {
    for kind in ["u1", "i2", "i3", "i4", "f4", "f8"] {
        assert_eq!(values("", &sample(&format!("wav/{kind}.wav"))), Ok(bobs(&ROUNDS)), "{kind}");
    }
}

#[test]
fn samples_need_not_fill_their_bytes() {
    let mut file = sample("wav/i2.wav");
    file[34] = 12;
    assert_eq!(values("", &file), Ok(bobs(&ROUNDS)));
}

#[test]
fn channels_are_columns() {
    let [symbols, q, p] = [0, 2, 3].map(|slot| wav("<i2", 1, &column(&ROUNDS, slot), 0));
    assert_eq!(read("", &[("--alice a", &symbols), ("--bob q", &q), ("--bob p", &p)]).unwrap().rounds, ROUNDS);
    assert_cause!(values("", &q), Cause::OneQuadrature);
    let all = wav("<f4", 4, ROUNDS.as_flattened(), 0);
    assert_eq!(read("columns=symbol~-~bob_q~bob_p", &[("run", &all)]).unwrap().rounds, ROUNDS);
}

#[test]
fn what_is_not_read_is_named() {
    let altered = |at: usize, bytes: &[u8]| {
        let mut file = sample("wav/i2.wav");
        file[at..at + bytes.len()].copy_from_slice(bytes);
        values("", &file)
    };
    assert_cause!(altered(0, b"RF64"), Cause::UnreadableWav { .. }, "RF64");
    assert_cause!(altered(20, &[2]), Cause::UnreadableWav { .. }, "compressed");
    assert_cause!(altered(40, &[0]), Cause::UnreadableWav { .. }, "no samples");
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_type_is_read_past_other_chunks_whole_or_refused(
        rounds in runs(),
        kind in prop::sample::select(vec!["<i2", "<i3", "<i4", "<f4", "<f8"]),
        (extra, cut) in (0..9_usize, any::<prop::sample::Index>()),
    ) {
        let file = wav(kind, 2, &bobs(&rounds), extra);
        prop_assert_eq!(values("", &file)?, bobs(&rounds));
        let end_of_samples = file.len() - 8 - extra.next_multiple_of(2);
        prop_assert!(values("", &file[..cut.index(end_of_samples)]).is_err());
    }
}
