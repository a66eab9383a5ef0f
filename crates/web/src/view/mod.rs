//! Each module draws one part of the document from the state.

pub mod app;
pub mod axes;
pub mod budget;
pub mod canvas;
pub mod citation;
pub mod columns;
pub mod controls;
pub mod data;
pub mod dom;
pub mod embed;
mod events;
pub mod export;
pub mod form;
pub mod limits;
pub mod notice;
pub mod paint;
pub mod phase_space;
pub mod plot;
pub mod presets;
pub mod publish;
pub mod remedies;
mod scene;
mod scene_canvas;
pub mod status;
pub mod table;
mod values;
pub mod walk;
