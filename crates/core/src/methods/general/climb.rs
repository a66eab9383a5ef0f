//! The nearest summit of a smooth function of one variable.

/// The most values that one climb takes.
const MAX_STEPS: usize = 60;

/// Walks uphill from `start` with a growing `step` until a summit is enclosed, then closes in by parabolas.
/// Returns the best position within `limits`, to about a twentieth of `step`, and its value.
pub fn climb(f: &mut dyn FnMut(f64) -> f64, start: f64, step: f64, limits: [f64; 2]) -> (f64, f64) {
    let tolerance = step / 20.0;
    let mut at = |position: f64| {
        let position = position.max(limits[0]).min(limits[1]);
        (position, f(position))
    };
    let mut middle = at(start);
    let (mut low, mut high) = (at(middle.0 - step), at(middle.0 + step));
    for _ in 0..MAX_STEPS {
        if high.1 > middle.1 && high.1 >= low.1 {
            (low, middle, high) = (middle, high, at(high.0 + 2.0 * (high.0 - middle.0)));
        } else if low.1 > middle.1 {
            (low, middle, high) = (at(low.0 - 2.0 * (middle.0 - low.0)), low, middle);
        } else {
            let (left, right) = (middle.0 - low.0, high.0 - middle.0);
            let (left_drop, right_drop) = ((middle.1 - low.1) * right, (middle.1 - high.1) * left);
            let mut jump = (left_drop * right - right_drop * left) / (2.0 * (left_drop + right_drop));
            // A parabola says nothing at a limit, and little when one side is far longer than the other.
            if !jump.is_finite() || left.max(right) > 8.0 * left.min(right) {
                jump = 0.2 * (right - left);
            }
            if jump.abs() < tolerance {
                break;
            }
            let next = at(middle.0 + jump);
            match (next.1 > middle.1, jump > 0.0) {
                (true, true) => (low, middle) = (middle, next),
                (true, false) => (middle, high) = (next, middle),
                (false, true) => high = next,
                (false, false) => low = next,
            }
        }
    }
    middle
}
