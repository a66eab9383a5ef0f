//! Each module draws one part of the document from the state.

pub mod axes;
pub mod budget;
pub mod canvas;
pub mod citation;
pub mod columns;
pub mod controls;
pub mod data;
pub mod embed;
pub mod form;
pub mod limits;
pub mod notice;
pub mod phase_space;
pub mod plot;
pub mod presets;
pub mod publish;
pub mod remedies;
mod scene;
mod sheet;
pub mod status;
pub mod table;
mod values;
pub mod walk;
