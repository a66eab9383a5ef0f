//! A tally on its way out: as a table to keep, and as a picture.

use std::fmt::Write;

use super::checks::trace::Trace;
use super::counts::KEY_ROUND;
use super::metadata::{self, Line};
use super::tally::Tally;
use crate::query::{InExport, Key, Settings};

/// The keys that the calibration's records are read with.
const OF_CALIBRATION: [Key; 5] = [Key::Eps, Key::EpsPe, Key::Detector, Key::DetNoise, Key::ShotNoiseError];

impl Tally {
    /// Spells what the counts depend on. If that changes with the settings, the files must be read again.
    pub fn counted_with(settings: &Settings, is_calibrated: bool) -> String {
        let mut basis = metadata::stated(settings, &Settings::default());
        let calibration = OF_CALIBRATION.into_iter().filter(|_| is_calibrated);
        for key in metadata::keys(InExport::Applied).chain(calibration).filter(|key| settings.is_given(*key)) {
            if let Some(value) = settings.get(key) {
                basis.set(key, value.clone());
            }
        }
        basis.to_string()
    }

    /// The table to keep, with the run's settings.
    pub fn csv(&self) -> String {
        self.table(&self.settings)
    }

    /// A table that stands for the files, and binds its reader to no more than they do.
    pub fn snapshot(&self) -> String {
        self.table(&self.declared)
    }

    /// The table that states the `known` settings, beside those that it was counted with.
    fn table(&self, known: &Settings) -> String {
        let mut lines = vec![Line::Settings(metadata::stated(&self.settings, known), self.moved_from)];
        let sources = self.parts.sources();
        if sources.len() > 1 {
            lines.extend(sources.into_iter().map(Line::Source));
        }
        lines.extend(self.remarks.iter().cloned().map(Line::Remark));
        let mut text = String::new();
        for line in lines {
            _ = writeln!(text, "{}", line.metadata());
        }
        let plan = self.announcement().filter(|_| self.is_announced);
        text += if plan.is_some() { "round,symbol,q_cell,p_cell,count\n" } else { "symbol,q_bin,p_bin,count\n" };
        let mut rows: Vec<_> = self.counts.iter().collect();
        rows.sort_unstable_by_key(|(cell, _)| *cell);
        for (cell @ [symbol, q, p], count) in rows {
            _ = match plan.map(|plan| plan.cells(cell)) {
                Some([q, p]) if symbol == KEY_ROUND => writeln!(text, "key,,{q},{p},{count}"),
                Some([q, p]) => writeln!(text, "test,{symbol},{q},{p},{count}"),
                None => writeln!(text, "{symbol},{q},{p},{count}"),
            };
        }
        text
    }

    /// The run in time, and the spectrum of its vacuum record.
    pub fn trace(&self) -> Trace {
        self.checks.trace(self.vacuum_spectrum.clone())
    }

    /// Bob's counts in range, merged to at most `most` cells a side: one row for each q.
    pub fn histogram(&self, most: usize) -> Vec<Vec<f64>> {
        let bins = self.scenario.bins;
        // Equal groups of bins, or else the picture would show stripes.
        let group = bins.div_ceil(most);
        let mut rows = vec![vec![0.0; bins.div_ceil(group)]; bins.div_ceil(group)];
        let protocol = self.announcement().filter(|_| self.is_announced).map(|plan| &plan.protocol);
        if let Some(protocol) = protocol {
            // Only cells were announced, so each bin shows its cell's count.
            let tests = super::plan::records(protocol, &self.counts).test;
            for (q, p) in (0..rows.len()).flat_map(|q| (0..bins.div_ceil(group)).map(move |p| (q, p))) {
                let outcome = protocol.outcome_of_bins([q * group + 1, p * group + 1]);
                rows[q][p] = protocol.cell(outcome).map_or(0.0, |_| tests.iter().map(|counts| counts[outcome]).sum());
            }
        }
        for ([_, q, p], count) in self.counts.iter().filter(|(cell, _)| cell[1] > 0 && protocol.is_none()) {
            rows[usize::from(q - 1) / group][usize::from(p - 1) / group] += count;
        }
        rows
    }
}
