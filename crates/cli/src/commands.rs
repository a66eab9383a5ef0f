//! The commands that print one result. Each returns its standard output, or the last part of it.

use std::fmt::Write as _;
use std::io::stdout;
use std::path::Path;

use cvrate_chart::Chart;
use cvrate_study::Engine;
use cvrate_study::certificate::MAX_CERTIFICATE_BYTES;
use cvrate_study::figure::{Figure, MAX_OVERLAY_BYTES, Overlay};
use cvrate_study::query::{Key, Query, Settings};
use cvrate_study::result::{Field, Remark};
use cvrate_study::run::FittedChannel;
use cvrate_study::schedule::Executor;
use serde_json::json;

use crate::arguments::{Data, Drawing};
use crate::failure::Failure;
use crate::files::{self, Export};
use crate::pool::Pool;
use crate::terminal::{Width, tell, warn};
use crate::{readable, run};

/// A command's standard output, or why it has none.
type Output = Result<String, Failure>;

/// Prints the first part of a command's output at once.
type Print<'a> = &'a mut dyn FnMut(&str) -> Result<(), Failure>;

/// `cvrate rate`: one point, simulated or measured. Advice on a lack of key takes seconds, so a readable result goes to
/// `print` before that work begins.
pub fn rate(pool: &Pool, text: &str, data: &Data, json: bool, print: Print) -> Output {
    let (query, width) = (Query::parse(text)?, Width::of(&stdout()));
    let advice = match run::measure(pool, &query, data, !json)? {
        Some((measurement, _)) if json => return Ok(format!("{}\n", json!(pool.report(&measurement)?))),
        None if json => return Ok(format!("{}\n", json!(pool.rate(text)?))),
        Some((measurement, settings)) => {
            let mut report = measurement.report();
            let footer = width.wrap(&format!("Analysed with {}.", settings.in_force().join(" ")));
            print(&format!("{}\n{footer}", readable::budget(&report, width)))?;
            pool.add_outlook(&measurement, &mut report)?;
            report.get_text(Field::Outlook).map(str::to_owned)
        }
        None => {
            let (report, settings) = (pool.one(|engine| engine.rate(text))?, Settings::of(&query, false)?);
            let mut report = Engine::default().explain(&settings, report);
            print(&readable::budget(&report, width))?;
            pool.add_remedies(&settings, &mut report)?.map(|advice| format!("advice: {advice}"))
        }
    };
    Ok(advice.map(|advice| format!("\n{}", width.wrap(&advice))).unwrap_or_default())
}

/// `cvrate certify`: the certificate of one point.
pub fn certify(pool: &Pool, query: &str, data: &Data) -> Output {
    Ok(match run::measure(pool, &Query::parse(query)?, data, false)? {
        None => pool.with_engine(|engine| engine.certify(query))?,
        Some((measurement, _)) => measurement.certificate(),
    })
}

/// `cvrate verify`: the result that a certificate proves.
pub fn verify(pool: &Pool, path: &Path, json: bool) -> Output {
    let bytes = files::start(path, MAX_CERTIFICATE_BYTES)?;
    let report = pool.with_engine(|engine| engine.verify(&bytes))?;
    warn(&report, !json);
    Ok(if json { format!("{}\n", json!(report)) } else { readable::verdict(&report, Width::of(&stdout())) })
}

/// `cvrate sweep`: a figure's table, and its chart if that is asked for.
pub fn sweep(pool: &Pool, query: &str, data: &Data, drawing: &Drawing, json: bool) -> Output {
    let query = run::on_fitted_channel(pool, query, data, FittedChannel::figure)?;
    let figure = Figure::of(&query).map_err(|mut errors| errors.swap_remove(0))?;
    // A bad path is reported before the work, and an interrupted sweep leaves no draft behind.
    drawing.svg.as_deref().map(Export::begin).transpose()?;
    let mut overlays = Vec::new();
    for path in &drawing.overlay {
        overlays.extend(Overlay::read(&path.to_string_lossy(), &files::start(path, MAX_OVERLAY_BYTES)?, &figure)?);
    }

    let sweep = pool.sweep(figure, drawing.svg.is_some())?;
    let mut remarks = sweep.remarks();
    if let Some(value) = sweep.figure.marked.filter(|_| data.files().is_empty()) {
        remarks.push(Remark::SweptKeyGiven { key: sweep.figure.x, value, from: Key::From.name() });
    }
    tell(remarks.iter());
    if let Some(path) = &drawing.svg {
        Export::begin(path)?.finish(&Chart::for_print(&sweep, &overlays).svg(&query.link())?)?;
    }
    Ok(if json { sweep.json() } else { sweep.csv(None) })
}

/// `cvrate limits`: the limits of a design.
pub fn limits(pool: &Pool, query: &str, data: &Data, json: bool) -> Output {
    let limits =
        pool.limits(&Settings::of(&run::on_fitted_channel(pool, query, data, FittedChannel::point)?, false)?)?;
    if json {
        return Ok(format!("{}\n", json!(limits.fields)));
    }
    let mut text = String::new();
    for (question, answer) in limits.answers {
        _ = writeln!(text, "{question:33}{answer}");
    }
    let remarks = Width::of(&stdout()).remarks(limits.remarks.iter());
    Ok(if remarks.is_empty() { text } else { format!("{text}\n{remarks}") })
}
