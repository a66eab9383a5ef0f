//! A curve's name in a legend.

use cvrate_core::internal::ResultKind;
use cvrate_formats::number::pretty;
use cvrate_formats::quoted;

use crate::query::{Key, Settings, Value, Word};

/// What marks a curve that no referee has seen.
pub const OWN_DERIVATION: &str = "own derivation, not peer reviewed";

/// Names the curve of these `settings` by its method, and by its `values` of the `keys` that set it apart.
pub fn label(settings: &Settings, keys: &[Key], values: &[Option<Value>]) -> String {
    let proof = settings.proof().info();
    let is_lossy = !settings.is_default(Key::DetEff) || !settings.is_default(Key::DetNoise);
    let mut label = proof.label_if_lossy.filter(|_| is_lossy).unwrap_or(proof.label).to_owned();
    if proof.kind == ResultKind::Estimate {
        label += " (estimate)";
    }
    for (key, value) in keys.iter().zip(values).filter(|(key, _)| **key != Key::Proof) {
        if let Some(value) = value {
            label = format!("{label}, {}", part(*key, value));
        }
    }
    if settings.borrows_moments() && !keys.contains(&Key::Bound) {
        label = format!("{label}, {}", Word::Moments.name());
    }
    label + &review_mark(settings)
}

/// One key's value, as briefly as a legend can give it.
fn part(key: Key, value: &Value) -> String {
    let text = match value {
        Value::Number(number) => pretty(*number, 6),
        Value::Word(Word::Inf) => "∞".into(),
        other => other.to_string(),
    };
    match key {
        Key::Modulation => text.to_uppercase().replace("QAM", "-QAM"),
        Key::Points => format!("points {}", quoted(&text.chars().take(24).collect::<String>())),
        Key::Detector | Key::Bound => text,
        Key::Loss | Key::Km | Key::Bits | Key::Seconds => format!("{text} {}", key.info().unit),
        Key::Alpha => format!("α = {text}"),
        Key::Range => format!("R = {text}"),
        Key::Bins => format!("{text} bins"),
        Key::Beta => format!("β = {text}"),
        _ => format!("{key} = {text}"),
    }
}

/// The end of the name of a curve that is our own derivation. No name of the user's takes it away.
pub fn review_mark(settings: &Settings) -> String {
    if settings.is_own_derivation() { format!(" ({OWN_DERIVATION})") } else { String::new() }
}
