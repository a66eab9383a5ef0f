//! A run's table of counts, with the settings that it was counted with.

use std::fmt::Write;

use cvrate_core::Scenario;

use super::codes::Grid;
use super::counts::{Counts, KEY_ROUND};
use super::metadata::{self, Line};
use super::parts::{Admission, Part, Parts};
use super::plan::Plan;
use super::saturation::Saturation;
use crate::query::Settings;
use crate::query::Value;
use crate::{Error, Result};
use cvrate_formats::number::{pretty, round_to};

pub struct Tally {
    asked: Settings,
    /// What the files say.
    declared: Settings,
    /// Both together, on a grid that the converter allows.
    pub(super) settings: Settings,
    /// For counting: the constellation and the grid.
    pub(super) scenario: Scenario,
    pub(super) counts: Counts,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
    /// What is wrong with the record, and costs key that the channel would be blamed for.
    pub(super) faults: Vec<String>,
    /// The numbers that the files gave the symbols, if they gave any.
    pub(super) labels: Option<Vec<f64>>,
    is_aligning: bool,
    /// Bob's first values in each file of the calibration, by which his signal is told from them.
    pub(super) calibration_openings: Vec<Vec<[f64; 2]>>,
    /// One vacuum standard deviation in the units of Bob's columns.
    pub(super) unit: f64,
    /// The grid that the converter did not allow.
    moved_from: Option<Grid>,
    pub(super) plan: Option<Plan>,
    /// Whether the counts are those of announced records.
    pub(super) is_announced: bool,
    parts: Parts,
    saturation: Saturation,
}

type Fallible = std::result::Result<(), String>;

impl Tally {
    pub(super) fn new(settings: &Settings, plan: Option<Plan>) -> Result<Self> {
        if let Some(key) = settings.optimised().first() {
            return Err(Error::at(key, "opt cannot be used with data; give the value that the run used"));
        }
        if settings.is_reference() {
            return Err(Error::at("proof", "a reference curve takes no data; choose paper, tight or entropy"));
        }
        let scenario = settings.scenario()?;
        let symbols = scenario.constellation.points().len();
        if let Some(labels) = settings.labels().filter(|labels| labels.len() != symbols) {
            return Err(Error::at(
                "labels",
                format!("it has {} numbers, but the constellation {symbols} symbols", labels.len()),
            ));
        }
        Ok(Self {
            asked: settings.clone(),
            declared: Settings::default(),
            settings: settings.clone(),
            scenario,
            counts: Counts::default(),
            notes: Vec::new(),
            warnings: Vec::new(),
            faults: Vec::new(),
            labels: None,
            calibration_openings: Vec::new(),
            is_aligning: settings.is("align", "auto"),
            unit: settings.number("shot_noise").unwrap_or(1.0).sqrt(),
            moved_from: None,
            plan,
            is_announced: false,
            parts: Parts::default(),
            saturation: Saturation::default(),
        })
    }

    /// Those given, with what the files add to them.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub(super) fn note(&mut self, text: String) {
        self.notes.extend((!self.notes.contains(&text)).then_some(text));
    }

    pub(super) fn warn(&mut self, text: String) {
        self.warnings.extend((!self.warnings.contains(&text)).then_some(text));
    }

    pub(super) fn fault(&mut self, text: String) {
        self.faults.extend((!self.faults.contains(&text)).then_some(text));
    }

    /// Says that a given key found no use in the files, and takes it out of the settings in force.
    pub(super) fn drop_unused(&mut self, key: &'static str, reason: &str) {
        if !self.settings.is_default(key) {
            self.note(format!("{key} has no effect: {reason}."));
            self.settings = self.settings.without(key);
        }
    }

    #[inline]
    pub(super) fn is_aligning(&self) -> bool {
        self.is_aligning
    }

    /// Takes in what the calibration's records gave, before anything is counted.
    pub(super) fn calibrate(&mut self, found: Vec<(&'static str, Value)>) -> Result<()> {
        let mut settings = self.settings.clone();
        for (key, value) in found {
            (settings, self.declared) = (settings.with(key, value.clone()), self.declared.with(key, value));
        }
        self.unit = settings.number("shot_noise").unwrap_or(1.0).sqrt();
        self.settle(settings).map_err(Error::new)
    }

    pub(super) fn grid(&self) -> Grid {
        Grid { range: self.scenario.range, bins: self.scenario.bins }
    }

    /// The odds belong to the plan's cells, and a leak to the H(Y) of its bins.
    fn why_run_pins_grid(&self) -> Option<&'static str> {
        let leak = self
            .settings
            .is_given("leak")
            .then_some("leak belongs to the bins that error correction used, so set those");
        self.plan.as_ref().map(|_| "the plan fixes the cells, so the run needs a plan with that").or(leak)
    }

    pub(super) fn why_grid_is_pinned(&self) -> Option<&'static str> {
        let is_counting = !self.counts.is_empty();
        self.why_run_pins_grid().or(is_counting.then_some("the files before it were counted in the other grid"))
    }

    pub(super) fn move_grid(&mut self, grid: Grid) -> Fallible {
        if grid == self.grid() {
            return Ok(());
        }
        self.moved_from.get_or_insert(self.grid());
        self.settle(
            self.settings.with("range", Value::Number(grid.range)).with("bins", Value::Number(grid.bins as f64)),
        )
    }

    fn settle(&mut self, settings: Settings) -> Fallible {
        // Whether the proof takes this detector is for the measurement to say: the counts still stand.
        let counting = settings.with("detector", Value::Word("untrusted".into()));
        (self.scenario, self.settings) = (counting.scenario().map_err(|error| error.to_string())?, settings);
        Ok(())
    }

    /// Takes in a line that opens an exported table.
    pub(super) fn declare(&mut self, line: Line, part: &mut Part) -> Fallible {
        let is_counting = !self.counts.is_empty();
        match line {
            Line::Settings(stamp, asked) => {
                // The files behind the table would have moved this grid in the same way.
                if asked == Some(self.grid()) && !is_counting && self.why_run_pins_grid().is_none() {
                    (self.moved_from, self.settings) = (asked, self.settings.without("range").without("bins"));
                }
                self.settle(metadata::adopt(&stamp, &self.asked, &self.settings, is_counting)?)?;
                self.declared = metadata::adopt(&stamp, &Settings::default(), &self.declared, false)?;
            }
            Line::Source(fingerprint) => part.sources.push(fingerprint),
            Line::Note(text) => self.note(text),
            Line::Warning(text) => self.warn(text),
            Line::Fault(text) => self.fault(text),
        }
        Ok(())
    }

    /// Whether a count table that names no settings can be taken to have ours.
    pub(super) fn accept_bare_table(&self) -> Fallible {
        match self.moved_from {
            Some(asked) => {
                Err(format!("these counts are taken to have {asked}, but the rest of the run has {}", self.grid()))
            }
            None if self.is_aligning => {
                Err("align=auto needs each round's values, but counts are binned already".into())
            }
            None if self.unit == 1.0 => Ok(()),
            None => {
                Err("shot_noise, given or from a vacuum record, scales Bob's values, but counts are binned already; \
                         give range in shot-noise units instead"
                    .into())
            }
        }
    }

    /// `name` is quoted.
    pub(super) fn add(&mut self, name: &str, mut part: Part) -> Fallible {
        if !self.counts.is_empty() && self.is_announced != part.is_announced {
            return Err("some files of this run tell test rounds from key rounds and some do not; all must".into());
        }
        self.is_announced = part.is_announced;
        if let Some(plan) = self.plan.as_ref().filter(|_| part.is_announced) {
            part.counts = plan.announced(&part.counts);
        }
        match self.parts.admit(name, &mut part, self.scenario.constellation.points().len())? {
            Admission::Repeated(note) => {
                self.note(note);
                return Ok(());
            }
            Admission::Doubtful(warning) => self.warn(warning),
            Admission::New => {}
        }
        self.saturation.absorb(&part.saturation);
        self.counts.absorb(part.counts)
    }

    /// If the converter saturates inside the range, the outer bins are not what they claim to be.
    /// Making them all out of range leaves an exact detector with a shorter range.
    pub(super) fn drop_saturated_bins(&mut self) -> Fallible {
        let grid = self.grid();
        let Some((limit, piled)) = self.saturation.limit().filter(|(limit, _)| *limit < grid.range) else {
            return Ok(());
        };
        let rings = ((grid.range - limit) / grid.width()) as usize + 1;
        let bins = grid.bins.saturating_sub(2 * rings);
        let inner = Grid { range: round_to(bins as f64 * grid.width() / 2.0, 12), bins };
        let finding = format!("{piled} of Bob's values are piled up at the converter's limit, {}σ", pretty(limit, 5));
        if let Some(reason) = self.why_run_pins_grid().or((!inner.is_allowed()).then_some("it cannot be less than 2")) {
            return Err(format!("{finding}; range must be below that, and {reason}"));
        }
        let kept = rings as u16 + 1..=(rings + bins) as u16;
        self.counts = self.counts.moved(|[symbol, q, p]| {
            if kept.contains(&q) && kept.contains(&p) {
                [symbol, q - rings as u16, p - rings as u16]
            } else {
                [symbol, 0, 0]
            }
        });
        self.note(format!("{finding}. They are out of range, so only the bins inside it are used: {inner}."));
        self.move_grid(inner)
    }

    /// What the counts depend on: with another value of one of these, the files must be read again.
    pub fn counted_with(settings: &Settings, is_calibrated: bool) -> String {
        let calibration =
            ["eps", "eps_pe", "detector", "det_noise", "shot_noise_error"].into_iter().filter(|_| is_calibrated);
        let keys =
            ["columns", "labels", "dtype", "align"].into_iter().chain(calibration).filter(|key| settings.is_given(key));
        keys.fold(metadata::of(settings, &Settings::default()).to_string(), |basis, key| {
            basis + "&" + &settings.spelled(key)
        })
    }

    /// The table to keep, with the run's settings.
    pub fn csv(&self) -> String {
        self.table(&self.settings)
    }

    /// A table that stands for the files, and binds its reader to no more than they do.
    pub fn snapshot(&self) -> String {
        self.table(&self.declared)
    }

    fn table(&self, known: &Settings) -> String {
        let sources = Some(self.parts.sources()).filter(|sources| sources.len() > 1).unwrap_or_default();
        let lines = [Line::Settings(metadata::of(&self.settings, known), self.moved_from)]
            .into_iter()
            .chain(sources.into_iter().map(Line::Source))
            .chain(self.notes.iter().cloned().map(Line::Note))
            .chain(self.warnings.iter().cloned().map(Line::Warning))
            .chain(self.faults.iter().cloned().map(Line::Fault));
        let mut text = String::new();
        lines.for_each(|line| line.write(&mut text));
        let plan = self.plan.as_ref().filter(|_| self.is_announced);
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

    /// Bob's counts in range, merged to at most `most` cells a side: one row for each q.
    pub fn histogram(&self, most: usize) -> Vec<Vec<f64>> {
        let bins = self.scenario.bins;
        // Equal groups of bins, or else the picture would show stripes.
        let group = bins.div_ceil(most);
        let mut rows = vec![vec![0.0; bins.div_ceil(group)]; bins.div_ceil(group)];
        let protocol = self.plan.as_ref().filter(|_| self.is_announced).map(|plan| &plan.protocol);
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
