//! Explicit attacks as Kraus operators on Fock states, and what each does to a round of the entropy
//! protocol. Nothing here comes from the code under test.

use std::f64::consts::{PI, SQRT_2};

use cvrate_core::Scenario;
use nalgebra::{Complex, DMatrix, DVector};

type Operator = DMatrix<Complex<f64>>;
type State = DVector<Complex<f64>>;

const STATES: usize = 44;

fn coherent(amplitude: Complex<f64>) -> State {
    let first = Complex::from((-amplitude.norm_sqr() / 2.0).exp());
    let terms =
        (1..).scan(first, |next, n: i32| Some(std::mem::replace(next, *next * amplitude / f64::from(n).sqrt())));
    State::from_iterator(STATES, terms.take(STATES))
}

fn fock(photons: usize) -> State {
    State::from_fn(STATES, |n, _| f64::from(n == photons).into())
}

fn lowering() -> Operator {
    Operator::from_fn(STATES, STATES, |m, n| (f64::from(m + 1 == n) * (n as f64).sqrt()).into())
}

fn binomial(count: usize, chosen: usize) -> f64 {
    (0..chosen).map(|index| (count - index) as f64 / (index + 1) as f64).product()
}

/// Eve keeps, coherently, the index of the operator that acted. That purifies the channel.
pub struct Attack(Vec<Operator>);

impl Attack {
    pub fn beam_splitter(transmittance: f64) -> Self {
        let losing = |lost: usize| {
            Operator::from_fn(STATES, STATES, |kept, sent| {
                let chance =
                    || binomial(sent, lost) * transmittance.powi(kept as i32) * (1.0 - transmittance).powi(lost as i32);
                if kept + lost == sent { chance().sqrt().into() } else { Complex::default() }
            })
        };
        Self((0..14).map(losing).collect())
    }

    /// As a loss and then an amplifier: all purifications of one channel tell Eve the same.
    pub fn entangling_cloner(transmittance: f64, noise: f64) -> Self {
        let gain = 1.0 + noise;
        let amplifier =
            Self::beam_splitter(1.0 / gain).0.into_iter().take(8).map(|loss| loss.adjoint().unscale(gain.sqrt()));
        let loss = Self::beam_splitter(transmittance / gain).0;
        Self(amplifier.flat_map(|added| loss.iter().map(move |lost| &added * lost)).collect())
    }

    /// Eve measures q alone, and sends a coherent state on.
    pub fn intercept_and_resend() -> Self {
        let position = (lowering() + lowering().adjoint()).symmetric_eigen();
        let outcomes = position.eigenvalues.iter().zip(position.eigenvectors.column_iter());
        Self(outcomes.map(|(q, vector)| coherent((0.2 * q).into()) * vector.adjoint()).collect())
    }

    /// Eve keeps the signal, and sends a bright state in its place.
    pub fn bright(amplitude: Option<Complex<f64>>) -> Self {
        let state = amplitude.map_or_else(|| fock(40), |amplitude| coherent(amplitude).normalize());
        Self((0..16).map(|photons| &state * fock(photons).adjoint()).collect())
    }

    /// With `other` in its place in this `share` of the rounds.
    pub fn or(self, share: f64, other: Self) -> Self {
        let weighted =
            |attack: Self, chance: f64| attack.0.into_iter().map(move |operator| operator.scale(chance.sqrt()));
        Self(weighted(self, 1.0 - share).chain(weighted(other, share)).collect())
    }

    /// Followed by a small turn, shift and squeeze, which leave no symmetry.
    pub fn skewed(self, size: f64) -> Self {
        let (down, up) = (lowering(), lowering().adjoint());
        let half =
            &up * &down * Complex::new(0.0, 0.4) + &up * Complex::new(0.5, 0.3) + &up * &up * Complex::new(0.2, -0.3);
        let unitary = (&half - half.adjoint()).scale(size).exp();
        Self(self.0.iter().map(|operator| &unitary * operator).collect())
    }
}

/// The POVM elements of square cells, from the most negative q and p, with p running fastest.
pub struct Cells {
    side: usize,
    elements: Vec<Operator>,
}

impl Cells {
    /// By Simpson's rule.
    pub fn new(side: usize, width: f64) -> Self {
        const STEPS: usize = 24;
        let weight =
            |step: usize| if step.is_multiple_of(STEPS) { 1.0 } else { [2.0, 4.0][step % 2] } * width / (3 * STEPS) as f64;
        let at = |cell: usize, step: usize| (cell as f64 + step as f64 / STEPS as f64 - side as f64 / 2.0) * width;
        let element = |cell: usize| {
            let mut sum = Operator::zeros(STATES, STATES);
            for (i, j) in (0..=STEPS).flat_map(|i| (0..=STEPS).map(move |j| (i, j))) {
                let state = coherent(Complex::new(at(cell / side, i), at(cell % side, j)) / SQRT_2);
                sum.gerc((weight(i) * weight(j) / (2.0 * PI)).into(), &state, &state, 1.0.into());
            }
            sum
        };
        Self { side, elements: (0..side * side).map(element).collect() }
    }

    /// Z, and the levels of the class.
    fn folded(&self, cell: usize, levels: usize) -> (usize, [usize; 2]) {
        let centre = |index: usize| index as f64 - (self.side - 1) as f64 / 2.0;
        let (mut q, mut p, mut turns) = (centre(cell / self.side), centre(cell % self.side), 0);
        while q < 0.0 || p < 0.0 {
            (q, p, turns) = (p, -q, turns + 1);
        }
        (turns, [q, p].map(|part| (part as usize).min(levels - 1)))
    }
}

/// One round under an attack.
pub struct Round {
    /// P(x, y) for each symbol, with `outside` first.
    pub tests: Vec<Vec<f64>>,
    /// P(T) and P(T)·H(Z|E, T) in nats.
    pub classes: Vec<[f64; 2]>,
}

impl Round {
    pub fn new(scenario: &Scenario, cells: &Cells, attack: &Attack) -> Self {
        let (levels, eve) = (scenario.levels, attack.0.len());
        let mut of_turn = vec![[(); 4].map(|()| Operator::zeros(STATES, STATES)); levels * levels];
        for (cell, element) in cells.elements.iter().enumerate() {
            let (turns, [i, j]) = cells.folded(cell, levels);
            of_turn[i * levels + j][turns] += element;
        }
        let mut held = vec![[(); 4].map(|()| Operator::zeros(eve, eve)); levels * levels];
        let mut tests = Vec::new();
        for point in scenario.constellation.points() {
            let sent = coherent(Complex::new(point.re, point.im) * scenario.alpha).scale(point.weight.sqrt());
            let joint = Operator::from_columns(&attack.0.iter().map(|operator| operator * &sent).collect::<Vec<_>>());
            let bob = &joint * joint.adjoint();
            assert!((bob.trace().re - point.weight).abs() < 1e-10, "the attack loses probability");
            let inside: Vec<f64> = cells.elements.iter().map(|element| element.dotc(&bob).re).collect();
            tests.push([vec![point.weight - inside.iter().sum::<f64>()], inside].concat());
            for (state, element) in held.iter_mut().flatten().zip(of_turn.iter().flatten()) {
                *state += joint.adjoint() * element * &joint;
            }
        }
        let entropy = |state: &Operator| {
            state
                .symmetric_eigenvalues()
                .iter()
                .filter(|value| **value > 0.0)
                .map(|value| -value * value.ln())
                .sum::<f64>()
        };
        let class = |states: &[Operator; 4]| {
            let whole: Operator = states.iter().sum();
            [whole.trace().re, states.iter().map(entropy).sum::<f64>() - entropy(&whole)]
        };
        Self { tests, classes: held.iter().map(class).collect() }
    }
}
