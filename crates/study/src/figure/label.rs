//! A curve's name in a legend.

use cvrate_core::internal::ResultKind;

use crate::query::Settings;
use crate::query::{Parameter, Value};
use cvrate_formats::number::pretty;
use cvrate_formats::quoted;

pub const OWN_DERIVATION: &str = "own derivation, not peer reviewed";

pub fn label(settings: &Settings, keys: &[&str], values: &[Option<Value>]) -> String {
    let record = settings.proof().info();
    let is_lossy = !settings.is_default("det_eff") || !settings.is_default("det_noise");
    let name = record.label_if_lossy.filter(|_| is_lossy).unwrap_or(record.label);
    let proof = format!("{name}{}", if record.kind == ResultKind::Estimate { " (estimate)" } else { "" });
    let part = |(key, value): (&&str, &Option<Value>)| {
        let (parameter, value) = (Parameter::find(key).filter(|_| *key != "proof")?, value.as_ref()?);
        let text = value.number().map_or_else(|| value.to_string().replace("inf", "∞"), |number| pretty(number, 6));
        Some(match *key {
            "modulation" => text.to_uppercase().replace("QAM", "-QAM"),
            "points" => format!("points {}", quoted(&text.chars().take(24).collect::<String>())),
            "detector" | "bound" => text,
            "loss" | "km" => format!("{text} {}", parameter.unit),
            "alpha" => format!("α = {text}"),
            "range" => format!("R = {text}"),
            "bins" => format!("{text} bins"),
            "beta" => format!("β = {text}"),
            _ => format!("{key} = {text}"),
        })
    };
    let parts: Vec<String> = [proof].into_iter().chain(keys.iter().zip(values).filter_map(part)).collect();
    let bound = if settings.borrows_moments() && !keys.contains(&"bound") { ", moments" } else { "" };
    parts.join(", ") + bound + &review_mark(settings)
}

/// No name of the user's takes this away.
pub fn review_mark(settings: &Settings) -> String {
    if settings.is_own_derivation() { format!(" ({OWN_DERIVATION})") } else { String::new() }
}
