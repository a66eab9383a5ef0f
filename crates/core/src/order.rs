//! One sort for every short list. The standard one is compiled anew for each comparison, and each copy
//! adds kilobytes to the page.

use alloc::vec::Vec;

/// Sorts `items` stably, with the least key first.
pub fn sort_by_number<T>(items: &mut Vec<T>, key: impl Fn(&T) -> f64) {
    let order = ascending(items.iter().map(key).zip(0..).collect());
    let mut unplaced: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.into_iter().filter_map(|(_, place)| unplaced[place].take()));
}

/// Sorts keys with their places. It is neither generic nor inlined, so that it is compiled once.
#[inline(never)]
fn ascending(mut keys: Vec<(f64, usize)>) -> Vec<(f64, usize)> {
    keys.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    keys
}
