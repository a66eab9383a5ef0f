//! Canvases that are sharp on any screen.

use cvrate_chart::Theme;
use plotters::style::RGBColor;
use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use super::dom;

/// The chart's colours for the theme that the page is in.
pub fn theme() -> &'static Theme {
    let name = dom::document().document_element().and_then(|root| root.get_attribute("data-theme"));
    if name.as_deref() == Some("dark") { &Theme::DARK } else { &Theme::LIGHT }
}

/// A colour as CSS spells it.
pub fn css(RGBColor(red, green, blue): RGBColor) -> String {
    format!("rgb({red} {green} {blue})")
}

/// A blank canvas of `size` CSS pixels, each `scale` device pixels wide.
pub fn reset(canvas: &HtmlCanvasElement, (width, height): (f64, f64), scale: f64) -> Option<CanvasRenderingContext2d> {
    let [width, height] = [width, height].map(|length| (length * scale).round());
    if (canvas.width(), canvas.height()) != (width as u32, height as u32) {
        canvas.set_width(width as u32);
        canvas.set_height(height as u32);
    }
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context.reset_transform().ok()?;
    context.clear_rect(0.0, 0.0, width, height);
    context.set_line_join("round");
    Some(context)
}

/// A canvas of the page with its size in CSS pixels, unless it is not displayed.
pub fn displayed(id: &str) -> Option<(HtmlCanvasElement, (f64, f64))> {
    let canvas: HtmlCanvasElement = dom::by_id(id).unchecked_into();
    let size = (f64::from(canvas.client_width()), f64::from(canvas.client_height()));
    (size.0 > 0.0 && size.1 > 0.0).then_some((canvas, size))
}
