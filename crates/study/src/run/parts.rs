//! The files of a run. Each round must count once, however often it is given.

use super::counts::Counts;
use super::repeats::{Landmarks, Likeness, Sketch};
use super::saturation::Saturation;

/// One file, one pair of arrays, or one of several tables that were joined.
#[derive(Default)]
pub struct Part {
    pub counts: Counts,
    pub saturation: Saturation,
    pub landmarks: Landmarks,
    /// If it is an export of several parts, their fingerprints.
    pub sources: Vec<u64>,
    /// Whether it tells test rounds from key rounds.
    pub is_announced: bool,
}

struct Known {
    name: String,
    sketch: Sketch,
    landmarks: Landmarks,
    sources: Vec<u64>,
}

pub enum Admission {
    New,
    /// With a warning.
    Doubtful(String),
    /// With a note.
    Repeated(String),
}

#[derive(Default)]
pub struct Parts(Vec<Known>);

impl Parts {
    /// Whether to count `part`; an error if only some of it was counted before. `name` is quoted.
    pub fn admit(&mut self, name: &str, part: &mut Part, symbols: usize) -> Result<Admission, String> {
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
                return Ok(Admission::Repeated(format!(
                    "The rounds of {name} are in {} too, and count once.",
                    known.name
                )));
            }
            if sources.iter().any(is_within) || known.landmarks.overlaps(&part.landmarks) {
                return Err(format!(
                    "it shares rounds with {}, which would count twice; give each round once",
                    known.name
                ));
            }
            if likeness == Likeness::Suspicious {
                admission = Admission::Doubtful(format!(
                    "{name} and {} are more alike than two runs can be. If they share rounds, those count twice.",
                    known.name
                ));
            }
        }
        self.0.push(Known { name: name.into(), sketch, landmarks: std::mem::take(&mut part.landmarks), sources });
        Ok(admission)
    }

    pub fn sources(&self) -> Vec<u64> {
        self.0.iter().flat_map(|known| &known.sources).copied().collect()
    }
}
