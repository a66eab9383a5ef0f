//! A measured run, for the commands that take one.

use std::fs;
use std::io::{self, Write as _};
use std::path::Path;

use cvrate_study::query::{Query, Settings};
use cvrate_study::result::{Remark, Statement};
use cvrate_study::run::example::{self, ExampleFile};
use cvrate_study::run::{FittedChannel, Measurement};

use crate::arguments::Data;
use crate::failure::Failure;
use crate::files::{self, Export};
use crate::pool::Pool;
use crate::terminal::{tell, warn};

/// Reads the files and finds their key length, with the settings that were in force; `None` if no files are given.
/// `is_readable` says whether the result will be printed for a person.
pub fn measure(
    pool: &Pool,
    query: &Query,
    data: &Data,
    is_readable: bool,
) -> Result<Option<(Measurement, Settings)>, Failure> {
    if data.files().is_empty() {
        return Ok(None);
    }
    let tally = files::tally(&Settings::of(query, true)?, &data.files())?;
    // The table is worth keeping even if it gives no rate.
    if let Some(path) = &data.export_counts {
        Export::begin(path)?.finish(&tally.csv())?;
    }
    let measurement = pool.with_engine(|engine| Measurement::new(engine, &tally))?;
    warn(&measurement.report(), is_readable);
    Ok(Some((measurement, tally.settings().clone())))
}

/// `query` as it is, or with files, as `simulate` puts it on their fitted channel.
pub fn on_fitted_channel(
    pool: &Pool,
    query: &str,
    data: &Data,
    simulate: fn(&FittedChannel, &Query) -> Result<Query, cvrate_study::Error>,
) -> Result<Query, Failure> {
    let query = Query::parse(query)?;
    let Some((measurement, _)) = measure(pool, &query.for_data(), data, false)? else { return Ok(query) };
    let fitted = measurement.fitted();
    let simulation = simulate(&fitted, &query)?;
    let simulated = Statement::from(Remark::FittedSimulation { query: simulation.to_string() });
    tell([&simulated].into_iter().chain(&fitted.warning).chain(measurement.faults()));
    Ok(simulation)
}

/// `cvrate example`: writes the simulated raw runs, and returns the commands that read them.
pub fn example(folder: &Path) -> Result<String, Failure> {
    fs::create_dir_all(folder).map_err(|error| Failure::Write(folder.into(), error))?;
    let fitted = write_run(folder, example::QUERY, &example::files())?;
    let stated = write_run(folder, example::QAM_QUERY, &example::qam_files())?;
    write_run(folder, "", &example::rehearsal_files())?;
    Ok(format!(
        "Wrote a simulated run. Read it with:\n  {fitted}\n\
         Wrote a simulated run of shaped QAM too, with the rehearsal that showed its frame. It ends in a real key:\n  {stated}\n"
    ))
}

/// Writes the `files` of a run unless they are there, and returns the command that reads them with `query`.
fn write_run(folder: &Path, query: &str, files: &[ExampleFile]) -> Result<String, Failure> {
    let mut words = vec![format!("cvrate rate {}", query.replace('&', " "))];
    for (name, given, bytes) in files {
        let path = if folder == Path::new(".") { name.into() } else { folder.join(name) };
        let write = || -> io::Result<()> { fs::File::create_new(&path)?.write_all(bytes) };
        if fs::read(&path).ok().as_ref() != Some(bytes) {
            write().map_err(|error| Failure::Write(path.clone(), error))?;
        }
        words.push(format!("--{} {}", format!("{given:?}").to_lowercase(), path.display()));
    }
    Ok(words.join(" "))
}
