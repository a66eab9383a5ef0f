//! The chart as a file to publish.

use plotters::prelude::{IntoDrawingArea, SVGBackend};

use super::pen::Pen;
use super::{Chart, Theme};
use crate::Result;
use crate::sweep::Sweep;

/// The backend takes whole coordinates, so it draws this much larger inside a `viewBox`.
const SCALE: f64 = 8.0;
/// The backend divides font sizes by this.
const FONT_SCALE: f64 = 1.24;

impl<'a> Chart<'a> {
    /// On white, at a size whose type is legible in a journal's column.
    pub fn for_print(sweep: &'a Sweep) -> Self {
        let legend_rows = sweep.figure.curves.len().saturating_sub(4) as f64;
        Self { sweep, ghost: None, selected: None, theme: &Theme::LIGHT, size: (600.0, 400.0 + 14.0 * legend_rows) }
    }

    /// `link`, which reproduces the figure, goes into its description.
    pub fn svg(&self, link: &str) -> Result<String> {
        let (width, height) = self.size;
        let inner = ((width * SCALE) as u32, (height * SCALE) as u32);
        let mut drawing = String::new();
        {
            let area = SVGBackend::with_string(&mut drawing, inner).into_drawing_area();
            self.draw_with(Pen { area: &area, scale: SCALE, font_scale: FONT_SCALE, failure: None })?;
        }
        let body = drawing.split_once('>').map_or("", |(_, body)| body);
        let figure = &self.sweep.figure;
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {} {}\" \
             stroke-linejoin=\"round\" role=\"img\">\n<title>{}</title>\n<desc>Made with cvrate: {}</desc>{body}",
            inner.0,
            inner.1,
            escaped(&format!("{} against {}", figure.y.label, figure.x.key)),
            escaped(link),
        ))
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
