//! What stays unread is refused by its name.

use cvrate_formats::Cause;

use crate::writing::{doubles, encoded, gzip, list, mat5, npy};
use crate::{read, values};

/// Numbers that look like noise.
fn noise(count: u32) -> Vec<f64> {
    (0..count).map(|index| (f64::from(index * index) * 0.7).sin()).collect()
}

#[test]
fn an_oscilloscopes_own_file_is_named_even_with_dtype() {
    let headers: [(&[u8], &str); 7] = [
        (b"\x0f\x0f:WFM#003", "Tektronix"),
        (b":WFMPRE:BYT_NR 2;", "Tektronix"),
        (b"#9000001346WAVEDESC", "LeCroy"),
        (b"AG10", "Keysight"),
        (b"RG01", "Rigol"),
        (b"\xa5\xa5\x38\0", "Rigol"),
        (b"TDSm", "National Instruments"),
    ];
    for (header, maker) in headers {
        for settings in ["", "dtype=int8"] {
            assert_cause!(values(settings, &[header, &[0, 200, 3]].concat()), Cause::InstrumentFile { .. }, maker);
        }
    }
    assert_eq!(values("", b"AG10 run\nq,p\n1,2\n3,4\n"), Ok(vec![1.0, 2.0, 3.0, 4.0]));
}

#[test]
fn two_polarisations_are_named_in_every_layout() {
    let (alice, bytes) = (doubles(1, &[1.0; 50]), encoded("<f8", &noise(200)));
    for (kind, shape) in [("'<c16'", "(50, 2)"), ("'<c16'", "(2, 50)"), ("'<f8'", "(50, 4)"), ("'<f8'", "(2, 50, 2)")] {
        let bob = npy(kind, shape, &bytes);
        for run in [read("", &[("--alice a", &alice), ("--bob b", &bob)]), read("", &[("--vacuum b", &bob)])] {
            let message = run.unwrap_err().to_string();
            assert!(message.contains("\"b\": it seems to hold two polarisations"), "{shape}: {message}");
        }
    }
    let first: Vec<f64> = noise(200).chunks(4).flat_map(|row| [row[0], row[1]]).collect();
    assert_eq!(values("columns=bob~-", &npy("'<c16'", "(50, 2)", &bytes)), Ok(first));
    // Beside as many rounds of Alice's, they are two frames.
    let files = [("--alice a", &doubles(1, &[1.0; 100])[..]), ("--bob b", &npy("'<c16'", "(2, 50)", &bytes))];
    assert_eq!(read("", &files).unwrap().rounds.len(), 100);
}

#[test]
fn an_empty_file_is_named() {
    for file in [&b""[..], b"\r\n", b"\xef\xbb\xbf", &gzip(b"")] {
        assert_cause!(read("", &[("run", file)]), Cause::EmptyFile, "\"run\"");
    }
    assert_cause!(values("dtype=int16", b""), Cause::EmptyFile);
}

#[test]
fn a_nul_byte_is_named_with_its_line() {
    for (header, rows) in [("symbol,bob_q,bob_p", 3), ("sym,rx_I,rx_Q", 3), ("sym,rx_I,rx_Q", 50_000)] {
        for damage in ["1,0.\x005,0.5\n".into(), "\0".repeat(9), "\0".repeat(200_000)] {
            let text = format!("{header}\r\n{}{damage}", "1,0.5,0.25\r\n".repeat(rows));
            let error = read("", &[("run", text.as_bytes())]).unwrap_err();
            assert_eq!((error.cause(), error.line()), (&Cause::NulByte, Some(rows as u64 + 2)));
        }
    }
    assert_cause!(values("", &encoded("<f8", &[0.5, -3.0])), Cause::UnknownFormat, "dtype");
}

#[test]
fn a_guess_that_skips_every_column_is_not_offered() {
    let archive = mat5('<', &[("u", list(noise(20))), ("w", list(noise(20)))]);
    for file in [&archive[..], "one,two\n1,1\n".repeat(20).replace("\none,two", "").as_bytes()] {
        let message = read("", &[("run", file)]).unwrap_err().to_string();
        assert!(!message.contains("columns=-") && message.contains("alice_q, alice_p"), "{message}");
    }
}
