//! Files that the command reads and writes.

use crate::Terminal;

#[test]
fn a_certificate_verifies_until_its_rate_is_raised() {
    let terminal = Terminal::new();
    assert!(
        terminal.stdout("cvrate certify loss=2 > cert.json; cvrate verify cert.json").starts_with("Verified: loss=2")
    );
    terminal
        .assert_refuses(r#"sed 's/"rate": 0/"rate": 1/' cert.json | cvrate verify -"#, &["rejected", "proves only"]);
    terminal.assert_refuses("cvrate verify run.csv", &["not a valid certificate"]);
}

#[test]
fn data_comes_from_files_or_stdin_and_its_counts_can_be_kept() {
    let terminal = Terminal::new();
    let result = terminal.json("cvrate rate --json --data run.csv --export-counts kept.csv");
    assert_eq!(terminal.json("cvrate rate --json --data - < kept.csv"), result);
    assert_eq!(terminal.json("cvrate rate --json --data run.csv --data kept.csv")["n"], result["n"]);
    terminal.assert_refuses("cvrate rate --data absent.csv", &["cannot read", "absent.csv"]);
}

#[test]
fn a_warning_goes_to_stderr_too_and_a_length_comes_with_its_sensitivity() {
    let terminal = Terminal::new();
    for line in
        ["rate --json --data run.csv", "certify --data run.csv", "verify - < <(cvrate certify --data run.csv 2>&-)"]
    {
        let outcome = terminal.run(&format!("cvrate {line}"));
        assert!(
            outcome.stderr.starts_with("warning: alpha is not given") && outcome.stdout.contains("alpha is not given")
        );
    }
    let outcome = terminal.run("cvrate rate alpha=0.5 --data run.csv");
    assert!(outcome.stderr.is_empty() && outcome.stdout.contains("bits if shot noise is 0.1% lower"));
    let estimate = terminal.stdout("cvrate certify proof=paper-infinite alpha=0.5 --data run.csv | cvrate verify -");
    assert!(estimate.contains("Estimated key length") && !estimate.contains("prove this rate"), "{estimate}");
}

#[test]
fn the_chart_carries_its_query() {
    let svg = Terminal::new().stdout("cvrate sweep range=6,7 steps=3 --svg chart.svg > /dev/null; cat chart.svg");
    assert!(svg.contains("?range=6,7&amp;steps=3") && svg.contains("paper, R = 6") && svg.ends_with("</svg>\n"));
}

#[test]
fn a_failed_export_leaves_the_old_file_and_no_other() {
    let terminal = Terminal::new();
    terminal.stdout("echo old > chart.svg");
    terminal.assert_refuses("cvrate sweep steps=3 --svg absent/chart.svg", &["cannot write", "absent/chart.svg"]);
    terminal.assert_refuses("cvrate sweep alpha=9 --svg chart.svg", &["alpha"]);
    // The disk fills up after one block.
    terminal.assert_refuses("trap '' XFSZ; ulimit -f 1; cvrate sweep steps=3 --svg chart.svg", &["cannot write"]);
    assert_eq!(terminal.stdout("ls -A; cat chart.svg"), "chart.svg\nrun.csv\nold\n");
}

#[test]
fn limits_and_sweep_work_on_the_channel_that_fits_a_run() {
    let terminal = Terminal::new();
    let fit = terminal.json("cvrate rate alpha=0.5 --json --data run.csv");
    let channel = format!("transmittance={} noise={} n=1e11", fit["fit_transmittance"], fit["fit_noise"]);
    let number = |line: &str, pointer: &str| terminal.json(line).pointer(pointer).unwrap().as_f64().unwrap();
    for (command, pointer) in [("limits", "/max_loss"), ("sweep x=beta steps=2", "/1/rate")] {
        let fitted = number(&format!("cvrate {command} alpha=0.5 --json --data run.csv"), pointer);
        let typed = number(&format!("cvrate {command} {channel} --json"), pointer);
        assert!(typed > 0.0 && (fitted / typed - 1.0).abs() < 1e-3, "{command}: {fitted} against {typed}");
    }
    assert!(terminal.stdout("cvrate sweep alpha=0.5 steps=2 --data run.csv").starts_with("n,rate"));
}

#[test]
fn the_example_replaces_no_file_of_the_users() {
    let terminal = Terminal::new();
    terminal.assert_refuses("echo mine > simulated-bob.npy; cvrate example", &["cannot write", "simulated-bob.npy"]);
    assert_eq!(terminal.stdout("cat simulated-bob.npy"), "mine\n");
}
