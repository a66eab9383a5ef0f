//! What the methods keep from one point to the next.

use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::lru::Lru;
use crate::methods::BinCheck;
use crate::physics::detector::{Grid, Operators, Quadrant, Window};
use crate::physics::source::Source;
use crate::{Constellation, Result, Scenario};

/// Recent operators, sources and checks, each under all that it depends on.
#[derive(Default)]
pub struct Cache {
    operators: Lru<(Grid, f64, usize), Operators>,
    sources: Lru<(f64, Constellation), Source>,
    quadrants: Lru<(Vec<f64>, f64, usize), Quadrant>,
    windows: Lru<(Vec<f64>, usize, f64, usize), Window>,
    bin_checks: Lru<(Grid, f64), BinCheck>,
}

impl Cache {
    /// Alice's half of the entangled picture.
    pub fn source(&mut self, scenario: &Scenario) -> Result<Arc<Source>> {
        self.sources.get((scenario.alpha, scenario.constellation.clone()), || {
            let source = Source::new(&scenario.constellation, scenario.alpha)?;
            let bytes = source.bytes();
            Ok((source, bytes))
        })
    }

    /// The operators of the first quadrant's cells with these `edges`, on `states` Fock states.
    pub fn quadrant(&mut self, scenario: &Scenario, edges: &[f64], states: usize) -> Result<Arc<Quadrant>> {
        let transmittance = scenario.trusted_transmittance();
        self.quadrants.get((edges.into(), transmittance, states), || {
            let quadrant = Quadrant::new(edges, transmittance, states);
            let bytes = quadrant.bytes();
            Ok((quadrant, bytes))
        })
    }

    /// The operators of the entropy proof's window, on `states` Fock states.
    pub fn window(&mut self, scenario: &Scenario, edges: &[f64], levels: usize, states: usize) -> Result<Arc<Window>> {
        let transmittance = scenario.trusted_transmittance();
        self.windows.get((edges.into(), levels, transmittance, states), || {
            let window = Window::new(edges, levels, transmittance, states);
            let bytes = window.bytes();
            Ok((window, bytes))
        })
    }

    /// What the check of `proof=general` needs of a `window` behind a trusted loss.
    pub fn bin_check(&mut self, window: Grid, transmittance: f64) -> Result<Arc<BinCheck>> {
        self.bin_checks.get((window, transmittance), || {
            let check = BinCheck::new(window, transmittance);
            let bytes = check.bytes();
            Ok((check, bytes))
        })
    }

    /// The observables behind v, c and P₀, on at least `states` Fock states.
    pub fn operators(&mut self, scenario: &Scenario, states: usize) -> Result<Arc<Operators>> {
        // The cutoff creeps along a sweep; rounding it up lets neighbours share.
        let key = (scenario.grid(), scenario.trusted_transmittance(), states.next_multiple_of(16));
        self.operators.get(key, || {
            let operators = Operators::new(key.0, key.1, key.2);
            let bytes = operators.bytes();
            Ok((operators, bytes))
        })
    }
}
