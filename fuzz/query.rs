//! Any text is a query or an error. A query survives its link, and its figure can be drawn.

#![no_main]

use cvrate_chart::Chart;
use cvrate_study::figure::{Figure, Sweep};
use cvrate_study::query::{Key, Query, Settings, from_typed};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(query) = Query::parse(text) else { return };
    if !query.is_blank() {
        assert_eq!(Query::parse(&query.link()).as_ref(), Ok(&query));
    }
    for key in Key::of_point() {
        drop(query.get(key).map(|typed| from_typed(key, typed, true)));
    }
    drop(Settings::of(&query.for_data(), true));
    if let Ok(figure) = Figure::of(&query) {
        assert!(figure.xs.len() >= 2 && figure.xs.iter().all(|x| x.is_finite()));
        let svg = Chart::for_print(&Sweep::new(figure), &[]).svg(&query.link()).unwrap();
        assert!(!svg.contains("<script"));
    }
});
