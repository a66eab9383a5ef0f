//! The files of a run. Each round must count once, however often it is given.

use super::checks::Checks;
use super::counts::Counts;
use super::repeats::{Likeness, Repeats, Sketch};
use super::saturation::Saturation;
use crate::Result;
use crate::error::Cause;
use crate::result::Remark;

/// One file, one pair of arrays, or one of several tables that were joined.
#[derive(Default)]
pub struct Part {
    pub counts: Counts,
    pub saturation: Saturation,
    /// Of Bob's outcomes.
    pub repeats: Repeats,
    /// What the order of its rounds showed.
    pub checks: Checks,
    /// The numbers that were fitted to it for its frame.
    pub fitted_numbers: f64,
    /// If it is an export of several parts, their fingerprints.
    pub sources: Vec<u64>,
    /// Whether it tells test rounds from key rounds.
    pub is_announced: bool,
}

/// What is kept of a part that was counted, to recognise its rounds again.
struct Counted {
    name: String,
    sketch: Sketch,
    repeats: Repeats,
    sources: Vec<u64>,
}

/// Whether a part is counted.
pub enum Admission {
    /// It is, and nothing speaks against that.
    New,
    /// It is, with this warning.
    Doubtful(Remark),
    /// It is not, since it was counted before, as this note says.
    Repeated(Remark),
}

/// The parts that were counted so far.
#[derive(Default)]
pub struct Parts(Vec<Counted>);

impl Parts {
    /// Decides whether to count `part`, from the file with this quoted `name`. It is an error if only some of it was
    /// counted before.
    pub fn admit(&mut self, name: &str, part: &mut Part, symbols: usize) -> Result<Admission> {
        let sketch = Sketch::of(&part.counts, symbols);
        let mut sources = std::mem::take(&mut part.sources);
        if sources.is_empty() {
            sources.push(sketch.fingerprint());
        }
        let mut admission = Admission::New;
        // Tiny parts can be equal by chance.
        for known in self.0.iter().filter(|_| sketch.rounds() >= 30.0) {
            let likeness = known.sketch.likeness(&sketch);
            let is_within = |source: &u64| known.sources.contains(source);
            if likeness == Likeness::Same || sources.iter().all(is_within) {
                return Ok(Admission::Repeated(Remark::RepeatedFile { file: name.into(), other: known.name.clone() }));
            }
            if sources.iter().any(is_within) || known.repeats.overlaps(&part.repeats) {
                return Err(Cause::SharedRounds { other: known.name.clone() }.into());
            }
            if likeness == Likeness::Suspicious {
                admission = Admission::Doubtful(Remark::SimilarFiles { file: name.into(), other: known.name.clone() });
            }
        }
        self.0.push(Counted { name: name.into(), sketch, repeats: std::mem::take(&mut part.repeats), sources });
        Ok(admission)
    }

    /// How many were counted.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The fingerprints of all that was counted.
    pub fn sources(&self) -> Vec<u64> {
        self.0.iter().flat_map(|known| &known.sources).copied().collect()
    }
}
