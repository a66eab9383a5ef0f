//! An error gives its cause, file and line as data, and puts them in words in that order.

use std::io::{self, Read, Write};

use cvrate_formats::{
    Cause, CellFault, ColumnFault, Content, Error, FileRole, Input, Reading, StreamFault, bundles, identify, npy_file,
};
use flate2::Compression;
use flate2::write::GzEncoder;

/// Reads named files of data to their ends.
fn read(files: Vec<(&str, Box<dyn Read + '_>)>) -> Result<(), Error> {
    let reading = Reading::new(None, None, false, 4);
    let inputs = files.into_iter().map(|(name, reader)| Input { name: name.into(), given: FileRole::Data, reader });
    let mut tracks = Vec::new();
    for file in identify(inputs.collect(), &reading)? {
        match file.open(&reading)? {
            Content::Table { mut rows, .. } => while rows.next_event()?.is_some() {},
            Content::Tracks(own) => tracks.extend(own),
        }
    }
    for mut bundle in bundles(tracks, None)? {
        while bundle.next_chunk(0)?.is_some() {}
    }
    Ok(())
}

/// The error of reading one file called `run`.
fn refusal(bytes: &[u8]) -> Error {
    read(vec![("folder/run", Box::new(bytes))]).unwrap_err()
}

#[test]
fn a_bad_cell_has_its_line_column_and_text() {
    let error = refusal(b"symbol,bob_q,bob_p\n0,0.5,0.25\n1,x,0.5\n");
    let cause = Cause::BadCell { column: "bob_q".into(), cell: "x".into(), fault: CellFault::NotReal };
    assert_eq!((error.line(), error.cause()), (Some(3), &cause));
    assert_eq!(error.to_string(), "line 3: bob_q \"x\" is not a finite number");
}

#[test]
fn an_open_quote_is_placed_where_it_opens() {
    let error = refusal(b"symbol,bob_q,bob_p,note\n0,0.5,0.25,\"a\nb\n");
    assert_eq!((error.line(), error.cause()), (Some(2), &Cause::UnclosedQuote { lines: 2 }));
    let error = refusal(b"symbol,bob_q,bob_p,note\n0,0.5,0.25,\"a\n1,0.5,0.25,b\"\n");
    assert_eq!((error.line(), error.cause()), (Some(2), &Cause::QuoteTakesRow { row_line: 3 }));
}

#[test]
fn unclear_columns_come_with_a_preview() {
    let error = refusal(b"title\nu,w,y,z\n1,2,3,4\n2,1,4,3\n");
    let Cause::UnclearColumns(unclear) = error.cause() else { panic!("{error}") };
    assert!(matches!(unclear.fault, ColumnFault::Missing(_)));
    assert_eq!((error.file(), error.line()), (Some("\"run\""), Some(2)));
    assert_eq!(error.preview().unwrap().names, ["u", "w", "y", "z"]);
    assert!(
        error.to_string().starts_with("\"run\": line 2: nothing gives Alice's symbols or values, or Bob's q and p. ")
    );
}

#[test]
fn a_fault_of_the_stream_keeps_its_type() {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(b"symbol,bob_q,bob_p\n0,0.5,0.25\n").unwrap();
    let packed = encoder.finish().unwrap();
    let error = refusal(&packed[..packed.len() - 10]);
    assert!(matches!(error.cause(), Cause::Stream(StreamFault::DamagedGzip { .. })), "{error}");

    assert_eq!(refusal(b"\xff\xfea\0b").cause(), &Cause::Stream(StreamFault::PartialCharacter));
    assert_eq!(Error::from(io::Error::other("the disk is gone")).to_string(), "the disk is gone");
}

#[test]
fn files_of_unequal_length_are_all_named() {
    let (alice, bob) = (npy_file("u1", "(3,)", &[0, 1, 2]), npy_file("i1", "(4, 2)", &[1; 8]));
    let error = read(vec![("alice.npy", Box::new(&alice[..])), ("bob.npy", Box::new(&bob[..]))]).unwrap_err();
    let rounds = vec![("\"alice.npy\"".into(), 3), ("\"bob.npy\"".into(), 4)];
    assert_eq!((error.file(), error.cause()), (None, &Cause::LengthsDiffer { rounds }));
}
