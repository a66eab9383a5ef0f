//! A sweep as a chart, on any plotters backend: the page's canvas, its PNG, and SVG.

#![allow(clippy::missing_errors_doc, clippy::must_use_candidate)]

mod arrangement;
mod axis;
mod curves;
mod frame;
mod legend;
mod map;
mod pen;
mod placement;
mod strokes;
mod svg;

use std::borrow::Cow;

use plotters::coord::Shift;
use plotters::prelude::{Color, DrawingArea, DrawingBackend};
use plotters::style::text_anchor::HPos;

use cvrate_study::figure::{Outcome, Overlay, Sweep};
pub use pen::Theme;
use pen::{Pen, polygon};
pub use placement::Placement;

/// Why a backend could not draw.
#[derive(Debug, thiserror::Error)]
#[error("the chart could not be drawn: {0}")]
pub struct Error(String);

/// A value, or why the chart could not be drawn.
type Result<T> = std::result::Result<T, Error>;

/// A sweep, with all else that decides how it is drawn.
pub struct Chart<'a> {
    /// The figure and its results so far.
    pub sweep: &'a Sweep,
    /// An earlier sweep, drawn faintly until this one is complete.
    pub previous: Option<&'a Sweep>,
    /// A curve, and a point on it or beside its points, to ring.
    pub selected: Option<(usize, f64, Option<&'a Outcome>)>,
    /// Files that the link does not hold. Only those that fit the axes are drawn.
    pub overlays: &'a [Overlay],
    /// An earlier placement, whose scale for `y` is kept.
    pub held: Option<Placement>,
    /// The colours.
    pub theme: &'a Theme,
    /// The width and the height, in CSS pixels.
    pub size: (f64, f64),
}

impl Chart<'_> {
    /// The size of ordinary text in CSS pixels. Most lengths are multiples of it.
    fn font(&self) -> f64 {
        (self.size.0.min(1.7 * self.size.1) / 62.0).clamp(11.5, 19.0)
    }

    /// The earlier sweep, if it has the same axes and neither is a map.
    fn previous(&self) -> Option<&Sweep> {
        let figure = &self.sweep.figure;
        self.previous.filter(|previous| {
            let is_curves = figure.map.is_none() && previous.figure.map.is_none();
            is_curves
                && (previous.figure.x, &previous.figure.xs, previous.figure.y, previous.figure.logarithmic)
                    == (figure.x, &figure.xs, figure.y, figure.logarithmic)
        })
    }

    /// The link's marks, and the overlays that fit these axes.
    fn drawn_overlays(&self) -> Vec<Cow<'_, Overlay>> {
        let figure = &self.sweep.figure;
        let marks =
            (!figure.style.marks.is_empty()).then(|| Overlay::points(figure, "marks", figure.style.marks.clone()));
        let fitting = figure.style.overlays.iter().chain(self.overlays).filter(|overlay| overlay.fits(figure));
        marks.map(Cow::Owned).into_iter().chain(fitting.map(Cow::Borrowed)).collect()
    }

    /// How many labelled ticks fit along x and y.
    fn most_ticks(&self) -> (usize, usize) {
        let font = self.font();
        (((self.size.0 / (6.0 * font)) as usize).clamp(3, 10), ((self.size.1 / (4.5 * font)) as usize).clamp(3, 9))
    }

    /// Draws the chart on `area`, and returns where its data landed. `scale` is the backend's pixels in a CSS pixel.
    pub fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, scale: f64) -> Result<Placement> {
        let mut surface = pen::BackendSurface { area, font_scale: 1.0 };
        self.draw_with(Pen { surface: &mut surface, scale, failure: None })
    }

    /// Does the work of [`Self::draw`], for any backend.
    fn draw_with(&self, mut pen: Pen) -> Result<Placement> {
        let arrangement = self.arrange();
        let (placement, (width, height)) = (arrangement.placement, self.size);
        pen.rectangle((0.0, 0.0), (width, height), self.theme.background);
        if self.sweep.figure.map.is_some() {
            self.draw_map(&mut pen, &placement);
        }
        self.draw_frame(&mut pen, &arrangement);
        self.draw_lines(&mut pen, &placement);

        let ([left, top, right, bottom], sweep) = (placement.frame, self.sweep);
        let is_blank = |outcome| Sweep::is_computed(outcome) && sweep.value(outcome).is_none();
        if sweep.outcomes.iter().map(Option::as_ref).all(is_blank) {
            let no_key = sweep.figure.y.is_key_rate() && sweep.outcomes.iter().flatten().any(Outcome::is_ok);
            let message = if no_key { "No key at these settings" } else { "Nothing to draw on this scale" };
            let centre = (f64::midpoint(left, right), f64::midpoint(top, bottom));
            pen.text(message, centre, 1.2 * self.font(), self.theme.faint_ink, HPos::Center);
        }
        if let Some((curve, x, outcome)) = self.selected.filter(|(_, x, _)| placement.x.holds(*x)) {
            let centre = placement.position(sweep, curve, x, outcome);
            pen.line(&[(centre.0, top), (centre.0, bottom)], self.theme.ink.mix(0.3), 1.0);
            let ring = polygon(centre, 0.62 * self.font(), 28, 0.0);
            if Sweep::is_computed(outcome) {
                let ring = [&ring[..], &ring[..2]].concat();
                pen.line(&ring, self.theme.background, 4.0);
                pen.line(&ring, self.theme.ink, 2.0);
            }
        }
        pen.failure.map_or(Ok(placement), |failure| Err(Error(failure)))
    }
}
