//! The chart on the page's canvas.

use cvrate_chart::{Chart, Placement};
use cvrate_study::figure::{Figure, Overlay, Sweep};
use plotters::prelude::IntoDrawingArea;
use plotters_canvas::CanvasBackend;

use super::canvas;
use super::dom::{self, ElementExt};
use crate::model::{Computation, GridPoint, Inspected};

/// A place on the plot, in CSS pixels from its top left corner.
pub type Position = (f64, f64);

/// Draws the figure with a ring round the inspected point, and returns where its data landed. With a `held`
/// placement, the vertical scale stays that one's.
pub fn draw(
    computation: Option<&Computation>,
    inspected: Option<Inspected>,
    overlays: &[Overlay],
    held: Option<Placement>,
) -> Option<Placement> {
    let ((plot, size), scale) = (canvas::displayed("plot")?, dom::window().device_pixel_ratio());
    canvas::reset(&plot, size, scale)?;
    let (sweep, previous) = (computation?.sweep(), computation?.previous_sweep.as_ref());
    plot.set("aria-label", &description(&sweep.figure));
    let selected = inspected.map(|point| (point.curve, point.x, point.outcome));
    let chart = Chart { sweep, previous, selected, overlays, held, theme: canvas::theme(), size };
    chart.draw(&CanvasBackend::with_canvas_object(plot)?.into_drawing_area(), scale).ok()
}

/// What a screen reader says for the plot.
fn description(figure: &Figure) -> String {
    let curves: Vec<&str> = figure.curves.iter().map(|curve| curve.label.as_str()).collect();
    let subject = match &figure.map {
        Some(map) => format!(" and {}: {}", map.key.info().label, figure.subject()),
        None => format!(": {}", curves.join("; ")),
    };
    format!("{} against {}{subject}. Arrow keys choose a point.", figure.y.info().label, figure.x.info().label)
}

/// The point for a place on the plot: the step nearest across, and there the curve nearest up or down.
pub fn nearest(sweep: &Sweep, placement: &Placement, (x, y): Position) -> Option<GridPoint> {
    let figure = &sweep.figure;
    let position = |curve: usize, step: usize| {
        placement.position(sweep, curve, figure.xs[step], sweep.curve(curve)[step].as_ref())
    };
    let least =
        |count: usize, distance: &dyn Fn(usize) -> f64| (0..count).min_by(|a, b| distance(*a).total_cmp(&distance(*b)));
    let step = least(figure.xs.len(), &|step| (position(0, step).0 - x).abs())?;
    let curve = least(figure.curves.len(), &|curve| (position(curve, step).1 - y).abs())?;
    Some(GridPoint { curve, step })
}
