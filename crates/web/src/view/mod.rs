//! All that touches the document. `events` turns what the user does into actions, `app` passes them to the model,
//! and `paint` decides when to draw. Most other modules draw one part of the page from the state.

mod address;
mod app;
mod axes;
mod browser;
mod budget;
mod canvas;
mod citation;
mod columns;
mod controls;
mod data;
mod design;
mod design_form;
mod dom;
mod embed;
mod events;
mod export;
mod form;
mod how_it_works;
mod layers;
mod limits;
mod menus;
mod notice;
mod paint;
mod phase_space;
mod plot;
mod presets;
mod publish;
mod remarks;
mod remedies;
mod scene;
mod scene_canvas;
mod status;
mod table;
mod trace;
mod values;
mod verdict;

pub use app::run;
