//! Takes Bob's values into Alice's frame, and keeps in mind the converter that they came from.

use num_complex::Complex64;

use crate::run::codes::Codes;
use crate::run::digitiser::HEAD_ROUNDS;
use crate::run::saturation::Saturation;
use crate::run::tally::Tally;
use cvrate_formats::number::pretty;

/// In this order: the offset goes, p changes sign, and the frame turns.
#[derive(Clone, Copy, PartialEq)]
pub struct Correction {
    /// The rounds by which Bob's record is late.
    pub delay: isize,
    pub offset: Complex64,
    pub is_mirrored: bool,
    pub turn: Complex64,
}

impl Correction {
    pub const NONE: Self = Self { delay: 0, offset: Complex64::ZERO, is_mirrored: false, turn: Complex64::ONE };

    #[inline]
    pub fn apply(&self, [q, p]: [f64; 2]) -> [f64; 2] {
        let centred = Complex64::new(q, p) - self.offset;
        let turned = if self.is_mirrored { centred.conj() } else { centred } * self.turn;
        [turned.re, turned.im]
    }

    /// How far along the converter's axes the corners of a unit range lie.
    fn reach(&self) -> f64 {
        self.turn.l1_norm()
    }
}

pub struct Frame {
    correction: Correction,
    /// Turning hides the converter's limits and codes, so they are watched in front of it.
    converter: Option<Saturation>,
}

impl Frame {
    /// `None` if there is nothing to do. `head` holds Bob's first values.
    pub fn new(correction: Correction, head: &[[f64; 2]]) -> Option<Self> {
        let converter = (correction.reach() > 1.0).then(|| {
            let lattice = |axis: usize| Codes::find(head.iter().take(HEAD_ROUNDS).map(|value| value[axis]));
            Saturation::with_codes(&[0, 1].map(lattice))
        });
        (correction != Correction::NONE).then_some(Self { correction, converter })
    }

    #[inline]
    pub fn pass(&mut self, outcome: [f64; 2]) -> [f64; 2] {
        if let Some(saturation) = &mut self.converter {
            saturation.add(0, outcome[0] - self.correction.offset.re);
            saturation.add(1, outcome[1] - self.correction.offset.im);
        }
        self.correction.apply(outcome)
    }

    /// Says what turning did to the bins, and returns the converter's limits as they see them.
    pub fn finish(self, tally: &mut Tally, rounds: f64) -> Option<Saturation> {
        let (saturation, reach) = (self.converter?, self.correction.reach());
        tally.note(format!(
            "The turned range reaches {} times as far along the converter's axes, and must fit inside its limits there.",
            pretty(reach, 3)
        ));
        if let Some(step) = saturation.step.filter(|step| *step > 0.25 / rounds.sqrt()) {
            let finding = format!(
                "Bob's values are converter codes, {} to a σ, and turned bins cannot hold whole ones",
                pretty(1.0 / step, 3)
            );
            if unevenness(step, self.correction.turn) > 0.25 / rounds.sqrt() {
                tally.warn(format!("{finding}. At this angle they hold unequal shares, which can move v by more than its sampling error."));
            } else {
                tally.note(format!("{finding}; at this angle their shares even out."));
            }
        }
        Some(saturation.behind_turn(reach))
    }
}

/// About how far a bin's edge can be off. Shot noise along an edge averages over the codes, unless
/// the edge runs along a row of them, or along a diagonal.
fn unevenness(step: f64, turn: Complex64) -> f64 {
    let rows =
        (0..=6).flat_map(|m| (-6..=6).map(move |n| Complex64::new(m.into(), n.into()))).filter(|row| row.norm() > 0.0);
    let share =
        |row: Complex64| step / row.norm() * (-2.0 * (std::f64::consts::PI * (row * turn).im / step).powi(2)).exp();
    rows.map(share).fold(0.0, f64::max)
}
