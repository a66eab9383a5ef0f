//! The grid, the ticks and all the words around the plot.

use plotters::prelude::Color;
use plotters::style::text_anchor::HPos;

use crate::Chart;
use crate::arrangement::{Arrangement, CAPTION_SIZE, TITLE_SIZE};
use crate::legend::LINE_HEIGHT;
use crate::pen::Pen;

/// The name of an axis, with its unit in brackets if it has one.
pub fn axis_title(label: &str, unit: &str) -> String {
    if unit.is_empty() { label.into() } else { format!("{label} ({unit})") }
}

impl Chart<'_> {
    /// Draws the grid, the axes, the legend, the title and the caption.
    pub(super) fn draw_frame(
        &self,
        pen: &mut Pen,
        Arrangement { placement, legend, title, caption, caption_top }: &Arrangement,
    ) {
        let (figure, font, theme) = (&self.sweep.figure, self.font(), self.theme);
        let [left, top, right, bottom] = placement.frame;
        let has_grid = figure.map.is_none();
        let grid = |label: &str| theme.grid.mix(if label.is_empty() { 0.4 } else { 1.0 });
        let length = |label: &str| if label.is_empty() { 3.0 } else { 6.0 };
        for tick in placement.x.ticks(self.most_ticks().0) {
            let x = placement.x_pixel(tick.value);
            if has_grid {
                pen.line(&[(x, top), (x, bottom)], grid(&tick.label), 1.0);
            }
            pen.line(&[(x, bottom), (x, bottom - length(&tick.label))], theme.faint_ink, 1.0);
            pen.text(&tick.label, (x, caption_top - 2.7 * font), font, theme.ink, HPos::Center);
        }
        for tick in placement.y.ticks(self.most_ticks().1) {
            let y = placement.y_pixel(tick.value);
            if has_grid {
                let colour = if tick.value == 0.0 { theme.faint_ink.into() } else { grid(&tick.label) };
                pen.line(&[(left, y), (right, y)], colour, 1.0);
            }
            pen.line(&[(left, y), (left + length(&tick.label), y)], theme.faint_ink, 1.0);
            pen.text(&tick.label, (left - 0.5 * font, y), font, theme.ink, HPos::Right);
        }
        pen.line(&[(left, top), (left, bottom), (right, bottom), (right, top), (left, top)], theme.faint_ink, 1.0);

        let up = figure
            .map
            .as_ref()
            .map_or((figure.y.info().label, figure.y.info().unit), |map| (map.key.info().label, map.key.info().unit));
        let name =
            |axis: usize, (label, unit)| figure.style.labels[axis].clone().unwrap_or_else(|| axis_title(label, unit));
        let across = name(0, (figure.x.info().label, figure.x.info().unit));
        pen.text(&across, (f64::midpoint(left, right), caption_top - 1.1 * font), font, theme.ink, HPos::Center);
        pen.vertical_text(&name(1, up), (font, f64::midpoint(top, bottom)), font, theme.ink);

        legend.draw(pen, theme);
        for (lines, start, size, colour) in
            [(title, 0.4 * font, TITLE_SIZE, theme.ink), (caption, caption_top - 2.0, CAPTION_SIZE, theme.faint_ink)]
        {
            for (index, line) in lines.iter().enumerate() {
                let y = start + (index as f64 + 0.5) * LINE_HEIGHT * size * font;
                pen.text(line, (self.size.0 / 2.0, y), size * font, colour, HPos::Center);
            }
        }
    }
}
