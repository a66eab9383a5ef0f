//! SigMF recordings, as two files and as an archive.

use cvrate_formats::{Cause, Error, SampleType, SigmfFault, sigmf_partner};
use proptest::prelude::{any, prop, prop_assert, prop_assert_eq, proptest};

use crate::writing::{encoded, gzip};
use crate::{ROUNDS, Run, bobs, column, read, runs, sample, seeded, values};

/// Metadata with this type of samples, and `more` in its global part.
fn meta(datatype: &str, more: &str) -> Vec<u8> {
    format!(r#"{{"global": {{"core:datatype": "{datatype}"{more}}}, "captures": [{{"core:sample_start": 0}}]}}"#).into()
}

/// A tar archive. A long path comes in an entry of its own, of the kind `L` as GNU tar writes, or `x` as Python does.
fn tar(files: &[(&str, &[u8])], long: u8) -> Vec<u8> {
    let entry = |path: &str, kind: u8, content: &[u8]| {
        let mut header = format!("{path:\0<124.100}{:011o}\0{:\0<12}{:8}", content.len(), "", "").into_bytes();
        header.extend([&[kind][..], &[0; 100], b"ustar\x0000", &[0; 247]].concat());
        let sum: u32 = header.iter().copied().map(u32::from).sum();
        header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
        [&header, content, &vec![0; content.len().next_multiple_of(512) - content.len()]].concat()
    };
    let file = |&(path, content): &(&str, &[u8])| {
        let name = if long == b'L' { format!("{path}\0") } else { format!("{} path={path}\n", path.len() + 10) };
        let before = if path.len() > 100 { entry("long", long, name.as_bytes()) } else { Vec::new() };
        [before, entry(path, b'0', content)].concat()
    };
    files.iter().flat_map(file).chain([0; 1024]).collect()
}

/// Reads a recording of Bob's as two files.
fn pair(meta: &[u8], data: &[u8]) -> Result<Run, Error> {
    read("", &[("--vacuum x.sigmf-data", data), ("x.sigmf-meta", meta)])
}

#[test]
fn the_archive_that_sigmfs_own_package_writes_is_read() {
    let files = [("--alice a", &sample("bare/symbols.bin")[..]), ("bob.sigmf.gz", &sample("sigmf/bob.sigmf.gz"))];
    assert_eq!(read("", &files).unwrap().rounds, ROUNDS);
}

#[test]
fn each_file_needs_the_other_and_either_may_say_whose_it_is() {
    let (text, data) = (meta("ci8", ""), encoded("<i1", &bobs(&ROUNDS)));
    assert_cause!(read("", &[("--vacuum x.sigmf-data", &data)]), Cause::Sigmf(SigmfFault::NoMeta), "x.sigmf-data");
    assert_cause!(read("", &[("x.sigmf-meta", &text), ("y.sigmf-data", &data)]), Cause::Sigmf(SigmfFault::NoData));
    for (settings, files) in [
        ("dtype=ci8", &[("--vacuum x.sigmf-data", &data[..])][..]),
        ("dtype=float32", &[("--vacuum x.sigmf-meta", &text), ("x.sigmf-data", &data)]),
        ("", &[("x.sigmf-meta", &text), ("--vacuum x.sigmf-data.gz", &gzip(&data))]),
    ] {
        assert_eq!(bobs(&read(settings, files).unwrap().rounds), bobs(&ROUNDS));
    }
    let partners = ["a/x.sigmf-data", "x.sigmf-meta", "x.sigmf"].map(sigmf_partner);
    assert_eq!(partners, [Some("a/x.sigmf-meta".into()), Some("x.sigmf-data".into()), None]);
}

#[test]
fn samples_that_begin_like_another_format_are_still_samples() {
    let run = pair(&meta("cu8", ""), b"\x1f\x8b\x08\x00").unwrap();
    assert_eq!(bobs(&run.rounds), [31.0, 139.0, 8.0, 0.0]);
}

#[test]
fn metadata_that_cannot_be_followed_is_named() {
    let data = [1; 64];
    assert_cause!(pair(b"{", &data), Cause::Sigmf(SigmfFault::NotJson { .. }), "x.sigmf-meta");
    assert_cause!(pair(b"[1]", &data), Cause::Sigmf(SigmfFault::NoDatatype));
    assert_cause!(pair(&meta("cf32", ""), &data), Cause::Sigmf(SigmfFault::UnknownDatatype { .. }), "\"cf32\"");
    assert_cause!(pair(&meta("ci8", r#", "core:num_channels": 0"#), &data), Cause::Sigmf(SigmfFault::BadChannels));
    assert_cause!(pair(&meta("ci8", r#", "core:trailing_bytes": 4"#), &data), Cause::Sigmf(SigmfFault::OtherBytes));
    let headed = br#"{"global": {"core:datatype": "ci8"}, "captures": [{}, {"core:header_bytes": 4}]}"#;
    assert_cause!(pair(headed, &data), Cause::Sigmf(SigmfFault::OtherBytes));
    assert_cause!(pair(&meta("ci8", r#", "core:num_channels": 2"#), &data), Cause::TwoPolarisations);
    assert_cause!(pair(&vec![b' '; 16_000_001], &data), Cause::Sigmf(SigmfFault::TooLong));
}

#[test]
fn an_archive_that_is_foreign_damaged_or_too_large_is_refused() {
    let mut archive = tar(&[("run.csv", b"1,2\n")], b'L');
    assert_cause!(values("", &archive), Cause::ForeignArchive);
    assert_cause!(values("", &tar(&[("x.sigmf-data", &[1; 8])], b'L')), Cause::Sigmf(SigmfFault::NoMeta));
    // Moving a digit of the size leaves the checksum as it is.
    archive.swap(124, 134);
    assert_cause!(values("", &archive), Cause::FileTooLarge, "500 MB");
    archive[0] += 1;
    assert_cause!(values("", &archive), Cause::DamagedArchive { .. }, "checksum");
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_type_is_read_as_two_files_as_an_archive_and_by_dtype(
        mut rounds in runs(),
        name in prop::sample::select(&SampleType::WORDS[8..]),
        (folder, long, cut) in ("[a-z]{1,120}", prop::sample::select(&b"Lx"[..]), any::<prop::sample::Index>()),
    ) {
        if name.contains('u') {
            rounds.as_flattened_mut().iter_mut().for_each(|value| *value = value.abs());
        }
        let bytes = name[2..].split('_').next().unwrap().parse::<usize>().unwrap() / 8;
        let kind = format!("{}{}{bytes}", if name.ends_with("be") { '>' } else { '<' }, &name[1..2]);
        let text = meta(name, if name.starts_with('r') { r#", "core:num_channels": 2"# } else { "" });
        let data = encoded(&kind, &bobs(&rounds));
        prop_assert_eq!(bobs(&pair(&text, &data)?.rounds), bobs(&rounds));
        prop_assert!(pair(&text, &data[1..]).is_err());
        if rounds.len() > 20 {
            prop_assert_eq!(values(&format!("dtype={name}"), &data)?, bobs(&rounds));
        }

        let paths = ["bob.sigmf-data", "bob.sigmf-meta", "alice.sigmf-meta", "alice.sigmf-data"];
        let paths = paths.map(|path| format!("{folder}/{path}"));
        let contents = [data, text, meta("ru8", ""), encoded("<u1", &column(&rounds, 0))];
        let files: Vec<(&str, &[u8])> = paths.iter().zip(&contents).map(|(path, own)| (&path[..], &own[..])).collect();
        let archive = tar(&files, long);
        prop_assert_eq!(read("", &[("run.sigmf", &archive)])?.rounds, rounds);
        prop_assert!(read("", &[("run.sigmf", &archive[..cut.index(archive.len() - 512)])]).is_err());
    }
}
