//! The key that is left under one explicit attack, the entangling cloner. No proof of the same protocol can give more.
//! `docs/ceiling.md` gives the formulas.

mod eve;

use super::Protocol;
use super::method::{Formula, Method, Task};
use crate::cache::Cache;
use crate::physics::detector::Grid;
use crate::physics::source::Symmetry;
use crate::physics::statistics::Reception;
use crate::{Budget, Result, Scenario};
use eve::{EVERYWHERE, Eve, weighted_entropy};

/// The most bins of a quadrature that are visited. More are sampled evenly, as in the midpoint rule.
const MAX_SAMPLED_BINS: usize = 48;
/// The least chance that is divided by, for a signal that never lands in range.
const MIN_CHANCE: f64 = 1e-100;

/// β·I(X;Y) − χ(Y;E) for the paper's protocol, whose key is Bob's pair of bins.
pub fn of_bins(_: &mut Cache, scenario: &Scenario) -> Result<Budget> {
    let (eve, grid) = (Eve::new(scenario)?, scenario.grid());
    let samples = Grid { bins: grid.bins.min(MAX_SAMPLED_BINS), ..grid };
    let bin = |index: usize| [-0.5, 0.5].map(|side| samples.centre(index) + side * grid.width());
    // Euler and Maclaurin's correction, for a signal that reaches the range's end. It is 0 if every bin is visited.
    let correction = (1.0 - (grid.width() / samples.width()) * (grid.width() / samples.width())) / 24.0;
    let weight = |index: usize| 1.0 + correction * [2.0, -3.0, 1.0, 0.0][index.min(samples.bins - 1 - index).min(3)];
    let is_square = Symmetry::of(&scenario.constellation).of_square().is_some();
    let (mut chance, mut entropy, half) = (0.0, 0.0, samples.bins / 2);
    for (q, p) in (0..samples.bins).flat_map(|q| (0..samples.bins).map(move |p| (q, p))) {
        // The square's turns and mirrors leave an entropy as it is, so one cell stands for all its images.
        let signs = |index: usize| if 2 * index + 1 == samples.bins { 1.0 } else { 2.0 };
        let images = if is_square { signs(q) * signs(p) * if q == p { 1.0 } else { 2.0 } } else { 1.0 };
        if !is_square || (half <= q && q <= p) {
            let (state, share) = (eve.state([bin(q), bin(p)]), images * weight(q) * weight(p));
            chance += share * state.trace().re;
            entropy += share * weighted_entropy(&state);
        }
    }
    let (whole, inside) = (eve.state([EVERYWHERE; 2]), eve.state([[-grid.range, grid.range]; 2]));
    let given_cell = entropy * inside.trace().re / chance.max(MIN_CHANCE);
    let holevo = weighted_entropy(&whole) - given_cell - weighted_entropy(&(whole - inside));
    Ok(budget(scenario, Reception::new(scenario, scenario.whole_channel()).statistics().mutual_information, holevo))
}

/// The ceiling of `proof=entropy`, which takes only the constellations and bins of that proof.
pub struct OfQuadrants;

impl Method for OfQuadrants {
    fn evaluate(&self, cache: &mut Cache, task: &Task) -> Result<Budget> {
        Formula(of_quadrants).evaluate(cache, task)
    }

    fn admit(&self, scenario: &Scenario) -> Result<()> {
        Protocol::new(scenario).map(drop)
    }
}

/// β·I(X;Z|T) − χ(Z;E|T) for the protocol of `proof=entropy`, with no round spent on tests.
fn of_quadrants(_: &mut Cache, scenario: &Scenario) -> Result<Budget> {
    let (protocol, eve) = (Protocol::new(scenario)?, Eve::new(scenario)?);
    let (edges, levels) = (&protocol.edges, protocol.levels);
    let level = |index: usize| [edges[index], if index + 1 == levels { protocol.window() } else { edges[index + 1] }];
    let turned = |[q, [low, high]]: [[f64; 2]; 2]| [[-high, -low], q];
    let mut holevo = 0.0;
    for class in 0..levels * levels {
        let mut cell = [level(class / levels), level(class % levels)];
        let mut sum = eve.state(cell);
        // The four values of Z leave her the same state, turned.
        holevo -= 4.0 * weighted_entropy(&sum);
        for _ in 1..4 {
            cell = turned(cell);
            sum += eve.state(cell);
        }
        holevo += weighted_entropy(&sum);
    }
    Ok(budget(scenario, protocol.information(&protocol.chances(scenario, scenario.whole_channel()).test), holevo))
}

/// The budget with this mutual `information`, of which Eve has `holevo`.
fn budget(scenario: &Scenario, information: f64, holevo: f64) -> Budget {
    let reconciled = Some(scenario.reconciliation_efficiency * information);
    let mut budget = Budget { mutual_information: Some(information), reconciled, ..Budget::default() };
    budget.settle(holevo.max(0.0));
    budget
}
