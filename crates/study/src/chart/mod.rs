//! A sweep as a chart, on any plotters backend: the page's canvas, its PNG, and SVG.

mod arrangement;
mod axis;
mod curves;
mod frame;
mod legend;
mod pen;
mod placement;
mod svg;

use plotters::coord::Shift;
use plotters::prelude::{Color, DrawingArea, DrawingBackend};
use plotters::style::text_anchor::HPos;

use crate::sweep::{Outcome, Sweep};
use crate::{Error, Result};
pub use pen::Theme;
use pen::{Pen, polygon};
pub use placement::Placement;
use placement::value;

pub struct Chart<'a> {
    pub sweep: &'a Sweep,
    /// An earlier sweep, drawn faintly until this one is complete.
    pub ghost: Option<&'a Sweep>,
    /// A curve, and a point on it or beside its points, to ring.
    pub selected: Option<(usize, f64, Option<&'a Outcome>)>,
    pub theme: &'a Theme,
    /// In CSS pixels.
    pub size: (f64, f64),
}

impl Chart<'_> {
    fn font(&self) -> f64 {
        (self.size.0.min(1.7 * self.size.1) / 62.0).clamp(11.5, 19.0)
    }

    fn ghost(&self) -> Option<&Sweep> {
        let figure = &self.sweep.figure;
        self.ghost.filter(|ghost| {
            (ghost.figure.x, &ghost.figure.xs, ghost.figure.y, ghost.figure.logarithmic)
                == (figure.x, &figure.xs, figure.y, figure.logarithmic)
        })
    }

    /// Labelled ticks that fit along x and y.
    fn tick_room(&self) -> (usize, usize) {
        let font = self.font();
        (((self.size.0 / (6.0 * font)) as usize).clamp(3, 10), ((self.size.1 / (4.5 * font)) as usize).clamp(3, 9))
    }

    /// `scale` is backend pixels in a CSS pixel.
    pub fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, scale: f64) -> Result<Placement> {
        self.draw_with(Pen { area, scale, font_scale: 1.0, failure: None })
    }

    fn draw_with<B: DrawingBackend>(&self, mut pen: Pen<B>) -> Result<Placement> {
        let (placement, legend) = self.lay_out();
        let (width, height) = self.size;
        pen.fill(&[(0.0, 0.0), (width, 0.0), (width, height), (0.0, height)], self.theme.background);
        self.draw_axes(&mut pen, &placement);
        legend.draw(&mut pen, self.theme);
        if let Some(ghost) = self.ghost() {
            self.draw_curves(&mut pen, &placement, ghost, 0.22);
        }
        self.draw_curves(&mut pen, &placement, self.sweep, 1.0);

        let [left, top, right, bottom] = placement.frame;
        if self.sweep.outcomes.iter().all(|outcome| outcome.is_some() && value(self.sweep, outcome.as_ref()).is_none())
        {
            let no_key = self.sweep.figure.y.key == "rate" && self.sweep.outcomes.iter().flatten().any(Outcome::is_ok);
            let message = if no_key { "No key at these settings" } else { "Nothing to draw on this scale" };
            pen.text(
                message,
                (f64::midpoint(left, right), f64::midpoint(top, bottom)),
                1.2 * self.font(),
                self.theme.faint_ink,
                HPos::Center,
            );
        }
        if let Some((curve, x, outcome)) =
            self.selected.filter(|(_, x, _)| (0.0..=1.0).contains(&placement.x.share(*x)))
        {
            let centre = placement.position(self.sweep, curve, x, outcome);
            pen.line(&[(centre.0, top), (centre.0, bottom)], self.theme.ink.mix(0.3), 1.0);
            let ring = polygon(centre, 0.62 * self.font(), 28, 0.0);
            if outcome.is_some() {
                pen.line(&[&ring[..], &ring[..2]].concat(), self.theme.ink, 2.0);
            }
        }
        pen.failure.map_or(Ok(placement), |failure| Err(Error::new(format!("the chart could not be drawn: {failure}"))))
    }
}
