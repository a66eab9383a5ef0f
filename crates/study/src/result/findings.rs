//! A run's remarks, sorted by what they are about.

use super::{RemarkKind, Report, Statement};

/// What a remark is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// How Bob's values are shifted, turned and delayed against Alice's.
    Frame,
    /// Shot noise and electronic noise.
    Calibration,
    /// Bob's codes, range and bins.
    Converter,
    /// The tests of the rounds and of the counts.
    Checks,
    /// How the files were read.
    Files,
    /// The method, its settings and what it assumes.
    Proof,
}

impl Topic {
    /// Every topic, in the order in which a run is analysed.
    const ALL: [Self; 6] = [Self::Files, Self::Frame, Self::Calibration, Self::Converter, Self::Checks, Self::Proof];

    /// Its name for a reader.
    pub fn label(self) -> &'static str {
        match self {
            Self::Frame => "Frame",
            Self::Calibration => "Calibration",
            Self::Converter => "Converter",
            Self::Checks => "Checks",
            Self::Files => "Files",
            Self::Proof => "Proof",
        }
    }

    /// That of a remark. The core's remarks on counts, and those that a file kept only in words, count as checks.
    fn of(statement: &Statement) -> Self {
        RemarkKind::ALL.iter().find(|kind| statement.is(**kind)).map_or(Self::Checks, |kind| kind.topic())
    }
}

/// The remarks of a run under their topics. Topics with a warning come first, and those with no remark are left out.
pub fn findings(report: &Report) -> Vec<(Topic, Vec<Statement>)> {
    let remarks = report.remarks();
    let on = |topic| remarks.iter().filter(|own| Topic::of(own) == topic && !own.is_in_verdict()).cloned().collect();
    let all = Topic::ALL.into_iter().map(|topic| (topic, on(topic)));
    let (mut grave, others): (Vec<(Topic, Vec<Statement>)>, Vec<_>) =
        all.filter(|(_, own): &(Topic, Vec<Statement>)| !own.is_empty()).partition(|(_, own)| own[0].is_warning());
    grave.extend(others);
    grave
}
