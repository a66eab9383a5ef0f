//! A certificate's members, and its text.

use std::collections::BTreeMap;
use std::io::Read;

use cvrate_core::internal::{Records, Summary};
use cvrate_core::{Statistics, Witness};
use cvrate_formats::decoded;
use serde::{Deserialize, Serialize};

use crate::error::Cause;
use crate::result::Statement;
use crate::run::CalibrationEnd;
use crate::{Error, Result};

/// The largest file that is read as a certificate.
pub const MAX_CERTIFICATE_BYTES: usize = 1 << 20;
/// The value of `format`.
pub const FORMAT: &str = "cvrate-certificate";

/// The versions of the format. Each adds to the one before, and a certificate has the oldest that can hold it.
pub mod version {
    /// Dual points of the linear programs.
    pub const DUAL_POINTS: u64 = 1;
    /// Odds, tangents, and the ends of a run's calibration.
    pub const ODDS_AND_RUNS: u64 = 2;
    /// A run's remarks, one by one and with their codes.
    pub const REMARKS: u64 = 3;
    /// The plans of `proof=general`, and what that proof takes from a run.
    pub const PLANS: u64 = 3;
    /// The cell edges of a plan of `proof=entropy`, and its ends of the calibration.
    pub const CELL_EDGES: u64 = 3;
    /// The newest that this release reads.
    pub const NEWEST: u64 = REMARKS;
}

/// A certificate as it is stored.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    pub format: String,
    pub version: u64,
    pub query: String,
    /// The values that `opt` stands for.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub chosen: BTreeMap<String, f64>,
    /// The edges of the cells that a plan of the entropy proof announces, in σ. They follow from the query.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cell_edges: Vec<f64>,
    /// What the covariance proofs take from a run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub statistics: Option<Statistics>,
    /// What the entropy proof takes from a run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub records: Option<Records>,
    /// What the general proof takes from a run, besides the sums that go with each plan.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub run: Option<Summary>,
    pub rate: f64,
    pub raw_rate: f64,
    /// The result's notes, for a reader of the file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// The part of `note` that only the data could show.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub run_note: Option<String>,
    /// The result's warnings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub warning: Option<String>,
    /// The remarks that only the data could show.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub remarks: Vec<Statement>,
    /// What proves the rate. A reference curve is a closed formula, and has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub duals: Option<Witness>,
    /// The dual points for other calibrations than the stated one.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub ends: Vec<CalibrationEnd>,
}

impl Certificate {
    /// Reads any version, and proves nothing yet.
    pub fn read(bytes: &[u8]) -> Result<Self> {
        if bytes.len() > MAX_CERTIFICATE_BYTES {
            return Err(Cause::CertificateTooLarge { most: MAX_CERTIFICATE_BYTES }.into());
        }
        // PowerShell's `>` writes UTF-16.
        let mut text = String::new();
        decoded(bytes).and_then(|mut reader| reader.read_to_string(&mut text)).map_err(|error| broken(&error))?;
        let outline: serde_json::Value = serde_json::from_str(&text).map_err(|error| broken(&error))?;
        if outline["format"] != FORMAT {
            return Err(Cause::CertificateFormat { wanted: FORMAT }.into());
        }
        if !outline["version"].as_u64().is_some_and(|own| (1..=version::NEWEST).contains(&own)) {
            return Err(Cause::CertificateVersion { found: brief(&outline["version"]), newest: version::NEWEST }.into());
        }
        serde_json::from_str(&text).map_err(|error| broken(&error))
    }

    /// The text of the file.
    pub fn text(&self) -> String {
        let text = serde_json::to_string_pretty(self).unwrap_or_default();
        if self.duals.iter().chain(self.ends.iter().map(|end| &end.duals)).all(Witness::is_dual_points) {
            return text + "\n";
        }
        // Odds are thousands of numbers, so each list of them gets one line.
        let (mut short, mut follows_number) = (String::new(), false);
        for line in text.lines() {
            let is_number = line.trim().trim_end_matches(',').parse::<f64>().is_ok();
            short.extend(if is_number || follows_number { ["", line.trim()] } else { ["\n", line] });
            follows_number = is_number;
        }
        short.trim_start().to_owned() + "\n"
    }
}

/// The error for text that does not have a certificate's form.
fn broken(detail: &dyn std::fmt::Display) -> Error {
    Cause::CertificateSyntax { detail: brief(detail) }.into()
}

/// Words that may quote the file, cut short and made safe to print.
fn brief(words: &dyn std::fmt::Display) -> String {
    words.to_string().chars().filter(|c| !c.is_control()).take(200).collect()
}
