//! Measured data: columns become rounds, rounds a table of counts, and the table a key length.
//!
//! ```
//! use cvrate_formats::Input;
//! use cvrate_study::query::{Query, Settings};
//! use cvrate_study::result::RemarkKind;
//! use cvrate_study::run::{Measurement, Tally, example};
//!
//! let files = example::files();
//! let inputs = files.iter().map(|(name, given, bytes)| Input { name: (*name).into(), given: *given, reader: Box::new(&bytes[..]) });
//! let tally = Tally::read(&Settings::of(&Query::parse("alpha=0.8 align=auto")?, true)?, inputs.collect())?;
//! let report = Measurement::new(&mut Default::default(), &tally)?.report();
//! assert!(report.remarks().has(RemarkKind::Aligned));
//! # Ok::<(), cvrate_study::Error>(())
//! ```

mod alice;
mod alphabet;
mod calibration;
mod checks;
mod codes;
mod counter;
mod counts;
mod digitiser;
pub mod example;
mod export;
mod fitted;
mod frame;
mod key_length;
mod margin;
mod measurement;
mod metadata;
mod noise_record;
mod numbering;
mod parts;
mod pipeline;
mod plan;
mod read;
mod repeats;
mod rounds;
mod saturation;
mod scored;
mod table_reader;
mod tally;

pub use checks::trace::{Series, Trace};
pub use codes::Grid;
pub use fitted::{FittedChannel, Forecast};
pub(crate) use key_length::{CalibrationEnd, Measured, Observed, SHOT_NOISE_PROBE, calibrations};
pub(crate) use margin::Margin;
pub use measurement::Measurement;
pub use noise_record::NoiseKind;
pub(crate) use plan::cell_edges;
pub(crate) use scored::Scored;
pub use tally::Tally;
