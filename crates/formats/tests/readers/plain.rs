//! The short cut for plain rows gives what the careful reader gives, to the last bit.

use proptest::prelude::{Strategy, any, prop, prop_assert_eq, proptest};
use proptest::prop_oneof;

use crate::{read, seeded};

/// Numbers in the usual spellings, and now and then a cell that is none.
fn cell() -> impl Strategy<Value = String> {
    prop_oneof![
        10 => "[0-3]",
        10 => "-?[0-9]\\.[0-9]{1,7}",
        4 => " ?[-+]?[0-9]{0,3}\\.?[0-9]{1,22}([eE][-+]?[0-9]{1,2})?",
        4 => any::<f64>().prop_map(|number| format!("{number:e}")),
        1 => "[-+0-9.eE#\"x_ ]{0,4}",
    ]
}

proptest! {
    #![proptest_config(seeded(6000))]

    #[test]
    fn a_blank_at_the_end_of_each_line_changes_nothing(
        header in prop::sample::select(vec![
            "symbol,bob_q,bob_p",
            "note,alice_q,alice_p,bob_q,bob_p",
            "test,symbol,bob_q,bob_p",
            "alice_q,alice_p,test,bob_q,bob_p",
            "symbol,q_bin,p_bin,count",
        ]),
        rows in prop::collection::vec((prop::array::uniform5(cell()), "[01]|[012]\\.0e\\+00"), 1..4),
        (delimiter, end) in ("[,;\t ]", "\n|\r\n|\r"),
        first in prop::sample::select(vec!["1", "1.0"]),
    ) {
        let names: Vec<&str> = header.split(',').collect();
        let mut lines = vec![names.join(&delimiter), vec![first; names.len()].join(&delimiter)];
        for (cells, flag) in &rows {
            let cells = names.iter().zip(cells).map(|(name, cell)| if *name == "test" { flag } else { cell });
            lines.push(cells.cloned().collect::<Vec<_>>().join(&delimiter));
        }
        // The short cut gives up at the blank.
        let [short, careful] = ["", " "].map(|blank| {
            let text = lines.join(&format!("{blank}{end}")) + blank + &end;
            let run = read("plan", &[("run", text.as_bytes())]);
            run.map(|run| format!("{run:?}")).map_err(|error| (error.line(), std::mem::discriminant(error.cause())))
        });
        prop_assert_eq!(short, careful);
    }
}
