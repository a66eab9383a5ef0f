//! The manual is true: its examples run, and its tables match the code.

use std::fs;
use std::path::PathBuf;

use cvrate_study::design::Design;
use cvrate_study::figure::Figure;
use cvrate_study::query::{Key, Query};
use cvrate_study::result::Field;

use crate::{Terminal, workspace};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(workspace().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths =
        docs.chain([workspace().join("README.md")]).filter(|path| path.extension().is_some_and(|kind| kind == "md"));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// In a `console` block, the lines under a `$` command must be in its output, in order. `…` stands
/// for anything.
#[test]
fn every_console_example_prints_what_it_shows() {
    let mut commands = 0;
    for (path, page) in pages() {
        let terminal = Terminal::new();
        let blocks = page.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
            if command.contains("clarabel") && !cfg!(feature = "clarabel") {
                continue;
            }
            let outcome = terminal.run(command);
            let output = outcome.stdout + &outcome.stderr;
            assert_eq!(outcome.code, if shown.starts_with("cvrate: ") { 2 } else { 0 }, "{command}: {output}");
            let mut rest = output.as_str();
            for piece in shown.split(['\n', '…']) {
                rest = rest
                    .split_once(piece)
                    .unwrap_or_else(|| panic!("{}: `{command}` lacks `{piece}`:\n{output}", path.display()))
                    .1;
            }
            commands += 1;
        }
    }
    assert!(commands >= 15, "only {commands} examples were found");
}

#[test]
fn every_query_in_the_text_is_a_figure_and_every_link_leads_somewhere() {
    for (path, page) in pages() {
        for query in page.split("`?").skip(1).map(|rest| rest.split('`').next().unwrap()) {
            let query = Query::parse(query).unwrap();
            // A design that says no more shows the example.
            let is_design = Design::is_asked(&query) && (query.keys().count() == 1 || Design::of(&query).is_ok());
            assert!(is_design || Figure::of(&query).is_ok(), "{query}");
        }
        let targets = page.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.is_empty() && !target.starts_with("https:")) {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
    }
}

#[test]
fn the_page_of_parameters_lists_every_key_and_field_as_the_code_has_it() {
    let page = fs::read_to_string(workspace().join("docs/parameters.md")).unwrap();
    for key in Key::of_point() {
        let default = key.info().default.as_ref().map(ToString::to_string).unwrap_or_default();
        let row = format!("| `{key}` | {default} | {} |", key.allowed());
        assert!(page.contains(&row), "{row}");
    }
    let figures = fs::read_to_string(workspace().join("docs/figures.md")).unwrap();
    let figure_keys = Key::ALL.iter().filter(|key| key.is_of_figure()).map(|key| (key.name(), &figures));
    for (name, page) in Field::columns().map(|field| (field.name(), &page)).chain(figure_keys) {
        assert!(page.contains(&format!("`{name}`")), "{name}");
    }
}
