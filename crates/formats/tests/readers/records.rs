//! NumPy's arrays of records.

use cvrate_formats::{Cause, Round};
use proptest::prelude::{Just, Strategy, any, prop, prop_assert, prop_assert_eq, proptest};

use crate::writing::{encoded, npy};
use crate::{IS_KEY, ROUNDS, bobs, read, runs, sample, seeded, values};

#[test]
fn what_numpy_writes_is_read() {
    assert_eq!(values("", &sample("records/complex.npy")), Ok(bobs(&ROUNDS)));
    let run = read("plan", &[("run.npy", &sample("records/table.npy"))]).unwrap();
    assert_eq!((run.rounds, run.is_key), (ROUNDS.into(), IS_KEY.into()));
    assert_eq!(run.unread[0].to_string(), r#"the column "note" of "run.npy""#);
}

#[test]
fn real_and_imag_make_a_complex_number_in_any_shape_and_order() {
    let bytes = encoded("<f8", &bobs(&ROUNDS));
    for fields in ["[('real', '<f8'), ('imag', '<f8')]", "[('r', '<f8'), ('i', '<f8')]"] {
        for shape in ["(4,)", "(1, 4)", "(2, 2)"] {
            assert_eq!(values("", &npy(fields, shape, &bytes)), Ok(bobs(&ROUNDS)));
        }
    }
    let swapped: Vec<f64> = ROUNDS.iter().flat_map(|round| [round[3], round[2]]).collect();
    assert_eq!(values("", &npy("[('imag', '<f8'), ('real', '<f8')]", "(4,)", &bytes)), Ok(swapped));
}

#[test]
fn columns_picks_fields_and_what_is_no_table_is_refused() {
    let file = |fields: &str| npy(fields, "(4,)", &encoded("<f8", &bobs(&ROUNDS)));
    let nameless = file("[('f0', '<f8'), ('f1', '<f8')]");
    assert_cause!(read("", &[("run", &nameless)]), Cause::UnclearColumns(_), r#""f0", "f1""#);
    assert_eq!(values("", &nameless), Ok(bobs(&ROUNDS)));
    assert_eq!(values("columns=bob_p~bob_q", &nameless).unwrap()[..2], [5.0, -3.0]);
    for fields in ["[('bob', '<f8', (2,))]", "[('bob', [('q', '<f8'), ('p', '<f8')])]", "[('x', '|V5000')]", "[]"] {
        assert_cause!(values("", &file(fields)), Cause::RecordArray);
    }
    assert_cause!(values("", &file("[('bob', '<c16'), ('note', '|O')]")), Cause::ObjectArray);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn fields_of_any_type_and_order_are_read_whole_or_refused(
        rounds in runs(),
        order in Just(vec![0, 1, 2, 3]).prop_shuffle(),
        kinds in prop::array::uniform4(prop::sample::select(vec!["|i1", ">i2", "<i4", ">i8", "<f4", ">f8"])),
        cut in any::<prop::sample::Index>(),
    ) {
        let field = |slot: &usize| format!("('{}', '{}')", ["symbol", "gain", "rx I", "rx Q"][*slot], kinds[*slot]);
        let fields = format!("[('at', '<M8[ns]'), {}]", order.iter().map(field).collect::<Vec<_>>().join(", "));
        let record = |round: &Round| {
            let own: Vec<Vec<u8>> = order.iter().map(|slot| encoded(kinds[*slot], &[round[*slot]])).collect();
            [vec![7; 8], own.concat()].concat()
        };
        let file = npy(&fields, &format!("({},)", rounds.len()), &rounds.iter().flat_map(record).collect::<Vec<_>>());
        prop_assert_eq!(read("", &[("run", &file)])?.rounds, rounds);
        prop_assert!(read("", &[("run", &file[..cut.index(file.len())])]).is_err());
        prop_assert!(read("", &[("run", &[file, vec![0]].concat())]).is_err());
    }
}
