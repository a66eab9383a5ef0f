//! The model, driven natively through a scripted browser.

mod cancelling;
mod dying_workers;
mod editing;
mod files;
mod harness;
mod history;
mod scheduling;
