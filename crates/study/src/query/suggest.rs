//! The key that was probably meant: by meaning first, and then by spelling.

use super::Key;

/// The three keys that "excess noise" can mean.
const NOISES: &str =
    "xi_in, xi_out or xi_det, which are at the channel's input, at its output, and behind the detector's loss";
/// Symbols from the literature and from other tools, without case or underscores, each with what to write instead.
const MEANINGS: [(&[&str], &str); 19] = [
    (&["r"], "range"),
    (&["d"], "bins"),
    (&["adcbits", "nbits", "resolution"], "bits"),
    (&["baud", "symbolrate", "reprate"], "clock"),
    (&["u"], "noise"),
    (&["t", "transmission", "tch"], "transmittance"),
    (&["eta"], "transmittance for the channel, or det_eff for the detector"),
    (&["etad", "etadet", "efficiency"], "det_eff"),
    (&["l", "distance", "length"], "km"),
    (&["vel", "nuel", "velec", "electronicnoise"], "det_noise"),
    (&["nu"], "shaping for a QAM's ν, or det_noise for electronic noise"),
    (&["va", "vmod", "variance"], "va"),
    (&["xi", "excessnoise"], NOISES),
    (&["xibob", "xib"], "xi_det if it includes the detector's efficiency, or else xi_out"),
    (&["xia", "xialice"], "xi_in"),
    (&["epsilon"], "eps"),
    (&["m", "constellation"], "modulation"),
    (&["blocksize", "rounds"], "n"),
    (&["attenuation"], "loss or db_per_km"),
];

/// Names the key that an unknown `key` probably stands for.
pub fn nearest_key(key: &str) -> String {
    let key: String = key.chars().take(40).collect();
    let symbol = key.replace(['_', '-'], "");
    let meant = MEANINGS.iter().find(|(symbols, _)| symbols.contains(&symbol.as_str())).map(|(_, meant)| *meant);
    let known = Key::ALL.iter().map(|key| key.name());
    let likeness =
        |known: &str| strsim::normalized_damerau_levenshtein(&key, known) + strsim::jaro_winkler(&key, known);
    meant.or_else(|| known.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))).unwrap_or_default().into()
}
