//! The chart on the page's canvas.

use cvrate_chart::{Chart, Placement};
use cvrate_study::figure::{Outcome, Overlay, Sweep};
use plotters::prelude::IntoDrawingArea;
use plotters_canvas::CanvasBackend;

use super::canvas;
use crate::model::Computation;
use crate::view::dom::{self, Edit};

pub fn draw(
    computation: Option<&Computation>,
    selected: Option<(usize, f64, Option<&Outcome>)>,
    overlays: &[Overlay],
    held: Option<Placement>,
) -> Option<Placement> {
    let ((plot, size), scale) = (canvas::displayed("plot")?, dom::window().device_pixel_ratio());
    canvas::reset(&plot, size, scale)?;
    let Computation { sweep, ghost, .. } = computation?;
    let figure = &sweep.figure;
    let curves: Vec<&str> = figure.curves.iter().map(|curve| curve.label.as_str()).collect();
    let subject = match &figure.map {
        Some(map) => format!(" and {}: {}", map.key.label, figure.subject()),
        None => format!(": {}", curves.join("; ")),
    };
    let description = format!("{} against {}{subject}. Arrow keys choose a point.", figure.y.label, figure.x.label);
    plot.set("aria-label", &description);
    let chart = Chart { sweep, ghost: ghost.as_ref(), selected, overlays, held, theme: canvas::theme(), size };
    chart.draw(&CanvasBackend::with_canvas_object(plot)?.into_drawing_area(), scale).ok()
}

/// The step nearest across, and there the curve nearest up or down.
pub fn nearest(sweep: &Sweep, placement: &Placement, (x, y): (f64, f64)) -> Option<(usize, usize)> {
    let figure = &sweep.figure;
    let position = |curve: usize, step: usize| {
        placement.position(sweep, curve, figure.xs[step], sweep.curve(curve)[step].as_ref())
    };
    let least =
        |count: usize, distance: &dyn Fn(usize) -> f64| (0..count).min_by(|a, b| distance(*a).total_cmp(&distance(*b)));
    let step = least(figure.xs.len(), &|step| (position(0, step).0 - x).abs())?;
    Some((least(figure.curves.len(), &|curve| (position(curve, step).1 - y).abs())?, step))
}
