//! What every method shares: Alice's states, the channel, Bob's detector and its statistics.

pub mod channel;
pub mod constellation;
pub mod detector;
pub mod gaussian_state;
pub mod source;
pub mod statistics;
