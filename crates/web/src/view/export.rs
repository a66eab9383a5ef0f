//! Files and text that leave the page. A download starts only once its content is complete.

use cvrate_chart::Chart;
use gloo_timers::callback::Timeout;
use js_sys::{Array, Uint8Array};
use plotters::prelude::IntoDrawingArea;
use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::{JsCast, JsValue, UnwrapThrowExt};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{Blob, BlobPropertyBag, Element, HtmlCanvasElement, HtmlElement, Url};

use super::dom::{self, ElementExt};
use super::{address, canvas, notice};
use crate::model::{Computation, Download, Notice, Page, Topic};

/// Pixels of a PNG in one of the chart's: 1800 across.
const PNG_SCALE: f64 = 3.0;
/// The length of a PNG's signature and header chunk, after which a text chunk may stand.
const PNG_HEADER_BYTES: usize = 33;
/// The height of the line under a PNG's chart, in the chart's pixels.
const FOOTER_HEIGHT: f64 = 16.0;
/// The longest link that can be read in that line.
const FOOTER_CHARACTERS: usize = 170;

/// Saves a file, or says that it could not be made.
pub fn save(download: Download, page: &Page) {
    let link = address::link(&page.draft.query);
    let sweep = page.computation.as_ref().map(Computation::sweep);
    let chart = sweep.map(|sweep| Chart::for_print(sweep, &page.overlays));
    let (name, kind, content): (_, _, Option<JsValue>) = match download {
        Download::Certificate(text) => ("cvrate-certificate.json", "application/json", Some(text.into())),
        Download::Counts(table) => ("cvrate-counts.csv", "text/csv", Some(table.js().into())),
        Download::Csv => {
            let table = sweep.map(|sweep| sweep.csv(sweep.figure.style.shows.link.then_some(&link)));
            ("cvrate.csv", "text/csv", table.map(JsValue::from))
        }
        Download::Png => ("cvrate.png", "image/png", chart.and_then(|chart| png(&chart, &link)).map(JsValue::from)),
        Download::Svg => {
            ("cvrate.svg", "image/svg+xml", chart.and_then(|chart| chart.svg(&link).ok()).map(JsValue::from))
        }
    };
    match content {
        Some(content) => start_download(name, kind, &content),
        None => notice::show(&Notice::ExportFailed),
    }
}

/// Hands `content` to the browser as a file of this name and media type.
fn start_download(name: &str, kind: &str, content: &JsValue) {
    let options = BlobPropertyBag::new();
    options.set_type(kind);
    let blob = Blob::new_with_blob_sequence_and_options(&Array::of1(content), &options);
    let url = Url::create_object_url_with_blob(&blob.unwrap_throw()).unwrap_throw();
    dom::element("a", &[("href", &url), ("download", name)], "").unchecked_into::<HtmlElement>().click();
    Timeout::new(60_000, move || _ = Url::revoke_object_url(&url)).forget();
}

/// The chart as a PNG. Unless it is left out, the link is in the file's comment, and under the chart if it fits.
fn png(chart: &Chart, link: &str) -> Option<Uint8Array> {
    let ((width, height), has_link) = (chart.size, chart.sweep.figure.style.shows.link);
    let picture: HtmlCanvasElement = dom::element("canvas", &[], "").unchecked_into();
    let context = canvas::reset(&picture, (width, height + if has_link { FOOTER_HEIGHT } else { 0.0 }), PNG_SCALE)?;
    context.set_fill_style_str(&canvas::css(chart.theme.background));
    context.fill_rect(0.0, 0.0, picture.width().into(), picture.height().into());
    chart.draw(&CanvasBackend::with_canvas_object(picture.clone())?.into_drawing_area(), PNG_SCALE).ok()?;

    let footer =
        if link.len() <= FOOTER_CHARACTERS { link } else { "Made with cvrate. The link is in this file's comment." };
    context.set_transform(PNG_SCALE, 0.0, 0.0, PNG_SCALE, 0.0, 0.0).ok()?;
    context.set_fill_style_str(&canvas::css(chart.theme.faint_ink));
    context.set_font("7px sans-serif");
    context.set_text_align("right");
    context.fill_text_with_max_width(footer, width - 8.0, height + FOOTER_HEIGHT / 2.0, width - 16.0).ok()?;

    let encoded = picture.to_data_url().ok()?;
    let bytes: Vec<u8> = dom::window().atob(encoded.split_once(',')?.1).ok()?.chars().map(|byte| byte as u8).collect();
    let (header, rest) = bytes.split_at_checked(PNG_HEADER_BYTES)?;
    let chunk = [b"tEXtComment\0", if has_link { link } else { "Made with cvrate" }.as_bytes()].concat();
    let (length, checksum) = (chunk.len() as u32 - 4, crc32fast::hash(&chunk));
    Some([header, &length.to_be_bytes(), &chunk, &checksum.to_be_bytes(), rest].concat().as_slice().into())
}

/// Copies `text`, and confirms on `button`. Where the clipboard is closed to the page, the text is shown instead.
pub fn copy(text: String, button: &Element) {
    let button = button.clone();
    spawn_local(async move {
        let clipboard = dom::window().navigator().clipboard();
        if clipboard.is_undefined() || JsFuture::from(clipboard.write_text(&text)).await.is_err() {
            return notice::offer(
                Topic::Clipboard,
                "The browser keeps this page from the clipboard. Copy this:",
                vec![dom::element("code", &[], &text)],
            );
        }
        button.flag("data-copied", true);
        dom::by_id("announcer").set_text("Copied");
        let reset = move || {
            button.flag("data-copied", false);
            dom::by_id("announcer").set_text("");
        };
        Timeout::new(1600, reset).forget();
    });
}
