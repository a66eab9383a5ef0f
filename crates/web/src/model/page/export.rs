//! Exports. One that is asked for during the work waits for its end, so no file holds half a figure.

use super::{Mode, Page};
use crate::model::task::{Task, TaskId};
use crate::model::{Download, Effect, Export, Notice, Request};

impl Page {
    /// Saves a file now, or once the work is done.
    pub(super) fn export(&mut self, wanted: Export) {
        if let Some(problem) = self.problems.first() {
            return self.notify(Notice::ExportBlocked(problem.message.clone()));
        }
        if self.is_computing() {
            self.pending_exports.retain(|export| *export != wanted);
            return self.pending_exports.push(wanted);
        }
        let download = match (wanted, &self.computation) {
            _ if self.mode == Mode::Data => self.run_download(wanted),
            (_, None) => None,
            (Export::Png, _) => Some(Download::Png),
            (Export::Svg, _) => Some(Download::Svg),
            (Export::Csv | Export::Counts, _) => Some(Download::Csv),
            (Export::Certificate, Some(computation)) => {
                let request = Request::Certify(computation.marked_settings().to_string());
                return self.urgent_tasks.push_back(Task { id: TaskId::Certify, request });
            }
        };
        self.effects.push(download.map_or(Effect::Notify(Notice::ExportFailed), Effect::Download));
    }

    /// A run's counts or its certificate, if it has them.
    fn run_download(&self, wanted: Export) -> Option<Download> {
        let result = self.run.result()?;
        match wanted {
            Export::Counts => Some(Download::Counts(result.table.clone())),
            _ => result.certificate.clone().map(Download::Certificate),
        }
    }
}
