//! What an argument hands to the programs.

/// What a proof knows about the state τ on Bob's first `states` Fock states.
pub struct Constraints {
    /// N: the objectives stop at this many photons.
    pub cutoff: usize,
    /// The Fock states that the programs are posed on.
    pub states: usize,
    /// v′ ≥ ⟨𝒱⟩.
    pub power: f64,
    /// c′ ≤ ⟨𝒞⟩.
    pub covariance: f64,
    /// p′ ≥ ⟨𝒪⟩.
    pub outside: f64,
    /// What the first program's optimum is divided by to give `γ_B`.
    pub normalisation: f64,
}
