//! Two pictures of phase space: the constellation close up, and all that the detector sees.

use cvrate_formats::number::pretty;
use cvrate_study::Report;
use cvrate_study::query::Settings;
use cvrate_study::result::Field;

use super::dom::{self, ElementExt};
use super::scene::Scene;
use super::scene_canvas::SceneCanvas;

/// Draws both pictures of a point. A run's `histogram` takes the place of the expected outcomes.
pub fn show(settings: Option<&Settings>, report: Option<&Report>, histogram: Option<&[Vec<f64>]>) {
    let scene = settings.and_then(|settings| Scene::of(settings, report));
    dom::by_id("phase-space").flag("data-empty", scene.is_none());
    let Some(scene) = scene else { return };
    // Data that gave no rate has no fit to draw.
    let has_channel = histogram.is_none() || report.is_some();
    if let Some(picture) =
        SceneCanvas::new("constellation", 1.12 * scene.reach().max(scene.gain * scene.reach() + scene.deviation))
    {
        picture.constellation(&scene, has_channel);
    }
    if let Some(picture) = SceneCanvas::new("detector", scene.detector_view()) {
        picture.detector(&scene, histogram);
    }
    let outside =
        report.and_then(|report| report.get(Field::P0)).map(|p0| format!("; P₀ = {} falls outside", pretty(p0, 3)));
    let caption = match scene.detector {
        Some((range, bins)) => format!("±{} in {bins} × {bins} bins{}", pretty(range, 4), outside.unwrap_or_default()),
        None => "an ideal detector, which reads any value exactly".into(),
    };
    let subject = if histogram.is_some() { "Bob's counts (log shading)" } else { "Bob's outcomes" };
    dom::by_id("detector-caption").set_text(&format!("{subject}: {caption}."));
}
