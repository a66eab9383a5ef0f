//! The plan of a run under the entropy proof, and the records that the run announces.

use std::io::Read;

use cvrate_core::Witness;
use cvrate_core::internal::{Protocol, Records};

use super::counts::{Counts, KEY_ROUND};
use crate::certificate::{self, MAX_CERTIFICATE_BYTES};
use crate::query::Settings;
use crate::{Error, Result};
use cvrate_formats::{Input, shown_name};

/// The odds are fair for these alone.
const BINDING: [&str; 12] = [
    "proof",
    "modulation",
    "shaping",
    "alpha",
    "range",
    "bins",
    "levels",
    "detector",
    "det_eff",
    "det_noise",
    "renyi",
    "test",
];

pub struct Plan {
    pub odds: Witness,
    pub protocol: Protocol,
}

impl Plan {
    /// The plan, and the `asked` settings with the plan's own added.
    pub fn read(Input { name, reader, .. }: Input, asked: &Settings) -> Result<(Self, Settings)> {
        let mut bytes = Vec::new();
        let read = reader.take(MAX_CERTIFICATE_BYTES as u64 + 1).read_to_end(&mut bytes);
        read.map_err(|error| Error::new(format!("{}: {error}", shown_name(&name))))?;
        let (planned, odds) =
            certificate::plan(&bytes).map_err(|error| Error::new(format!("{}: {error}", shown_name(&name))))?;

        let mut settings = asked.clone();
        let is_in_data = |quantity: &str| quantity.starts_with("det_") && !planned.is("detector", "trusted");
        for quantity in
            BINDING.into_iter().filter(|quantity| planned.why_unused(quantity).is_none() && !is_in_data(quantity))
        {
            let (key, own) = (planned.spelling(quantity), asked.spelling(quantity));
            let Some(value) = planned.get(key) else { continue };
            if asked.is_given(quantity) && !asked.is(own, "opt") && !asked.agrees_with(&planned, quantity) {
                return Err(Error::at(
                    own,
                    format!("the plan has {}; set that, or leave {own} out", planned.spelled(quantity)),
                ));
            }
            settings = settings.with(key, value);
        }
        for key in ["eps", "eps_h", "eps_cor", "beta"].into_iter().filter(|key| planned.is_given(key)) {
            let is_replaced = asked.is_given(key) || asked.is_given(if key == "beta" { "leak" } else { "eps" });
            if let Some(value) = planned.get(key).filter(|_| !is_replaced) {
                settings = settings.with(key, value);
            }
        }
        Ok((Self { odds, protocol: Protocol::new(&planned.scenario()?)? }, settings))
    }

    /// The bins that stand for a row of a table of records. Cells and levels count from 1, and 0,0 is `outside`.
    pub fn bins(&self, is_test: bool, cells: [f64; 2]) -> std::result::Result<[u16; 2], String> {
        let (side, levels) = (self.protocol.side(), self.protocol.levels);
        let (what, most, first) = if is_test { ("cells", side, 0) } else { ("levels", levels, side / 2) };
        if cells == [0.0; 2] {
            return Ok([0, 0]);
        }
        if !cells.iter().all(|cell| (1.0..=most as f64).contains(cell)) {
            let [q, p] = cells;
            return Err(format!(
                "{what} {q},{p} do not fit the plan: they run from 1 to {most}, or are 0,0 for outside"
            ));
        }
        let [q, p] = cells.map(|cell| first + cell as usize - 1);
        Ok(self.protocol.bins_of_outcome(self.protocol.outcome(q, p)).map(|bin| bin as u16))
    }

    /// The inverse of [`Self::bins`], for any bins.
    pub fn cells(&self, [symbol, q, p]: [u16; 3]) -> [usize; 2] {
        let (outcome, levels) = (self.protocol.outcome_of_bins([q.into(), p.into()]), self.protocol.levels);
        let class = self.protocol.key_record(outcome).checked_sub(1).map(|class| [class / levels, class % levels]);
        (if symbol == KEY_ROUND { class } else { self.protocol.cell(outcome) })
            .map_or([0, 0], |cells| cells.map(|cell| cell + 1))
    }

    /// With nothing left but what was announced.
    pub fn announced(&self, counts: &Counts) -> Counts {
        counts.moved(|cell| {
            let [q, p] = self.bins(cell[0] != KEY_ROUND, self.cells(cell).map(|cell| cell as f64)).unwrap_or_default();
            [cell[0], q, p]
        })
    }
}

pub fn records(protocol: &Protocol, counts: &Counts) -> Records {
    let mut records = protocol.records(0.0);
    for ([symbol, q, p], count) in counts.iter() {
        let outcome = protocol.outcome_of_bins([q.into(), p.into()]);
        match records.test.get_mut(usize::from(symbol)) {
            Some(outcomes) => outcomes[outcome] += count,
            None => records.key[protocol.key_record(outcome)] += count,
        }
    }
    records
}
