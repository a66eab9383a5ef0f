//! Building the detector's operators, as the range and the bins grow.

use cvrate_core::{Calculator, Scenario};

use crate::measure;

pub fn run() {
    println!(
        "\n| Operators | 16 bins | 256 bins | 1024 bins | 4096 bins | peak heap |\n| --- | --- | --- | --- | --- | --- |"
    );
    for range in [7_u8, 12, 20] {
        let figures = [16, 256, 1024, 4096].map(|bins| {
            let mut scenario = Scenario::default();
            (scenario.range, scenario.bins) = (range.into(), bins);
            measure(5, || Calculator::default().build_operators(&scenario, usize::from(range).pow(2) + 1).unwrap())
        });
        let times = figures.map(|(seconds, _)| format!("{:.1} ms", 1e3 * seconds)).join(" | ");
        println!("| R = {range} | {times} | {:.1} MB |", figures.iter().map(|(_, heap)| *heap).fold(0.0, f64::max));
    }
}
