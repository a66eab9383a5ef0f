//! Draws a scene.

use std::f64::consts::TAU;

use plotters::style::RGBColor;
use wasm_bindgen::JsCast;
use web_sys::CanvasRenderingContext2d;

use super::canvas;
use super::dom;
use super::scene::Scene;

/// Grid lines closer than this many pixels would merge.
const FINEST_GRID: f64 = 4.0;

/// A square canvas whose coordinates are q and p.
pub struct SceneCanvas {
    context: CanvasRenderingContext2d,
    half_width: f64,
    /// One CSS pixel.
    pixel: f64,
}

impl SceneCanvas {
    /// Clears the canvas with this `id`, for q and p within `half_width` of 0. `None` if it is not displayed.
    pub fn new(id: &str, half_width: f64) -> Option<Self> {
        Self::sized(id, canvas::displayed(id)?.1.0, half_width)
    }

    /// The same for a known `side` in CSS pixels. Not asking for it spares the browser a layout.
    pub fn sized(id: &str, side: f64, half_width: f64) -> Option<Self> {
        let (picture, ratio) = (dom::by_id(id).unchecked_into(), dom::window().device_pixel_ratio());
        let context = canvas::reset(&picture, (side, side), ratio)?;
        let centre = side * ratio / 2.0;
        context.set_transform(centre / half_width, 0.0, 0.0, -centre / half_width, centre, centre).ok()?;
        Some(Self { context, half_width, pixel: 2.0 * half_width / side })
    }

    /// Sets the colour, the opacity and the line's width in CSS pixels for what follows.
    fn ink(&self, colour: RGBColor, opacity: f64, width: f64) {
        let colour = canvas::css(colour);
        self.context.set_fill_style_str(&colour);
        self.context.set_stroke_style_str(&colour);
        self.context.set_global_alpha(opacity);
        self.context.set_line_width(width * self.pixel);
    }

    /// Traces a circle, for the caller to fill or stroke.
    fn circle(&self, q: f64, p: f64, radius: f64) -> &CanvasRenderingContext2d {
        self.context.begin_path();
        _ = self.context.arc(q, p, radius, 0.0, TAU);
        &self.context
    }

    /// A line along each axis at `offset` from the origin.
    fn cross(&self, offset: f64, reach: f64) {
        self.context.fill_rect(offset - self.pixel / 2.0, -reach, self.pixel, 2.0 * reach);
        self.context.fill_rect(-reach, offset - self.pixel / 2.0, 2.0 * reach, self.pixel);
    }

    /// Writes `text` centred on a point.
    fn label(&self, text: &str, q: f64, p: f64) {
        self.context.save();
        _ = self.context.transform(self.pixel, 0.0, 0.0, -self.pixel, q, p);
        self.context.set_font("12px sans-serif");
        self.context.set_text_align("center");
        self.context.set_text_baseline("middle");
        _ = self.context.fill_text(text, 0.0, 0.0);
        self.context.restore();
    }

    /// Draws the states that Alice sends and, if it `has_channel`, where they arrive.
    pub fn constellation(&self, scene: &Scene, has_channel: bool) {
        let (theme, edge) = (canvas::theme(), self.half_width - 9.0 * self.pixel);
        self.ink(theme.grid, 1.0, 1.0);
        self.cross(0.0, self.half_width);
        self.ink(theme.faint_ink, 1.0, 1.0);
        self.label("q", edge, -9.0 * self.pixel);
        self.label("p", 9.0 * self.pixel, edge);

        let [noisy_q, noisy_p, likeliest] =
            scene.sent.iter().copied().max_by(|a, b| a[2].total_cmp(&b[2])).unwrap_or_default();
        let largest = (26.0 / (scene.sent.len() as f64).sqrt()).min(4.5) * self.pixel;
        let radius = |weight: f64| largest * (weight / likeliest).sqrt().max(0.3);
        self.ink(theme.ink, 1.0, if scene.sent.len() > 64 { 0.6 } else { 1.3 });
        scene.sent.iter().for_each(|&[q, p, weight]| self.circle(q, p, radius(weight)).stroke());
        if has_channel {
            self.ink(theme.colours[0], 1.0, 1.0);
            scene
                .sent
                .iter()
                .for_each(|&[q, p, weight]| self.circle(scene.gain * q, scene.gain * p, 0.85 * radius(weight)).fill());
            self.ink(theme.colours[0], 0.16, 1.0);
            self.circle(scene.gain * noisy_q, scene.gain * noisy_p, scene.deviation).fill();
        }
    }

    /// Draws Bob's outcomes over his bins: the counts of a `histogram`, or else what is expected.
    pub fn detector(&self, scene: &Scene, histogram: Option<&[Vec<f64>]>) {
        let theme = canvas::theme();
        let (range, bins) = scene.detector.unwrap_or((self.half_width, 64));
        let width = 2.0 * range / bins as f64;
        if scene.detector.is_some() {
            self.ink(theme.colours[1], 0.13, 1.0);
            self.context.fill_rect(-self.half_width, -self.half_width, 2.0 * self.half_width, 2.0 * self.half_width);
            self.context.clear_rect(-range, -range, 2.0 * range, 2.0 * range);
        }
        let shades = histogram.map_or_else(|| expected_shades(scene, range, bins), shades_of_counts);
        let cell = width * bins.div_ceil(shades.len()) as f64;
        self.ink(theme.colours[0], 1.0, 1.0);
        for (row, q) in shades.iter().zip((0..).map(|index| f64::from(index) * cell - range)) {
            for (shade, p) in
                row.iter().zip((0..).map(|index| f64::from(index) * cell - range)).filter(|(shade, _)| **shade > 0.01)
            {
                self.context.set_global_alpha(*shade);
                self.context.fill_rect(q, p, cell.min(range - q), cell.min(range - p));
            }
        }
        if scene.detector.is_some() {
            self.ink(theme.faint_ink, 0.25, 1.0);
            if width >= FINEST_GRID * self.pixel {
                (1..bins).for_each(|edge| self.cross(edge as f64 * width - range, range));
            }
            self.ink(theme.ink, 1.0, 1.5);
            self.context.stroke_rect(-range, -range, 2.0 * range, 2.0 * range);
            self.label("out of range", 0.0, 1.1 * range);
            self.label("−R", -range, -1.1 * range);
            self.label("R", range, -1.1 * range);
        }
    }
}

/// The opacity of each cell, by the logarithm of its count.
fn shades_of_counts(counts: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let most = counts.iter().flatten().copied().fold(1.0, f64::max);
    counts.iter().map(|row| row.iter().map(|count| count.ln_1p() / most.ln_1p()).collect()).collect()
}

/// The density at the centre of each bin, or group of bins: enough for a picture.
fn expected_shades(scene: &Scene, range: f64, bins: usize) -> Vec<Vec<f64>> {
    let side = bins.div_ceil(bins.div_ceil(48));
    let cell = 2.0 * range * bins.div_ceil(side) as f64 / bins as f64;
    let profile = |centre: f64| -> Vec<f64> {
        let distance = |index: usize| ((index as f64 + 0.5) * cell - range - scene.gain * centre) / scene.deviation;
        (0..side).map(|index| (-distance(index).powi(2) / 2.0).exp()).collect()
    };
    let mut density = vec![vec![0.0; side]; side];
    for &[q, p, weight] in &scene.sent {
        let along_p = profile(p);
        for (row, along_q) in density.iter_mut().zip(profile(q)) {
            row.iter_mut().zip(&along_p).for_each(|(sum, along_p)| *sum += weight * along_q * along_p);
        }
    }
    let most = density.iter().flatten().copied().fold(1e-300, f64::max);
    density.into_iter().map(|row| row.into_iter().map(|value| (value / most).sqrt()).collect()).collect()
}
