//! Pins and overlays live in the link.

use cvrate_formats::FileRole;
use cvrate_study::query::Key;

use super::harness::{FIGURE, Harness};
use crate::model::{Action, Browser, File, FileAction, Notice};

/// Drops a file of two columns with so many `rows`.
fn drop_points(harness: &mut Harness, rows: usize) {
    let row = |row| format!("{},{}\n", row as f64 / 251.0, 0.1 / (1.0 + row as f64));
    let bytes = (0..rows).map(row).collect::<String>().into_bytes();
    let content = harness.browser.store(&bytes);
    let file = File { name: "lab.csv".into(), size: 1.0, modified: 0.0, role: FileRole::Data, content };
    harness.act(Action::Files(FileAction::OpenSmall(file, bytes)));
}

/// The legend of the figure: its curves, and then its overlays.
fn legend(harness: &Harness) -> Vec<String> {
    let figure = harness.page.current().unwrap().figure();
    let overlays = figure.style.overlays.iter().map(|overlay| overlay.name.clone());
    figure.curves.iter().map(|curve| curve.label.clone()).chain(overlays).collect()
}

#[test]
fn a_copied_link_shows_the_same_pins_and_overlays_under_the_same_names() {
    let mut harness = Harness::settled(FIGURE);
    let (before, computed) = (harness.rates(), harness.answered.len());
    harness.act(Action::PinCurve);
    harness.settle();
    assert_eq!(harness.answered.len(), computed, "the pin's points are known already");
    harness.enter(Key::Alpha, "0.9");
    drop_points(&mut harness, 3);
    assert_eq!(legend(&harness)[1..], ["pinned: Gaussian modulation, α = 0.5", "lab.csv"]);
    harness.act(Action::RenameLayer(0, "weak, old ~ *7E & more=less".into()));
    harness.act(Action::RenameLayer(1, "Theirs".into()));

    let copy = Harness::settled(&harness.address());
    assert_eq!(legend(&copy)[1..], ["weak, old ~ *7E & more=less", "Theirs"]);
    assert_eq!(copy.rates()[9..], before);
    assert_ne!(copy.rates()[..9], before);

    harness.act(Action::Follow("?proof=plob&from=1".into()));
    harness.act(Action::RemoveLayer(0));
    assert_eq!(legend(&harness), ["PLOB bound", "Theirs"]);
}

#[test]
fn an_overlay_that_is_too_large_for_the_link_is_drawn_with_a_warning() {
    let mut harness = Harness::settled(FIGURE);
    drop_points(&mut harness, 900);
    assert_eq!(harness.notices(), [Notice::OverlayNotInLink("lab.csv".into())]);
    assert_eq!((harness.address().as_str(), harness.page.overlays[0].runs[0].len()), (FIGURE, 900));
    assert_eq!(harness.page.layers()[0].remark, Some("not in the link"));
    harness.act(Action::RemoveLayer(0));
    assert_eq!(harness.page.layers(), []);
}

#[test]
fn a_figure_takes_only_so_many_pins() {
    let mut harness = Harness::open(FIGURE);
    for _ in 0..25 {
        harness.act(Action::PinCurve);
    }
    assert_eq!((harness.page.layers().len(), harness.notices()), (24, vec![Notice::TooManyOverlays(24)]));
}
