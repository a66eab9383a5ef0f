//! The commands that print one result. Each returns its standard output.

use std::fmt::Write as _;
use std::path::Path;

use cvrate_study::frontend::{
    Avenue, Chart, Figure, Fitted, MAX_CERTIFICATE_BYTES, MAX_OVERLAY_BYTES, Overlay, Query, Question, Remedy,
    Settings, Sweep, asymptote, exact,
};
use cvrate_study::{Engine, Error};
use serde_json::{Map, Value, json};

use crate::arguments::{Data, Drawing};
use crate::failure::Failure;
use crate::files::{self, Export};
use crate::pool::Pool;
use crate::readable::{self, note, warn};
use crate::run;

type Output = Result<String, Failure>;

pub fn rate(pool: &Pool, text: &str, data: &Data, json: bool) -> Output {
    let query = Query::parse(text)?;
    let (report, endless, footer) = if let Some((measurement, settings)) = run::measure(pool, &query, data)? {
        (run::report(pool, &measurement), None, format!("\nAnalysed with {}.\n", settings.in_force().join(" ")))
    } else {
        // These side questions would take the second solver minutes each.
        let (mut report, settings) = (pool.with_engine(|engine| engine.rate(text))?, Settings::of(&query, false)?);
        if report.text("reason").is_some() {
            let found = pool.map_with_progress(&Avenue::ALL, |_, avenue| Engine::default().remedy(*avenue, &settings));
            Remedy::describe(&found.into_iter().flatten().collect::<Vec<_>>(), &mut report);
        }
        let endless = asymptote(&settings, &report).filter(|_| !json);
        (report, endless.and_then(|settings| Engine::default().point(&settings).ok()), String::new())
    };
    Ok(if json { format!("{}\n", json!(report)) } else { readable::budget(&report, endless.as_ref()) + &footer })
}

pub fn certify(pool: &Pool, query: &str, data: &Data) -> Output {
    Ok(match run::measure(pool, &Query::parse(query)?, data)? {
        None => pool.with_engine(|engine| engine.certify(query))?,
        Some((measurement, _)) => measurement.certificate(),
    })
}

pub fn verify(pool: &Pool, path: &Path, json: bool) -> Output {
    let bytes = files::start(path, MAX_CERTIFICATE_BYTES)?;
    let report = pool.with_engine(|engine| engine.verify(&bytes))?;
    warn(&report);
    Ok(if json { format!("{}\n", json!(report)) } else { readable::verdict(&report) })
}

pub fn sweep(pool: &Pool, query: &str, data: &Data, drawing: &Drawing, json: bool) -> Output {
    let mut query = run::on_fitted_channel(pool, query, data, Fitted::figure)?;
    let figure = Figure::of(&query).map_err(|mut errors| errors.swap_remove(0))?;
    // A bad path is reported before the work, and an interrupted sweep leaves no draft behind.
    drawing.svg.as_deref().map(Export::begin).transpose()?;
    let mut overlays = Vec::new();
    for path in &drawing.overlay {
        overlays.extend(Overlay::read(&path.to_string_lossy(), &files::start(path, MAX_OVERLAY_BYTES)?, &figure)?);
    }

    let points: Vec<Settings> = figure.points().collect();
    let outcomes = pool.map_with_progress(&points, Engine::point);
    let failures: Vec<&Error> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err()).collect();
    if failures.len() == outcomes.len() {
        return Err(failures[0].clone().into());
    }
    figure.notes.iter().for_each(|text| note(text));
    if let Some(marked) = figure.marked.filter(|_| data.files().is_empty()) {
        note(&format!(
            "{0} is swept, so {0}={1} has no effect; from and to set its ends.",
            figure.x.key,
            exact(marked)
        ));
    }
    if let Some(first) = failures.first() {
        note(&format!(
            "{} of {} points failed; see their error field. The first: {first}",
            failures.len(),
            outcomes.len()
        ));
    }

    let mut sweep = Sweep { outcomes: outcomes.into_iter().map(Some).collect(), ..Sweep::new(figure) };
    if let Some(path) = &drawing.svg {
        sweep.endings = pool.map_with_progress(&sweep.brinks(), |engine, brink| engine.trace(brink.clone()));
        // The page shows another figure for a blank link.
        if query.is_blank() {
            query.set("proof", "paper");
        }
        Export::begin(path)?.finish(&Chart::for_print(&sweep, &overlays).svg(&format!("?{query}"))?)?;
    }
    Ok(if json { sweep.json() } else { sweep.csv(None) })
}

pub fn limits(pool: &Pool, query: &str, data: &Data, json: bool) -> Output {
    let settings = Settings::of(&run::on_fitted_channel(pool, query, data, Fitted::point)?, false)?;
    let here = pool.with_engine(|engine| engine.point(&settings))?;
    let answers = pool.map_with_progress(&Question::ALL, |engine, question| engine.answer(*question, &settings));

    let (mut text, mut fields) = (String::new(), Map::new());
    let mut notes: Vec<String> = here.text("note").map(String::from).into_iter().collect();
    for (question, answer) in Question::ALL.iter().zip(answers) {
        let answer = answer?;
        _ = writeln!(text, "{:33}{}", question.label(), answer.text);
        match json!(answer.fields) {
            Value::Object(found) if !found.is_empty() => fields.extend(found),
            _ => notes.push(format!("{}: {}.", question.label(), answer.text)),
        }
    }
    if !notes.is_empty() {
        fields.insert("note".into(), notes.join(" ").into());
    }
    Ok(if json { format!("{}\n", Value::Object(fields)) } else { text + &readable::remarks(&here, &["note"]) })
}
