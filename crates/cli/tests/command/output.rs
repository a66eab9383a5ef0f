//! What each command prints.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::{PROGRAM, Terminal};

#[test]
fn words_a_query_and_a_link_give_one_result_with_the_released_fields() {
    let terminal = Terminal::new();
    let result = terminal.json("cvrate rate loss=2 n=1e11 --json");
    assert_eq!(terminal.json("cvrate rate --json 'loss=2&n=1e11'"), result);
    assert_eq!(terminal.json("cvrate rate 'https://example.org/?loss=2&n=1e11' --json"), result);
    let released = "rate raw_rate mutual_information holevo cutoff_penalty finite_size_penalty gamma_b gamma_ab v c p0 \
                    epsilon gap alpha range reconciled v_max c_min p0_max cutoff certified bound";
    for field in released.split(' ') {
        assert!(!result[field].is_null(), "{field}");
    }
}

#[test]
fn bad_input_exits_2_with_one_message_and_no_key_is_no_error() {
    let terminal = Terminal::new();
    for command in ["rate", "sweep", "limits", "certify"] {
        terminal.assert_refuses(&format!("cvrate {command} alpha=9"), &["alpha", "9", "0.01 to 5"]);
    }
    assert!(terminal.stdout("cvrate rate loss=20").contains("No key: Eve's information"));
}

#[test]
fn a_sweep_is_the_same_on_any_number_of_threads() {
    let terminal = Terminal::new();
    let table = terminal.stdout("cvrate sweep range=6,7 steps=7 --threads 1");
    assert_eq!(terminal.stdout("cvrate sweep range=6,7 steps=7 --threads 3"), table);
    assert!(table.starts_with("range,loss,rate,raw_rate,") && table.lines().count() == 15, "{table}");
    let rows = terminal.json("cvrate sweep range=6,7 steps=7 --json");
    assert_eq!(rows[8]["rate"], terminal.json("cvrate rate --json")["rate"]);
}

#[test]
fn a_batch_answers_in_order_and_goes_on_after_a_bad_line() {
    let output = Terminal::new().stdout(r"printf 'alpha=0.3\r\nalpha=x\n\n\xff\nalpha=0.4' | cvrate batch");
    let answers: Vec<Value> = output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let failed: Vec<bool> = answers.iter().map(|answer| answer["error"].is_string()).collect();
    assert_eq!(failed, [false, true, true, true, false]);
    assert_eq!((&answers[0]["alpha"], &answers[4]["alpha"]), (&0.3.into(), &0.4.into()));
}

#[test]
fn a_batch_answers_a_line_before_the_next_one_comes() {
    let mut child = Command::new(PROGRAM).arg("batch").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    writeln!(child.stdin.as_ref().unwrap(), "loss=2").unwrap();
    let answer = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(answer.starts_with("{\"rate\":"));
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    for line in [
        "cvrate sweep proof=gaussian beta=0.9,1 steps=1000 | head -1",
        "cvrate batch < <(yes proof=plob 2>&-) | head -1",
    ] {
        let outcome = Terminal::new().run(line);
        assert_eq!((outcome.code, outcome.stderr.as_str()), (0, ""), "{line}");
    }
}

#[test]
fn limits_are_numbers_in_json() {
    let limits = Terminal::new().json("cvrate limits --json");
    assert!((5.0..6.0).contains(&limits["max_loss"].as_f64().unwrap()), "{limits}");
    assert!(["max_noise", "min_n", "min_bits"].iter().all(|field| limits[field].is_number()), "{limits}");
}

#[test]
fn the_examples_in_the_help_run() {
    let terminal = Terminal::new();
    terminal
        .stdout("cvrate example; for part in alice bob vacuum dark; do mv simulated-$part.npy ${part:0:1}.npy; done");
    let help = terminal.stdout("cvrate --help");
    let examples: Vec<&str> = help.split_once("Examples:").unwrap().1.trim().lines().collect();
    assert!(examples.len() >= 5);
    for example in examples {
        terminal.stdout(example);
    }
}

#[test]
fn a_point_without_key_comes_with_the_remedies_that_give_some() {
    let terminal = Terminal::new();
    let result = terminal.json("cvrate rate n=1e9 km=5 --json");
    assert_eq!(
        result["remedies"],
        serde_json::json!(["n=1e10", "proof=tight", "proof=entropy", "proof=general", "km=1.25"])
    );
    assert!(
        terminal.stdout("cvrate rate n=1e9 km=5").contains("not peer reviewed), or n=1e10 (0.035 bit/round), or km=")
    );
}

#[test]
fn a_batch_reads_utf_16_as_powershell_writes_it() {
    let terminal = Terminal::new();
    let units = "\u{feff}loss=2\r\ntitle=𝛼\r\n".encode_utf16();
    std::fs::write(terminal.0.path().join("queries"), units.flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    assert_eq!(
        terminal.stdout("cvrate batch < queries"),
        terminal.stdout(r"printf 'loss=2\ntitle=𝛼\n' | cvrate batch")
    );
}

#[test]
fn remarks_are_printed_one_to_a_line_with_warnings_first_and_wrapped_to_the_terminal() {
    let terminal = Terminal::new();
    let command = "cvrate rate proof=tight shot_noise_error=0.001 det_eff=0.9 --data run.csv";
    let result = terminal.json(&format!("{command} --json"));
    let line = |remark: &Value| format!("{}: {}", remark["level"].as_str().unwrap(), remark["text"].as_str().unwrap());
    let lines: Vec<String> = result["remarks"].as_array().unwrap().iter().map(line).collect();
    assert!(lines.len() == 6 && lines[0].starts_with("warning: alpha is not given"), "{lines:?}");

    let piped = terminal.run(command);
    assert!(piped.stdout.lines().filter(|own| lines.iter().any(|line| line == own)).eq(&lines), "{}", piped.stdout);
    assert_eq!(piped.stderr, format!("{}\n", lines[0]));

    let narrow = terminal.stdout(&format!("COLUMNS=72 {command}"));
    assert!(narrow.split_once("warning").unwrap().1.lines().all(|line| line.chars().count() <= 72), "{narrow}");
    assert!(narrow.split_whitespace().eq(piped.stdout.split_whitespace()));
}
