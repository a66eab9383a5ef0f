//! Two loops over short lists of numbers. They are never inlined, since each unrolled copy adds to the page's download.

/// Adds `weight` times `terms` to `sums`.
#[inline(never)]
pub fn add(sums: &mut [f64], weight: f64, terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * term);
}

/// The scalar product, over the length of the shorter list.
#[inline(never)]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}
