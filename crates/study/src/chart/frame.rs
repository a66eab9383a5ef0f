//! The grid, the ticks and the axes' names.

use plotters::prelude::{Color, DrawingBackend, FontTransform};
use plotters::style::text_anchor::HPos;

use super::Chart;
use super::pen::Pen;
use super::placement::Placement;

fn titled(label: &str, unit: &str) -> String {
    if unit.is_empty() { label.into() } else { format!("{label} ({unit})") }
}

impl Chart<'_> {
    pub(super) fn draw_axes<B: DrawingBackend>(&self, pen: &mut Pen<B>, placement: &Placement) {
        let (figure, font, theme) = (&self.sweep.figure, self.font(), self.theme);
        let [left, top, right, bottom] = placement.frame;
        let grid = |label: &str| theme.grid.mix(if label.is_empty() { 0.4 } else { 1.0 });
        let length = |label: &str| if label.is_empty() { 3.0 } else { 6.0 };
        for tick in placement.x.ticks(self.tick_room().0) {
            let x = placement.across(tick.value);
            pen.line(&[(x, top), (x, bottom)], grid(&tick.label), 1.0);
            pen.line(&[(x, bottom), (x, bottom - length(&tick.label))], theme.faint_ink, 1.0);
            if !tick.label.is_empty() {
                pen.text(&tick.label, (x, self.size.1 - 2.7 * font), font, theme.ink, HPos::Center);
            }
        }
        for tick in placement.y.ticks(self.tick_room().1) {
            let y = placement.up(tick.value);
            pen.line(
                &[(left, y), (right, y)],
                if tick.value == 0.0 { theme.faint_ink.into() } else { grid(&tick.label) },
                1.0,
            );
            pen.line(&[(left, y), (left + length(&tick.label), y)], theme.faint_ink, 1.0);
            if !tick.label.is_empty() {
                pen.text(&tick.label, (left - 0.5 * font, y), font, theme.ink, HPos::Right);
            }
        }
        pen.line(&[(left, top), (left, bottom), (right, bottom), (right, top), (left, top)], theme.faint_ink, 1.0);
        pen.text(
            &titled(figure.x.label, figure.x.unit),
            (f64::midpoint(left, right), self.size.1 - 1.1 * font),
            font,
            theme.ink,
            HPos::Center,
        );
        let title = titled(figure.y.label, figure.y.unit);
        pen.turned_text(
            &title,
            (font, f64::midpoint(top, bottom)),
            font,
            theme.ink,
            HPos::Center,
            FontTransform::Rotate270,
        );
    }
}
