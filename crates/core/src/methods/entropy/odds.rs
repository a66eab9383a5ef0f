//! What can be said of stored odds without any operator.

use alloc::format;
use alloc::vec::Vec;

use libm::log1p;

use super::protocol::Protocol;
use crate::solve::entropy::{BLOCKS, Tuning};
use crate::special::ROUNDOFF;
use crate::witness::Odds;
use crate::{Error, Result, limits};

/// The most Fock states that a tangent is taken on.
pub const MAX_STATES: usize = 48;
/// The least odds that are allowed. They limit what one stray round can cost.
const MIN_ODDS: f64 = 1e-3;

/// Refuses stored odds for this reason.
pub fn reject<T>(reason: &str) -> Result<T> {
    Err(Error::Rejected(format!("the odds are rejected: {reason}")))
}

impl Odds {
    /// The `renyi` and `test` that the odds are for.
    pub(crate) fn tuning(&self) -> Tuning {
        Tuning { renyi: self.renyi, test: self.test }
    }

    /// The logarithm of their norm, ln Tr Λσ. The odds are fair once they are divided by that norm.
    pub(crate) fn log_norm(&self) -> f64 {
        let diagonal = || self.marginal.iter().enumerate().map(|(index, column)| column[index]);
        let size: f64 = self.marginal.iter().flatten().map(|entry| entry.abs()).sum();
        log1p(self.tuning().theta() * (diagonal().sum::<f64>() + 1024.0 * ROUNDOFF * size))
    }

    /// Refuses anything that is not finite, positive, symmetric and of the protocol's shape. Returns
    /// the Fock states of the tangent.
    pub(super) fn validate(&self, protocol: &Protocol, symbols: usize) -> Result<usize> {
        if !(limits::RENYI.contains(&self.renyi) && limits::TEST.contains(&self.test)) {
            return reject("renyi or test is out of range");
        }
        let (shape, width) = (protocol.records(0.0), symbols / BLOCKS);
        let is_table = |table: &[Vec<f64>], rows: usize| table.iter().all(|column| column.len() == rows);
        let columns = || self.factors.iter().flatten();
        let rows = columns().next().map_or(0, Vec::len);
        let has_shape = self.test_records.len() == symbols
            && is_table(&self.test_records, shape.test[0].len())
            && self.key_records.len() == shape.key.len()
            && self.marginal.len() == symbols
            && is_table(&self.marginal, symbols)
            && self.floors.len() == protocol.class_pairs().count()
            && self.factors.iter().all(|factor| is_table(factor, rows) && factor.len() <= rows + width)
            && rows.is_multiple_of(width)
            && rows <= 4 * MAX_STATES;
        if !has_shape {
            return reject("they do not have the shape of this constellation, these cells and these levels");
        }
        if !self.test_records.iter().flatten().chain(&self.key_records).all(|odds| (MIN_ODDS..1e12).contains(odds))
            || !self.floors.iter().all(|floor| (1e-30..1e12).contains(floor))
        {
            return reject("each must be at least 0.001, and they and the floors must be positive and finite");
        }
        if !self.marginal.iter().chain(columns()).flatten().all(|entry| entry.abs() < 1e12)
            || !self.log_norm().is_finite()
        {
            return reject("Λ and the tangent must be finite, and Λ positive");
        }
        let image = |i: usize, j: usize| if i / width == j / width { self.marginal[j][i] } else { 0.0 };
        if !(0..symbols).all(|i| (0..symbols).all(|j| self.marginal[i][j] == image(i, j))) {
            return reject("the marginal must be symmetric, and 0 outside its four blocks");
        }
        let at = |&(symbol, outcome): &(usize, usize)| self.test_records[symbol][outcome];
        let is_symmetric =
            protocol.orbits.iter().all(|orbit| orbit.members.iter().all(|member| at(member) == at(&orbit.members[0])))
                && protocol.class_pairs().all(|[class, image]| self.key_records[class] == self.key_records[image]);
        if is_symmetric {
            Ok(rows / width)
        } else {
            reject("records that a turn or a mirror maps to each other must have equal odds")
        }
    }
}
