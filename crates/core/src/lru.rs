//! A small cache that drops the least recently used value first.

use alloc::collections::VecDeque;
use alloc::sync::Arc;

use crate::Result;

/// The most values that are kept.
const ENTRIES: usize = 32;
/// The most memory that the values may take, besides the newest.
const BYTES: usize = 24 << 20;

/// The most recently used values. A value depends on its key alone, so results never depend on
/// the order of work.
pub struct Lru<K, V>(VecDeque<(K, Arc<V>, usize)>);

impl<K, V> Default for Lru<K, V> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<K: PartialEq, V> Lru<K, V> {
    /// Returns the value for `key`, and builds it if it is not kept. `build` returns the value and its size in bytes.
    pub fn get(&mut self, key: K, build: impl FnOnce() -> Result<(V, usize)>) -> Result<Arc<V>> {
        let found = self.0.iter().position(|entry| entry.0 == key);
        let entry = match found.and_then(|index| self.0.remove(index)) {
            Some(entry) => entry,
            None => build().map(|(value, bytes)| (key, Arc::new(value), bytes))?,
        };
        let value = Arc::clone(&entry.1);
        self.0.push_front(entry);
        while self.0.len() > ENTRIES || self.0.iter().skip(1).map(|entry| entry.2).sum::<usize>() > BYTES {
            self.0.pop_back();
        }
        Ok(value)
    }
}
