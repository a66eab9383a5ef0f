//! Files: measured data and certificates.

use js_sys::Array;
use web_sys::File;

use super::{App, Mode};
use crate::messages::Job;
use crate::page::action::{Data, Edit, Wanted};
use crate::page::dom;
use crate::page::pool::Purpose;
use crate::page::state::{Problem, Run};
use crate::page::view::notice;

const EXAMPLE: &str = include_str!("../../../assets/simulated-qpsk-counts.csv");
const EXAMPLE_LINK: &str = "?proof=paper&modulation=qpsk&alpha=0.5&range=7&bins=16";

impl App {
    pub(super) fn handle_data(&mut self, action: Data) {
        match action {
            _ if self.mode == Mode::Embedded => {}
            Data::Show(data) => self.switch(if data { Mode::Data } else { Mode::Figure }),
            Data::Dropped => self.wanted = Wanted::Anything,
            Data::Browse(wanted) => {
                self.wanted = wanted;
                dom::by_id("files").click();
            }
            Data::Open(files) => {
                if self.run.is_example {
                    // The example's amplitude says nothing about another run.
                    let draft = self.run_draft.as_mut().filter(|_| self.mode != Mode::Data);
                    draft.unwrap_or(&mut self.draft).forget_run();
                }
                if self.run.open(files, std::mem::take(&mut self.wanted) != Wanted::Anything) > 0 {
                    notice::inform("files", "A file that is already in this run was not added again.", []);
                }
                self.switch(Mode::Data);
            }
            Data::Certificate(file, with_data) if with_data || self.wanted != Wanted::Anything => {
                self.wanted = Wanted::Anything;
                self.run.set_plan(Some(file));
                self.switch(Mode::Data);
                self.edit(Edit::Set { key: "proof".into(), value: "entropy".into() });
            }
            Data::RemovePlan => {
                self.run.set_plan(None);
                self.switch(Mode::Data);
            }
            Data::Certificate(file, _) => self.errands.push_back((Purpose::Verify, Job::Verify(file.into()))),
            Data::Example => {
                let file = File::new_with_str_sequence(&Array::of1(&EXAMPLE.into()), "simulated-qpsk-counts.csv");
                self.halt();
                self.run = Run::default();
                self.run.files.extend(file);
                self.run.is_example = true;
                self.follow(EXAMPLE_LINK, Mode::Data);
            }
            Data::Remove(index) => {
                self.run.remove(index);
                self.switch(Mode::Data);
            }
            Data::Simulate => {
                let Some((query, warning)) = self.run.counted().and_then(|counted| counted.simulation.clone()) else {
                    return;
                };
                self.follow(&format!("?{query}"), Mode::Figure);
                warning.inspect(|warning| notice::inform("simulation", warning, []));
            }
        }
    }

    fn switch(&mut self, mode: Mode) {
        self.halt();
        self.put_run_aside();
        if mode == Mode::Data
            && let Some(draft) = self.run_draft.take()
        {
            self.draft = draft;
        }
        self.mode = mode;
        self.record(None);
        self.restart();
        self.show_controls(None);
    }

    pub(super) fn restart_data(&mut self) -> Result<(), Vec<Problem>> {
        if let Some(job) = self.run.analyse(self.draft.data_settings()?) {
            self.cancel(|purpose| purpose == Purpose::Measure);
            self.errands.push_back((Purpose::Measure, job));
        }
        Ok(())
    }
}
