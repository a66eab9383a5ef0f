//! Any bytes are rejected, or prove a rate that the channel allows.

#![no_main]

use std::cell::RefCell;

use cvrate_study::Engine;

thread_local! {
    static ENGINE: RefCell<Engine> = RefCell::default();
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(report) = ENGINE.with_borrow_mut(|engine| engine.verify(bytes)) else { return };
    let rate = report.number("rate").unwrap();
    assert!(rate >= 0.0 && report.number("mutual_information").is_none_or(|shared| rate <= shared));
});
