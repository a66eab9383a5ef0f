//! A run's table of counts, with the settings that it was counted with.

use cvrate_core::Scenario;
use cvrate_formats::number::round_to;

use super::checks::Checks;
use super::checks::trace::Series;
use super::codes::Grid;
use super::counts::Counts;
use super::frame::stated::{FRAME_KEYS, StatedFrame};
use super::metadata::{self, Line};
use super::parts::{Admission, Part, Parts};
use super::plan::{Announcement, Plan};
use super::saturation::Saturation;
use crate::Result;
use crate::error::{Cause, GridLock};
use crate::query::{Key, Settings, Unused, Value, Word};
use crate::result::{Remark, Remarks};

/// All that a run's files have given: their counts, their settings and the remarks on them.
pub struct Tally {
    /// The user's settings, with a plan's.
    pub(super) asked: Settings,
    /// What the files say.
    pub(super) declared: Settings,
    /// Both together, on a grid that the converter allows.
    pub(super) settings: Settings,
    /// For counting: the constellation and the grid.
    pub(super) scenario: Scenario,
    pub(super) counts: Counts,
    pub(super) remarks: Remarks,
    /// The numbers that the files gave the symbols, if they gave any.
    pub(super) labels: Option<Vec<f64>>,
    is_aligning: bool,
    pub(super) stated_frame: Option<StatedFrame>,
    /// The real numbers that `align=auto` fitted to the rounds.
    pub(super) fitted_numbers: f64,
    /// What the order of the rounds showed.
    pub(super) checks: Checks,
    pub(super) vacuum_spectrum: Series,
    /// Bob's first values in each file of the calibration, by which his signal is told from them.
    pub(super) calibration_openings: Vec<Vec<[f64; 2]>>,
    /// One vacuum standard deviation in the units of Bob's columns.
    pub(super) unit: f64,
    /// The grid that the converter did not allow.
    pub(super) moved_from: Option<Grid>,
    pub(super) plan: Option<Plan>,
    /// Whether the counts are those of announced records.
    pub(super) is_announced: bool,
    pub(super) parts: Parts,
    saturation: Saturation,
}

/// One vacuum standard deviation, in the units that `shot_noise` is given in.
fn unit(settings: &Settings) -> f64 {
    settings.number(Key::ShotNoise).unwrap_or(1.0).sqrt()
}

impl Tally {
    /// An empty tally, if `settings` can be those of a run.
    pub(super) fn new(settings: &Settings, plan: Option<Plan>) -> Result<Self> {
        if let Some(key) = settings.optimised().first() {
            return Err(Cause::OptWithData.at(*key));
        }
        if settings.is_reference() {
            return Err(Cause::ReferenceWithData.at(Key::Proof));
        }
        let is_aligning = settings.is(Key::Align, Word::Auto);
        if let Some(key) = FRAME_KEYS.into_iter().find(|key| is_aligning && !settings.is_default(*key)) {
            return Err(Cause::StatedAndFittedFrame.at(key));
        }
        let scenario = settings.scenario()?;
        let symbols = scenario.constellation.points().len();
        if let Some(Value::Labels(labels)) = settings.get(Key::Labels)
            && labels.len() != symbols
        {
            return Err(Cause::LabelCount { labels: labels.len(), symbols }.at(Key::Labels));
        }
        Ok(Self {
            asked: settings.clone(),
            declared: Settings::default(),
            settings: settings.clone(),
            scenario,
            counts: Counts::default(),
            remarks: Remarks::default(),
            labels: None,
            is_aligning,
            stated_frame: StatedFrame::of(settings),
            fitted_numbers: 0.0,
            checks: Checks::default(),
            vacuum_spectrum: Series::default(),
            calibration_openings: Vec::new(),
            unit: unit(settings),
            moved_from: None,
            plan,
            is_announced: false,
            parts: Parts::default(),
            saturation: Saturation::default(),
        })
    }

    /// The settings in force: those given, with what the files add to them.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// What the rounds announce under its plan, if they announce anything.
    pub(super) fn announcement(&self) -> Option<&Announcement> {
        self.plan.as_ref()?.announcement.as_ref()
    }

    /// The numbers that `labels` gives the symbols, in the constellation's order.
    pub(super) fn given_labels(&self) -> Option<Vec<f64>> {
        let Value::Labels(labels) = self.settings.get(Key::Labels)? else { return None };
        Some(labels.iter().copied().map(f64::from).collect())
    }

    /// Says that a given key found no use in the files, and takes it out of the settings in force.
    pub(super) fn drop_unused(&mut self, key: Key, reason: Unused) {
        if !self.settings.is_default(key) {
            self.remarks.push(Remark::UnusedKey { key, reason });
            self.settings.remove(key);
        }
    }

    /// Whether Bob's frame is fitted to the run.
    #[inline]
    pub(super) fn is_aligning(&self) -> bool {
        self.is_aligning
    }

    /// The rounds by which a stated frame has one party's record late.
    pub(super) fn stated_delay(&self) -> usize {
        self.stated_frame.map_or(0, |frame| frame.delay.unsigned_abs())
    }

    /// Takes in a value that the files gave for the calibration. Shot noise must come before anything is counted.
    pub(super) fn calibrate(&mut self, key: Key, value: Value) -> Result<()> {
        self.declared.set(key, value.clone());
        self.change_settings(self.settings.with(key, value))?;
        self.unit = unit(&self.settings);
        Ok(())
    }

    /// The range and the bins that it counts in.
    pub(super) fn grid(&self) -> Grid {
        Grid { range: self.scenario.range, bins: self.scenario.bins }
    }

    /// Why the run's settings forbid another grid. The odds belong to the plan's cells, and a leak to the H(Y) of its bins.
    fn lock_of_settings(&self) -> Option<GridLock> {
        if self.plan.is_some() {
            Some(GridLock::Plan)
        } else {
            self.settings.is_given(Key::Leak).then_some(GridLock::Leak)
        }
    }

    /// Why the next file cannot move the grid, if it cannot.
    pub(super) fn grid_lock(&self) -> Option<GridLock> {
        self.lock_of_settings().or((!self.counts.is_empty()).then_some(GridLock::EarlierFiles))
    }

    /// Counts in `grid` from now on.
    pub(super) fn move_grid(&mut self, grid: Grid) -> Result<()> {
        if grid == self.grid() {
            return Ok(());
        }
        self.moved_from.get_or_insert(self.grid());
        self.change_settings(self.settings.with_number(Key::Range, grid.range).with_number(Key::Bins, grid.bins as f64))
    }

    /// Puts `settings` in force.
    fn change_settings(&mut self, settings: Settings) -> Result<()> {
        // Whether the proof takes this detector is for the measurement to say: the counts still stand.
        self.scenario = settings.without(Key::Detector).scenario()?;
        self.settings = settings;
        Ok(())
    }

    /// Takes in a line that opens an exported table, whose counts will go to `part`.
    pub(super) fn declare(&mut self, line: Line, part: &mut Part) -> Result<()> {
        let is_counting = !self.counts.is_empty();
        match line {
            Line::Settings(table, asked) => {
                // The files behind the table would have moved this grid in the same way.
                if asked == Some(self.grid()) && self.grid_lock().is_none() {
                    (self.moved_from, self.settings) = (asked, self.settings.without(Key::Range).without(Key::Bins));
                }
                self.change_settings(metadata::adopt(&table, &self.asked, &self.settings, is_counting)?)?;
                self.declared = metadata::adopt(&table, &Settings::default(), &self.declared, false)?;
            }
            Line::Source(fingerprint) => part.sources.push(fingerprint),
            Line::Remark(statement) => self.remarks.insert(statement),
        }
        Ok(())
    }

    /// Refuses a table of counts or records that names no settings, unless it can be taken to have ours.
    pub(super) fn accept_bare_table(&self) -> Result<()> {
        match self.moved_from {
            Some(asked) => Err(Cause::CountsInOtherGrid { asked, used: self.grid() }.into()),
            None if self.is_aligning => Err(Cause::AlignWithCounts.into()),
            None if self.stated_frame.is_some() => Err(Cause::FrameWithCounts.into()),
            None if self.unit != 1.0 => Err(Cause::ShotNoiseWithCounts.into()),
            None => Ok(()),
        }
    }

    /// Adds the counts of the file with this quoted `name`, unless they are there already.
    pub(super) fn add(&mut self, name: &str, mut part: Part) -> Result<()> {
        if !self.counts.is_empty() && self.is_announced != part.is_announced {
            return Err(Cause::MixedAnnouncement.into());
        }
        self.is_announced = part.is_announced;
        if let Some(plan) = self.announcement().filter(|_| part.is_announced) {
            part.counts = plan.announced(&part.counts);
        }
        match self.parts.admit(name, &mut part, self.scenario.constellation.points().len())? {
            Admission::Repeated(note) => {
                self.remarks.push(note);
                return Ok(());
            }
            Admission::Doubtful(warning) => self.remarks.push(warning),
            Admission::New => {}
        }
        self.saturation.absorb(&part.saturation);
        self.checks.absorb(&part.checks);
        self.fitted_numbers += part.fitted_numbers;
        self.counts.absorb(part.counts)
    }

    /// Counts the outer bins as out of range if the converter saturates inside the range, since they are then not
    /// what they claim to be. That leaves an exact detector with a shorter range.
    pub(super) fn drop_saturated_bins(&mut self) -> Result<()> {
        let grid = self.grid();
        let Some((limit, piled)) = self.saturation.limit().filter(|(limit, _)| *limit < grid.range) else {
            return Ok(());
        };
        let rings = ((grid.range - limit) / grid.width()) as usize + 1;
        let bins = grid.bins.saturating_sub(2 * rings);
        let inner = Grid { range: round_to(bins as f64 * grid.width() / 2.0, 12), bins };
        if let Some(lock) = self.lock_of_settings().or((!inner.is_allowed()).then_some(GridLock::LeastRange)) {
            return Err(Cause::Saturated { piled, limit, lock }.into());
        }
        let kept = rings as u16 + 1..=(rings + bins) as u16;
        self.counts = self.counts.moved(|[symbol, q, p]| {
            if kept.contains(&q) && kept.contains(&p) {
                [symbol, q - rings as u16, p - rings as u16]
            } else {
                [symbol, 0, 0]
            }
        });
        self.remarks.push(Remark::Saturated { piled, limit, used: inner });
        self.move_grid(inner)
    }
}
