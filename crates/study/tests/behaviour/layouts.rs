//! Text as laboratories write it counts the same as the manual's plain forms.

use nalgebra::Complex;
use proptest::prelude::{prop, prop_assert, prop_assert_eq, proptest};

use crate::simulation::{Round, Rounds};
use crate::{assert_refused, cells, measure, seeded, tally};

fn rounds() -> Rounds {
    Rounds::simulate("", 300)
}

fn wanted() -> Vec<String> {
    cells("", &[("run.csv", rounds().counts().as_bytes())]).unwrap()
}

#[track_caller]
fn assert_read(query: &str, files: &[(&str, String)]) {
    let bytes: Vec<(&str, &[u8])> = files.iter().map(|(name, text)| (*name, text.as_bytes())).collect();
    assert_eq!(cells(query, &bytes), Ok(wanted()), "{:?}", files[0].1.lines().take(2).collect::<Vec<_>>());
}

fn pair(value: Complex<f64>) -> String {
    format!("{},{}", value.re, value.im)
}

fn both(round: &Round) -> String {
    format!("{},{}", pair(round.alice), pair(round.bob))
}

/// With each row's number in front, as `spell` writes it.
fn numbered(table: &str, corner: &str, spell: impl Fn(usize) -> String) -> String {
    let line = |(index, line)| format!("{}{line}\n", if index == 0 { corner.into() } else { spell(index) });
    table.lines().enumerate().map(line).collect()
}

#[test]
fn headers_are_understood_as_people_write_them() {
    for header in [
        "Alice_X_SNU_Quant,Alice_P_SNU_Quant,Bob_X_SNU,Bob_P_SNU",
        "x_A,p_A,x_B,p_B",
        "tx_I,tx_Q,rx_I,rx_Q",
        "alice_real,alice_imag,bob_real,bob_imag",
        "alice_q,alice_p,bob_q,bob_p\n(a.u.),(a.u.),SNU,SNU",
        "qA [V],pA [V],qB [V],pB [V]",
    ] {
        assert_read("", &[("run.csv", rounds().table(header, both))]);
    }
}

#[test]
fn row_names_are_passed_over() {
    let table = rounds().amplitudes(1.0);
    assert_read("", &[("pandas.csv", numbered(&table, ",", |row| format!("{},", row - 1)))]);
    assert_read("", &[("r.csv", numbered(&table, "", |row| format!("\"{row}\",")))]);
}

#[test]
fn complex_numbers_are_read_as_matlab_python_and_julia_print_them() {
    let spellings: [fn(Complex<f64>) -> String; 3] = [
        |value| format!("{:e}{:+e}i", value.re, value.im),
        |value| format!("({}{:+}j)", value.re, value.im),
        |value| format!("{} {} {}im", value.re, if value.im < 0.0 { '-' } else { '+' }, value.im.abs()),
    ];
    for spell in spellings {
        let row = |round: &Round| format!("{},{}", spell(round.alice), spell(round.bob));
        assert_read("", &[("run.csv", rounds().table("alice,bob", row))]);
    }
}

#[test]
fn each_party_or_each_quadrature_may_have_its_own_file() {
    let alice = rounds().table("alice_q,alice_p", |round| pair(round.alice));
    assert_read("", &[("a.csv", alice), ("b.csv", rounds().table("bob_q,bob_p", |round| pair(round.bob)))]);

    let symbols = rounds().table("", |round| round.symbol.to_string());
    let [q, p] = [0, 1].map(|axis| rounds().table("", |round| [round.bob.re, round.bob.im][axis].to_string()));
    assert_read("", &[("--alice k.txt", symbols.clone()), ("--bob 1.txt", q.clone()), ("--bob 2.txt", p)]);
    assert_refused(
        tally("", &[("--alice k.txt", symbols.as_bytes()), ("--bob 1.txt", q.as_bytes())]),
        &["Bob's q and p"],
    );
}

#[test]
fn an_oscilloscopes_export_is_read_past_its_preamble_and_its_time_column() {
    let samples = rounds().table("", |round| pair(round.bob / 256.0));
    let preamble = "Model,Scope\nSample Interval,1e-9\n\nTIME,CH3,CH4";
    let scope = numbered(&samples, preamble, |row| format!("{row}e-9,"));
    let files = [("--alice k.txt", rounds().table("", |round| round.symbol.to_string())), ("--bob scope.csv", scope)];
    let shot_noise = format!("shot_noise={}", 256_f64.powi(-2));
    assert_read(&shot_noise, &files);
    assert_read(&format!("{shot_noise}&columns=-~bob_q~bob_p"), &files);
}

#[test]
fn symbols_may_count_from_one_have_decimals_or_come_in_another_order() {
    let with = |label: &dyn Fn(usize) -> String| {
        [(
            "run.csv",
            rounds().table("symbol,bob_q,bob_p", |round| format!("{},{}", label(round.symbol), pair(round.bob))),
        )]
    };
    assert_read("", &with(&|symbol| (symbol + 1).to_string()));
    assert_read("", &with(&|symbol| format!("{symbol}.000")));
    assert_read("labels=0~1~3~2", &with(&|symbol| [0, 1, 3, 2][symbol].to_string()));
    assert_read("labels=7~20~5~11", &with(&|symbol| [7, 20, 5, 11][symbol].to_string()));
    let five = with(&|symbol| [0, 1, 2, 4][symbol].to_string());
    assert_refused(tally("", &[("run.csv", five[0].1.as_bytes())]), &["symbol 4 at line", "from 1 to 4"]);
    assert_refused(tally("labels=0~1~2", &[]), &["labels", "4 symbols"]);
}

#[test]
fn a_constellation_on_the_axes_is_turned_with_bobs_frame() {
    let turn = Complex::cis(-std::f64::consts::FRAC_PI_4);
    let row = |round: &Round| format!("{},{}", pair(round.alice * turn), pair(round.bob * turn));
    assert_read("", &[("run.csv", rounds().table("alice_q,alice_p,bob_q,bob_p", row))]);
}

#[test]
fn unclear_columns_are_quoted_with_a_guess_that_works() {
    let table = rounds().table("one,two,three,four", |round| format!("{},{}", pair(round.bob), pair(round.alice)));
    let error = tally("", &[("run.csv", table.as_bytes())]).err().unwrap();
    let (message, preview) = (error.to_string(), error.preview().unwrap());
    assert!(message.contains(r#""one", "two", "three", "four""#) && message.contains("Bob's q and p"), "{message}");
    assert_eq!((preview.names.len(), preview.rows.len()), (4, 5));
    assert_read(message.rsplit(' ').next().unwrap(), &[("run.csv", table.clone())]);
    assert_refused(tally("columns=symbol~bob_q~bob_p", &[("run.csv", table.as_bytes())]), &["names 3 where it has 4"]);
}

#[test]
fn columns_overrides_a_header() {
    let swapped =
        rounds().table("symbol,bob_q,bob_p", |round| format!("{},{},{}", round.symbol, round.bob.im, round.bob.re));
    assert_read("columns=symbol~bob_p~bob_q", &[("run.csv", swapped)]);
}

#[test]
fn gaussian_modulation_and_pilots_are_named() {
    let analyse = |rounds: Rounds| measure("", &[("run.csv", rounds.amplitudes(1.0).as_bytes())]);
    let (mut gaussian, mut piloted) = (Rounds::simulate("", 2000), Rounds::simulate("", 2000));
    gaussian.all.iter_mut().for_each(|round| round.alice = round.bob * 0.3);
    assert_refused(analyse(gaussian), &["Gaussian modulation", "proof=gaussian-finite"]);
    piloted.all.iter_mut().step_by(20).for_each(|round| round.alice = Complex::new(6.0, 0.0));
    assert_refused(analyse(piloted), &["pilots", "(6, 0)"]);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_damaged_line_of_one_partys_file_is_counted_or_refused(row in 1..=300_usize, damage in "[-+0-9a-z.,;# ]{0,7}") {
        let alice = rounds().table("", |round| round.symbol.to_string());
        let mut lines: Vec<String> = rounds().table("rx_I,rx_Q", |round| pair(round.bob)).lines().map(String::from).collect();
        lines[row] = damage;
        match cells("", &[("--alice a.txt", alice.as_bytes()), ("--bob b.csv", lines.join("\n").as_bytes())]) {
            Ok(table) => {
                let counts = table[1..].iter().map(|line| line.rsplit(',').next().unwrap().parse::<u32>().unwrap());
                prop_assert_eq!(counts.sum::<u32>(), 300);
            }
            Err(error) => {
                let message = error.to_string();
                prop_assert!(message.contains(&format!("line {}:", row + 1)) || message.contains("has 299"), "{message}");
            }
        }
    }

    #[test]
    fn any_order_of_columns_is_read_once_it_is_given(
        order in proptest::strategy::Strategy::prop_shuffle(proptest::strategy::Just(vec![0, 1, 2, 3])),
        delimiter in prop::sample::select(vec![",", ";", "\t", " "]),
    ) {
        let row = |round: &Round| {
            let values = [round.symbol as f64, round.bob.re, round.bob.im, 7.5];
            order.iter().map(|column| values[*column].to_string()).collect::<Vec<_>>().join(delimiter)
        };
        let roles: Vec<&str> = order.iter().map(|column| ["symbol", "bob_q", "bob_p", "-"][*column]).collect();
        assert_read(&format!("columns={}", roles.join("~")), &[("run.txt", rounds().table("", row))]);
    }
}
