//! What the methods keep from one point to the next.

use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::lru::Lru;
use crate::physics::detector::{Grid, Operators, Quadrant, Window};
use crate::physics::source::Source;
use crate::{Constellation, Result, Scenario};

#[derive(Default)]
pub struct Cache {
    operators: Lru<(Grid, f64, usize), Operators>,
    sources: Lru<(f64, Constellation), Source>,
    quadrants: Lru<(Vec<f64>, f64, usize), Quadrant>,
    windows: Lru<(Vec<f64>, usize, f64, usize), Window>,
}

impl Cache {
    pub fn source(&mut self, scenario: &Scenario) -> Result<Arc<Source>> {
        self.sources.get((scenario.alpha, scenario.constellation.clone()), || {
            let source = Source::new(&scenario.constellation, scenario.alpha)?;
            let bytes = source.bytes();
            Ok((source, bytes))
        })
    }

    pub fn quadrant(&mut self, scenario: &Scenario, edges: &[f64], states: usize) -> Result<Arc<Quadrant>> {
        let transmittance = scenario.trusted_transmittance();
        self.quadrants.get((edges.into(), transmittance, states), || {
            let quadrant = Quadrant::new(edges, transmittance, states);
            let bytes = quadrant.bytes();
            Ok((quadrant, bytes))
        })
    }

    pub fn window(&mut self, scenario: &Scenario, edges: &[f64], levels: usize, states: usize) -> Result<Arc<Window>> {
        let transmittance = scenario.trusted_transmittance();
        self.windows.get((edges.into(), levels, transmittance, states), || {
            let window = Window::new(edges, levels, transmittance, states);
            let bytes = window.bytes();
            Ok((window, bytes))
        })
    }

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
