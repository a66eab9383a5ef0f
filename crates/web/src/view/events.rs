//! Turns the document's events into actions. Controls say what they do in `data-action`.

use cvrate_formats::FileRole;
use cvrate_study::certificate::MAX_CERTIFICATE_BYTES;
use cvrate_study::figure::MAX_OVERLAY_BYTES;
use cvrate_study::query::Key;
use js_sys::Uint8Array;
use wasm_bindgen::prelude::{Closure, JsCast, UnwrapThrowExt};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{
    DragEvent, Element, Event, EventTarget, File, FileList, HtmlInputElement, KeyboardEvent, MouseEvent, ResizeObserver,
};

use super::app::{Input, dispatch};
use super::dom::{self, ElementExt};
use super::{columns, data, embed, export};
use crate::model::{self, Action, Blob, BrowseFor, Edit, Export, FileAction, Mode};

/// Dispatches what `read` makes of each event of one kind. It is `Fn`, since handling one event can fire another of its
/// kind.
fn on(target: &EventTarget, kind: &str, read: impl Fn(&Event) -> Option<Input> + 'static) {
    let listener = Closure::<dyn Fn(Event)>::new(move |event| read(&event).into_iter().for_each(dispatch));
    target.add_event_listener_with_callback(kind, listener.into_js_value().unchecked_ref()).unwrap_throw();
}

/// Adds all of the page's listeners.
pub fn listen() {
    let (window, document, plot) = (dom::window(), dom::document(), dom::by_id("plot"));
    on(&document, "input", |event| input_of_edit(&event.target()?.dyn_into().ok()?, false));
    on(&document, "change", |event| input_of_edit(&event.target()?.dyn_into().ok()?, true));
    on(&document, "click", |event| input_of_click(event.dyn_ref()?));
    // A slider that ends where it began reports no change.
    on(&window, "pointerup", |_| Some(Input::Release));
    on(&window, "popstate", |_| Some(Action::AddressChanged.into()));
    // Zooming and moving to another screen change the pixel ratio.
    on(&window, "resize", |_| Some(Input::Repaint));
    on(&window, "themechange", |_| Some(Input::Repaint));
    let resized = Closure::<dyn Fn()>::new(|| dispatch(Input::Repaint)).into_js_value();
    ResizeObserver::new(resized.unchecked_ref()).unwrap_throw().observe(&dom::by_id("plot-frame"));

    let position = |event: &Event| event.dyn_ref().map(|at: &MouseEvent| (at.offset_x().into(), at.offset_y().into()));
    on(&plot, "pointermove", move |event| Some(Input::Hover(position(event))));
    on(&plot, "pointerleave", |_| Some(Input::Hover(None)));
    on(&plot, "click", move |event| position(event).map(Input::Click));
    on(&plot, "keydown", |event| input_of_key(event.dyn_ref()?));

    for kind in ["dragover", "dragleave", "drop"] {
        on(&document, kind, move |event| {
            let transfer = event.dyn_ref::<DragEvent>()?.data_transfer()?;
            if transfer.types().includes(&"Files".into(), 0) {
                event.prevent_default();
                dom::by_id("drop-hint").flag("hidden", kind != "dragover");
                open_files(&transfer.files().filter(|_| kind == "drop")?, false);
            }
            None
        });
    }
}

/// What a key that was pressed on the plot means.
fn input_of_key(event: &KeyboardEvent) -> Option<Input> {
    let (steps, curves) = match event.key().as_str() {
        _ if event.alt_key() || event.meta_key() => return None,
        "ArrowLeft" => (-1, 0),
        "ArrowRight" => (1, 0),
        "ArrowUp" => (0, -1),
        "ArrowDown" => (0, 1),
        "Home" => (-1000, 0),
        "End" => (1000, 0),
        _ => return None,
    };
    event.prevent_default();
    Some(Action::MoveMark { steps, curves }.into())
}

/// The key of the control that holds `element`, and the position of the value that it belongs to.
fn key_and_index(element: &Element) -> Option<(Key, usize)> {
    let inherited = |name: &str| element.closest(&format!("[{name}]")).ok()??.get_attribute(name);
    Some((
        Key::named(&inherited("data-key")?)?,
        inherited("data-index").and_then(|index| index.parse().ok()).unwrap_or(0),
    ))
}

/// What a change to an element means, by its `data-input`. The change is `finished` once the user lets go or leaves.
fn input_of_edit(element: &Element, finished: bool) -> Option<Input> {
    // A select has the same two properties.
    let input: &HtmlInputElement = element.unchecked_ref();
    let (key, value) = (Key::named(&input.name()), input.value());
    Some(Input::Action(Action::Edit(match (element.get_attribute("data-input")?.as_str(), finished) {
        ("text", _) => Edit::Type { key: key?, text: value, finished },
        ("slider", false) => {
            key_and_index(element).zip(value.parse().ok()).map(|((key, index), at)| Edit::Slide(key, index, at))?
        }
        ("slider", true) => return Some(Input::Release),
        ("choice", true) => key_and_index(element).map(|(key, index)| Edit::Choose(key, index, value))?,
        ("unit", true) => Edit::Unit(Key::named(&value)?),
        ("x", true) => Edit::Sweep(Key::named(&value)?),
        ("map", true) => Edit::Map(Key::named(&value)),
        ("option", true) => Edit::Set { key: key?, value },
        ("flag", true) => Edit::Set {
            key: key?,
            value: if input.checked() == input.default_checked() { String::new() } else { value },
        },
        ("curve", true) => return value.parse().ok().map(Action::ChooseCurve).map(Input::Action),
        ("layer", true) => {
            return Some(Action::RenameLayer(element.get_attribute("data-value")?.parse().ok()?, value).into());
        }
        ("given", true) => {
            let index = element.get_attribute("data-value")?.parse().ok()?;
            return Some(
                Action::Files(FileAction::SetRole(index, data::FILE_ROLES.get(value.parse::<usize>().ok()?)?.0)).into(),
            );
        }
        ("embed", true) => return Some(Input::Embed),
        ("files", true) => {
            open_files(&input.files()?, true);
            // So that choosing the same file again is an event too.
            input.set_value("");
            return None;
        }
        _ => return None,
    })))
}

/// What a click means, by the nearest `data-action`. Those that concern only the document are done here.
fn input_of_click(event: &MouseEvent) -> Option<Input> {
    let element = event.target()?.dyn_into::<Element>().ok()?.closest("[data-action]").ok()??;
    let value = element.get_attribute("data-value").unwrap_or_default();
    Some(Input::Action(match element.get_attribute("data-action")?.as_str() {
        "follow" if !(event.ctrl_key() || event.meta_key() || event.shift_key()) => {
            event.prevent_default();
            Action::Follow(element.get_attribute("href")?)
        }
        "toggle" => Action::Edit(Edit::Toggle(key_and_index(&element)?.0, value)),
        "add" => Action::Edit(Edit::Add(key_and_index(&element)?.0)),
        "remove" => key_and_index(&element).map(|(key, index)| Action::Edit(Edit::Remove(key, index)))?,
        "remove-key" => Action::Edit(match Key::named(&value) {
            Some(key) => Edit::Set { key, value: String::new() },
            None => Edit::RemoveUnknown(value),
        }),
        "turn-table" => return Some(Input::TurnTable(value.parse().ok()?)),
        "remedy" => {
            // The button is about to go, and the keyboard must not lose its place.
            _ = dom::by_id("budget").focus();
            Action::ApplyRemedy(value.parse().ok()?)
        }
        "close-verdict" => Action::CloseVerdict,
        "pin-curve" => Action::PinCurve,
        "remove-layer" => Action::RemoveLayer(value.parse().ok()?),
        "reset" => Action::Reset,
        "open-full" if !(event.ctrl_key() || event.meta_key() || event.shift_key()) => {
            event.prevent_default();
            embed::open_full(&element.get_attribute("href")?);
            return None;
        }
        "find-limits" => Action::FindLimits,
        "stop" => Action::Stop,
        "resume" => Action::Resume,
        "copy-link" => return Some(Input::CopyLink),
        "embed" => return Some(Input::Embed),
        "csv" => Action::Export(Export::Csv),
        "png" => Action::Export(Export::Png),
        "svg" => Action::Export(Export::Svg),
        "certificate" => Action::Export(Export::Certificate),
        "counts" => Action::Export(Export::Counts),
        "show" => Action::Files(FileAction::Show(match value.as_str() {
            "data" => Mode::Data,
            "design" => Mode::Design,
            _ => Mode::Figure,
        })),
        "browse" => Action::Files(FileAction::Browse(match value.as_str() {
            "more" => BrowseFor::MoreOfRun,
            "plan" => BrowseFor::Plan,
            "overlay" => BrowseFor::Overlay,
            _ => BrowseFor::Anything,
        })),
        "remove-plan" => Action::Files(FileAction::RemovePlan),
        "example" => Action::Files(FileAction::LoadExample),
        "qam-example" => Action::Files(FileAction::LoadQamExample),
        "raw-example" => Action::Files(FileAction::LoadRawExample),
        "pick-columns" => Action::Edit(Edit::Set { key: Key::Columns, value: columns::picked() }),
        "remove-file" => Action::Files(FileAction::Remove(value.parse().ok()?)),
        "simulate" => Action::Files(FileAction::Simulate),
        other => {
            match other {
                "copy" => export::copy(dom::by_id(&value).text_content()?, &element),
                "focus" => _ = dom::by_id(&value).focus(),
                "dismiss" => element.closest(".notice").ok()??.remove(),
                _ => {}
            }
            return None;
        }
    }))
}

/// Hands files to the model, whether they were `chosen` in the dialog or dropped. JSON is taken for a certificate, and
/// all else for data.
fn open_files(list: &FileList, chosen: bool) {
    let files: Vec<File> = (0..list.length()).filter_map(|index| list.get(index)).collect();
    if !chosen {
        dispatch(Action::Files(FileAction::Dropped).into());
    }
    spawn_local(async move {
        let (mut data, mut certificates) = (Vec::new(), Vec::new());
        for file in files {
            if is_json(&file).await { certificates.push(file) } else { data.push(file) }
        }
        let has_data = !data.is_empty();
        if let ([only], []) = (&data[..], &certificates[..])
            && let Some(bytes) = overlay_bytes(only).await
        {
            dispatch(Action::Files(FileAction::OpenSmall(model_file(only), bytes)).into());
        } else if has_data {
            dispatch(Action::Files(FileAction::Open(data.iter().map(model_file).collect())).into());
        }
        for file in certificates {
            let (bytes, file) = (certificate_bytes(&file).await.unwrap_or_default(), model_file(&file));
            dispatch(Action::Files(FileAction::OpenCertificate { file, bytes, came_with_data: has_data }).into());
        }
    });
}

/// The bytes of a file that may be an overlay: it is small enough, and a figure is showing.
async fn overlay_bytes(file: &File) -> Option<Vec<u8>> {
    dom::by_id("page")
        .get_attribute("data-view")
        .filter(|view| view == "figure" && file.size() <= MAX_OVERLAY_BYTES as f64)?;
    bytes_of(file).await
}

/// The bytes of a file that is small enough to be a certificate.
async fn certificate_bytes(file: &File) -> Option<Vec<u8>> {
    if file.size() <= MAX_CERTIFICATE_BYTES as f64 { bytes_of(file).await } else { None }
}

/// All the bytes of a file.
async fn bytes_of(file: &File) -> Option<Vec<u8>> {
    Some(Uint8Array::new(&JsFuture::from(file.array_buffer()).await.ok()?).to_vec())
}

/// Whether a file starts like JSON, or is named so.
async fn is_json(file: &File) -> bool {
    let Ok(start) = file.slice_with_i32_and_i32(0, 64) else { return false };
    let start = JsFuture::from(start.text()).await.ok().and_then(|text| text.as_string()).unwrap_or_default();
    // Looks past a byte-order mark, and the zeros of UTF-16.
    start.chars().find(char::is_ascii_graphic) == Some('{') || file.name().to_lowercase().ends_with(".json")
}

/// A browser's file as the model knows it.
fn model_file(file: &File) -> model::File {
    let content = Blob::from_js(file.clone().into());
    model::File { name: file.name(), size: file.size(), modified: file.last_modified(), role: FileRole::Data, content }
}
