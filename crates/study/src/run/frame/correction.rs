//! Takes Bob's values into Alice's frame, and keeps in mind the converter that they came from.

use num_complex::Complex64;

use crate::result::Remark;
use crate::run::codes::Codes;
use crate::run::digitiser::HEAD_ROUNDS;
use crate::run::saturation::Saturation;
use crate::run::tally::Tally;

/// What takes Bob's values into Alice's frame. In this order: the offset goes, p changes sign, and the frame turns.
#[derive(Clone, Copy, PartialEq)]
pub struct Correction {
    /// The rounds by which Bob's record is late.
    pub delay: isize,
    pub offset: Complex64,
    pub is_mirrored: bool,
    pub turn: Complex64,
}

impl Correction {
    /// The correction that changes nothing.
    pub const NONE: Self = Self { delay: 0, offset: Complex64::ZERO, is_mirrored: false, turn: Complex64::ONE };

    /// Corrects one outcome.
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

/// A correction at work on a stream.
pub struct Frame {
    correction: Correction,
    /// Turning hides the converter's limits and codes, so they are watched in front of it.
    converter: Option<Saturation>,
}

impl Frame {
    /// The frame for a stream whose first values are `head`, or `None` if there is nothing to correct.
    pub fn new(correction: Correction, head: &[[f64; 2]]) -> Option<Self> {
        let converter = (correction.reach() > 1.0).then(|| {
            let codes = |axis: usize| Codes::find(head.iter().take(HEAD_ROUNDS).map(|value| value[axis]));
            Saturation::with_codes(&[0, 1].map(codes))
        });
        (correction != Correction::NONE).then_some(Self { correction, converter })
    }

    /// Watches one outcome for the converter's limits, and corrects it.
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
        tally.remarks.push(Remark::TurnedRange { reach });
        let tolerated = 0.25 / rounds.sqrt();
        if let Some(step) = saturation.step.filter(|step| *step > tolerated) {
            let is_uneven = unevenness(step, self.correction.turn) > tolerated;
            tally.remarks.push(if is_uneven {
                Remark::UnevenTurnedCodes { step }
            } else {
                Remark::TurnedCodes { step }
            });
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
