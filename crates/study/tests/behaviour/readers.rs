//! Files as people save them count the same as clean ones, and no row goes missing.

use cvrate_study::Error;
use proptest::prelude::{Just, Strategy, any, prop, prop_assert, prop_assert_eq, proptest};

use crate::simulation::Rounds;
use crate::{assert_refused, seeded, tally};

/// The export of a file, without the note on its extra columns.
fn counted(bytes: &[u8]) -> Result<String, Error> {
    let export = tally("", &[("run.csv", bytes)])?.csv();
    Ok(export.split_inclusive('\n').filter(|line| !line.ends_with("&code=unread_parts\n")).collect())
}

fn total(table: &str) -> f64 {
    table.lines().skip(2).map(|line| line.rsplit(',').next().unwrap().parse::<f64>().unwrap()).sum()
}

#[derive(Clone, Debug)]
struct Habit {
    /// With the decimal mark.
    delimiter: (&'static str, &'static str),
    newline: &'static str,
    encoding: &'static str,
    /// The last column is an extra one.
    order: Vec<usize>,
    cell: &'static str,
    preamble: &'static str,
    filler: &'static str,
    upper_case: bool,
}

fn habit() -> impl Strategy<Value = Habit> {
    let one_of = |choices: &[&'static str]| prop::sample::select(choices.to_vec());
    let parts = (
        prop::sample::select(vec![
            (",", "."),
            (";", "."),
            (";", ","),
            ("\t", "."),
            ("\t", ","),
            (", ", "."),
            ("  ", "."),
        ]),
        one_of(&["\n", "\r\n", "\r"]),
        one_of(&["utf-8", "bom", "utf-16le", "utf-16be"]),
        Just(vec![0, 1, 2, 3, 4]).prop_shuffle(),
        one_of(&["{}", "\"{}\"", " {} "]),
        one_of(&["", "# a comment\n", "Run 7, température 21 °C\n\n", "sep=;\n"]),
        one_of(&["", "\n", " \n", "# pause\n", ",,,\n"]),
        any::<bool>(),
    );
    parts.prop_map(|(delimiter, newline, encoding, order, cell, preamble, filler, upper_case)| Habit {
        delimiter,
        newline,
        encoding,
        order,
        cell,
        preamble,
        filler,
        upper_case,
    })
}

impl Habit {
    fn save(&self, clean: &str) -> Vec<u8> {
        let mut text = self.preamble.to_owned();
        for (index, line) in clean.lines().enumerate() {
            let cells: Vec<&str> = line.split(',').chain([if index == 0 { "remark" } else { "ok" }]).collect();
            let written = self.order.iter().filter_map(|column| cells.get(*column));
            let written: Vec<String> =
                written.map(|cell| self.cell.replace("{}", &cell.replace('.', self.delimiter.1))).collect();
            text.extend([written.join(self.delimiter.0).as_str(), "\n", if index % 7 == 3 { self.filler } else { "" }]);
        }
        let text = if self.upper_case { text.to_uppercase() } else { text }.replace('\n', self.newline);
        let marked = format!("\u{feff}{text}");
        match self.encoding {
            "utf-16le" => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "utf-16be" => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            "bom" => marked.into(),
            _ => text.into(),
        }
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_way_a_file_is_saved_changes_no_count(habit in habit()) {
        let rounds = Rounds::simulate("", 40);
        let wanted = counted(rounds.counts().as_bytes()).unwrap();
        for clean in [rounds.counts(), rounds.symbols(), rounds.amplitudes(3.0)] {
            prop_assert_eq!(counted(&habit.save(&clean)), Ok(wanted.clone()));
        }
    }

    #[test]
    fn a_damaged_row_is_counted_or_refused_with_its_line(row in 1..=30_usize, cell in 0..3_usize, damage in "[-+0-9a-z.,;e ]{0,5}") {
        let mut lines: Vec<Vec<String>> = Rounds::simulate("", 30).symbols().lines().map(|line| line.split(',').map(String::from).collect()).collect();
        lines[row][cell] = damage;
        match counted(lines.iter().map(|cells| cells.join(",") + "\n").collect::<String>().as_bytes()) {
            Ok(table) => prop_assert_eq!(total(&table), 30.0),
            Err(error) => prop_assert!(error.to_string().contains(&format!("line {}:", row + 1)), "{error}"),
        }
    }

    #[test]
    fn arbitrary_bytes_are_refused_with_the_files_name(bytes: Vec<u8>) {
        assert_refused(counted(&bytes), &["run.csv"]);
    }

    #[test]
    fn a_damaged_array_is_read_whole_or_refused(place: prop::sample::Index, byte: u8, cut: bool) {
        let rounds = Rounds::simulate("", 8);
        let (alice, mut bob) = (rounds.array(|round| round.alice), rounds.array(|round| round.bob));
        let place = place.index(bob.len());
        if cut { bob.truncate(place) } else { bob[place] = byte }
        if let Ok(tally) = tally("", &[("alice.npy", &alice), ("bob.npy", &bob)]) {
            prop_assert!(!cut && total(&tally.csv()) == 8.0);
        }
    }
}

#[test]
fn other_names_and_notations_are_understood() {
    let wanted = counted(b"alice_q,alice_p,bob_q,bob_p\n1,-1,0.5,-2\n").unwrap();
    for header in ["alice_x,alice_p,bob_x,bob_p", "Alice I,Alice Q,Bob I,Bob Q", "# alice_q,alice_p,bob_q,bob_p"] {
        assert_eq!(counted(format!("{header}\n1,-1,0.5,-2").as_bytes()).unwrap(), wanted, "{header}");
    }
    assert_eq!(total(&counted(b"symbol,q_bin,p_bin,count\n0,1,1,1.2e9\n1,0,0,\"1,000\"\n").unwrap()), 1_200_001_000.0);
}

#[test]
fn what_is_broken_or_ambiguous_is_refused_with_its_line_and_cause() {
    let long = format!("symbol,bob_q,bob_p\n0,1,{}", "1".repeat(140_000));
    let cases: [(&str, &[&str]); 9] = [
        ("symbol;q_bin;p_bin;count\n0;1;1;1.000", &["line 2", "ambiguous"]),
        ("symbol,q_bin,p_bin,count\n0,1,1,5\n0,17,1,5", &["line 3", "bins=16"]),
        ("symbol,q_bin,p_bin,count\n0,1,1,-5", &["line 2", "count", "whole number"]),
        ("symbol,bob_q,bob_p\n0,0,5,1,5", &["line 2", "decimal commas"]),
        ("symbol,bob_q,bob_p\n#N/A,1,1", &["line 2", "symbol"]),
        ("symbol,bob_q,bob_p\n0,nan,1", &["line 2", "bob_q", "finite"]),
        ("symbol,bob_q,bob_p,bob_q\n0,1,1,1", &["line 1", "ambiguous"]),
        ("0,1,1\n1,2,2", &["line 1", "no header"]),
        (&long, &["line 2", "131072 bytes"]),
    ];
    for (text, words) in cases {
        assert_refused(counted(text.as_bytes()), words);
    }
}

#[test]
fn a_thousands_mark_is_never_taken_for_a_decimal_mark() {
    for (text, line) in [
        ("symbol,bob_q,bob_p\n0,723,12\n1,\"1,234\",\"-3,527\"", 3),
        ("symbol\tbob_q\tbob_p\n0\t1,234\t723.5", 2),
        ("symbol;bob_q;bob_p\n0;1.234;723", 2),
        ("symbol;bob_q;bob_p\n0;723,5;1\n0;1.234;2", 3),
    ] {
        assert_refused(counted(text.as_bytes()), &[&format!("line {line}:"), "thousands mark"]);
    }
    let wanted = counted(b"symbol,bob_q,bob_p\n0,1.234,-3.527\n1,0.723,2").unwrap();
    assert_eq!(counted(b"symbol;bob_q;bob_p\n0;1,234;-3,527\n1;0,723;2").unwrap(), wanted);
}

#[test]
fn a_quote_may_span_lines_but_not_rows() {
    let file = |rows: &str| counted(format!("symbol,bob_q,bob_p,remark\n0,1,1,ok\n{rows}").as_bytes());
    assert_eq!(total(&file("1,1,1,\"two\nlines\"\n2,1,1,ok").unwrap()), 3.0);
    assert_refused(file("1,1,1,\"5 inch\n2,1,1,ok\n3,1,1,\"5 inch"), &["line 3:", "line 4"]);
    assert_refused(file("1,1,1,\"5 inch\n3,1,1,6\""), &["line 3:", "line 4"]);
    assert_refused(counted(b"remark,symbol,bob_q,bob_p\n\"a,0,1,1\n\"b,1,1,1"), &["line 2:", "line 3"]);
}

#[test]
fn a_row_that_begins_with_a_comment_mark_does_not_vanish() {
    for mark in ["#", "%", "//"] {
        let text = format!("id,symbol,bob_q,bob_p\n{mark}1,0,1,1\n{mark} pause\n{mark}a2,1,1,1");
        assert_eq!(total(&counted(text.as_bytes()).unwrap()), 2.0);
        assert_refused(counted(format!("{text}\n{mark}3,1,x,1").as_bytes()), &["line 5:", "bob_q"]);
        assert_refused(counted(format!("symbol,bob_q,bob_p\n0,1,1\n{mark}1,1,1").as_bytes()), &["line 3:", "symbol"]);
    }
}
