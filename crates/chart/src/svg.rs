//! The chart as a file to publish.

use plotters::prelude::{IntoDrawingArea, SVGBackend};

use crate::Result;
use crate::pen::{BackendSurface, Pen};
use crate::{Chart, Theme};
use cvrate_study::figure::{Overlay, Sweep};

/// The backend takes whole coordinates, so it draws this much larger inside a `viewBox`.
const SCALE: f64 = 8.0;
/// The backend divides font sizes by this.
const FONT_SCALE: f64 = 1.24;

impl<'a> Chart<'a> {
    /// The chart of a finished sweep, at a size whose type is legible in a journal's column.
    pub fn for_print(sweep: &'a Sweep, overlays: &'a [Overlay]) -> Self {
        let (figure, style) = (&sweep.figure, &sweep.figure.style);
        let names = if figure.map.is_some() { 1 } else { figure.curves.len() };
        let names = names + style.overlays.len() + overlays.len();
        let rows = names.saturating_sub(4)
            + 2 * usize::from(style.title.is_some())
            + 2 * usize::from(style.shows.fixed_settings);
        let (theme, size) =
            (if style.is_dark { &Theme::DARK } else { &Theme::LIGHT }, (600.0, 400.0 + 14.0 * rows as f64));
        Self { sweep, previous: None, selected: None, overlays, held: None, theme, size }
    }

    /// The chart as an SVG document. `link`, which reproduces the figure, goes into its description.
    pub fn svg(&self, link: &str) -> Result<String> {
        let (width, height) = self.size;
        let inner = ((width * SCALE) as u32, (height * SCALE) as u32);
        let mut drawing = String::new();
        {
            let area = SVGBackend::with_string(&mut drawing, inner).into_drawing_area();
            let mut surface = BackendSurface { area: &area, font_scale: FONT_SCALE };
            self.draw_with(Pen { surface: &mut surface, scale: SCALE, failure: None })?;
        }
        let body = drawing.split_once('>').map_or("", |(_, body)| body);
        let figure = &self.sweep.figure;
        Ok(format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {} {}\" \
             stroke-linejoin=\"round\" role=\"img\">\n<title>{}</title>\n<desc>Made with cvrate{}</desc>{body}",
            inner.0,
            inner.1,
            escaped(&figure.style.title.clone().unwrap_or_else(|| format!(
                "{} against {}",
                figure.y.info().label,
                figure.x
            ))),
            if figure.style.shows.link { format!(": {}", escaped(link)) } else { String::new() },
        ))
    }
}

/// Text with the characters of markup made harmless.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
