//! The model, driven natively through a scripted browser.

mod batches;
mod cancelling;
mod design;
mod dying_workers;
mod editing;
mod files;
mod harness;
mod history;
mod layers;
mod scheduling;
