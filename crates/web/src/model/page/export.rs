//! Exports, and the link.

use cvrate_chart::Chart;

use super::{App, Mode};
use crate::model::action::Export;
use crate::model::history as address;
use crate::model::message::Job;
use crate::model::pool::Purpose;
use crate::view::notice;
use crate::view::{dom, export};

impl App {
    pub fn copy_link(&self) {
        export::copy(address::link(&self.draft.query), &dom::by_id("copy-link"));
    }

    pub fn export(&mut self, wanted: Export) {
        if let Some(problem) = self.problems.first() {
            return notice::warn("export", &format!("Nothing was exported. First mend this: {}", problem.message));
        }
        if self.is_computing() {
            self.exports.retain(|export| *export != wanted);
            return self.exports.push(wanted);
        }
        let done = if self.mode == Mode::Data { self.export_data(wanted) } else { self.export_figure(wanted) };
        if done.is_none() {
            notice::warn(
                "export",
                "Nothing was exported: there is no result yet, or the browser could not make the file.",
            );
        }
    }

    fn export_data(&self, wanted: Export) -> Option<()> {
        let counted = self.run.counted()?;
        match wanted {
            Export::Counts => export::download("cvrate-counts.csv", "text/csv", &counted.table),
            _ => export::download("cvrate-certificate.json", "application/json", &counted.certificate.as_ref()?.into()),
        }
        Some(())
    }

    fn export_figure(&mut self, wanted: Export) -> Option<()> {
        let (computation, link) = (self.computation.as_ref()?, address::link(&self.draft.query));
        let (sweep, chart) = (&computation.sweep, Chart::for_print(&computation.sweep, &self.overlays));
        match wanted {
            Export::Png => export::download("cvrate.png", "image/png", &export::png(&chart, &link)?.into()),
            Export::Svg => {
                export::download("cvrate.svg", "image/svg+xml", &chart.svg(&link).ok()?.into());
            }
            Export::Certificate => {
                self.errands.push_back((Purpose::Certify, Job::Certify(computation.marked_settings().to_string())));
            }
            Export::Csv | Export::Counts => export::download(
                "cvrate.csv",
                "text/csv",
                &sweep.csv(sweep.figure.style.shows.link.then_some(&link)).into(),
            ),
        }
        Some(())
    }
}
