//! Any bytes are finite rounds or an error, whichever reader takes them. It leaves out the physics, so that nearly all
//! of its time is spent in the readers. The folder of first inputs decides which reader that is.

#![no_main]

use cvrate_formats::{Content, Error, FileRole, Input, Party, Reading, Role, SampleType, bundles, identify};

/// The length of a tar header.
const BLOCK_BYTES: usize = 512;

/// Reads all `files` to their ends, and checks that each value which counts is finite.
fn read(files: &[(&str, FileRole, &[u8])], reading: &Reading) -> Result<(), Error> {
    let input = |&(name, given, bytes): &(&str, FileRole, &[u8])| Input {
        name: name.into(),
        given,
        reader: Box::new(std::io::Cursor::new(bytes.to_vec())),
    };
    let mut tracks = Vec::new();
    for file in identify(files.iter().map(input).collect(), reading)? {
        match file.open(reading)? {
            Content::Table { mut rows, .. } => while rows.next_event()?.is_some() {},
            Content::Tracks(own) => tracks.extend(own),
        }
    }
    for mut bundle in bundles(tracks, files[0].1.is_calibration().then_some(Party::Bob))? {
        while let Some(chunk) = bundle.next_chunk(0)? {
            for (round, is_key) in chunk.rounds[..chunk.bob].iter().zip(chunk.is_key) {
                assert!(round[if *is_key { 2 } else { 0 }..].iter().all(|value| value.is_finite()));
            }
        }
    }
    Ok(())
}

/// Corrects the checksum of each tar header, which would stop nearly every change at the door.
fn with_checksums(bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for header in bytes.chunks_exact_mut(BLOCK_BYTES).filter(|block| block[257..].starts_with(b"ustar")) {
        header[148..156].fill(b' ');
        let sum: u32 = header.iter().copied().map(u32::from).sum();
        header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    }
    bytes
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let bytes = &with_checksums(bytes)[..];
    let choice = bytes.iter().copied().map(usize::from).sum::<usize>();
    let dtype = SampleType::WORDS.get(choice % (2 * SampleType::WORDS.len())).and_then(|word| SampleType::named(word));
    let columns = (choice % 7 == 0).then(|| ["symbol", "bob_q", "bob_p", "test"].map(Role::named).into());
    let reading = Reading::new(columns, dtype, choice % 5 < 3, 4);

    let runs: [&[FileRole]; 4] =
        [&[FileRole::Data], &[FileRole::Vacuum], &[FileRole::Alice, FileRole::Bob], &[FileRole::Data, FileRole::Test]];
    // A line of JSON is SigMF's metadata, and the rest its samples.
    let line = bytes.iter().position(|byte| *byte == b'\n').filter(|_| bytes.starts_with(b"{"));
    for roles in runs {
        let files = |&given: &FileRole| match line {
            Some(end) => vec![("x.sigmf-meta", given, &bytes[..end]), ("x.sigmf-data", given, &bytes[end + 1..])],
            None => vec![("x", given, bytes)],
        };
        if let Err(error) = read(&roles.iter().flat_map(files).collect::<Vec<_>>(), &reading) {
            let message = error.to_string();
            let advice = message.rsplit_once("perhaps columns=").filter(|_| error.preview().is_some());
            assert!(advice.is_none_or(|(_, roles)| roles.contains(char::is_alphabetic)));
        }
    }
    assert!(reading.unread().iter().all(|unread| !unread.to_string().contains(char::is_control)));
});
