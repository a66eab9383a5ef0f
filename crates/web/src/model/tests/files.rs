//! Measured runs and certificates.

use cvrate_formats::FileRole;
use cvrate_study::query::Key;
use cvrate_study::result::Field;
use cvrate_study::schedule::Job;

use super::harness::{FIGURE, Harness};
use crate::model::{Action, Browser, Download, Effect, Export, File, FileAction, Mode, Notice, Request};

/// A file with this name and content, as the view hands it over.
fn file(harness: &Harness, name: &str, content: &str) -> File {
    let (size, content) = (content.len() as f64, harness.browser.store(content.as_bytes()));
    File { name: name.into(), size, modified: 0.0, role: FileRole::Data, content }
}

/// Drops empty files with these names, and returns the names of the run's files.
fn drop_files(harness: &mut Harness, names: &[&str]) -> Vec<String> {
    let files = names.iter().map(|name| file(harness, name, "")).collect();
    harness.act(Action::Files(FileAction::Open(files)));
    harness.page.run.files.iter().map(|file| file.name.clone()).collect()
}

/// A page that has analysed the simulated count table.
fn with_example() -> Harness {
    let mut harness = Harness::settled(FIGURE);
    harness.act(Action::Files(FileAction::LoadExample));
    harness.settle();
    harness
}

/// A field of the run's result, as text.
fn text_of_run(harness: &Harness, field: Field) -> Option<&str> {
    harness.page.run.result()?.outcome.as_ref().ok()?.get_text(field)
}

#[test]
fn files_that_need_each_other_are_one_run() {
    let mut harness = Harness::settled(FIGURE);
    drop_files(&mut harness, &["alice.csv"]);
    assert_eq!(drop_files(&mut harness, &["bob.csv"]), ["alice.csv", "bob.csv"]);
    assert_eq!(drop_files(&mut harness, &["vac-1.csv"]), ["alice.csv", "bob.csv", "vac-1.csv"]);
    assert_eq!(harness.page.run.files[2].role, FileRole::Vacuum);
    assert_eq!(drop_files(&mut harness, &["vac-1.csv"]).len(), 3);
    assert_eq!(harness.notices(), [Notice::FileRepeated]);
    assert_eq!(drop_files(&mut harness, &["other.csv"]), ["other.csv"]);
}

#[test]
fn the_two_files_of_a_sigmf_recording_count_as_one_party() {
    let mut harness = Harness::settled(FIGURE);
    drop_files(&mut harness, &["bob.sigmf-data"]);
    drop_files(&mut harness, &["bob.sigmf-meta"]);
    assert_eq!(drop_files(&mut harness, &["symbols.bin"]), ["bob.sigmf-data", "bob.sigmf-meta", "symbols.bin"]);
}

#[test]
fn the_example_s_amplitude_is_not_assumed_of_the_next_run() {
    let mut harness = with_example();
    assert_eq!(harness.page.draft.query.get(Key::Alpha), Some("0.5"));
    drop_files(&mut harness, &["mine.csv"]);
    assert_eq!(harness.page.draft.query.get(Key::Alpha), None);
}

#[test]
fn files_are_read_again_only_for_a_setting_that_the_counts_depend_on() {
    for (key, text, role) in [(Key::Beta, "0.9", FileRole::Snapshot), (Key::Bins, "8", FileRole::Data)] {
        let mut harness = with_example();
        harness.enter(key, text);
        assert!(harness.is_running(|request| matches!(request, Request::Measure(_, files) if files[0].role == role)));
    }
}

#[test]
fn a_run_keeps_its_settings_while_a_figure_is_changed() {
    let mut harness = with_example();
    let address = harness.address();
    harness.act(Action::Files(FileAction::Show(Mode::Figure)));
    harness.enter(Key::Alpha, "0.9");
    harness.act(Action::Files(FileAction::Show(Mode::Data)));
    assert_eq!(harness.address(), address);
}

#[test]
fn an_outlook_that_is_cancelled_can_be_resumed() {
    let mut harness = with_example();
    harness.enter(Key::Beta, "0.1");
    harness.run_until(|harness| harness.is_running(|request| matches!(request, Request::Job(Job::Forecast(..)))));
    harness.act(Action::Stop);
    harness.settle();
    assert_eq!((harness.page.status().is_stopped, text_of_run(&harness, Field::Outlook)), (true, None));

    harness.act(Action::Resume);
    harness.settle();
    assert!(text_of_run(&harness, Field::Outlook).unwrap().contains("proof=paper gives no key at any n"));
}

#[test]
fn a_saved_certificate_is_checked_even_if_the_settings_change_meanwhile() {
    let mut harness = Harness::settled(FIGURE);
    let rate = harness.page.inspected().unwrap().report().unwrap().get(Field::Rate);
    harness.act(Action::Export(Export::Certificate));
    harness.settle();
    let Some(Effect::Download(Download::Certificate(text))) = harness.page.effects.pop() else { panic!("not saved") };

    let file = file(&harness, "certificate.json", &text);
    harness.act(Action::Files(FileAction::OpenCertificate { file, bytes: text.into(), came_with_data: false }));
    harness.enter(Key::Beta, "7");
    harness.settle();
    assert!(matches!(&harness.page.verdict, Some(Ok(report)) if report.get(Field::Rate) == rate));
    harness.act(Action::CloseVerdict);
    assert!(harness.page.verdict.is_none());
}

#[test]
fn a_plan_brings_its_own_proof_to_the_run() {
    let mut harness = with_example();
    let text = cvrate_study::Engine::default().certify("proof=general&n=1e11").unwrap();
    let file = file(&harness, "plan.json", &text);
    harness.act(Action::Files(FileAction::OpenCertificate { file, bytes: text.into(), came_with_data: true }));
    harness.settle();
    assert_eq!(text_of_run(&harness, Field::Proof).unwrap(), "general");
    assert!(text_of_run(&harness, Field::Caveat).unwrap().contains("the plan"));
}
