//! The entries of a key's menu.

use cvrate_core::Proof;
use cvrate_study::query::Modulation::{Psk, Qam};
use cvrate_study::query::{Key, Kind, Modulation};
use cvrate_study::result::ResultKind;

/// The constellations at the top of their menu. The other sizes of PSK follow.
const USUAL_MODULATIONS: [Modulation; 7] = [Psk(4), Qam(16), Qam(32), Qam(64), Qam(256), Qam(1024), Psk(2)];

/// The values of a key's menu, each with its name for a reader. It is empty for a key that is typed.
pub fn choices(key: Key) -> Vec<(String, String)> {
    let (info, mut entries) = (key.info(), Vec::new());
    if matches!(info.kind, Kind::Modulation) {
        let others = (3..=64).map(Psk).filter(|psk| !USUAL_MODULATIONS.contains(psk));
        for modulation in USUAL_MODULATIONS.into_iter().chain(others) {
            entries.push((modulation.to_string(), modulation_name(modulation)));
        }
    }
    for word in info.kind.choices() {
        entries.push((word.into(), Proof::named(word).map_or(word.into(), proof_name)));
    }
    if !entries.is_empty() && info.default.is_none() {
        entries.insert(0, (String::new(), "none".into()));
    }
    entries
}

/// A constellation's name as papers print it.
fn modulation_name(modulation: Modulation) -> String {
    match modulation {
        Psk(2 | 4) => modulation.to_string().to_uppercase(),
        Psk(size) => format!("{size}-PSK"),
        Qam(size) => format!("{size}-QAM"),
    }
}

/// A method's name, which says so if it is not a peer-reviewed bound.
fn proof_name(proof: Proof) -> String {
    let info = proof.info();
    match info.kind {
        _ if !info.is_peer_reviewed => format!("{} (not peer reviewed)", info.word),
        ResultKind::Bound => info.word.into(),
        kind => format!("{} ({})", info.word, kind.word()),
    }
}

/// What a method is, what it takes and how fast it is, and the attacks that it speaks of.
pub fn method_line(proof: Proof) -> String {
    let info = proof.info();
    match (info.kind, info.attacks) {
        (ResultKind::Bound, Some(attacks)) => format!("{} It holds against {} attacks.", info.summary, attacks.word()),
        (_, Some(attacks)) => format!("{} It speaks of {} attacks.", info.summary, attacks.word()),
        (_, None) => info.summary.into(),
    }
}
